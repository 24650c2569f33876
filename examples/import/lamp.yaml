# A made-up lamp controller. The files beside this one describe it in the other formats.
config:
  register_address_type: u8
  command_address_type: u8
  default_byte_order: LE

Control:
  type: register
  description: "How the lamp runs: mode, and \"boost\"."
  address: 0x00
  size_bits: 8
  reset_value: 0x43
  fields:
    enabled: {base: bool, start: 0}
    mode:
      base: uint
      start: 1
      end: 4
      conversion:
        name: Mode
        Dark: null
        Steady: null
        Blink: {value: 4, description: Once a second.}
        Fade: null
        Other: default
    hot: {base: bool, start: 7, description: Write 1 to clear.}

Level:
  type: register
  address: 0x01
  size_bits: 16
  byte_order: BE
  reset_value: [0x12, 0x34]
  fields:
    brightness: {base: uint, start: 0, end: 10}
    tint: {base: int, start: 10, end: 16}

NightLevel:
  type: ref
  target: Level
  override: {type: register, address: 0x02, reset_value: 0x0005}

Timing:
  type: register
  address: 0x03
  size_bits: 24
  bit_order: MSB0
  fields:
    rise: {base: uint, start: 0, end: 3}
    fall: {base: uint, start: 3, end: 8}
    hold: {base: uint, start: 8, end: 24}

Heat:
  type: register
  address: 0x04
  access: RO
  size_bits: 16
  allow_address_overlap: true
  fields:
    degrees: {base: int, start: 4, end: 16}

Key:
  type: register
  address: 0x04
  access: WO
  size_bits: 8
  allow_address_overlap: true
  fields:
    code: {base: uint, start: 0, end: 8}

Channel:
  type: block
  address_offset: 0x10
  repeat: {count: 3, stride: 4}
  objects:
    Current:
      type: register
      address: 1
      size_bits: 8
      reset_value: 0x20
      fields:
        amount: {base: uint, start: 0, end: 8}

Restart:
  type: command
  address: 0x30

Flash:
  type: command
  address: 0x31
  size_bits_in: 8
  fields_in:
    times: {base: uint, start: 0, end: 4}
