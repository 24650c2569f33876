# FIFOs that hardware fills and that the host fills, and a block at one address.
format: 1
device: {name: fifos, address: 0x2A, burst: increment, undefined: 0}
resets:
  FLUSH: {field: FLUSH}
registers:
  STATUS:
    address: 0
    fields:
      FLUSH: {bits: 7, access: pulse}
      LOST:  {bits: 4, access: rc}
      LEVEL: {bits: 2:0, access: ro}
  SAMPLES:
    address: 1
    width: 16
    byte_order: big
    access: ro
    fifo: {depth: 3, when_full: drop_oldest, count: LEVEL, overflow: LOST}
  LOOP: {address: 2, access: rw, reset: 0xEE, reset_by: FLUSH, fifo: {depth: 2, when_full: drop_newest}}
  SERIAL: {address: 3, bytes: 3, access: rw, reset: 0}
  AFTER: {address: 4, access: const, reset: 0x44}
