# The AD5258 at register level, from its published instruction table, with AD0 high and AD1 low.
# The other strappings give 0x18, 0x4C and 0x4E. The instruction byte serves as the pointer.
#
# Left out: the effect of restore (0xA0), store (0xC0) and WP; the EEPROM's write time, and that it
#   outlasts a power cycle and is then loaded into RDAC; reading both tolerance bytes in one burst.
# Assumed: RDAC and EEPROM power on at midscale, as shipped, and the tolerance as 0. Unused bits
#   read 0. WP reads back. Any other instruction byte is ACKed and reads 0.
format: 1

device:
  name: AD5258
  description: Non-volatile digital potentiometer with 64 positions.
  address: 0x1A
  pointer: 8
  burst: hold
  undefined: 0x00

registers:
  RDAC:
    address: 0x00
    description: The wiper.
    fields:
      WIPER: {bits: 5:0, access: rw, reset: 0x20, description: Its position; 0 is next to terminal B.}

  EEPROM:
    address: 0x20
    description: The stored setting.
    fields:
      STORED_WIPER: {bits: 5:0, access: rw, reset: 0x20, description: The position that the wiper takes at power-on.}

  TOLERANCE_INTEGER:
    address: 0x3E
    description: "How far this part's resistance is from nominal, as measured in the factory."
    fields:
      SIGN:    {bits: 7, access: ro, values: {0: Positive, 1: Negative}, description: Negative if the resistance is below nominal.}
      PERCENT: {bits: 6:0, access: ro, step: 1%, description: The whole part of the magnitude.}

  TOLERANCE_FRACTION:
    address: 0x3F
    description: The rest of the tolerance.
    fields:
      FRACTION: {bits: 7:0, access: ro, description: In 256ths of one per cent.}

  WRITE_PROTECT:
    address: 0x40
    description: Software write protection.
    fields:
      WP: {bits: 0, access: rw, reset: 0, description: Protects RDAC and EEPROM from writes.}
