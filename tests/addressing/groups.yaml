# Names with several codes in banks, a burst rule, a lock and a key, and flags behind aliases.
format: 1
device:
  name: groups
  address: 0x2A
  burst: increment
  undefined: 0xEE
  bursts: [{addresses: 8..9, when: {MODE: Run}, burst: hold}]
resets:
  SOFT: {field: RESET, key: Restart}
registers:
  CONTROL:
    address: 0
    fields:
      MODE: {bits: 2:0, access: rw, reset: 0, mode: false, values: {0|7: Idle, 1..5: Run, 6: Test}}
  IDLE: {address: 1, access: rw, reset: 0x10, when: {MODE: Idle}}
  BUSY: {address: 1, access: rw, reset: 0x20, when: {MODE: Run}}
  TRIM: {address: 2, access: rw, reset: 0x30, reset_by: SOFT, writable_when: {MODE: Run}}
  COMMAND:
    address: 3
    fields:
      RESET: {bits: 5:2, access: pulse, values: {0: Nothing, 3..4|14..15: Restart}}
  STATE:
    address: 4
    aliases: [{address: 5, write: set}, {address: 6, write: clear}, {address: 7, write: toggle}]
    fields:
      BY_ZERO: {bits: 7, access: w0c}
      BY_ONE: {bits: 6, access: w1c}
      LEVEL: {bits: 1:0, access: rw, reset: 0}
  LEFT: {address: 8, access: rw, reset: 0x80}
  RIGHT: {address: 9, access: rw, reset: 0x90}
