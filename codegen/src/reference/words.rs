//! How the reference writes numbers, field names and burst modes.

use regtwin_map::{BurstMode, FieldId, Map};

/// A heading and its text.
pub type Fact = (&'static str, String);

/// A register address, as wide as the pointer.
pub fn pointer(map: &Map, address: u16) -> String {
    hex(address.into(), map.pointer_bits)
}

/// A value with the digits that `bits` take.
pub fn hex(value: u64, bits: u8) -> String {
    format!(
        "0x{value:0digits$X}",
        digits = usize::from(bits).div_ceil(4)
    )
}

pub fn field_name(map: &Map, id: FieldId) -> String {
    format!("{}.{}", map.registers[id.register].name, map.field(id).name)
}

/// What a further byte reaches.
pub fn burst(map: &Map, burst: BurstMode) -> String {
    match burst {
        BurstMode::Pairs => "Each register is followed by a new pointer".into(),
        BurstMode::Single => "None: one register a transfer".into(),
        BurstMode::Hold => "The pointer stays on the same register".into(),
        BurstMode::Increment {
            wrap_after,
            wrap_to,
            write_page,
            read_page,
        } => {
            let last = pointer(map, wrap_after);
            let first = if wrap_to == 0 {
                "0".into()
            } else {
                pointer(map, wrap_to)
            };
            let mut text = format!("The pointer increments, and returns to {first} after {last}");
            for (direction, page) in [("writes", write_page), ("reads", read_page)] {
                if let Some(size) = page {
                    text += &format!("; {direction} wrap within pages of {size} addresses");
                }
            }
            text
        }
    }
}
