# An invented chip with every feature that reaches a driver or a reference.
format: 1

device:
  name: EVERY
  description: An invented chip.
  address: 0x52
  address_field: {field: ADDR, bits: 2:1}
  pointer: 16
  burst: increment
  write_page: 16
  undefined: 0xFF

resets:
  SOFT: {field: SOFT_RESET, stops_watchdog: true}
  PIN: {hardware: true, watchdog: true}

watchdog: {period: 1500ms, kick: KICK, fault: EXPIRED, start: kick}

registers:
  CONTROL:
    address: 0x0000
    description: Resets and the bus address.
    fields:
      SOFT_RESET: {bits: 7, access: pulse}
      KICK: {bits: 6, access: pulse}
      ADDR: {bits: 5:4, access: rw, reset: 1, reset_by: [SOFT]}
      KEY: {bits: 3:2, access: wo, reset: 2, reset_by: [SOFT]}
      SPARE: {bits: 1, access: reserved, reset: 1}
      BUSY: {bits: 0, access: hw_clear, reset: 0, volatile: true}
  EVENTS:
    address: 0x0102
    width: 16
    byte_order: little
    fields:
      EXPIRED: {bits: 15, access: latched}
      ERRORS: {bits: 14:12, access: rc}
      DONE: {bits: 11, access: w1c}
      LANES: {bits: 10:8, access: w1c}
      STOPPED: {bits: 7, access: w0c}
      ALARMS: {bits: 6:5, access: w0c}
      START: {bits: 4:3, access: pulse}
      MODE:
        bits: 1:0
        access: rw
        reset: Idle
        reset_by: [SOFT, PIN]
        values:
          0: Idle
          1: {name: Slow, value: 10Hz, description: Saves power.}
          3: {name: Fast, value: 1kHz}
  LIMITS:
    address: 0x0103
    width: 24
    byte_order: big
    fields:
      HOT: {bits: 23:12, access: rw, signed: true, step: 0.0625°C, min: -55°C, max: 125°C, reset: 80°C}
      TRIM: {bits: 11:6, access: rw, signed: true, reset: -1}
      TAPS: {bits: 5:0, access: rw, min: 3, max: 40, reset: 8}
  COUNT:
    address: 0x0104
    width: 32
    byte_order: little
    fields:
      TICKS: {bits: 31:0, access: rw, reset: 0xDEADBEEF}
  BIAS:
    address: 0x0105
    width: 32
    byte_order: big
    fields:
      OFFSET: {bits: 31:0, access: rw, signed: true, reset: 0}
  ID:
    address: 0x0106
    width: 32
    byte_order: big
    fields:
      PART: {bits: 31:24, access: const, reset: 0xA5}
      BOOT: {bits: 19:0, access: ro, values: {0: Cold, 0xB007A: Warm}}
  DAC:
    address: 0x01FE
    count: 3
    stride: 2
    fields:
      LEVEL: {bits: 7:3, access: wo, offset: -1V, step: 100mV, reset: 0V, reset_by: [SOFT]}
      MUTE: {bits: 2, access: wo, reset: 1}
      REVISION: {bits: 1:0, access: const, reset: 2}
  CHANNEL:
    address: 0x0300
    count: 2
    fields:
      OVER: {bits: 7, access: rc}
      GAIN: {bits: 3:0, access: rw, reset: 1}
