format: 1

device:
  name: Every Feature
  description: "All kinds of field, with awkward names.\nverilator lint_off \"x\" */ `undef A \\"
  address: 0x48
  address_field: {field: PINS, bits: 2:1}
  pointer: 16
  burst: increment
  wrap_after: 0x02FF
  write_page: 8
  undefined: nack

resets:
  SOFT: {field: SOFT_RESET, stops_watchdog: true}
  BROWN_OUT: {hardware: true, watchdog: true}

watchdog:
  period: PERIOD
  kick: KICK
  fault: EXPIRED
  start: kick
  counts_while: [ENABLE, PINS]

registers:
  CONTROL:
    address: 0x0000
    description: synopsys translate_off
    fields:
      SOFT_RESET: {bits: 7, access: pulse, reset_by: [SOFT]}
      KICK:       {bits: 6, access: pulse}
      PERIOD:     {bits: 5:4, access: rw, values: {0: Off, 1: 5ms, 2: 16ms, 3: 1s}, reset: 5ms, reset_by: [SOFT]}
      ENABLE:     {bits: 3, access: rw, reset: 1, reset_by: [SOFT, BROWN_OUT]}
      BUSY:       {bits: 2:1, access: hw_clear, reset: 1, reset_by: [BROWN_OUT]}
      INPUT:      {bits: 0, access: wo, reset: 0, description: "Lasts 5 µs at 25 °C."}

  STATUS:
    address: 0x0001
    width: 16
    byte_order: big
    fields:
      EXPIRED:   {bits: 15, access: latched, reset_by: [SOFT]}
      HOT:       {bits: 14:13, access: latched}
      INTERRUPT: {bits: 12, access: rc, reset: 1, reset_by: [BROWN_OUT]}
      CLK:       {bits: 9:7, access: w1c, reset_by: [SOFT]}
      3V3_LOST:  {bits: 6, access: w0c}
      SPARE:     {bits: 5:4, access: reserved, reset: 2}
      PINS:      {bits: 1:0, access: ro}

  LIMIT:
    address: 0x0002
    width: 24
    byte_order: little
    fields:
      ID:    {bits: 23:20, access: const, reset: 9}
      LIMIT: {bits: 17:3, access: rw, signed: true, reset: -2, reset_by: [SOFT]}

  CHANNEL:
    address: 0x0100
    count: 3
    stride: 3
    width: 32
    byte_order: little
    fields:
      GAIN:   {bits: 31:29, access: rw, reset: 5, reset_by: [BROWN_OUT]}
      GO:     {bits: 16, access: pulse}
      DONE:   {bits: 8:7, access: w1c}
      OVER:   {bits: 6, access: rc}
      SAMPLE: {bits: 3:0, access: ro}

  SCRATCH:
    address: 0x0200
    count: 65
    fields:
      NOTE: {bits: 1:0, access: rw, reset: 2, reset_by: [SOFT]}
