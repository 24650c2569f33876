# Fields with a second role, and unknown bits that pass through samples and check bytes.
format: 1
device: {name: roles, address: 0x40, burst: increment, undefined: nack, check: pec}
resets:
  FLUSH: {field: FLUSH}
registers:
  DATA: {address: 0, access: rw, reset: 0, writable_when: {WP: 1}}
  X: {address: 1, access: ro, reset_by: FLUSH, fifo: {depth: 2, when_full: drop_oldest, count: LEVEL, overflow: LOST}}
  Y: {address: 2, access: ro, fifo: {depth: 5, when_full: drop_newest, count: LEVEL, overflow: LOST}}
  LOOP: {address: 3, access: rw, reset: 0, fifo: {depth: 1, when_full: drop_newest, count: LEVEL}}
  STATUS:
    address: 4
    fields:
      FLUSH: {bits: 7, access: pulse}
      LOST:  {bits: 6, access: w1c}
      LEVEL: {bits: 2:1, access: ro, reset: 2}
      WP:    {bits: 0, access: ro}
  HELD:
    address: 5
    width: 24
    byte_order: little
    snapshot: held
    fields:
      EVENTS: {bits: 23:20, access: rc, reset: unknown}
      TRIM:   {bits: 9:2, access: rw, reset: unknown}
  FROZEN:
    address: 6
    snapshot: transfer
    fields:
      SEEN: {bits: 7:4, access: rc, reset: unknown}
      DONE: {bits: 3:0, access: w1c, reset: unknown}
  BLOCK: {address: 7, bytes: 3, access: rw, reset: unknown}
  GUARDED:
    address: 8
    writable_when: {READY: 1}
    locked: [GAIN]
    fields:
      GAIN:  {bits: 7:4, access: rw, reset: 0}
      READY: {bits: 0, access: latched}
