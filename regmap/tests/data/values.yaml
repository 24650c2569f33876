# Every kind of value. The scales are those of the chips named beside them.
format: 1
device: {name: Values, address: 0x48, addressing: byte, burst: increment, undefined: nack}
registers:
  TMP117: {address: 0x00, width: 16, byte_order: big, access: rw, signed: true, step: 7.8125 m°C, reset: 192°C}
  SHT31: {address: 0x02, width: 16, byte_order: big, access: rw, offset: -45°C, step: 175/65535 °C, reset: 0}
  HUMIDITY: {address: 0x04, width: 16, byte_order: big, access: ro, step: 100/65535 %RH}
  INA228:
    address: 0x06
    width: 24
    byte_order: big
    fields:
      VSHUNT: {bits: 23:4, access: ro, signed: true, step: 312.5 nV}
  CAPACITY: {address: 0x09, access: rw, step: 2 mAh, min: 4 mAh, max: 0.4 Ah, reset: 100 mAh}
  VOLUME: {address: 0x0A, access: rw, offset: 24 dB, step: -0.5 dB, min: -100 dB, reset: 0 dB}
  SECONDS:
    address: 0x0B
    fields:
      SECONDS: {bits: 6:0, access: rw, encoding: bcd, max: 59, reset: 30}
  TOLERANCE: {address: 0x0C, width: 16, byte_order: big, access: rw, encoding: sign_magnitude, step: 1/256 %, reset: 0}
  TRIM: {address: 0x0E, access: rw, encoding: sign_magnitude, reset: -3}
  BUCK:
    address: 0x0F
    access: rw
    reset: 1.2V
    ranges: {0..70: {from: 500mV, step: 10mV}, 71..87: {from: 1.22V, step: 20mV}, 96..127: 1.54V}
  CONFIG:
    address: 0x10
    reset: 0b0101_0000
    fields:
      OVERSAMPLING: {bits: 7:5, access: rw, values: {0: Off, 1: X1, 2..3: X2, 0b1xx: X16}}
      ADC: {bits: 4:2, access: rw, values: {0bx00: Nine, 0bx01: Ten, 2|7: Other}}
      RANGE: {bits: 1:0, access: rw, values: {0: {value: 2 g}, 1: {value: 4 g}, 2: {name: Fine, value: 62.5 mg}}}
  UPTIME: {address: 0x11, width: 64, byte_order: little, access: rw, reset: 0}
  ENERGY:
    address: 0x19
    width: 64
    byte_order: big
    reset: 0
    fields:
      CHARGE: {bits: 63:24, access: rw, signed: true, step: 3.2 mJ}
      DIGITS: {bits: 23:0, access: rw, encoding: bcd, step: 1 s}
  KEY: {address: 0x21, width: 64, byte_order: big, access: rw, reset: 0, values: {0: Locked, 1..0xF000000000000000: Wrong, 0xFFFFFFFFFFFFFFFE: Open}}
  EVENTS: {address: 0x29, width: 40, byte_order: big, access: w1c}
  # The BME280's calibration.
  H4_HIGH: {address: 0x30, access: rw, reset: 0}
  H_LOW:
    address: 0x31
    reset: 0
    fields:
      H5_LOW: {bits: 7:4, access: rw}
      H4_LOW: {bits: 3:0, access: rw}
  H5_HIGH: {address: 0x32, access: rw, signed: true, reset: 0}
  PRESS_HIGH: {address: 0x33, width: 16, byte_order: big, access: ro}
  BETWEEN: {address: 0x35, access: ro}
  PRESS_LOW: {address: 0x36, access: ro}
  GYRO_XOUT: {address: 0x40, width: 16, byte_order: big, access: ro, signed: true}
derived:
  DIG_H4: {fields: [H4_HIGH, H4_LOW], signed: true}
  DIG_H5: {fields: [H5_HIGH, H5_LOW], step: 1/16 %RH}
  PRESSURE: {fields: [PRESS_HIGH, PRESS_LOW 7:4], description: "Left-justified, 20 bits."}
  # The MPU-6050's scales.
  GYRO_X: {fields: GYRO_XOUT, by: RANGE, step: {0: 1/131 dps, 1: 1/65.5 dps, Fine: 1/32.8 dps}}
  THRESHOLD: {fields: [H4_HIGH 3:0, UPTIME 63:60], by: OVERSAMPLING, offset: 1 V, step: {0..3: 2 mV, X16: -5 mV}}
