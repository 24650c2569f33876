# The MPU-6050, with AD0 low; with AD0 high it is at 0x69.
#
# Sources: jrowberg/i2cdevlib Arduino/MPU6050/MPU6050.h; Linux 6.12 drivers/iio/imu/inv_mpu6050;
#   InvenSense's register map RM-MPU-6000A-00 4.2, pages 8 and 45, and passages of it that public drivers
#   quote. Of the unused bits, only those of WHO_AM_I are known to be fixed at 0. LP_WAKE_CTRL has no
#   named codes, as its rates differ between revisions.
# Unconfirmed: which bits clear themselves or clear on a read, other than INT_STATUS; the purpose of
#   the trim, auxiliary-bus and motion-processor fields beyond their names; the pointer stays on
#   FIFO_R_W and MEM_R_W; a write is stored during SLEEP; the places of XG_ST, YG_ST and ZG_ST.
# Left out: sampling, so the outputs and the FIFO's bytes are hardware inputs; the auxiliary bus; the
#   motion processor and its memory; INT_RD_CLEAR; writes to the FIFO; an empty FIFO reads 0, where the
#   chip repeats the last byte.
format: 1

device:
  name: MPU6050
  description: Three-axis gyroscope and accelerometer.
  address: 0x68
  addressing: byte
  burst: increment
  undefined: any
  bursts:
    - {addresses: 0x6F..0x6F, burst: hold}

resets:
  DEVICE: {field: DEVICE_RESET}
  FIFO: {field: FIFO_RESET}

x-steps:
  - &acceleration {0: 1/16384 g, 1: 1/8192 g, 2: 1/4096 g, 3: 1/2048 g}
  - &rate {0: 1/131 dps, 1: 1/65.5 dps, 2: 1/32.8 dps, 3: 1/16.4 dps}

