# Users keep maps like this one, so it must always load and mean the same. Never edit it.
format: 1

x-flag: &flag {access: rw, reset_by: [SOFT]}

device:
  name: Frozen
  description: Uses every key of format 1.
  address: 0x2A
  address_field: {field: PINS, bits: 2:1}
  pointer: 16
  burst: increment
  wrap_after: 01FFH
  write_page: 8
  read_page: 256
  undefined: 0xFF

resets:
  SOFT: {field: CTRL.SOFT_RST, stops_watchdog: true}
  TIMEOUT: {watchdog: true}
  PIN: {hardware: true}

watchdog:
  period: PERIOD
  kick: KICK
  fault: EXPIRED
  start: kick
  counts_while: [ENABLE, AWAKE]

registers:
  CTRL:
    address: 0x00
    description: Control.
    reset: 0b0010_0100
    fields:
      SOFT_RST: {bits: 7, access: pulse}
      KICK: {bits: 6, access: pulse}
      PERIOD: {bits: [5:4], access: rw, values: {0: Off, 1: 500ms, 2: 2 s, 3: 1min}, reset: 2s}
      ENABLE: {<<: *flag, bits: 3}
      AWAKE: {<<: *flag, bits: 2, description: Stays awake.}
      START: {bits: 1, access: hw_clear, reset_by: TIMEOUT}
  STATUS:
    address: 0x01
    fields:
      EXPIRED: {bits: 7, access: latched}
      EVENT: {bits: 6, access: rc}
      ALARM: {bits: 5, access: w1c, reset_by: [PIN, SOFT]}
      BROWNOUT: {bits: 4, access: w0c, reset: 1}
      PINS: {bits: 1:0, access: ro, reset: 1}
  LIMIT:
    address: 0x10
    width: 16
    byte_order: little
    fields:
      VOLTS: {bits: 15:8, access: rw, offset: 3.6V, step: 15mV, min: 3.9V, max: 4.5 V, reset: 4.2V}
      TRIM: {bits: 7:4, access: wo, signed: true, min: -7, max: 7, reset: -3}
      MODE:
        bits: 3:2
        access: rw
        reset: Fast
        values:
          0b00: Slow
          0b01: {name: Fast, value: 400 kHz, description: The usual.}
          0b11: 1MHz
      SPARE: {bits: 1:0, access: reserved, reset: 0b10}
  ID:
    address: 0x11
    width: 24
    byte_order: big
    fields:
      PART: {bits: 23:4, access: const, reset: 0xABCDE}
  LOG:
    address: 0x100
    count: 4
    stride: 2
    width: 32
    byte_order: big
    fields:
      TEMP: {bits: 31:20, access: ro, signed: true, step: 0.0625°C, volatile: true}
