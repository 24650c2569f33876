# The LIS3DH, with SA0 low; with SA0 high it is at 0x19. The pointer moves on only if its bit 7 is set.
#
# Sources: ST's datasheet DocID17530 Rev 2, pages 22 and 23, and its driver lis3dh-pid; the crate lis3dh
#   0.5.0; Linux 6.12 drivers/iio/accel/st_accel_core.c; Zephyr's drivers/sensor/st/lis2dh. The codes
#   of HPM and HPCF follow ST; the crate differs.
# Unconfirmed: the wrap from 0x2D to 0x28; BOOT clears itself; FIFO_SRC_REG powers on as 0x20 and the
#   other registers from 0x26 on as 0; an empty FIFO reads 0; the meaning of SIGN, TLA, TW and ACTD;
#   the UNDEFINED bits may read as anything, and the other unused bits read 0.
# Left out: sampling and event detection, so the outputs, STATUS_REG and FIFO_SRC_REG are hardware
#   inputs; BDU and BLE, so each axis is sampled whole in each read, low byte first; Bypass does not
#   empty the FIFO; the three SRC registers latch whatever their LIR bits are.
format: 1

device:
  name: LIS3DH
  description: Three-axis accelerometer.
  address: 0x18
  addressing: byte
  burst: hold
  undefined: any
  bursts:
    - {pointer_bit: 7, addresses: 0x28..0x2D, when: {FIFO_EN: 1}, burst: increment, wrap_after: 0x2D, wrap_to: 0x28}
    - {pointer_bit: 7, burst: increment}

x-steps:
  - &acceleration {0: 1 mg, 1: 2 mg, 2: 4 mg, 3: 12 mg}
  - &threshold {0: 16 mg, 1: 32 mg, 2: 62 mg, 3: 186 mg}

