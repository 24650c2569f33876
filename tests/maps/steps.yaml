# Registers that cost a driver more than one plain transaction.
format: 1
device:
  name: steps
  address: 0x2A
  addressing: byte
  burst: single
  undefined: nack
  bursts:
    - {addresses: 0x00..0x0F, pointer_bit: 7, burst: increment}
    - {addresses: 0x1C..0x23, burst: increment, write_page: 4}
resets:
  SOFT: {field: RESET, key: 0xB6}
registers:
  AXIS: {address: 0, width: 16, byte_order: little, access: ro}
  LONG:
    address: 2
    width: 64
    byte_order: big
    fields:
      TOP: {bits: 63:52, access: rw, reset: 0x123}
      SEEN: {bits: 51:48, access: rc}
      DONE: {bits: 47, access: w1c}
      HIDDEN: {bits: 46:40, access: wo, reset: 5, reset_by: SOFT}
      ACROSS: {bits: 39:20, access: rw, reset: 0, signed: true}
  COUNT: {address: 0x10, width: 16, byte_order: big, access: ro}
  LIMIT: {address: 0x12, width: 16, byte_order: big, access: rw, reset: 0}
  ATOMIC: {address: 0x14, width: 16, byte_order: big, access: rw, reset: 0, atomic: true}
  MEMORY: {address: 0x1C, bytes: 8, access: rw, reset: unknown}
  LAYOUT:
    address: 0x30
    when: {MOVED: 0}
    aliases: [{address: 0x31, when: {MOVED: 1}}]
    fields: {MOVED: {bits: 0, access: rw, reset: 0, reset_by: SOFT}}
  PAGE: {address: 0x32, fields: {PAGE: {bits: 1:0, access: wo, reset: 0}}}
  FRONT: {address: 0x33, access: rw, reset: 1}
  BACK: {address: 0x33, access: rw, reset: 2, when: {PAGE: 2}}
  OUTPUT:
    address: 0x34
    only: read
    aliases: [{address: 0x35, only: write, write: set}, {address: 0x36, only: write, write: clear}]
    fields: {PINS: {bits: 7:1, access: rw, reset: 0}, LED: {bits: 0, access: rw, reset: 0}}
  SENT:
    address: 0x37
    only: write
    fields: {GAIN: {bits: 7:4, access: rw, reset: 3}, TONE: {bits: 3:0, access: rw, reset: 4}}
  QUEUE: {address: 0x38, access: wo, reset: 0, fifo: {depth: 4, when_full: drop_newest}}
  RESET: {address: 0x3F, access: pulse}
