//! The checked map: plain data that every emitter and model reads.
//!
//! Enums here are exhaustive on purpose: a new variant makes the compiler list each place that
//! must learn about it.

use regtwin_tables::{Check, Feed, Habits};

use crate::names::CodeName;
use crate::{BurstMode, BurstRule, CodeSet, Derived, Field, FieldId, Register, Undefined};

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

impl WatchdogStart {
    /// The word for it in a map.
    pub fn keyword(self) -> &'static str {
        match self {
            Self::PowerOn => "power_on",
            Self::Write => "write",
            Self::Kick => "kick",
        }
    }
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
