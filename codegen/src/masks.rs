//! Masks that the Rust and the C driver both need.

use regtwin_map::{Access, Register};

/// The bits of a register, by what a driver does with them.
pub struct DriverMasks {
    /// Settings that can be read back.
    pub settings: u64,
    /// Settings that the driver must remember.
    pub write_only: u64,
    pub read_only: u64,
    pub pulse: u64,
    pub cleared_by_read: u64,
    /// The clear-on-read bits that are in one field with the next higher bit. From these a driver
    /// can tell where each such field starts and ends.
    pub joined: u64,
    pub cleared_by_one: u64,
    pub cleared_by_zero: u64,
    /// Constant and reserved bits, which are written with their power-on value.
    pub fixed: u64,
    /// Whether it has a field with a getter.
    pub is_readable: bool,
}

impl DriverMasks {
    /// `has_read` is whether any transfer reads the register.
    pub fn new(register: &Register, has_read: bool) -> Self {
        let only = |access| register.mask(|a| a == access);
        let fields = register.fields.iter();
        let flags = fields.filter(|f| f.access.is_cleared_by_read());
        let stored = only(Access::ReadWrite) | only(Access::HardwareClear);
        let fixed = only(Access::Constant) | only(Access::Reserved);
        // Where these have no power-on value, a write keeps them as it does a setting.
        let kept = if has_read && register.mask(Access::is_setting) != 0 {
            fixed & register.unknown()
        } else {
            0
        };
        Self {
            settings: if has_read { stored | kept } else { 0 },
            write_only: only(Access::WriteOnly) | if has_read { 0 } else { stored },
            read_only: only(Access::ReadOnly) | only(Access::Constant),
            pulse: only(Access::Pulse),
            cleared_by_read: register.mask(Access::is_cleared_by_read),
            joined: flags.fold(0, |all, f| all | (f.mask() & (f.mask() >> 1))),
            cleared_by_one: only(Access::WriteOneClear),
            cleared_by_zero: only(Access::WriteZeroClear),
            fixed: fixed & !kept,
            is_readable: register
                .mask(|a| !matches!(a, Access::WriteOnly | Access::Pulse | Access::Reserved))
                != 0,
        }
    }

    /// Whether a write can change something.
    pub fn is_writable(&self) -> bool {
        self.settings | self.write_only | self.pulse | self.cleared_by_one | self.cleared_by_zero
            != 0
    }
}
