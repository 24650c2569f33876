# A pointer whose step depends on a pointer bit, a field, the region and the direction.
format: 1
device:
  name: bursts
  address: 0x2A
  burst: hold
  undefined: nack
  bursts:
    - {only: write, when: {PAIRS: 1}, burst: pairs}
    - {addresses: 4..6, burst: increment, wrap_after: 6, wrap_to: 4}
    - {pointer_bit: 7, burst: increment}
registers:
  A: {address: 0, access: rw, reset: 0xA0}
  B: {address: 1, access: rw, reset: 0xB0}
  CONTROL: {address: 2, fields: {PAIRS: {bits: 0, access: rw, reset: 0}}}
  RING: {address: 4, count: 3, access: rw, reset: 0}
