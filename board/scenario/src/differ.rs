//! Says how two bytes of a register differ, field by field.

use regtwin_map::{ByteOrder, Encoding, Field, Register};

/// How far up its register the byte at `index` on the bus lies, in bits.
pub fn shift_of(register: &Register, index: usize) -> u32 {
    let place = match register.byte_order {
        ByteOrder::Big => register.bytes() - 1 - index,
        ByteOrder::Little => index,
    };
    8 * place as u32
}

/// A code with its meaning, where that says more: `3`, `15 (128 mA)`, `2 (Charge)`.
pub fn describe_code(field: &Field, code: u64) -> String {
    let text = match field.encoding() {
        Encoding::Bcd => field.code_text(code),
        _ => code.to_string(),
    };
    match field.describe(code) {
        meaning if meaning == code.to_string() => meaning,
        _ if !field.is_valid(code) => format!("{text} (invalid)"),
        meaning => format!("{text} ({meaning})"),
    }
}

/// A line for each field of `register` in which `found` is not `expected`, among the `known` bits.
pub fn differing_fields(register: &Register, expected: u64, found: u64, known: u64) -> Vec<String> {
    let wrong = (expected ^ found) & known;
    let fields = register.fields.iter().filter(|f| f.mask() & wrong != 0);
    let mut lines: Vec<String> = fields
        .map(|field| {
            let show = |value: u64| {
                if field.mask() & !known == 0 {
                    return describe_code(field, field.extract(value));
                }
                let digit = |bit: u8| match (known >> bit & 1, value >> bit & 1) {
                    (0, _) => 'x',
                    (_, 0) => '0',
                    _ => '1',
                };
                let digits: String = (field.lsb..=field.msb()).rev().map(digit).collect();
                format!("0b{digits}")
            };
            let (name, place) = (&field.name, field.position());
            format!(
                "{name} [{place}]: expected {}, found {}",
                show(expected),
                show(found)
            )
        })
        .collect();
    let stray = wrong & !register.mask(|_| true);
    lines.extend(
        (0..32)
            .rev()
            .filter(|bit| stray >> bit & 1 != 0)
            .map(|bit| {
                let (expected, found) = (expected >> bit & 1, found >> bit & 1);
                format!("bit {bit}, in no field: expected {expected}, found {found}")
            }),
    );
    lines
}
