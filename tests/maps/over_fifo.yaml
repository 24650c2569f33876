# On page 1 a plain register takes the place of a FIFO, so there the pointer moves on.
format: 1
device: {name: over_fifo, address: 0x2A, burst: increment, undefined: nack}
registers:
  CTRL: {address: 0, fields: {PAGE: {bits: 0, access: rw, reset: 0}}}
  DATA: {address: 2, access: rw, reset: 0, fifo: {depth: 4, when_full: drop_newest}}
  Y: {address: 2, when: {PAGE: 1}, access: rw, reset: 0x11}
  Z: {address: 3, access: rw, reset: 0x22}
