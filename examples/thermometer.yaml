# An imaginary temperature sensor, for the examples in docs/.
format: 1

device:
  name: Thermometer
  address: 0x48
  pointer: 8
  burst: hold
  undefined: nack

registers:
  RESULT:
    address: 0x00
    width: 16
    byte_order: big
    fields:
      TEMP: {bits: 15:4, access: ro, signed: true, step: 0.125°C, description: The latest conversion.}
  CONFIG:
    address: 0x01
    fields:
      ALERT: {bits: 7, access: rc, description: TEMP has passed the limit.}
      START: {bits: 6, access: pulse, description: Starts a conversion.}
      RATE:  {bits: 1:0, access: rw, values: {0: Off, 1: 1Hz, 2: 8Hz}, reset: Off}
  LIMIT:
    address: 0x02
    fields:
      HIGH: {bits: 5:0, access: rw, offset: 20°C, step: 2°C, max: 120°C, reset: 80°C}
