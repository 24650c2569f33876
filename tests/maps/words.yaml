# The same two-byte register in each byte order.
format: 1
device: {name: Words, address: 0x20, pointer: 8, burst: single, undefined: nack}
registers:
  BIG:
    address: 1
    width: 16
    byte_order: big
    reset: 0
    fields:
      B_GO:   {bits: 15, access: pulse}
      B_TOP:  {bits: 14:12, access: rw}
      B_MID:  {bits: 11:4, access: rw}
      B_FLAG: {bits: 3, access: w1c}
      B_LOW:  {bits: 1:0, access: rw}
  LITTLE:
    address: 2
    width: 16
    byte_order: little
    reset: 0
    fields:
      L_GO:   {bits: 15, access: pulse}
      L_TOP:  {bits: 14:12, access: rw}
      L_MID:  {bits: 11:4, access: rw}
      L_FLAG: {bits: 3, access: w1c}
      L_LOW:  {bits: 1:0, access: rw}
