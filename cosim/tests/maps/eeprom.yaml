# A 16-bit pointer, a large array, and writes that wrap within a page.
format: 1
device:
  name: Eeprom
  address: 0x50
  pointer: 16
  burst: increment
  wrap_after: 0x03FF
  write_page: 32
  undefined: nack
registers:
  MEMORY:
    address: 0x0000
    count: 1024
    fields:
      DATA: {bits: 7:0, access: rw, reset: 0xFF}
  SERIAL:
    address: 0x8001
    fields:
      NUMBER: {bits: 7:0, access: const, reset: 0x5A}
