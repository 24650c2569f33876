//! What a field does to existing code when it takes bits that were reserved or unused.

use super::comparison::hex;
use crate::{Access, Field, Register};

/// How a new field changes what existing code does to the register `before`, if it does.
pub fn effect_on_old_code(field: &Field, before: &Register) -> Option<String> {
    let was = field.extract(before.reset());
    if was != field.reset {
        let (was, now) = (hex(was), hex(field.reset));
        return Some(format!("these bits now power on as {now}, not {was}"));
    }
    let is_read_back = |access| matches!(access, Access::ReadWrite | Access::HardwareClear);
    let is_written = before.mask(|access| {
        use Access::{Pulse, WriteOneClear, WriteZeroClear};
        access.is_setting() || matches!(access, Pulse | WriteOneClear | WriteZeroClear)
    }) != 0;
    // A driver writes the power-on value to reserved bits.
    let gets_ones = is_written && was != 0;
    let effect = match field.access {
        Access::Latched | Access::ReadClear => "existing reads of the register clear it",
        Access::WriteZeroClear => "writes to the register now send ones there",
        Access::WriteOnly => "existing writes to the register set it",
        Access::Constant | Access::Reserved => return None,
        Access::WriteOneClear if gets_ones => "the old driver writes ones there, which clear it",
        _ if gets_ones => "the old driver always writes ones there, and the new one does not",
        access if is_read_back(access) && is_written && before.mask(is_read_back) == 0 => {
            "the driver now reads the register before it writes it"
        }
        Access::ReadWrite
        | Access::HardwareClear
        | Access::ReadOnly
        | Access::WriteOneClear
        | Access::Pulse => return None,
    };
    Some(effect.into())
}
