//! A field of a checked map: its bits, and who may change them.

use crate::FieldValues;
use crate::names::CodeName;

/// Adjacent bits of a register with one meaning.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Field {
    /// The name as the datasheet prints it, unique in its register.
    pub name: String,
    /// A lower-case name unique in the device: [`snake`](crate::names::snake) of `name`, or of
    /// `REGISTER_name` where several registers have a field of this name. RTL ports use it.
    pub ident: String,
    /// Its name in Rust and C, unique in its register.
    pub code_name: CodeName,
    /// Its device-wide name in Rust and C: `ident` with the symbols of its names spelt out.
    pub code_ident: String,
    /// Free text.
    pub description: String,
    /// Its lowest bit.
    pub lsb: u8,
    /// Its width in bits.
    pub width: u8,
    /// Who changes it, and how.
    pub access: Access,
    /// Its code at power-on.
    pub reset: u64,
    /// The bits of its code that have no power-on value. They are 0 in `reset`.
    pub unknown: u64,
    /// The domains that reset it, as ascending indexes into [`Map::domains`](crate::Map::domains).
    pub reset_by: Vec<usize>,
    /// The chip changes these bits in ways that the map does not describe.
    pub volatile: bool,
    /// A host must write these reserved bits with their power-on value, even if they are volatile.
    pub keep: bool,
    /// While this bit is 1 the chip ignores the rest of its register, so no code there is invalid.
    pub masks: bool,
    /// `Some(true)` if it is a mode of the chip, which a driver never writes to reach a register.
    /// Otherwise a `when` may use it to select a bank; `Some(false)` says so in the map.
    pub mode: Option<bool>,
    /// What its codes mean.
    pub value: FieldValues,
}

/// Who changes a field, and how.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Access {
    /// The host writes it and reads it back.
    ReadWrite,
    /// A live hardware input.
    ReadOnly,
    /// The host writes it; it reads 0.
    WriteOnly,
    /// Set while a hardware condition holds; a read reloads it with the condition.
    Latched,
    /// Set by a hardware event; a read clears it.
    ReadClear,
    /// Set by a hardware event; writing 1 clears it.
    WriteOneClear,
    /// Set by a hardware event; writing 0 clears it.
    WriteZeroClear,
    /// Writing 1 fires it; it reads 0.
    Pulse,
    /// Read-write, and a hardware event clears it.
    HardwareClear,
    /// Always reads its power-on value, as a chip ID does.
    Constant,
    /// Like `Constant`, without accessors; the host should write its power-on value.
    Reserved,
}

impl Access {
    /// Every kind.
    pub const ALL: [Self; 11] = [
        Self::ReadWrite,
        Self::ReadOnly,
        Self::WriteOnly,
        Self::Latched,
        Self::ReadClear,
        Self::WriteOneClear,
        Self::WriteZeroClear,
        Self::Pulse,
        Self::HardwareClear,
        Self::Constant,
        Self::Reserved,
    ];

    /// The word for it in a map.
    pub fn keyword(self) -> &'static str {
        match self {
            Self::ReadWrite => "rw",
            Self::ReadOnly => "ro",
            Self::WriteOnly => "wo",
            Self::Latched => "latched",
            Self::ReadClear => "rc",
            Self::WriteOneClear => "w1c",
            Self::WriteZeroClear => "w0c",
            Self::Pulse => "pulse",
            Self::HardwareClear => "hw_clear",
            Self::Constant => "const",
            Self::Reserved => "reserved",
        }
    }

    /// Whether the host's writes store a value in it.
    pub fn is_setting(self) -> bool {
        matches!(
            self,
            Self::ReadWrite | Self::WriteOnly | Self::HardwareClear
        )
    }

    /// Whether hardware holds its input at a level.
    pub fn has_level_input(self) -> bool {
        matches!(self, Self::ReadOnly | Self::Latched)
    }

    /// Whether hardware sets or clears its bits with one-clock strobes.
    pub fn has_strobe_input(self) -> bool {
        matches!(
            self,
            Self::ReadClear | Self::WriteOneClear | Self::WriteZeroClear | Self::HardwareClear
        )
    }

    /// Whether a read can clear it.
    pub fn is_cleared_by_read(self) -> bool {
        matches!(self, Self::Latched | Self::ReadClear)
    }
}

/// Names one field of one register of a [`Map`](crate::Map).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FieldId {
    /// Index into [`Map::registers`](crate::Map::registers).
    pub register: usize,
    /// Index into [`Register::fields`](crate::Register::fields).
    pub field: usize,
    /// The element of an array; otherwise 0. A field that the device, a domain or the watchdog
    /// refers to is never in an array.
    pub element: u32,
}

impl Field {
    /// Its highest bit.
    pub fn msb(&self) -> u8 {
        self.lsb + self.width - 1
    }

    /// The code with every bit set.
    pub fn max_code(&self) -> u64 {
        u64::MAX >> (64 - self.width)
    }

    /// Its bits within the register.
    pub fn mask(&self) -> u64 {
        self.max_code() << self.lsb
    }

    /// Its code within a register value.
    pub fn extract(&self, register: u64) -> u64 {
        register >> self.lsb & self.max_code()
    }

    /// Its place as a datasheet prints it: `7:4`, or `3`.
    pub fn position(&self) -> String {
        if self.width == 1 {
            self.lsb.to_string()
        } else {
            format!("{}:{}", self.msb(), self.lsb)
        }
    }
}
