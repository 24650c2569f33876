//! A byte as Saleae's programs show it: in hexadecimal, decimal, binary or ASCII.

use crate::error::quote;

/// Reads the bytes of one table. A lone digit is a character if other cells are.
#[derive(Clone, Copy, Default)]
pub(super) struct Radix {
    is_ascii: bool,
}

impl Radix {
    pub fn byte(&mut self, cell: &str) -> Result<u8, String> {
        self.parse(cell).ok_or_else(|| {
            let cell = quote(cell);
            format!("{cell} is not a byte; export the table in hexadecimal, with `0x`")
        })
    }

    fn parse(&mut self, cell: &str) -> Option<u8> {
        // ASCII together with hexadecimal: `A (0x41)`.
        let both = cell.strip_suffix(')').and_then(|c| c.rsplit_once("(0x"));
        let hex = cell.strip_prefix("0x").or(cell.strip_prefix("0X"));
        if let Some(digits) = both.map(|(_, digits)| digits).or(hex) {
            return u8::from_str_radix(digits, 16).ok();
        }
        if let Some(bits) = cell.strip_prefix("0b") {
            return u8::from_str_radix(&bits.replace(' ', ""), 2).ok();
        }
        if !self.is_ascii && cell.bytes().all(|byte| byte.is_ascii_digit()) {
            // A leading zero shows hexadecimal that has lost its `0x`, where `10` would be misread.
            return cell
                .parse()
                .ok()
                .filter(|_| cell == "0" || !cell.starts_with('0'));
        }
        let byte = match cell.as_bytes() {
            &[character] => character,
            b"' '" => b' ',
            b"COMMA" => b',',
            b"\\0" => 0,
            b"\\t" => b'\t',
            b"\\n" => b'\n',
            b"\\r" => b'\r',
            [b'\\', b'x', _, _] => u8::from_str_radix(&cell[2..], 16).ok()?,
            [b'\'', .., b'\''] => cell[1..cell.len() - 1].parse().ok()?,
            _ => return None,
        };
        self.is_ascii = true;
        Some(byte)
    }
}
