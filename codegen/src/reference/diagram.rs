//! A register as rows of eight bits, for either format to draw.

use regtwin_map::{Field, Register};

/// Adjacent bits of one row that belong to one field, or to none.
pub struct BitRun<'a> {
    pub field: Option<&'a Field>,
    pub high: u8,
    pub low: u8,
}

impl BitRun<'_> {
    /// Its bits, from the highest down.
    pub fn bits(&self) -> impl ExactSizeIterator<Item = u8> + use<> {
        (self.low..self.high + 1).rev()
    }

    /// The field's name, with which of its bits these are if it goes on in another row.
    pub fn label(&self) -> String {
        let Some(field) = self.field else {
            return "-".into();
        };
        let (high, low) = (self.high - field.lsb, self.low - field.lsb);
        match high - low + 1 {
            width if width == field.width => field.name.clone(),
            1 => format!("{}[{low}]", field.name),
            _ => format!("{}[{high}:{low}]", field.name),
        }
    }
}

/// The bytes of a register, the most significant first.
pub fn rows(register: &Register) -> Vec<Vec<BitRun<'_>>> {
    let row = |byte: u8| {
        let mut spans: Vec<BitRun> = Vec::new();
        for bit in (byte * 8..byte * 8 + 8).rev() {
            let field = register.fields.iter().find(|f| f.mask() >> bit & 1 == 1);
            match spans.last_mut() {
                Some(last) if last.field.map(|f| f.lsb) == field.map(|f| f.lsb) => last.low = bit,
                _ => spans.push(BitRun {
                    field,
                    high: bit,
                    low: bit,
                }),
            }
        }
        spans
    };
    (0..register.bits / 8).rev().map(row).collect()
}
