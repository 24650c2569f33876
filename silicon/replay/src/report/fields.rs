//! What a visit shows of its register.

use regtwin_map::{Access, Field, Register};

use crate::check::Visit;

/// The fields that a visit covers whole.
pub(super) fn fields_seen<'a>(
    register: &'a Register,
    visit: &Visit,
) -> impl Iterator<Item = &'a Field> + use<'a> {
    let seen = visit.seen;
    let is_shown =
        move |field: &&Field| field.mask() & !seen == 0 && field.access != Access::Reserved;
    register.fields.iter().filter(is_shown)
}

/// The value, with `xx` for each byte that the visit does not cover.
pub(super) fn hex(register: &Register, visit: &Visit) -> String {
    let byte = |shift| match (visit.seen >> shift) & 1 {
        0 => "xx".to_owned(),
        _ => format!("{:02X}", (visit.value >> shift) & 0xFF),
    };
    let digits: String = (0..register.bits).step_by(8).rev().map(byte).collect();
    format!("0x{digits}")
}

/// The power-on value of a field, if a read that gave `code` shows that it has another.
///
/// A read-only field holds a measurement, a calibration or an identity, and so has no default.
pub(super) fn other_default(field: &Field, code: u64) -> Option<String> {
    let is_hidden = matches!(field.access, Access::WriteOnly | Access::Pulse);
    let is_read_only = matches!(field.access, Access::ReadOnly | Access::Constant);
    let differs = (code ^ field.reset) & !field.unknown != 0;
    (differs && !is_hidden && !is_read_only).then(|| field.describe(field.reset))
}
