# Commands, a CRC after each word, and a busy time.
format: 1
device:
  name: commands
  address: 0x2A
  pointer: 16
  burst: single
  undefined: nack
  check: {polynomial: 0x31, initial: 0xFF, every: 2}
resets:
  SOFT: {field: RESET}
registers:
  MEASURE: {address: 0x2400, command: true, busy: 15ms}
  RESULT: {address: 0x2400, only: read, width: 32, byte_order: big, access: ro}
  RESET: {address: 0x30A2, command: true}
  LIMIT: {address: 0x6100, width: 16, byte_order: big, access: rw, reset: 0, reset_by: SOFT}
