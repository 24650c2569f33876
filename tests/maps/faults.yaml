format: 1
device: {name: Faults, address: 0x48, burst: hold, undefined: nack}
registers:
  IRQ:
    address: 0
    fields:
      BUSY: {bits: 7, access: ro}
      OVF: {bits: 1, access: w1c}
      RDY: {bits: 0, access: w1c}
  FAULT:
    address: 1
    fields:
      DROPPED: {bits: 7:6, access: rc}
      CAUSE: {bits: 5:4, access: rc, values: {0: None, 1: Input, 2: Thermal, 3: Timer}}
      SHORT: {bits: 3, access: rc}
      NTC: {bits: 0, access: ro}
  COMMAND:
    address: 2
    fields:
      IDLE: {bits: 7, access: ro}
      GO: {bits: 0, access: pulse}
  # The next two have names that clash with the prelude's, and with a field's.
  RESULT:
    address: 3
    fields:
      OPTION: {bits: 0, access: ro, values: {0: None, 1: Some}}
  THRESHOLD:
    address: 4
    fields:
      THRESHOLD: {bits: 7:0, access: rw, reset: 0}
