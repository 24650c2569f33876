# Each read of DATA would lose the entry that the chip fetches ahead.
format: 1
device: {name: fifo_ahead, address: 0x2A, burst: increment, undefined: 0, read_ahead: true}
registers:
  DATA: {address: 0, access: ro, fifo: {depth: 4, when_full: drop_newest}}
  FREE: {address: 1, access: rw, reset: 0}
