# Every access kind and every trigger of a reset, in few registers.
format: 1
device:
  name: Every access
  address: 0x28
  address_field: {field: PIN, bits: 0}
  pointer: 8
  burst: hold
  undefined: 0xEE
resets:
  SOFT: {field: RESTORE, stops_watchdog: true}
  BROWN_OUT: {hardware: true}
  TIMEOUT: {watchdog: true}
  TRIM: {hardware: true}
watchdog: {period: PERIOD, kick: KICK, fault: EXPIRED, start: kick, counts_while: [RUN]}
registers:
  CONTROL:
    address: 0x00
    fields:
      RESTORE: {bits: 7, access: pulse}
      KICK:    {bits: 6, access: pulse}
      GO:      {bits: 5, access: pulse}
      PERIOD:  {bits: 4:3, access: rw, values: {0: Off, 1: 1ms, 2: 5ms, 3: 20ms}, reset: 20ms, reset_by: [SOFT]}
      RUN:     {bits: 2, access: rw, reset: 0, reset_by: [BROWN_OUT]}
      BUSY:    {bits: 1, access: hw_clear, reset: 0, reset_by: [SOFT]}
      KEY:     {bits: 0, access: wo, reset: 1, reset_by: [TIMEOUT]}
  STATUS:
    address: 0x02
    fields:
      EXPIRED: {bits: 7, access: rc, reset_by: [SOFT]}
      HOT:     {bits: 6, access: latched, reset_by: [BROWN_OUT]}
      DONE:    {bits: 5, access: rc}
      EVENTS:  {bits: 4:3, access: w1c, reset_by: [SOFT]}
      LOW:     {bits: 2, access: w0c, reset: 1}
      PIN:     {bits: 0, access: ro}
  GAIN:
    address: 0x03
    fields:
      GAIN: {bits: 7:0, access: rw, reset: 0x35, reset_by: [SOFT, TIMEOUT, TRIM]}
  ID:
    address: 0xFF
    fields:
      PART:  {bits: 7:4, access: const, reset: 0xA}
      SPARE: {bits: 1:0, access: reserved, reset: 1}