registers:
  STATUS_REG_AUX:
    address: 0x07
    description: State of the auxiliary ADC.
    reset: 0x00
    fields:
      OR321: {bits: 7, access: ro, description: Unread data was overwritten on the three channels.}
      OR3: {bits: 6, access: ro, description: Unread data was overwritten on channel 3.}
      OR2: {bits: 5, access: ro, description: Unread data was overwritten on channel 2.}
      OR1: {bits: 4, access: ro, description: Unread data was overwritten on channel 1.}
      DA321: {bits: 3, access: ro, description: New data is ready on the three channels.}
      DA3: {bits: 2, access: ro, description: New data is ready on channel 3.}
      DA2: {bits: 1, access: ro, description: New data is ready on channel 2.}
      DA1: {bits: 0, access: ro, description: New data is ready on channel 1.}

  OUT_ADC1:
    address: 0x08
    width: 16
    byte_order: little
    fields:
      ADC1: {bits: 15:6, access: ro, signed: true, description: Channel 1. Only the upper 8 bits count with LPEN.}
      UNDEFINED: {bits: 5:0, access: reserved, volatile: true, keep: true}

  OUT_ADC2:
    address: 0x0A
    width: 16
    byte_order: little
    fields:
      ADC2: {bits: 15:6, access: ro, signed: true, description: Channel 2. Only the upper 8 bits count with LPEN.}
      UNDEFINED: {bits: 5:0, access: reserved, volatile: true, keep: true}

  OUT_ADC3:
    address: 0x0C
    width: 16
    byte_order: little
    fields:
      ADC3: {bits: 15:6, access: ro, signed: true, description: "Channel 3, or the change in temperature if TEMP_EN is set. Only the upper 8 bits count with LPEN."}
      UNDEFINED: {bits: 5:0, access: reserved, volatile: true, keep: true}

  WHO_AM_I:
    address: 0x0F
    reset: 0x33
    fields:
      ID: {bits: 7:0, access: const, description: Identifies the chip.}

  CTRL_REG0:
    address: 0x1E
    reset: 0x10
    fields:
      SDO_PU_DISC: {bits: 7, access: rw, description: Disconnects the pull-up on SA0.}
      FIXED: {bits: 6:0, access: rw, description: Must stay 0x10.}

  TEMP_CFG_REG:
    address: 0x1F
    reset: 0x00
    fields:
      ADC_EN: {bits: 7, access: rw, description: Turns on the auxiliary ADC.}
      TEMP_EN: {bits: 6, access: rw, description: Connects the temperature sensor to channel 3.}

  CTRL_REG1:
    address: 0x20
    description: Rate and axes.
    reset: 0x07
    fields:
      ODR: {bits: 7:4, access: rw, values: {0: PowerDown, 1: 1Hz, 2: 10Hz, 3: 25Hz, 4: 50Hz, 5: 100Hz, 6: 200Hz, 7: 400Hz, 8: LowPower1600Hz, 9: Fastest}, description: "Samples a second. Fastest is 1344 Hz, or 5376 Hz with LPEN."}
      LPEN: {bits: 3, access: rw, description: "Low-power mode, with 8-bit samples."}
      ZEN: {bits: 2, access: rw, description: Turns on the Z axis.}
      YEN: {bits: 1, access: rw, description: Turns on the Y axis.}
      XEN: {bits: 0, access: rw, description: Turns on the X axis.}

  CTRL_REG2:
    address: 0x21
    description: High-pass filter.
    reset: 0x00
    fields:
      HPM: {bits: 7:6, access: rw, values: {0: NormalWithReset, 1: Reference, 2: Normal, 3: ResetOnInterrupt}, description: How the filter works.}
      HPCF: {bits: 5:4, access: rw, values: {0: Aggressive, 1: Strong, 2: Medium, 3: Light}, description: Its cut-off.}
      FDS: {bits: 3, access: rw, description: Filters the outputs.}
      HPCLICK: {bits: 2, access: rw, description: Filters click detection.}
      HP_IA2: {bits: 1, access: rw, description: Filters interrupt generator 2.}
      HP_IA1: {bits: 0, access: rw, description: Filters interrupt generator 1.}

  CTRL_REG3:
    address: 0x22
    description: What drives the INT1 pin.
    reset: 0x00
    fields:
      I1_CLICK: {bits: 7, access: rw, description: A click drives INT1.}
      I1_IA1: {bits: 6, access: rw, description: Interrupt generator 1 drives INT1.}
      I1_IA2: {bits: 5, access: rw, description: Interrupt generator 2 drives INT1.}
      I1_ZYXDA: {bits: 4, access: rw, description: A new sample drives INT1.}
      I1_321DA: {bits: 3, access: rw, description: New ADC data drives INT1.}
      I1_WTM: {bits: 2, access: rw, description: The FIFO watermark drives INT1.}
      I1_OVERRUN: {bits: 1, access: rw, description: A full FIFO drives INT1.}
      UNDEFINED: {bits: 0, access: reserved, volatile: true, keep: true}

  CTRL_REG4:
    address: 0x23
    description: Range and format.
    reset: 0x00
    fields:
      BDU: {bits: 7, access: rw, description: Holds a value until both its bytes have been read.}
      BLE: {bits: 6, access: rw, values: {0: LowFirst, 1: HighFirst}, description: Which byte of a value has the lower address.}
      FS: {bits: 5:4, access: rw, values: {0: {name: G2, value: 2 g}, 1: {name: G4, value: 4 g}, 2: {name: G8, value: 8 g}, 3: {name: G16, value: 16 g}}, description: "Range, either side of zero."}
      HR: {bits: 3, access: rw, description: "High-resolution mode, with 12-bit samples."}
      ST: {bits: 2:1, access: rw, values: {0: Off, 1: Positive, 2: Negative}, description: Self-test.}
      SIM: {bits: 0, access: rw, description: Selects SPI with three wires.}

  CTRL_REG5:
    address: 0x24
    reset: 0x00
    fields:
      BOOT: {bits: 7, access: hw_clear, description: Reloads the factory trim.}
      FIFO_EN: {bits: 6, access: rw, mode: true, description: Turns on the FIFO.}
      UNDEFINED: {bits: 5:4, access: reserved, volatile: true, keep: true}
      LIR_INT1: {bits: 3, access: rw, description: Holds INT1_SRC until it is read.}
      D4D_INT1: {bits: 2, access: rw, description: Generator 1 leaves Z out of direction detection.}
      LIR_INT2: {bits: 1, access: rw, description: Holds INT2_SRC until it is read.}
      D4D_INT2: {bits: 0, access: rw, description: Generator 2 leaves Z out of direction detection.}

  CTRL_REG6:
    address: 0x25
    description: What drives the INT2 pin.
    reset: 0x00
    fields:
      I2_CLICK: {bits: 7, access: rw, description: A click drives INT2.}
      I2_IA1: {bits: 6, access: rw, description: Interrupt generator 1 drives INT2.}
      I2_IA2: {bits: 5, access: rw, description: Interrupt generator 2 drives INT2.}
      I2_BOOT: {bits: 4, access: rw, description: Booting drives INT2.}
      I2_ACT: {bits: 3, access: rw, description: Activity drives INT2.}
      UNDEFINED_2: {bits: 2, access: reserved, volatile: true, keep: true}
      INT_POLARITY: {bits: 1, access: rw, values: {0: ActiveHigh, 1: ActiveLow}, description: Polarity of both pins.}
      UNDEFINED_0: {bits: 0, access: reserved, volatile: true, keep: true}

  REFERENCE:
    address: 0x26
    reset: 0x00
    fields:
      REF: {bits: 7:0, access: rw, description: Reference of the high-pass filter. A read resets the filter in NormalWithReset.}

  STATUS_REG:
    address: 0x27
    description: State of the outputs.
    reset: 0x00
    fields:
      ZYXOR: {bits: 7, access: ro, description: An unread sample was overwritten on the three axes.}
      ZOR: {bits: 6, access: ro, description: An unread sample was overwritten on Z.}
      YOR: {bits: 5, access: ro, description: An unread sample was overwritten on Y.}
      XOR: {bits: 4, access: ro, description: An unread sample was overwritten on X.}
      ZYXDA: {bits: 3, access: ro, description: A new sample is ready on the three axes.}
      ZDA: {bits: 2, access: ro, description: A new sample is ready on Z.}
      YDA: {bits: 1, access: ro, description: A new sample is ready on Y.}
      XDA: {bits: 0, access: ro, description: A new sample is ready on X.}

  OUT_X:
    address: 0x28
    width: 16
    byte_order: little
    fields:
      X: {bits: 15:4, access: ro, signed: true, description: "Acceleration along X, in steps of 1, 2, 4 or 12 mg by FS."}
      UNDEFINED: {bits: 3:0, access: reserved, volatile: true, keep: true}

  OUT_Y:
    address: 0x2A
    width: 16
    byte_order: little
    fields:
      Y: {bits: 15:4, access: ro, signed: true, description: "Acceleration along Y, in steps of 1, 2, 4 or 12 mg by FS."}
      UNDEFINED: {bits: 3:0, access: reserved, volatile: true, keep: true}

  OUT_Z:
    address: 0x2C
    width: 16
    byte_order: little
    fields:
      Z: {bits: 15:4, access: ro, signed: true, description: "Acceleration along Z, in steps of 1, 2, 4 or 12 mg by FS."}
      UNDEFINED: {bits: 3:0, access: reserved, volatile: true, keep: true}

  # The FIFO takes the place of the three outputs. It is drawn twice, once for each rule when it is full.
  OUT_FIFO:
    address: 0x28
    when: {FIFO_EN: 1, FM: Fifo}
    width: 48
    byte_order: little
    fifo: {depth: 32, when_full: drop_newest}
    fields:
      FIFO_SAMPLE: {bits: 47:0, access: ro, description: "OUT_Z, OUT_Y and OUT_X of the oldest sample."}

  OUT_STREAM:
    address: 0x28
    when: {FIFO_EN: 1, FM: Stream}
    aliases: [{address: 0x28, when: {FIFO_EN: 1, FM: StreamToFifo}}]
    width: 48
    byte_order: little
    fifo: {depth: 32, when_full: drop_oldest}
    fields:
      STREAM_SAMPLE: {bits: 47:0, access: ro, description: "OUT_Z, OUT_Y and OUT_X of the oldest sample."}

  FIFO_CTRL_REG:
    address: 0x2E
    reset: 0x00
    fields:
      FM: {bits: 7:6, access: rw, mode: true, values: {0: Bypass, 1: Fifo, 2: Stream, 3: StreamToFifo}, description: How the FIFO fills. Bypass empties it.}
      TR: {bits: 5, access: rw, values: {0: Int1, 1: Int2}, description: What ends streaming in StreamToFifo.}
      FTH: {bits: 4:0, access: rw, description: "The watermark, in samples."}

  FIFO_SRC_REG:
    address: 0x2F
    reset: 0x20
    fields:
      WTM: {bits: 7, access: ro, description: The FIFO has passed the watermark.}
      OVRN_FIFO: {bits: 6, access: ro, description: It holds 32 samples.}
      EMPTY: {bits: 5, access: ro, description: It holds none.}
      FSS: {bits: 4:0, access: ro, description: Unread samples.}

  INT1_CFG:
    address: 0x30
    description: Events of interrupt generator 1.
    reset: 0x00
    fields:
      INT1_MODE: {bits: 7:6, access: rw, values: {0: Or, 1: Movement, 2: And, 3: Position}, description: How events combine; the AOI and 6D bits.}
      INT1_ZHIE: {bits: 5, access: rw, description: Watches for Z above the threshold.}
      INT1_ZLIE: {bits: 4, access: rw, description: Watches for Z below the threshold.}
      INT1_YHIE: {bits: 3, access: rw, description: Watches for Y above the threshold.}
      INT1_YLIE: {bits: 2, access: rw, description: Watches for Y below the threshold.}
      INT1_XHIE: {bits: 1, access: rw, description: Watches for X above the threshold.}
      INT1_XLIE: {bits: 0, access: rw, description: Watches for X below the threshold.}

  INT1_SRC:
    address: 0x31
    reset: 0x00
    fields:
      INT1_IA: {bits: 6, access: latched, description: The generator has fired.}
      INT1_ZH: {bits: 5, access: latched, description: Z was above the threshold.}
      INT1_ZL: {bits: 4, access: latched, description: Z was below the threshold.}
      INT1_YH: {bits: 3, access: latched, description: Y was above the threshold.}
      INT1_YL: {bits: 2, access: latched, description: Y was below the threshold.}
      INT1_XH: {bits: 1, access: latched, description: X was above the threshold.}
      INT1_XL: {bits: 0, access: latched, description: X was below the threshold.}

  INT1_THS:
    address: 0x32
    reset: 0x00
    fields:
      INT1_THS: {bits: 6:0, access: rw, description: "Threshold, in steps of 16, 32, 62 or 186 mg by FS."}

  INT1_DURATION:
    address: 0x33
    reset: 0x00
    fields:
      INT1_DURATION: {bits: 6:0, access: rw, description: Samples for which an event must last.}

  INT2_CFG:
    address: 0x34
    description: Events of interrupt generator 2.
    reset: 0x00
    fields:
      INT2_MODE: {bits: 7:6, access: rw, values: {0: Or, 1: Movement, 2: And, 3: Position}, description: How events combine; the AOI and 6D bits.}
      INT2_ZHIE: {bits: 5, access: rw, description: Watches for Z above the threshold.}
      INT2_ZLIE: {bits: 4, access: rw, description: Watches for Z below the threshold.}
      INT2_YHIE: {bits: 3, access: rw, description: Watches for Y above the threshold.}
      INT2_YLIE: {bits: 2, access: rw, description: Watches for Y below the threshold.}
      INT2_XHIE: {bits: 1, access: rw, description: Watches for X above the threshold.}
      INT2_XLIE: {bits: 0, access: rw, description: Watches for X below the threshold.}

  INT2_SRC:
    address: 0x35
    reset: 0x00
    fields:
      INT2_IA: {bits: 6, access: latched, description: The generator has fired.}
      INT2_ZH: {bits: 5, access: latched, description: Z was above the threshold.}
      INT2_ZL: {bits: 4, access: latched, description: Z was below the threshold.}
      INT2_YH: {bits: 3, access: latched, description: Y was above the threshold.}
      INT2_YL: {bits: 2, access: latched, description: Y was below the threshold.}
      INT2_XH: {bits: 1, access: latched, description: X was above the threshold.}
      INT2_XL: {bits: 0, access: latched, description: X was below the threshold.}

  INT2_THS:
    address: 0x36
    reset: 0x00
    fields:
      INT2_THS: {bits: 6:0, access: rw, description: "Threshold, in steps of 16, 32, 62 or 186 mg by FS."}

  INT2_DURATION:
    address: 0x37
    reset: 0x00
    fields:
      INT2_DURATION: {bits: 6:0, access: rw, description: Samples for which an event must last.}

  CLICK_CFG:
    address: 0x38
    reset: 0x00
    fields:
      UNDEFINED: {bits: 7:6, access: reserved, volatile: true, keep: true}
      ZD: {bits: 5, access: rw, description: Watches for a double click on Z.}
      ZS: {bits: 4, access: rw, description: Watches for a single click on Z.}
      YD: {bits: 3, access: rw, description: Watches for a double click on Y.}
      YS: {bits: 2, access: rw, description: Watches for a single click on Y.}
      XD: {bits: 1, access: rw, description: Watches for a double click on X.}
      XS: {bits: 0, access: rw, description: Watches for a single click on X.}

  CLICK_SRC:
    address: 0x39
    reset: 0x00
    fields:
      UNDEFINED: {bits: 7, access: reserved, volatile: true, keep: true}
      CLICK_IA: {bits: 6, access: latched, description: A click has been seen.}
      DCLICK: {bits: 5, access: latched, description: It was double.}
      SCLICK: {bits: 4, access: latched, description: It was single.}
      SIGN: {bits: 3, access: latched, description: It was negative.}
      CLICK_Z: {bits: 2, access: latched, description: It was on Z.}
      CLICK_Y: {bits: 1, access: latched, description: It was on Y.}
      CLICK_X: {bits: 0, access: latched, description: It was on X.}

  CLICK_THS:
    address: 0x3A
    reset: 0x00
    fields:
      LIR_CLICK: {bits: 7, access: rw, description: Holds the interrupt until CLICK_SRC is read.}
      CLICK_THS: {bits: 6:0, access: rw, description: "Threshold, in 128ths of the range."}

  TIME_LIMIT:
    address: 0x3B
    reset: 0x00
    fields:
      UNDEFINED: {bits: 7, access: reserved, volatile: true, keep: true}
      TLI: {bits: 6:0, access: rw, description: "The longest click, in samples."}

  TIME_LATENCY:
    address: 0x3C
    reset: 0x00
    fields:
      TLA: {bits: 7:0, access: rw, description: Samples ignored after the first click.}

  TIME_WINDOW:
    address: 0x3D
    reset: 0x00
    fields:
      TW: {bits: 7:0, access: rw, description: Samples in which a second click counts.}

  ACT_THS:
    address: 0x3E
    reset: 0x00
    fields:
      UNDEFINED: {bits: 7, access: reserved, volatile: true, keep: true}
      ACTH: {bits: 6:0, access: rw, description: Below this the chip drops to low power.}

  ACT_DUR:
    address: 0x3F
    reset: 0x00
    fields:
      ACTD: {bits: 7:0, access: rw, description: How long it waits before it does.}

derived:
  ACCELERATION_X: {fields: X, signed: true, by: FS, step: *acceleration, description: Acceleration along X.}
  ACCELERATION_Y: {fields: Y, signed: true, by: FS, step: *acceleration, description: Acceleration along Y.}
  ACCELERATION_Z: {fields: Z, signed: true, by: FS, step: *acceleration, description: Acceleration along Z.}
  INT1_THRESHOLD: {fields: INT1_THS, by: FS, step: *threshold, description: Threshold of interrupt generator 1.}
  INT2_THRESHOLD: {fields: INT2_THS, by: FS, step: *threshold, description: Threshold of interrupt generator 2.}
