# What can keep a driver's call from taking effect: modes, write locks, busy times and write pages.
format: 1
device:
  name: guards
  address: 0x30
  address_field: {field: ADDR, bits: 6:0}
  burst: increment
  undefined: any
  bursts:
    - {addresses: 0x10..0x11, burst: single}
    - {addresses: 0x20..0x2F, burst: increment, write_page: 4}
registers:
  KEY: {address: 0, access: rw, reset: 0}
  SETUP:
    address: 1
    writable_when: {KEY: 0x5A}
    fields:
      BOOST: {bits: 0, access: wo, reset: 0}
      LED: {bits: 1, access: wo, reset: 0}
  SLAVE: {address: 2, writable_when: {KEY: 0x5A}, fields: {ADDR: {bits: 6:0, access: rw, reset: 0x30}}}
  TRIM:
    address: 3
    writable_when: {KEY: 0x5A}
    locked: [GAIN, CAL]
    aliases: [{address: 4, only: write, write: set}]
    fields:
      CAL: {bits: 7, access: rw, reset: 0}
      GAIN: {bits: 6:4, access: rw, reset: 1}
      FREE: {bits: 3:0, access: rw, reset: 0}
  PINS: {address: 5, fields: {WP: {bits: 0, access: ro}}}
  SAVED: {address: 6, access: rw, reset: 0, writable_when: {WP: 0}}
  ACTIVE: {address: 7, mode: true, access: rw, reset: 0}
  IDLE: {address: 8, access: rw, reset: 0x11}
  LIVE: {address: 8, when: {ACTIVE: 1}, access: rw, reset: 0x22}
  PAGE: {address: 9, access: wo, reset: 0, busy: 1ms}
  FRONT: {address: 10, when: {PAGE: 0}, access: rw, reset: 0x33}
  BACK: {address: 10, when: {PAGE: 1}, access: rw, reset: 0x44}
  LO: {address: 0x10, access: rw, reset: 0, busy: 5ms}
  HI: {address: 0x11, access: rw, reset: 0, busy: 5ms}
  OUT:
    address: 0x14
    only: read
    busy: 5ms
    aliases: [{address: 0x15, only: write, write: set}, {address: 0x16, only: write, write: clear}]
    fields: {LEVEL: {bits: 3:0, access: rw, reset: 15}}
  MEMORY: {address: 0x20, count: 16, access: rw, reset: 0xFF, busy: 5ms}
derived:
  LIMIT: {fields: [HI, LO]}
