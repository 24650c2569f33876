//! Masks that the Rust and the C driver both need.

use regtwin_map::Register;

/// The clear-on-read bits that are in one field with the next higher bit. From these a driver can
/// tell where each such field starts and ends.
pub fn joined(register: &Register) -> u64 {
    let fields = register.fields.iter();
    let masks = fields.filter(|f| f.access.is_cleared_by_read());
    masks.fold(0, |all, f| all | (f.mask() & (f.mask() >> 1)))
}
