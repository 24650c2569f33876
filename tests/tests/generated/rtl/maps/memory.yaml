format: 1

device:
  name: Memory
  address: 0x50
  pointer: 16
  burst: increment
  write_page: 128
  undefined: nack

registers:
  CELL:
    address: 0x0000
    count: 65536
    fields:
      DATA: {bits: 7:0, access: rw, reset: 0xFF}
