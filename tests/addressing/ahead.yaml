# A read that fetches one byte ahead.
format: 1
device: {name: ahead, address: 0x2A, burst: increment, undefined: 0, read_ahead: true}
registers:
  DATA: {address: 0, access: rw, reset: 0x11}
  FLAGS: {address: 1, access: rc}
  LAST: {address: 2, access: rw, reset: 0x33}
