format: 1
device: {name: ONE, address: 0x2C, burst: hold, undefined: nack}
registers:
  R: {address: 0, fields: {V: {bits: 7:0, access: rw, reset: 0xA5}}}
