# An invented charger, and in new.yaml its next revision.
format: 1
device: {name: Charger, address: 0x6B, burst: single, undefined: nack}
registers:
  CTRL:
    address: 0x00
    fields:
      EN:   {bits: 7, access: rw, reset: 1}
      VREG: {bits: 5:0, access: rw, offset: 3.6V, step: 15mV, reset: 4.2V}
