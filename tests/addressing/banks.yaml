# Banks, aliases, a read that differs from the write, a lock and a reset key.
format: 1
device: {name: banks, address: 0x2A, burst: increment, undefined: nack}
resets:
  SOFT: {field: RESET, key: 0xB6}
registers:
  SELECT: {address: 0, aliases: [7], fields: {BANK: {bits: 1:0, access: rw, reset: 0}}}
  FIRST:  {address: 1, access: rw, reset: 0x10, when: {BANK: 0}}
  SECOND: {address: 1, access: rw, reset: 0x20, when: {BANK: 1}}
  LEVELS: {address: 2, access: ro, only: read}
  LATCH:
    address: 3
    access: rw
    reset: 0
    reset_by: SOFT
    aliases:
      - {address: 2, only: write}
      - {address: 4, write: set}
      - {address: 5, write: clear}
      - {address: 6, write: toggle, only: write}
  KEY: {address: 8, access: rw, reset: 0}
  TRIM:
    address: 9
    reset: 0x11
    writable_when: {KEY: 0xA5}
    locked: [GAIN]
    fields:
      GAIN: {bits: 7:4, access: rw}
      FREE: {bits: 3:0, access: rw}
  RESET: {address: 10, access: pulse}
