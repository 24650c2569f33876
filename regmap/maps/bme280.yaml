# The BME280, with SDO low; with SDO high it is at 0x77.
#
# Sources: Linux 6.12 drivers/iio/pressure/bmp280.h and bmp280-core.c; the crate pamoja-sensors 0.2.0,
#   whose test data gave the calibration, which differs on each part; Bosch's datasheet
#   BST-BME280-DS002-15, sections 5.1 to 5.4, which shows the low bits of PRESS and TEMP as 0 and leaves
#   the UNDEFINED bits blank.
# Left out: measuring, filtering and compensation, so MODE stays Forced and the measurements are
#   hardware inputs; the delay before CTRL_HUM takes effect; the time that a reset takes.
format: 1

device:
  name: BME280
  description: Humidity, pressure and temperature sensor.
  address: 0x76
  addressing: byte
  burst: increment
  undefined: any
  bursts:
    - {only: write, burst: pairs}

resets:
  SOFT: {field: KEY, key: 0xB6}

x-oversampling: &oversampling {0: Skipped, 1: X1, 2: X2, 3: X4, 4: X8, 5..7: X16}

x-calibration:
  - &temperature {width: 16, byte_order: little, access: ro, description: Calibrates temperature.}
  - &pressure {width: 16, byte_order: little, access: ro, description: Calibrates pressure.}
  - &humidity {width: 16, byte_order: little, access: ro, description: Calibrates humidity.}

registers:
  DIG_T1: {<<: *temperature, address: 0x88, reset: 0x6F45}
  DIG_T2: {<<: *temperature, address: 0x8A, reset: 0x686F, signed: true}
  DIG_T3: {<<: *temperature, address: 0x8C, reset: 0x0032, signed: true}
  DIG_P1: {<<: *pressure, address: 0x8E, reset: 0x9146}
  DIG_P2: {<<: *pressure, address: 0x90, reset: 0xD66A, signed: true}
  DIG_P3: {<<: *pressure, address: 0x92, reset: 0x0BD0, signed: true}
  DIG_P4: {<<: *pressure, address: 0x94, reset: 0x1E4E, signed: true}
  DIG_P5: {<<: *pressure, address: 0x96, reset: 0xFF88, signed: true}
  DIG_P6: {<<: *pressure, address: 0x98, reset: 0xFFF9, signed: true}
  DIG_P7: {<<: *pressure, address: 0x9A, reset: 0x26AC, signed: true}
  DIG_P8: {<<: *pressure, address: 0x9C, reset: 0xD80A, signed: true}
  DIG_P9: {<<: *pressure, address: 0x9E, reset: 0x10BD, signed: true}

  CALIB24:
    address: 0xA0
    access: reserved
    volatile: true
    description: Has no use, but drivers read the calibration through it.

  DIG_H1:
    address: 0xA1
    reset: 0x4B
    access: ro
    description: Calibrates humidity.

  ID:
    address: 0xD0
    reset: 0x60
    fields:
      CHIP_ID: {bits: 7:0, access: const, description: Tells the BME280 from its relatives.}

  RESET:
    address: 0xE0
    reset: 0x00
    fields:
      KEY: {bits: 7:0, access: pulse, description: "0xB6 resets the chip, which then needs 2 ms."}

  DIG_H2: {<<: *humidity, address: 0xE1, reset: 0x0162, signed: true}

  DIG_H3:
    address: 0xE3
    reset: 0x00
    access: ro
    description: Calibrates humidity.

  DIG_H4_HIGH:
    address: 0xE4
    reset: 0x15
    fields:
      H4_HIGH: {bits: 7:0, access: ro, description: "Bits 11:4 of DIG_H4."}

  DIG_H4_H5_LOW:
    address: 0xE5
    reset: 0x23
    fields:
      H5_LOW: {bits: 7:4, access: ro, description: "Bits 3:0 of DIG_H5."}
      H4_LOW: {bits: 3:0, access: ro, description: "Bits 3:0 of DIG_H4."}

  DIG_H5_HIGH:
    address: 0xE6
    reset: 0x03
    fields:
      H5_HIGH: {bits: 7:0, access: ro, description: "Bits 11:4 of DIG_H5."}

  DIG_H6:
    address: 0xE7
    reset: 0x1E
    access: ro
    signed: true
    description: Calibrates humidity.

  CTRL_HUM:
    address: 0xF2
    description: Takes effect at the next write of CTRL_MEAS.
    reset: 0x00
    reset_by: SOFT
    fields:
      UNDEFINED: {bits: 7:3, access: reserved, volatile: true, keep: true}
      OSRS_H: {bits: 2:0, access: rw, values: *oversampling, description: Samples of humidity in a measurement.}

  STATUS:
    address: 0xF3
    reset: 0x00
    fields:
      UNDEFINED_4: {bits: 7:4, access: reserved, volatile: true, keep: true}
      MEASURING: {bits: 3, access: ro, description: A measurement is under way.}
      UNDEFINED_1: {bits: 2:1, access: reserved, volatile: true, keep: true}
      IM_UPDATE: {bits: 0, access: ro, description: The calibration is being loaded.}

  CTRL_MEAS:
    address: 0xF4
    description: "What is measured, and when."
    reset: 0x00
    reset_by: SOFT
    fields:
      OSRS_T: {bits: 7:5, access: rw, values: *oversampling, description: Samples of temperature in a measurement.}
      OSRS_P: {bits: 4:2, access: rw, values: *oversampling, description: Samples of pressure in a measurement.}
      MODE: {bits: 1:0, access: rw, values: {0: Sleep, 1..2: Forced, 3: Normal}, volatile: true, description: Forced measures once and returns to Sleep.}

  CONFIG:
    address: 0xF5
    description: Write it in Sleep; in Normal the chip may ignore it.
    reset: 0x00
    reset_by: SOFT
    fields:
      T_SB: {bits: 7:5, access: rw, values: {0: 0.5ms, 1: 62.5ms, 2: 125ms, 3: 250ms, 4: 500ms, 5: 1s, 6: 10ms, 7: 20ms}, description: Pause between measurements in Normal.}
      FILTER: {bits: 4:2, access: rw, values: {0: Off, 1: X2, 2: X4, 3: X8, 0b1xx: X16}, description: Smoothing of pressure and temperature.}
      UNDEFINED: {bits: 1, access: reserved, volatile: true, keep: true}
      SPI3W_EN: {bits: 0, access: rw, description: Selects SPI with three wires.}

  PRESS:
    address: 0xF7
    snapshot: transfer
    width: 24
    byte_order: big
    reset: 0x800000
    fields:
      PRESSURE: {bits: 23:4, access: ro, description: Before compensation; 0x80000 if skipped.}

  TEMP:
    address: 0xFA
    snapshot: transfer
    width: 24
    byte_order: big
    reset: 0x800000
    fields:
      TEMPERATURE: {bits: 23:4, access: ro, description: Before compensation; 0x80000 if skipped.}

  HUM:
    address: 0xFD
    snapshot: transfer
    width: 16
    byte_order: big
    reset: 0x8000
    fields:
      HUMIDITY: {bits: 15:0, access: ro, description: Before compensation; 0x8000 if skipped.}

derived:
  DIG_H4: {fields: [H4_HIGH, H4_LOW], signed: true, description: Calibrates humidity.}
  DIG_H5: {fields: [H5_HIGH, H5_LOW], signed: true, description: Calibrates humidity.}
