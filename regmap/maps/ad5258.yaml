# The AD5258, with AD1 high and AD0 low. The other strappings give 0x18, 0x4C and 0x4E. The
# instruction byte serves as the pointer.
#
# Sources: Analog Devices' datasheet Rev. D, page 15; Linux 6.12 drivers/misc/ad525x_dpot.c, which
#   waits 26 ms after a write of EEPROM; the WuMRC Arduino library; captures of silicon from
#   sigrok-dumps, in which that write took between 16.74 and 17.82 ms. The contents of 0x21 to 0x3D
#   are those of the captured part.
# Unconfirmed: bit 7 of RDAC and bits 7:6 of EEPROM are kept, as bit 6 of RDAC is; 0x21 to 0x3D ignore
#   writes; WP reads back, powers on as 0 and lets writes be ACKed; STORE is as slow as a write; any
#   other instruction byte is ACKed and reads 0; the UNDEFINED bits may read as anything.
# Left out: the copying by RESTORE and STORE; EEPROM outlasts a power cycle, and is then copied to RDAC.
format: 1

device:
  name: AD5258
  description: Non-volatile digital potentiometer with 64 positions.
  address: 0x1A
  pointer: 8
  burst: hold
  undefined: 0x00
  bursts:
    - {addresses: 0x20..0x3F, only: read, burst: increment, wrap_after: 0x3F, wrap_to: 0x20}

registers:
  RDAC:
    address: 0x00
    description: The wiper.
    writable_when: {WP: 0}
    reset: 0x20
    fields:
      SPARE: {bits: 7:6, access: rw, description: "Reads back, and does not move the wiper."}
      WIPER: {bits: 5:0, access: rw, description: Its position; 0 is next to terminal B.}

  EEPROM:
    address: 0x20
    description: The stored setting.
    writable_when: {WP: 0}
    busy: 26ms
    reset: 0x20
    fields:
      STORED_SPARE: {bits: 7:6, access: rw, description: Does not move the wiper.}
      STORED_WIPER: {bits: 5:0, access: rw, description: The position that the wiper takes at power-on.}

  FACTORY_LOW:
    address: 0x21
    description: EEPROM without a published use.
    count: 15
    reset: 0xFF
    fields:
      LOW: {bits: 7:0, access: reserved, volatile: true}

  FACTORY_MIDDLE:
    address: 0x30
    description: EEPROM without a published use.
    reset: 0x0F
    fields:
      MIDDLE: {bits: 7:0, access: reserved, volatile: true}

  FACTORY_HIGH:
    address: 0x31
    description: EEPROM without a published use.
    count: 13
    reset: 0xFF
    fields:
      HIGH: {bits: 7:0, access: reserved, volatile: true}

  TOLERANCE_INTEGER:
    address: 0x3E
    description: "How far this part's resistance is from nominal, as measured in the factory."
    fields:
      SIGN: {bits: 7, access: ro, values: {0: Positive, 1: Negative}, description: Negative if the resistance is below nominal.}
      PERCENT: {bits: 6:0, access: ro, step: 1%, description: The whole part of the magnitude.}

  TOLERANCE_FRACTION:
    address: 0x3F
    description: The rest of the tolerance.
    fields:
      FRACTION: {bits: 7:0, access: ro, description: In 256ths of one per cent.}

  WRITE_PROTECT:
    address: 0x40
    description: Software write protection.
    reset: 0x00
    fields:
      UNDEFINED: {bits: 7:1, access: reserved, volatile: true, keep: true}
      WP: {bits: 0, access: rw, description: Protects RDAC and EEPROM from writes.}

  NOP:     {address: 0x80, command: true, description: Does nothing.}
  RESTORE: {address: 0xA0, command: true, description: Copies EEPROM to RDAC.}
  STORE:   {address: 0xC0, command: true, busy: 26ms, description: Copies RDAC to EEPROM.}

derived:
  TOLERANCE: {fields: [SIGN, PERCENT, FRACTION], encoding: sign_magnitude, step: 1/256 %, description: How far the resistance is from nominal.}
