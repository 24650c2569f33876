"""One made-up chip of any size, as a regtwin map and in device-driver's language.

It keeps to what both can say: documented registers with a reset value, each holding an enum, an
integer and two flags.
"""

MODES = ["Off", "Slow", "Fast", "Auto"]


def yaml(registers: int) -> str:
    values = ", ".join(f"{code}: {name}" for code, name in enumerate(MODES))
    text = """\
format: 1
device: {name: Chip, address: 0x48, pointer: 16, burst: single, undefined: nack}
registers:
"""
    for n in range(registers):
        text += f"""\
  REG{n}:
    address: {n}
    description: Register {n}.
    reset: {n % 256}
    fields:
      MODE{n}: {{bits: 7:6, access: rw, values: {{{values}}}, description: The mode.}}
      LEVEL{n}: {{bits: 5:2, access: rw, description: The level.}}
      ENABLE{n}: {{bits: 1, access: rw, description: Turns it on.}}
      READY{n}: {{bits: 0, access: ro, description: It is ready.}}
"""
    return text


def ddsl(registers: int) -> str:
    values = ", ".join(f"{name}: {code}" for code, name in enumerate(MODES))
    text = """\
device Chip {
    register-address-type: u16,
    default-access: RW,
"""
    for n in range(registers):
        text += f"""\
    /// Register {n}.
    register Reg{n} {{
        address: {n},
        reset: {n % 256},
        fields: fieldset _ {{
            size-bytes: 1,
            /// The mode.
            field mode{n} 7:6 -> uint as enum Mode{n} {{ {values} }},
            /// The level.
            field level{n} 5:2 -> uint,
            /// Turns it on.
            field enable{n} 1 -> bool,
            /// It is ready.
            field ready{n} 0 RO -> bool,
        }}
    }},
"""
    return text + "}\n"


def one_enum(values: int) -> str:
    """A map whose one field has this many named codes."""
    named = ", ".join(f"{code}: Value{code}" for code in range(values))
    return f"""\
format: 1
device: {{name: Chip, address: 0x48, burst: single, undefined: nack}}
registers:
  CHOICE: {{address: 0, width: 16, byte_order: big, access: rw, reset: 0, values: {{{named}}}}}
"""
