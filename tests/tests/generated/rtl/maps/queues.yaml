# A FIFO in each direction, and one that loops back.
format: 1
device: {name: queues, address: 0x20, burst: increment, undefined: nack}
resets:
  FLUSH: {field: FLUSH}
registers:
  STATUS:
    address: 0
    fields:
      FLUSH: {bits: 7, access: pulse}
      LOST:  {bits: 4, access: rc}
      LEVEL: {bits: 1:0, access: ro}
  SAMPLES: {address: 1, access: ro, fifo: {depth: 2, when_full: drop_oldest}}
  SENT:
    address: 2
    access: wo
    reset: 0xEE
    reset_by: FLUSH
    fifo: {depth: 3, when_full: drop_newest, count: LEVEL, overflow: LOST}
  LOOP: {address: 3, access: rw, reset: 0, fifo: {depth: 1, when_full: drop_oldest}}
