# An invented temperature logger, for the example in docs/guides/behaviour.md.
format: 1

device: {name: Logger, address: 0x48, pointer: 8, burst: increment, undefined: nack}

resets:
  SOFT: {field: RESET}

registers:
  CONTROL:
    address: 0x00
    fields:
      RESET: {bits: 7, access: pulse}
      LOGGING: {bits: 1, access: rw, reset: 0, reset_by: [SOFT]}
      START: {bits: 0, access: pulse}
  RESULT:
    address: 0x01
    snapshot: transfer
    fields:
      DEGREES: {bits: 7:0, access: ro, signed: true}
  HISTORY:
    address: 0x02
    fifo: {depth: 4, when_full: drop_newest}
    fields:
      SAMPLE: {bits: 7:0, access: ro}
  SAVE: {address: 0x10, command: true}