registers:
  # Registers 0x00-0x0B, 0x13-0x18, 0x1D-0x22, 0x39, 0x61, 0x69 and 0x6D-0x71 are known from drivers alone.
  XG_OFFS_TC:
    address: 0x00
    reset: unknown
    reset_by: DEVICE
    fields:
      XG_PWR_MODE: {bits: 7, access: rw, description: Set in the factory.}
      XG_OFFS_TC: {bits: 6:1, access: rw, description: Factory trim of the X gyroscope.}
      XG_OTP_BNK_VLD: {bits: 0, access: rw, description: Set in the factory.}

  YG_OFFS_TC:
    address: 0x01
    reset: unknown
    reset_by: DEVICE
    fields:
      YG_PWR_MODE: {bits: 7, access: rw, description: Supply of the auxiliary bus.}
      YG_OFFS_TC: {bits: 6:1, access: rw, description: Factory trim of the Y gyroscope.}
      YG_OTP_BNK_VLD: {bits: 0, access: rw, description: Set in the factory.}

  ZG_OFFS_TC:
    address: 0x02
    reset: unknown
    reset_by: DEVICE
    fields:
      ZG_PWR_MODE: {bits: 7, access: rw, description: Set in the factory.}
      ZG_OFFS_TC: {bits: 6:1, access: rw, description: Factory trim of the Z gyroscope.}
      ZG_OTP_BNK_VLD: {bits: 0, access: rw, description: Set in the factory.}

  X_FINE_GAIN:
    address: 0x03
    reset: unknown
    reset_by: DEVICE
    access: rw
    description: Factory trim of the gain.

  Y_FINE_GAIN:
    address: 0x04
    reset: unknown
    reset_by: DEVICE
    access: rw
    description: Factory trim of the gain.

  Z_FINE_GAIN:
    address: 0x05
    reset: unknown
    reset_by: DEVICE
    access: rw
    description: Factory trim of the gain.

  XA_OFFS:
    address: 0x06
    width: 16
    byte_order: big
    reset: unknown
    reset_by: DEVICE
    access: rw
    signed: true
    description: Offset of the X accelerometer, trimmed in the factory.

  YA_OFFS:
    address: 0x08
    width: 16
    byte_order: big
    reset: unknown
    reset_by: DEVICE
    access: rw
    signed: true
    description: Offset of the Y accelerometer, trimmed in the factory.

  ZA_OFFS:
    address: 0x0A
    width: 16
    byte_order: big
    reset: unknown
    reset_by: DEVICE
    access: rw
    signed: true
    description: Offset of the Z accelerometer, trimmed in the factory.

  SELF_TEST_X:
    address: 0x0D
    reset: unknown
    reset_by: DEVICE
    fields:
      XA_TEST_HIGH: {bits: 7:5, access: rw, description: "Bits 4:2 of the accelerometer's factory self-test result."}
      XG_TEST: {bits: 4:0, access: rw, description: The gyroscope's factory self-test result.}

  SELF_TEST_Y:
    address: 0x0E
    reset: unknown
    reset_by: DEVICE
    fields:
      YA_TEST_HIGH: {bits: 7:5, access: rw, description: "Bits 4:2 of the accelerometer's factory self-test result."}
      YG_TEST: {bits: 4:0, access: rw, description: The gyroscope's factory self-test result.}

  SELF_TEST_Z:
    address: 0x0F
    reset: unknown
    reset_by: DEVICE
    fields:
      ZA_TEST_HIGH: {bits: 7:5, access: rw, description: "Bits 4:2 of the accelerometer's factory self-test result."}
      ZG_TEST: {bits: 4:0, access: rw, description: The gyroscope's factory self-test result.}

  SELF_TEST_A:
    address: 0x10
    reset: unknown
    reset_by: DEVICE
    fields:
      UNDEFINED: {bits: 7:6, access: reserved, volatile: true, keep: true}
      XA_TEST_LOW: {bits: 5:4, access: rw, description: "Bits 1:0 of the X accelerometer's result."}
      YA_TEST_LOW: {bits: 3:2, access: rw, description: "Bits 1:0 of the Y accelerometer's result."}
      ZA_TEST_LOW: {bits: 1:0, access: rw, description: "Bits 1:0 of the Z accelerometer's result."}

  XG_OFFS_USR:
    address: 0x13
    width: 16
    byte_order: big
    reset: 0x0000
    reset_by: DEVICE
    access: rw
    signed: true
    description: Offset of the X gyroscope.

  YG_OFFS_USR:
    address: 0x15
    width: 16
    byte_order: big
    reset: 0x0000
    reset_by: DEVICE
    access: rw
    signed: true
    description: Offset of the Y gyroscope.

  ZG_OFFS_USR:
    address: 0x17
    width: 16
    byte_order: big
    reset: 0x0000
    reset_by: DEVICE
    access: rw
    signed: true
    description: Offset of the Z gyroscope.

  SMPLRT_DIV:
    address: 0x19
    reset: 0x00
    reset_by: DEVICE
    access: rw
    description: The sample rate is the gyroscope's rate over one more than this.

  CONFIG:
    address: 0x1A
    reset: 0x00
    reset_by: DEVICE
    fields:
      UNDEFINED: {bits: 7:6, access: reserved, volatile: true, keep: true}
      EXT_SYNC_SET: {bits: 5:3, access: rw, values: {0: Off, 1: Temp, 2: GyroX, 3: GyroY, 4: GyroZ, 5: AccelX, 6: AccelY, 7: AccelZ}, description: The output whose lowest bit shows the FSYNC pin.}
      DLPF_CFG: {bits: 2:0, access: rw, values: {0: 256Hz, 1: 188Hz, 2: 98Hz, 3: 42Hz, 4: 20Hz, 5: 10Hz, 6: 5Hz}, description: Bandwidth of the gyroscope's low-pass filter.}

  GYRO_CONFIG:
    address: 0x1B
    reset: 0x00
    reset_by: DEVICE
    fields:
      XG_ST: {bits: 7, access: rw, description: Self-test of X.}
      YG_ST: {bits: 6, access: rw, description: Self-test of Y.}
      ZG_ST: {bits: 5, access: rw, description: Self-test of Z.}
      FS_SEL: {bits: 4:3, access: rw, values: {0: {name: Dps250, value: 250 dps}, 1: {name: Dps500, value: 500 dps}, 2: {name: Dps1000, value: 1000 dps}, 3: {name: Dps2000, value: 2000 dps}}, description: "Range, either side of zero."}
      UNDEFINED: {bits: 2:0, access: reserved, volatile: true, keep: true}

  ACCEL_CONFIG:
    address: 0x1C
    reset: 0x00
    reset_by: DEVICE
    fields:
      XA_ST: {bits: 7, access: rw, description: Self-test of X.}
      YA_ST: {bits: 6, access: rw, description: Self-test of Y.}
      ZA_ST: {bits: 5, access: rw, description: Self-test of Z.}
      AFS_SEL: {bits: 4:3, access: rw, values: {0: {name: G2, value: 2 g}, 1: {name: G4, value: 4 g}, 2: {name: G8, value: 8 g}, 3: {name: G16, value: 16 g}}, description: "Range, either side of zero."}
      ACCEL_HPF: {bits: 2:0, access: rw, values: {0: Reset, 1: Hz5, 2: Hz2p5, 3: Hz1p25, 4: Hz0p63, 7: Hold}, description: High-pass filter for motion detection.}

  FF_THR:
    address: 0x1D
    reset: 0x00
    reset_by: DEVICE
    access: rw
    description: Threshold for free fall.

  FF_DUR:
    address: 0x1E
    reset: 0x00
    reset_by: DEVICE
    access: rw
    description: How long free fall must last.

  MOT_THR:
    address: 0x1F
    reset: 0x00
    reset_by: DEVICE
    access: rw
    description: Threshold for motion.

  MOT_DUR:
    address: 0x20
    reset: 0x00
    reset_by: DEVICE
    access: rw
    description: How long motion must last.

  ZRMOT_THR:
    address: 0x21
    reset: 0x00
    reset_by: DEVICE
    access: rw
    description: Threshold for standstill.

  ZRMOT_DUR:
    address: 0x22
    reset: 0x00
    reset_by: DEVICE
    access: rw
    description: How long standstill must last.

  FIFO_EN:
    address: 0x23
    description: What goes into the FIFO.
    reset: 0x00
    reset_by: DEVICE
    fields:
      TEMP_FIFO_EN: {bits: 7, access: rw, description: Stores the temperature.}
      XG_FIFO_EN: {bits: 6, access: rw, description: Stores the X rate.}
      YG_FIFO_EN: {bits: 5, access: rw, description: Stores the Y rate.}
      ZG_FIFO_EN: {bits: 4, access: rw, description: Stores the Z rate.}
      ACCEL_FIFO_EN: {bits: 3, access: rw, description: Stores the three accelerations.}
      SLV2_FIFO_EN: {bits: 2, access: rw, description: Stores data of slave 2.}
      SLV1_FIFO_EN: {bits: 1, access: rw, description: Stores data of slave 1.}
      SLV0_FIFO_EN: {bits: 0, access: rw, description: Stores data of slave 0.}

  I2C_MST_CTRL:
    address: 0x24
    description: The master on the auxiliary bus.
    reset: 0x00
    reset_by: DEVICE
    fields:
      MULT_MST_EN: {bits: 7, access: rw, description: Allows for other masters.}
      WAIT_FOR_ES: {bits: 6, access: rw, description: Delays DATA_RDY_INT until external data is in.}
      SLV_3_FIFO_EN: {bits: 5, access: rw, description: Stores data of slave 3 in the FIFO.}
      I2C_MST_P_NSR: {bits: 4, access: rw, values: {0: Restart, 1: Stop}, description: What separates two reads.}
      I2C_MST_CLK: {bits: 3:0, access: rw, values: {0: 348kHz, 1: 333kHz, 2: 320kHz, 3: 308kHz, 4: 296kHz, 5: 286kHz, 6: 276kHz, 7: 267kHz, 8: 258kHz, 9: 500kHz, 10: 471kHz, 11: 444kHz, 12: 421kHz, 13: 400kHz, 14: 381kHz, 15: 364kHz}, description: Its clock.}

  I2C_SLV0_ADDR:
    address: 0x25
    reset: 0x00
    reset_by: DEVICE
    fields:
      I2C_SLV0_RW: {bits: 7, access: rw, values: {0: Write, 1: Read}, description: Direction of the transfer.}
      I2C_SLV0_ADDR: {bits: 6:0, access: rw, description: Address of slave 0.}

  I2C_SLV0_REG:
    address: 0x26
    reset: 0x00
    reset_by: DEVICE
    access: rw
    description: Its first register.

  I2C_SLV0_CTRL:
    address: 0x27
    reset: 0x00
    reset_by: DEVICE
    fields:
      I2C_SLV0_EN: {bits: 7, access: rw, description: Transfers at each sample.}
      I2C_SLV0_BYTE_SW: {bits: 6, access: rw, description: Swaps the bytes of each pair.}
      I2C_SLV0_REG_DIS: {bits: 5, access: rw, description: Sends no register number.}
      I2C_SLV0_GRP: {bits: 4, access: rw, description: Pairs start at odd registers.}
      I2C_SLV0_LEN: {bits: 3:0, access: rw, description: Bytes to transfer.}

  I2C_SLV1_ADDR:
    address: 0x28
    reset: 0x00
    reset_by: DEVICE
    fields:
      I2C_SLV1_RW: {bits: 7, access: rw, values: {0: Write, 1: Read}, description: Direction of the transfer.}
      I2C_SLV1_ADDR: {bits: 6:0, access: rw, description: Address of slave 1.}

  I2C_SLV1_REG:
    address: 0x29
    reset: 0x00
    reset_by: DEVICE
    access: rw
    description: Its first register.

  I2C_SLV1_CTRL:
    address: 0x2A
    reset: 0x00
    reset_by: DEVICE
    fields:
      I2C_SLV1_EN: {bits: 7, access: rw, description: Transfers at each sample.}
      I2C_SLV1_BYTE_SW: {bits: 6, access: rw, description: Swaps the bytes of each pair.}
      I2C_SLV1_REG_DIS: {bits: 5, access: rw, description: Sends no register number.}
      I2C_SLV1_GRP: {bits: 4, access: rw, description: Pairs start at odd registers.}
      I2C_SLV1_LEN: {bits: 3:0, access: rw, description: Bytes to transfer.}

  I2C_SLV2_ADDR:
    address: 0x2B
    reset: 0x00
    reset_by: DEVICE
    fields:
      I2C_SLV2_RW: {bits: 7, access: rw, values: {0: Write, 1: Read}, description: Direction of the transfer.}
      I2C_SLV2_ADDR: {bits: 6:0, access: rw, description: Address of slave 2.}

  I2C_SLV2_REG:
    address: 0x2C
    reset: 0x00
    reset_by: DEVICE
    access: rw
    description: Its first register.

  I2C_SLV2_CTRL:
    address: 0x2D
    reset: 0x00
    reset_by: DEVICE
    fields:
      I2C_SLV2_EN: {bits: 7, access: rw, description: Transfers at each sample.}
      I2C_SLV2_BYTE_SW: {bits: 6, access: rw, description: Swaps the bytes of each pair.}
      I2C_SLV2_REG_DIS: {bits: 5, access: rw, description: Sends no register number.}
      I2C_SLV2_GRP: {bits: 4, access: rw, description: Pairs start at odd registers.}
      I2C_SLV2_LEN: {bits: 3:0, access: rw, description: Bytes to transfer.}

  I2C_SLV3_ADDR:
    address: 0x2E
    reset: 0x00
    reset_by: DEVICE
    fields:
      I2C_SLV3_RW: {bits: 7, access: rw, values: {0: Write, 1: Read}, description: Direction of the transfer.}
      I2C_SLV3_ADDR: {bits: 6:0, access: rw, description: Address of slave 3.}

  I2C_SLV3_REG:
    address: 0x2F
    reset: 0x00
    reset_by: DEVICE
    access: rw
    description: Its first register.

  I2C_SLV3_CTRL:
    address: 0x30
    reset: 0x00
    reset_by: DEVICE
    fields:
      I2C_SLV3_EN: {bits: 7, access: rw, description: Transfers at each sample.}
      I2C_SLV3_BYTE_SW: {bits: 6, access: rw, description: Swaps the bytes of each pair.}
      I2C_SLV3_REG_DIS: {bits: 5, access: rw, description: Sends no register number.}
      I2C_SLV3_GRP: {bits: 4, access: rw, description: Pairs start at odd registers.}
      I2C_SLV3_LEN: {bits: 3:0, access: rw, description: Bytes to transfer.}

  I2C_SLV4_ADDR:
    address: 0x31
    reset: 0x00
    reset_by: DEVICE
    fields:
      I2C_SLV4_RW: {bits: 7, access: rw, values: {0: Write, 1: Read}, description: Direction of the transfer.}
      I2C_SLV4_ADDR: {bits: 6:0, access: rw, description: Address of slave 4.}

  I2C_SLV4_REG:
    address: 0x32
    reset: 0x00
    reset_by: DEVICE
    access: rw
    description: Its first register.

  I2C_SLV4_DO:
    address: 0x33
    reset: 0x00
    reset_by: DEVICE
    access: rw
    description: The byte to write.

  I2C_SLV4_CTRL:
    address: 0x34
    reset: 0x00
    reset_by: DEVICE
    fields:
      I2C_SLV4_EN: {bits: 7, access: hw_clear, description: Starts one transfer.}
      I2C_SLV4_INT_EN: {bits: 6, access: rw, description: Interrupts when it ends.}
      I2C_SLV4_REG_DIS: {bits: 5, access: rw, description: Sends no register number.}
      I2C_MST_DLY: {bits: 4:0, access: rw, description: Samples that a slowed slave skips.}

  I2C_SLV4_DI:
    address: 0x35
    reset: 0x00
    access: ro
    description: The byte read.

  I2C_MST_STATUS:
    address: 0x36
    reset: 0x00
    reset_by: DEVICE
    fields:
      PASS_THROUGH: {bits: 7, access: rc, description: FSYNC has interrupted.}
      I2C_SLV4_DONE: {bits: 6, access: rc, description: The transfer with slave 4 has ended.}
      I2C_LOST_ARB: {bits: 5, access: rc, description: Another master won the bus.}
      I2C_SLV4_NACK: {bits: 4, access: rc, description: Slave 4 did not answer.}
      I2C_SLV3_NACK: {bits: 3, access: rc, description: Slave 3 did not answer.}
      I2C_SLV2_NACK: {bits: 2, access: rc, description: Slave 2 did not answer.}
      I2C_SLV1_NACK: {bits: 1, access: rc, description: Slave 1 did not answer.}
      I2C_SLV0_NACK: {bits: 0, access: rc, description: Slave 0 did not answer.}

  INT_PIN_CFG:
    address: 0x37
    reset: 0x00
    reset_by: DEVICE
    fields:
      INT_LEVEL: {bits: 7, access: rw, values: {0: ActiveHigh, 1: ActiveLow}, description: Polarity of INT.}
      INT_OPEN: {bits: 6, access: rw, description: Makes INT open-drain.}
      LATCH_INT_EN: {bits: 5, access: rw, description: "Holds INT until cleared, in place of a 50 µs pulse."}
      INT_RD_CLEAR: {bits: 4, access: rw, description: Any read clears INT_STATUS.}
      FSYNC_INT_LEVEL: {bits: 3, access: rw, values: {0: ActiveHigh, 1: ActiveLow}, description: Polarity of FSYNC.}
      FSYNC_INT_EN: {bits: 2, access: rw, description: Lets FSYNC interrupt.}
      I2C_BYPASS_EN: {bits: 1, access: rw, description: Joins the auxiliary bus to the main one.}
      CLKOUT_EN: {bits: 0, access: rw, description: Turns on the CLKOUT pin.}

  INT_ENABLE:
    address: 0x38
    reset: 0x00
    reset_by: DEVICE
    fields:
      FF_EN: {bits: 7, access: rw, description: Interrupts on free fall.}
      MOT_EN: {bits: 6, access: rw, description: Interrupts on motion.}
      ZMOT_EN: {bits: 5, access: rw, description: Interrupts on standstill.}
      FIFO_OFLOW_EN: {bits: 4, access: rw, description: Interrupts on a FIFO overflow.}
      I2C_MST_INT_EN: {bits: 3, access: rw, description: Interrupts on an event on the auxiliary bus.}
      PLL_RDY_EN: {bits: 2, access: rw, description: Interrupts on a settled PLL.}
      DMP_INT_EN: {bits: 1, access: rw, description: Interrupts on an event of the motion processor.}
      DATA_RDY_EN: {bits: 0, access: rw, description: Interrupts on a new sample.}

  DMP_INT_STATUS:
    address: 0x39
    reset: 0x00
    fields:
      UNDEFINED: {bits: 7:6, access: reserved, volatile: true, keep: true}
      DMP_INTS: {bits: 5:0, access: ro, description: Events of the motion processor.}

  INT_STATUS:
    address: 0x3A
    reset: 0x00
    reset_by: DEVICE
    fields:
      FF_INT: {bits: 7, access: rc, description: Set by free fall.}
      MOT_INT: {bits: 6, access: rc, description: Set by motion.}
      ZMOT_INT: {bits: 5, access: rc, description: Set by standstill.}
      FIFO_OFLOW_INT: {bits: 4, access: rc, description: Set by a FIFO overflow.}
      I2C_MST_INT: {bits: 3, access: rc, description: Set by an event on the auxiliary bus.}
      PLL_RDY_INT: {bits: 2, access: rc, description: Set by a settled PLL.}
      DMP_INT: {bits: 1, access: rc, description: Set by an event of the motion processor.}
      DATA_RDY_INT: {bits: 0, access: rc, description: Set by a new sample.}

  ACCEL_XOUT:
    address: 0x3B
    snapshot: transfer
    width: 16
    byte_order: big
    fields:
      ACCEL_X: {bits: 15:0, access: ro, signed: true, description: Acceleration along X.}

  ACCEL_YOUT:
    address: 0x3D
    snapshot: transfer
    width: 16
    byte_order: big
    fields:
      ACCEL_Y: {bits: 15:0, access: ro, signed: true, description: Acceleration along Y.}

  ACCEL_ZOUT:
    address: 0x3F
    snapshot: transfer
    width: 16
    byte_order: big
    fields:
      ACCEL_Z: {bits: 15:0, access: ro, signed: true, description: Acceleration along Z.}

  TEMP_OUT:
    address: 0x41
    snapshot: transfer
    width: 16
    byte_order: big
    fields:
      TEMP: {bits: 15:0, access: ro, signed: true, offset: 36.53°C, step: 1/340 °C, description: Temperature of the chip.}

  GYRO_XOUT:
    address: 0x43
    snapshot: transfer
    width: 16
    byte_order: big
    fields:
      GYRO_X: {bits: 15:0, access: ro, signed: true, description: Rate of turn about X.}

  GYRO_YOUT:
    address: 0x45
    snapshot: transfer
    width: 16
    byte_order: big
    fields:
      GYRO_Y: {bits: 15:0, access: ro, signed: true, description: Rate of turn about Y.}

  GYRO_ZOUT:
    address: 0x47
    snapshot: transfer
    width: 16
    byte_order: big
    fields:
      GYRO_Z: {bits: 15:0, access: ro, signed: true, description: Rate of turn about Z.}

  EXT_SENS_DATA:
    address: 0x49
    count: 24
    fields:
      EXT_DATA: {bits: 7:0, access: ro, description: A byte read from slaves 0 to 3.}

  MOT_DETECT_STATUS:
    address: 0x61
    reset: 0x00
    reset_by: DEVICE
    fields:
      MOT_XNEG: {bits: 7, access: rc, description: Motion towards negative X.}
      MOT_XPOS: {bits: 6, access: rc, description: Motion towards positive X.}
      MOT_YNEG: {bits: 5, access: rc, description: Motion towards negative Y.}
      MOT_YPOS: {bits: 4, access: rc, description: Motion towards positive Y.}
      MOT_ZNEG: {bits: 3, access: rc, description: Motion towards negative Z.}
      MOT_ZPOS: {bits: 2, access: rc, description: Motion towards positive Z.}
      UNDEFINED: {bits: 1, access: reserved, volatile: true, keep: true}
      MOT_ZRMOT: {bits: 0, access: ro, description: The chip is still.}

  I2C_SLV0_DO:
    address: 0x63
    reset: 0x00
    reset_by: DEVICE
    access: rw
    description: The byte to write to slave 0.

  I2C_SLV1_DO:
    address: 0x64
    reset: 0x00
    reset_by: DEVICE
    access: rw
    description: The byte to write to slave 1.

  I2C_SLV2_DO:
    address: 0x65
    reset: 0x00
    reset_by: DEVICE
    access: rw
    description: The byte to write to slave 2.

  I2C_SLV3_DO:
    address: 0x66
    reset: 0x00
    reset_by: DEVICE
    access: rw
    description: The byte to write to slave 3.

  I2C_MST_DELAY_CTRL:
    address: 0x67
    reset: 0x00
    reset_by: DEVICE
    fields:
      DELAY_ES_SHADOW: {bits: 7, access: rw, description: Shows external data only once all of it is in.}
      UNDEFINED: {bits: 6:5, access: reserved, volatile: true, keep: true}
      I2C_SLV4_DLY_EN: {bits: 4, access: rw, description: Slows slave 4 by I2C_MST_DLY.}
      I2C_SLV3_DLY_EN: {bits: 3, access: rw, description: Slows slave 3 by I2C_MST_DLY.}
      I2C_SLV2_DLY_EN: {bits: 2, access: rw, description: Slows slave 2 by I2C_MST_DLY.}
      I2C_SLV1_DLY_EN: {bits: 1, access: rw, description: Slows slave 1 by I2C_MST_DLY.}
      I2C_SLV0_DLY_EN: {bits: 0, access: rw, description: Slows slave 0 by I2C_MST_DLY.}

  SIGNAL_PATH_RESET:
    address: 0x68
    reset: 0x00
    fields:
      UNDEFINED: {bits: 7:3, access: reserved, volatile: true, keep: true}
      GYRO_RESET: {bits: 2, access: pulse, description: Resets that sensor's signal path.}
      ACCEL_RESET: {bits: 1, access: pulse, description: Resets that sensor's signal path.}
      TEMP_RESET: {bits: 0, access: pulse, description: Resets that sensor's signal path.}

  MOT_DETECT_CTRL:
    address: 0x69
    reset: 0x00
    reset_by: DEVICE
    fields:
      UNDEFINED: {bits: 7:6, access: reserved, volatile: true, keep: true}
      ACCEL_ON_DELAY: {bits: 5:4, access: rw, description: Added start-up time of the accelerometer.}
      FF_COUNT: {bits: 3:2, access: rw, values: {0: Reset, 1: By1, 2: By2, 3: By4}, description: How the free-fall counter falls.}
      MOT_COUNT: {bits: 1:0, access: rw, values: {0: Reset, 1: By1, 2: By2, 3: By4}, description: How the motion counter falls.}

  USER_CTRL:
    address: 0x6A
    reset: 0x00
    reset_by: DEVICE
    fields:
      DMP_EN: {bits: 7, access: rw, description: Runs the motion processor.}
      FIFO_EN: {bits: 6, access: rw, description: Turns on the FIFO.}
      I2C_MST_EN: {bits: 5, access: rw, description: Turns on the auxiliary master.}
      I2C_IF_DIS: {bits: 4, access: rw, description: For the MPU-6000. Write 0.}
      DMP_RESET: {bits: 3, access: pulse, description: Resets the motion processor.}
      FIFO_RESET: {bits: 2, access: pulse, description: Empties the FIFO.}
      I2C_MST_RESET: {bits: 1, access: pulse, description: Resets the auxiliary master.}
      SIG_COND_RESET: {bits: 0, access: pulse, description: Resets all signal paths and outputs.}

  PWR_MGMT_1:
    address: 0x6B
    reset: 0x40
    reset_by: DEVICE
    fields:
      DEVICE_RESET: {bits: 7, access: pulse, description: Restores every register.}
      SLEEP: {bits: 6, access: rw, description: Stops sampling.}
      CYCLE: {bits: 5, access: rw, description: Wakes for single samples.}
      UNDEFINED: {bits: 4, access: reserved, volatile: true, keep: true}
      TEMP_DIS: {bits: 3, access: rw, description: Turns off the temperature sensor.}
      CLKSEL: {bits: 2:0, access: rw, values: {0: Internal, 1: GyroX, 2: GyroY, 3: GyroZ, 4: External32kHz, 5: External19MHz, 7: Stopped}, description: Source of the clock.}

  PWR_MGMT_2:
    address: 0x6C
    reset: 0x00
    reset_by: DEVICE
    fields:
      LP_WAKE_CTRL: {bits: 7:6, access: rw, description: How often CYCLE wakes; 0 is 1.25 Hz.}
      STBY_XA: {bits: 5, access: rw, description: Turns off the X accelerometer.}
      STBY_YA: {bits: 4, access: rw, description: Turns off the Y accelerometer.}
      STBY_ZA: {bits: 3, access: rw, description: Turns off the Z accelerometer.}
      STBY_XG: {bits: 2, access: rw, description: Turns off the X gyroscope.}
      STBY_YG: {bits: 1, access: rw, description: Turns off the Y gyroscope.}
      STBY_ZG: {bits: 0, access: rw, description: Turns off the Z gyroscope.}

  BANK_SEL:
    address: 0x6D
    reset: 0x00
    reset_by: DEVICE
    fields:
      UNDEFINED: {bits: 7, access: reserved, volatile: true, keep: true}
      PRFTCH_EN: {bits: 6, access: rw, description: Fetches memory ahead.}
      CFG_USER_BANK: {bits: 5, access: rw, description: Selects the user banks.}
      MEM_SEL: {bits: 4:0, access: rw, description: Bank of the motion processor's memory.}

  MEM_START_ADDR:
    address: 0x6E
    reset: 0x00
    reset_by: DEVICE
    fields:
      MEM_ADDR: {bits: 7:0, access: rw, volatile: true, description: Address within the bank.}

  MEM_R_W:
    address: 0x6F
    reset: 0x00
    reset_by: DEVICE
    fields:
      MEM_DATA: {bits: 7:0, access: rw, volatile: true, description: The byte at that address.}

  DMP_CFG:
    address: 0x70
    width: 16
    byte_order: big
    reset: 0x0000
    reset_by: DEVICE
    fields:
      DMP_START: {bits: 15:0, access: rw, description: Where the motion processor's program starts.}

  FIFO_COUNT:
    address: 0x72
    width: 16
    byte_order: big
    access: ro
    description: Bytes in the FIFO.

  FIFO_R_W:
    address: 0x74
    fifo: {depth: 1024, when_full: drop_oldest, count: FIFO_COUNT, overflow: FIFO_OFLOW_INT}
    fields:
      FIFO_DATA: {bits: 7:0, access: ro, reset_by: [DEVICE, FIFO], description: The oldest byte.}

  WHO_AM_I:
    address: 0x75
    reset: 0x68
    fields:
      ID: {bits: 6:1, access: const, description: "The upper bits of the bus address, whatever AD0 is."}

derived:
  ACCELERATION_X: {fields: ACCEL_X, signed: true, by: AFS_SEL, step: *acceleration, description: Acceleration along X.}
  ACCELERATION_Y: {fields: ACCEL_Y, signed: true, by: AFS_SEL, step: *acceleration, description: Acceleration along Y.}
  ACCELERATION_Z: {fields: ACCEL_Z, signed: true, by: AFS_SEL, step: *acceleration, description: Acceleration along Z.}
  RATE_X: {fields: GYRO_X, signed: true, by: FS_SEL, step: *rate, description: Rate of turn about X.}
  RATE_Y: {fields: GYRO_Y, signed: true, by: FS_SEL, step: *rate, description: Rate of turn about Y.}
  RATE_Z: {fields: GYRO_Z, signed: true, by: FS_SEL, step: *rate, description: Rate of turn about Z.}
  XA_TEST: {fields: [XA_TEST_HIGH, XA_TEST_LOW], description: The X accelerometer's factory self-test result.}
  YA_TEST: {fields: [YA_TEST_HIGH, YA_TEST_LOW], description: The Y accelerometer's factory self-test result.}
  ZA_TEST: {fields: [ZA_TEST_HIGH, ZA_TEST_LOW], description: The Z accelerometer's factory self-test result.}
