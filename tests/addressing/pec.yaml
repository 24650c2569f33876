# SMBus packet error checking.
format: 1
device: {name: pec, address: 0x5A, burst: single, undefined: nack, check: pec}
registers:
  OBJECT: {address: 0x07, width: 16, byte_order: little, access: ro}
  SETTING: {address: 0x22, width: 16, byte_order: little, access: rw, reset: 0}
  SLEEP: {address: 0xFF, command: true}
