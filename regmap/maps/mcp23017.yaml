# The MCP23017, with A2, A1 and A0 low. Those pins give 0x20 to 0x27.
#
# Sources: Microchip's datasheet DS20001952E, sections 3.2 to 3.6; Linux 6.12
#   drivers/pinctrl/pinctrl-mcp23s08.c; a capture of silicon from sigrok-dumps.
# Unconfirmed: with BANK = 1 the pointer passes through the gap from 0x0B to 0x0F.
# Left out: the pins and interrupts, so GPIO, INTF and INTCAP are hardware inputs that follow neither
#   OLAT nor IPOL, and that no read clears.
format: 1

device:
  name: MCP23017
  description: 16-bit I/O expander with two interrupt pins. Bit n of a register belongs to pin n of its port.
  address: 0x20
  burst: increment
  wrap_after: 0x15
  undefined: any
  bursts:
    - {when: {SEQOP: Byte, BANK: Paired}, burst: increment, write_page: 2, read_page: 2}
    - {when: {SEQOP: Byte, BANK: Separate}, burst: hold}
    - {when: {BANK: Separate}, burst: increment, wrap_after: 0x1A}

resets:
  RESET_PIN: {hardware: true}

# Each register has one address while IOCON.BANK is 0 and another while it is 1.
x-banks:
  - &paired {BANK: Paired}
  - &separate {BANK: Separate}

registers:
  IODIRA:
    address: 0x00
    when: *paired
    aliases: [{address: 0x00, when: *separate}]
    description: A 1 makes that pin an input.
    access: rw
    reset: 0xFF
    reset_by: RESET_PIN

  IODIRB:
    address: 0x01
    when: *paired
    aliases: [{address: 0x10, when: *separate}]
    description: A 1 makes that pin an input.
    access: rw
    reset: 0xFF
    reset_by: RESET_PIN

  IPOLA:
    address: 0x02
    when: *paired
    aliases: [{address: 0x01, when: *separate}]
    description: A 1 inverts that input in GPIO.
    access: rw
    reset: 0x00
    reset_by: RESET_PIN

  IPOLB:
    address: 0x03
    when: *paired
    aliases: [{address: 0x11, when: *separate}]
    description: A 1 inverts that input in GPIO.
    access: rw
    reset: 0x00
    reset_by: RESET_PIN

  GPINTENA:
    address: 0x04
    when: *paired
    aliases: [{address: 0x02, when: *separate}]
    description: A 1 lets that input interrupt.
    access: rw
    reset: 0x00
    reset_by: RESET_PIN

  GPINTENB:
    address: 0x05
    when: *paired
    aliases: [{address: 0x12, when: *separate}]
    description: A 1 lets that input interrupt.
    access: rw
    reset: 0x00
    reset_by: RESET_PIN

  DEFVALA:
    address: 0x06
    when: *paired
    aliases: [{address: 0x03, when: *separate}]
    description: The level at which that input does not interrupt.
    access: rw
    reset: 0x00
    reset_by: RESET_PIN

  DEFVALB:
    address: 0x07
    when: *paired
    aliases: [{address: 0x13, when: *separate}]
    description: The level at which that input does not interrupt.
    access: rw
    reset: 0x00
    reset_by: RESET_PIN

  INTCONA:
    address: 0x08
    when: *paired
    aliases: [{address: 0x04, when: *separate}]
    description: A 1 compares that input with DEFVAL, a 0 with its earlier level.
    access: rw
    reset: 0x00
    reset_by: RESET_PIN

  INTCONB:
    address: 0x09
    when: *paired
    aliases: [{address: 0x14, when: *separate}]
    description: A 1 compares that input with DEFVAL, a 0 with its earlier level.
    access: rw
    reset: 0x00
    reset_by: RESET_PIN

  IOCON:
    address: 0x0A
    when: *paired
    aliases:
      - {address: 0x0B, when: *paired}
      - {address: 0x05, when: *separate}
      - {address: 0x15, when: *separate}
    description: Settings of both ports.
    reset: 0x00
    reset_by: RESET_PIN
    fields:
      BANK: {bits: 7, access: rw, values: {0: Paired, 1: Separate}, description: How the registers of the two ports are laid out.}
      MIRROR: {bits: 6, access: rw, description: Either port's interrupt drives both INT pins.}
      SEQOP: {bits: 5, access: rw, values: {0: Sequential, 1: Byte}, description: Whether the pointer moves on after each byte.}
      DISSLW: {bits: 4, access: rw, description: Turns off the slew-rate limit on SDA.}
      HAEN: {bits: 3, access: rw, description: Has no effect on the I2C part.}
      ODR: {bits: 2, access: rw, description: "Makes the INT pins open-drain, whatever INTPOL is."}
      INTPOL: {bits: 1, access: rw, values: {0: ActiveLow, 1: ActiveHigh}, description: Polarity of the INT pins.}

  GPPUA:
    address: 0x0C
    when: *paired
    aliases: [{address: 0x06, when: *separate}]
    description: A 1 pulls that input up with 100 kΩ.
    access: rw
    reset: 0x00
    reset_by: RESET_PIN

  GPPUB:
    address: 0x0D
    when: *paired
    aliases: [{address: 0x16, when: *separate}]
    description: A 1 pulls that input up with 100 kΩ.
    access: rw
    reset: 0x00
    reset_by: RESET_PIN

  INTFA:
    address: 0x0E
    when: *paired
    aliases: [{address: 0x07, when: *separate}]
    description: A 1 marks a pin that caused the interrupt.
    access: ro
    reset: 0x00

  INTFB:
    address: 0x0F
    when: *paired
    aliases: [{address: 0x17, when: *separate}]
    description: A 1 marks a pin that caused the interrupt.
    access: ro
    reset: 0x00

  INTCAPA:
    address: 0x10
    when: *paired
    aliases: [{address: 0x08, when: *separate}]
    description: The port as it was when the interrupt began.
    access: ro
    reset: unknown

  INTCAPB:
    address: 0x11
    when: *paired
    aliases: [{address: 0x18, when: *separate}]
    description: The port as it was when the interrupt began.
    access: ro
    reset: unknown

  GPIOA:
    address: 0x12
    when: *paired
    only: read
    aliases: [{address: 0x09, when: *separate, only: read}]
    description: The levels of the pins. A write here goes to OLAT.
    access: ro
    reset: unknown

  GPIOB:
    address: 0x13
    when: *paired
    only: read
    aliases: [{address: 0x19, when: *separate, only: read}]
    description: The levels of the pins. A write here goes to OLAT.
    access: ro
    reset: unknown

  OLATA:
    address: 0x14
    when: *paired
    aliases:
      - {address: 0x0A, when: *separate}
      - {address: 0x12, when: *paired, only: write}
      - {address: 0x09, when: *separate, only: write}
    description: The levels that output pins drive.
    access: rw
    reset: 0x00
    reset_by: RESET_PIN

  OLATB:
    address: 0x15
    when: *paired
    aliases:
      - {address: 0x1A, when: *separate}
      - {address: 0x13, when: *paired, only: write}
      - {address: 0x19, when: *separate, only: write}
    description: The levels that output pins drive.
    access: rw
    reset: 0x00
    reset_by: RESET_PIN
