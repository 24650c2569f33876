# A made-up monitor with 16-bit registers.
format: 1
device: {name: Words, address: 0x40, burst: hold, undefined: nack}
registers:
  CONFIG:
    address: 0
    width: 16
    byte_order: big
    reset: 0x1200
    fields:
      MODE:  {bits: 15:8, access: rw}
      LIMIT: {bits: 7:0, access: rw}
  RESULT: {address: 1, width: 16, byte_order: big, access: ro, reset: 0x3456}
