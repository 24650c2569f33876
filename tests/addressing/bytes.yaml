# Values that span byte addresses, with each snapshot rule.
format: 1
device: {name: bytes, address: 0x2A, addressing: byte, burst: increment, undefined: 0}
registers:
  WHOLE:  {address: 0, width: 16, byte_order: big, access: ro}
  TORN:   {address: 2, width: 16, byte_order: big, access: ro, snapshot: none}
  FROZEN: {address: 4, width: 16, byte_order: little, access: ro, snapshot: transfer}
  HELD:   {address: 6, width: 16, byte_order: little, access: ro, snapshot: held}
  LIMIT:  {address: 8, width: 16, byte_order: big, access: rw, reset: 0x1122}
  PAIR:   {address: 10, width: 16, byte_order: big, access: rw, reset: 0x3344, atomic: true}
  FLAGS:  {address: 12, width: 16, byte_order: big, access: rc}
  WIDE:
    address: 14
    width: 48
    byte_order: little
    fields:
      HIGH: {bits: 47:24, access: rw, reset: 0x060504}
      LOW:  {bits: 23:0, access: rw, reset: 0x030201}
  NAME: {address: 20, bytes: 10, access: rw, reset: 0x20}
