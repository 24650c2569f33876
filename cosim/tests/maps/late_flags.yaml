# Without a pointer, a read passes other registers and their check bytes before the flags.
format: 1
device: {name: late_flags, address: 0x40, pointer: none, burst: increment, undefined: 0, check: pec}
registers:
  DATA: {address: 0, width: 32, byte_order: big, access: ro}
  FLAGS: {address: 1, access: rc}
