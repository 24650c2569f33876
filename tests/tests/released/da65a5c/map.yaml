# Banks, aliases, a lock, a FIFO, a reset key and a derived value.
format: 1
device: {name: gauge, address: 0x2A, burst: increment, undefined: nack}
resets:
  SOFT: {field: RESET, key: 0xB6}
registers:
  SELECT: {address: 0, aliases: [7], fields: {BANK: {bits: 0, access: rw, reset: 0}}}
  FIRST:  {address: 1, access: rw, reset: 0x10, when: {BANK: 0}}
  SECOND: {address: 1, access: rw, reset: 0x20, when: {BANK: 1}}
  LATCH:
    address: 2
    reset_by: SOFT
    aliases: [{address: 3, only: write, write: set}, {address: 4, only: write, write: clear}]
    fields: {PINS: {bits: 7:1, access: rw, reset: 0}, LED: {bits: 0, access: rw, reset: 0}}
  KEY:     {address: 5, access: rw, reset: 0}
  TRIM:    {address: 6, access: rw, reset: 0x11, writable_when: {KEY: 0xA5}}
  HIGH:    {address: 8, access: ro}
  LOW:     {address: 9, access: ro}
  STATUS:  {address: 10, fields: {LEVEL: {bits: 1:0, access: ro}}}
  SAMPLES: {address: 11, access: ro, fifo: {depth: 3, when_full: drop_oldest, count: LEVEL}}
  RESET:   {address: 12, access: pulse}
derived:
  OFFSET: {fields: [HIGH, LOW 7:4], signed: true}
