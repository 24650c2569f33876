# Wide registers in both byte orders, interleaved arrays with inputs, and pages for reads.
format: 1
device:
  name: Wide
  address: 0x1D
  pointer: 8
  burst: increment
  wrap_after: 0x0B
  read_page: 8
  undefined: 0x00
registers:
  LIMIT:
    address: 0x00
    width: 16
    byte_order: little
    fields:
      HIGH: {bits: 15:6, access: rw, reset: 0x123}
      MODE: {bits: 2:0, access: rw, reset: 5}
  COUNT:
    address: 0x01
    width: 24
    byte_order: big
    fields:
      OVERFLOW: {bits: 23, access: latched}
      COUNT:    {bits: 19:0, access: ro}
  EVENTS:
    address: 0x02
    width: 32
    byte_order: little
    fields:
      SEEN:    {bits: 31:20, access: rc}
      PENDING: {bits: 19:12, access: w1c}
      SCALE:   {bits: 11:4, access: rw, reset: 0x80}
      TRIGGER: {bits: 1:0, access: pulse}
  CHANNEL:
    address: 0x04
    count: 4
    stride: 2
    width: 16
    byte_order: little
    fields:
      LEVEL: {bits: 11:0, access: rw, reset: 0x800}
  FLAGS:
    address: 0x05
    count: 4
    stride: 2
    fields:
      READY: {bits: 1, access: rc}
      LIVE:  {bits: 0, access: ro, reset: 1}
