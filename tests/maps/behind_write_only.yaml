# A write to B must pass A, which cannot be written back. So only a read can feed the watchdog.
format: 1
device: {name: behind, address: 0x2A, pointer: none, burst: increment, undefined: 0}
resets: {WD: {watchdog: true}}
watchdog: {period: 20ms, start: write, fed_by: access}
registers:
  A: {address: 0, access: wo, reset: 0}
  B: {address: 1, access: rw, reset: 0, reset_by: WD}
