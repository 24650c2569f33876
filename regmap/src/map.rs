//! The checked map: plain data that every emitter and model reads.
//!
//! Enums here are exhaustive on purpose: a new variant makes the compiler list each place that
//! must learn about it.

use regtwin_tables::{Check, Feed, Habits, WriteKind};

use crate::names::CodeName;
use crate::{
    BurstMode, BurstRule, CodeSet, Derived, FieldValues, RegisterAddressing, Undefined, View,
};

/// One I2C device.
// `regtwin-cosim` exports it as an opaque type, so its fields and methods are hidden.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Map {
    /// The name as the datasheet prints it.
    #[doc(hidden)]
    pub name: String,
    /// Free text.
    #[doc(hidden)]
    pub description: String,
    /// The 7-bit bus address at power-on, bits from `address_field` included.
    #[doc(hidden)]
    pub address: u8,
    /// The field that supplies some bits of the bus address.
    #[doc(hidden)]
    pub address_field: Option<AddressField>,
    /// Width of the register pointer: 8, 16, or 0 if every transfer begins at address 0. A 16-bit
    /// pointer is sent high byte first.
    #[doc(hidden)]
    pub pointer_bits: u8,
    /// The low bits of the pointer that are decoded.
    #[doc(hidden)]
    pub pointer_mask: u16,
    /// Each byte of a register has an address of its own.
    #[doc(hidden)]
    pub byte_addressed: bool,
    /// What follows the last byte at one address, where no rule applies. Never `Pairs`.
    #[doc(hidden)]
    pub burst: BurstMode,
    /// The exceptions; the first that applies is taken. At a FIFO that none applies to, the pointer holds.
    #[doc(hidden)]
    pub burst_rules: Vec<BurstRule>,
    /// The choices on which datasheets differ.
    #[doc(hidden)]
    pub habits: Habits,
    /// The check bytes within a transfer.
    #[doc(hidden)]
    pub check: Check,
    /// What an address without a register gets.
    #[doc(hidden)]
    pub undefined: Undefined,
    /// Reset domains, sorted by name.
    #[doc(hidden)]
    pub domains: Vec<ResetDomain>,
    /// The watchdog, if there is one.
    #[doc(hidden)]
    pub watchdog: Option<WatchdogSpec>,
    /// At least one register, sorted by first address.
    #[doc(hidden)]
    pub registers: Vec<Register>,
    /// Derived values, sorted by [`Field::ident`].
    #[doc(hidden)]
    pub derived: Vec<Derived>,
    /// The counts and overflow flags of all FIFOs.
    pub(crate) fifo_fields: std::collections::BTreeSet<FieldId>,
}

/// Bits of the bus address that come from a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AddressField {
    /// A read-write field, or a read-only one for address pins.
    pub field: FieldId,
    /// The address bit that the field's lowest bit replaces.
    pub lsb: u8,
}

/// A named group of fields that return to their power-on values together.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ResetDomain {
    /// The name as the datasheet prints it.
    pub name: String,
    /// Its name in Rust and C.
    pub code_name: CodeName,
    /// Writing `key` to this pulse field triggers it.
    pub field: Option<FieldId>,
    /// Any of these codes, which never include 0; 1 for a one-bit field.
    pub key: CodeSet,
    /// Watchdog expiry triggers it.
    pub watchdog: bool,
    /// Hardware triggers it, through an RTL port of its own.
    pub hardware: bool,
    /// It also returns the watchdog to its power-on state and ends the fault's condition.
    pub stops_watchdog: bool,
}

/// A timer that the host must keep restarting.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WatchdogSpec {
    /// How long it runs.
    pub period: Period,
    /// The one-bit pulse field that restarts it.
    pub kick: Option<FieldId>,
    /// What else restarts it.
    pub feed: Feed,
    /// The one-bit latched, rc, w1c or w0c field that expiry sets. Hardware cannot drive it.
    pub fault: Option<FieldId>,
    /// The one-bit `ro` field that is 1 from an expiry to the next ACKed data byte. Hardware cannot drive it.
    pub status: Option<FieldId>,
    /// Its power-on state counts as expired, so that `fault` and `status` are set.
    pub expired_at_power_on: bool,
    /// What starts it.
    pub start: WatchdogStart,
    /// It counts while any of these fields is not zero, or always if there are none.
    pub counts_while: Vec<FieldId>,
}

/// The watchdog's period, in whole milliseconds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Period {
    /// Always this long.
    Fixed(u32),
    /// Chosen by a read-write field.
    Field {
        /// The field, at most 8 bits wide.
        field: FieldId,
        /// The period for each code of the field; 0 turns the watchdog off.
        millis: Vec<u32>,
    },
}

/// What starts a stopped watchdog.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WatchdogStart {
    /// It is never stopped: it runs from power-on and again from each expiry.
    PowerOn,
    /// Any ACKed data byte.
    Write,
    /// A kick.
    Kick,
}

