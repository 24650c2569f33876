# The next revision of the invented charger in old.yaml.
format: 1
device: {name: Charger, address: 0x6B, burst: single, undefined: nack}
registers:
  CTRL:
    address: 0x00
    fields:
      CHG_EN: {bits: 7, access: rw, reset: 1}
      BOOST:  {bits: 6, access: rw, reset: 0}
      VREG:   {bits: 5:0, access: rw, offset: 3.6V, step: 15mV, reset: 4.35V}
