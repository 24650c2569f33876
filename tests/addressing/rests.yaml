# A pointer that stays on the last address, aliases, and is cleared by a STOP.
format: 1
device:
  name: rests
  address: 0x2A
  burst: increment
  pointer_mask: 0x03
  undefined: any
  pointer_rest: {write: last, read: first, stop: zero}
  commit_point: rise
registers:
  DATA: {address: 0, count: 3, access: rw, reset: unknown}