/// A register, or an array of equal registers.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Register {
    /// The name as the datasheet prints it.
    pub name: String,
    /// Its name in Rust and C.
    pub code_name: CodeName,
    /// Free text.
    pub description: String,
    /// The address, or that of element 0.
    pub address: u16,
    /// The number of elements: above 1 for an array.
    pub count: u32,
    /// The distance between the addresses of two elements; 1 for a single register. At 0 the
    /// elements are a block: they follow each other at one address.
    pub stride: u16,
    /// A multiple of 8, up to 64.
    pub bits: u8,
    /// The order of its bytes on the bus; `Big` for an 8-bit register.
    pub byte_order: ByteOrder,
    /// Fields from the highest bit down. Bits in no field read 0 and ignore writes.
    pub fields: Vec<Field>,
    /// How it is reached, beyond its address.
    pub port: RegisterAddressing,
}

/// The order of a register's bytes on the bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ByteOrder {
    /// Most significant byte first.
    Big,
    /// Least significant byte first.
    Little,
}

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
    /// The domains that reset it, as ascending indexes into [`Map::domains`].
    pub reset_by: Vec<usize>,
    /// The chip changes these bits in ways that the map does not describe.
    pub volatile: bool,
    /// A host must write these reserved bits with their power-on value, even if they are volatile.
    pub keep: bool,
    /// While this bit is 1 the chip ignores the rest of its register, so no code there is invalid.
    pub masks: bool,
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

/// Names one field of one register of a [`Map`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FieldId {
    /// Index into [`Map::registers`].
    pub register: usize,
    /// Index into [`Register::fields`].
    pub field: usize,
    /// The element of an array; otherwise 0. A field that the device, a domain or the watchdog
    /// refers to is never in an array.
    pub element: u32,
}

#[doc(hidden)]
impl Map {
    /// The field that `id` names.
    pub fn field(&self, id: FieldId) -> &Field {
        &self.registers[id.register].fields[id.field]
    }

    /// The address of the register that holds a field.
    pub fn address_of(&self, id: FieldId) -> u16 {
        self.registers[id.register].address_of(id.element)
    }

    /// Every field once, in address order; those of an array as element 0.
    pub fn fields(&self) -> impl Iterator<Item = (FieldId, &Field)> {
        self.registers.iter().enumerate().flat_map(|(register, r)| {
            r.fields.iter().enumerate().map(move |(field, f)| {
                let id = FieldId {
                    register,
                    field,
                    element: 0,
                };
                (id, f)
            })
        })
    }

    /// Whether hardware drives or clears a field, so that it has an input.
    pub fn has_input(&self, id: FieldId) -> bool {
        let access = self.field(id).access;
        let mut watchdog = self.watchdog.iter().flat_map(|w| [w.fault, w.status]);
        let is_set_by_chip = self.fifo_fields.contains(&id) || watchdog.any(|own| own == Some(id));
        (access.has_level_input() || access.has_strobe_input()) && !is_set_by_chip
    }

    /// How many addresses a register, or each element of an array, takes.
    pub fn addresses_each(&self, register: &Register) -> usize {
        if self.byte_addressed {
            register.bytes()
        } else {
            1
        }
    }

    /// The highest of a register's own addresses.
    pub fn last_address(&self, register: &Register) -> u16 {
        let later_bytes = self.addresses_each(register) as u16 - 1;
        register
            .address_of(register.count - 1)
            .saturating_add(later_bytes)
    }

    /// The highest value of the register pointer.
    pub fn last_pointer(&self) -> u16 {
        self.pointer_mask
    }
}

impl Register {
    /// Whether it has several elements.
    pub fn is_array(&self) -> bool {
        self.count > 1
    }

    /// The address of an element.
    pub fn address_of(&self, element: u32) -> u16 {
        (u32::from(self.address) + element * u32::from(self.stride)) as u16
    }

    /// `NAME`, or `NAME[3]` for an element of an array.
    pub fn label(&self, element: u32) -> String {
        if self.is_array() {
            format!("{}[{element}]", self.name)
        } else {
            self.name.clone()
        }
    }

    /// The number of bytes that it takes on the bus.
    pub fn bytes(&self) -> usize {
        usize::from(self.bits / 8)
    }

    /// The power-on codes of all its fields, each in its place.
    pub fn reset(&self) -> u64 {
        self.fields.iter().fold(0, |all, f| all | f.reset << f.lsb)
    }

    /// The bits that have no power-on value.
    pub fn unknown(&self) -> u64 {
        self.fields
            .iter()
            .fold(0, |all, f| all | (f.unknown << f.lsb))
    }

    /// Its own address, then its aliases.
    pub fn views(&self) -> impl Iterator<Item = View<'_>> + Clone {
        let (
            address,
            RegisterAddressing {
                direction,
                when,
                aliases,
                ..
            },
        ) = (self.address, &self.port);
        let own = View {
            address,
            direction: *direction,
            write: WriteKind::Store,
            when,
        };
        let aliases = aliases.iter().map(|alias| View {
            address: alias.address,
            direction: alias.direction,
            write: alias.write,
            when: &alias.when,
        });
        std::iter::once(own).chain(aliases)
    }

    /// The bits of the fields whose access passes `test`.
    pub fn mask(&self, test: impl Fn(Access) -> bool) -> u64 {
        let chosen = self.fields.iter().filter(|f| test(f.access));
        chosen.fold(0, |all, f| all | f.mask())
    }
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
