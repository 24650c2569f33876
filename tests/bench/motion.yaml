# A made-up sensor whose three axes are read in one burst.
format: 1
device: {name: Motion, address: 0x68, addressing: byte, burst: increment, undefined: 0}
registers:
  X: {address: 0, width: 16, byte_order: big, access: ro, signed: true, reset: 0x0102}
  Y: {address: 2, width: 16, byte_order: big, access: ro, signed: true, reset: 0x0304}
  Z: {address: 4, width: 16, byte_order: big, access: ro, signed: true, reset: 0x0506}
