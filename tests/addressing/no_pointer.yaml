# Two registers and no pointer, with a watchdog that any access feeds.
format: 1
device: {name: no_pointer, address: 0x2A, pointer: none, burst: increment, wrap_after: 1, undefined: 0}
resets:
  TIMEOUT: {watchdog: true}
watchdog: {period: 10ms, fed_by: access, start: write, fault: FAULT, status: EXPIRED, expired_at_power_on: true}
registers:
  PORT: {address: 0, access: rw, reset: 0xFF, reset_by: TIMEOUT}
  STATUS: {address: 1, fields: {EXPIRED: {bits: 1, access: ro}, FAULT: {bits: 0, access: rc}}}
