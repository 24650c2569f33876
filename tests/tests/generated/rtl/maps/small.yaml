# Just enough for each class of assertion, so that a proof is quick.
format: 1

device: {name: Small, address: 0x20, pointer: 8, burst: single, undefined: nack}

resets:
  SOFT: {field: RESET, stops_watchdog: true}
  TIMEOUT: {watchdog: true}

watchdog: {period: SLOW, kick: KICK, fault: EXPIRED, start: write}

registers:
  CONTROL:
    address: 0x00
    fields:
      RESET:   {bits: 7, access: pulse}
      KICK:    {bits: 6, access: pulse}
      CURRENT: {bits: 5:0, access: rw, reset: 15, reset_by: [SOFT, TIMEOUT]}

  STATUS:
    address: 0x01
    fields:
      EXPIRED: {bits: 4, access: latched, reset_by: [SOFT]}
      HOT:     {bits: 3, access: latched}
      GOOD:    {bits: 1, access: ro}
      SLOW:    {bits: 0, access: rw, values: {0: 40ms, 1: 80ms}, reset: 80ms}
