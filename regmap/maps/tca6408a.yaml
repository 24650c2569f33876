# The TCA6408A, with ADDR low; with ADDR high it is at 0x21.
#
# Sources: TI's datasheet SCPS192C, pages 8 and 9; a capture of silicon from sigrok-dumps.
# Unconfirmed: further bytes of a transfer reach the same register; a command byte above 0x03 is ACKed
#   and reads 0xFF.
# Left out: the pins, so INPUTS is a hardware input that powers on as 0 and follows neither OUTPUTS nor
#   INVERTED; the INT pin; the RESET pin, which acts as a power cycle does.
format: 1

device:
  name: TCA6408A
  description: 8-bit I/O expander. Bit n of each register belongs to pin Pn.
  address: 0x20
  pointer: 8
  burst: hold
  undefined: 0xFF

registers:
  INPUT_PORT:
    address: 0x00
    description: What the pins show.
    fields:
      INPUTS: {bits: 7:0, access: ro, description: "The level of each pin, whichever its direction."}

  OUTPUT_PORT:
    address: 0x01
    description: What the outputs drive.
    fields:
      OUTPUTS: {bits: 7:0, access: rw, reset: 0xFF, description: The level of each pin that is an output. A read gives what was written.}

  POLARITY_INVERSION:
    address: 0x02
    description: Polarity of the inputs.
    fields:
      INVERTED: {bits: 7:0, access: rw, reset: 0x00, description: A 1 inverts that input.}

  CONFIGURATION:
    address: 0x03
    description: Direction of the pins.
    fields:
      DIRECTIONS: {bits: 7:0, access: rw, reset: 0xFF, description: "A 1 makes that pin an input, a 0 an output."}
