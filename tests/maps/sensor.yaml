# No real chip: the accessor and model tests use it for what the GD30WS8663 lacks.
format: 1

device:
  name: Sensor
  address: 0x48
  address_field: {field: SLOT, bits: 2:1}
  pointer: 16
  burst: increment
  wrap_after: 0x0113
  write_page: 4
  undefined: 0xEE

resets:
  SOFT: {field: RESET}
  PIN: {hardware: true}

watchdog: {period: 10ms, kick: KICK, fault: STARVED, start: power_on}

registers:
  ID:
    address: 0x0000
    fields:
      PART: {bits: 7:0, access: const, reset: 0xA5}
  CONTROL:
    address: 0x0001
    fields:
      RESET: {bits: 7, access: pulse}
      KICK:  {bits: 6, access: pulse}
      ONE:   {bits: 5, access: reserved, reset: 1}
      SLOT:  {bits: 4:3, access: rw, reset: 0, reset_by: [SOFT]}
      type:  {bits: 2:0, access: rw, values: {0: Off, 1: 2ms, 5: 8ms}, reset: Off, reset_by: [PIN]}
  FLAGS:
    address: 0x0002
    fields:
      READY:   {bits: 7, access: w1c}
      STARVED: {bits: 6, access: w1c}
      ALARM:   {bits: 5, access: w0c}
      OVERRUN: {bits: 4, access: rc}
      HOT:     {bits: 3, access: latched}
      ENABLE:  {bits: 0, access: rw, reset: 0}
  KEYS:
    address: 0x0003
    fields:
      HIGH: {bits: 7:4, access: wo, reset: 3, reset_by: [SOFT]}
      LOW:  {bits: 3:0, access: wo, reset: 5}
  TEMPERATURE:
    address: 0x0004
    width: 16
    byte_order: big
    fields:
      DEGREES: {bits: 15:4, access: ro, signed: true, step: 0.125C}
  LIMIT:
    address: 0x0005
    width: 24
    byte_order: little
    fields:
      BIAS: {bits: 23:4, access: rw, signed: true, reset: 0}
  COUNT:
    address: 0x0006
    width: 32
    byte_order: big
    fields:
      TICKS: {bits: 31:0, access: rw, reset: 0}
  BUFFER:
    address: 0x010C
    count: 8
    fields:
      DATA: {bits: 7:0, access: rw, reset: 0xFF}
