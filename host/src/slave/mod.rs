//! The I2C slave of a map. It is `no_std` and never allocates, so a spare microcontroller can stand
//! in for the chip on a real bus.
//!
//! Give a [`Slave`] the bytes from an I2C peripheral in target mode through [`Device`], or the levels
//! of two GPIO pins through [`Pins`], and tell it the time with [`Device::advance_to`].

mod backing;
mod bare;

use core::fmt;
use core::marker::PhantomData;

use regtwin_model::engine::RegisterCell;
use regtwin_model::tables::Direction;
pub use regtwin_model::{BusError, Device, Pins};

use crate::access::{Driven, HardwareClear, Pulse};
use crate::register::Word;
use crate::{Chip, Field, Register, RegisterValue, Value, ValueError};
#[doc(hidden)]
pub use backing::Backing;
#[doc(hidden)]
pub use bare::Bare;
pub use bare::HasSlave;

const GENERATED: &str = "generated names come from this map";

/// Names a reset domain of chip `C`.
pub struct Domain<C> {
    /// Generated code that carries its map as YAML gives only the name.
    index: Option<usize>,
    name: &'static str,
    chip: PhantomData<fn() -> C>,
}

impl<C> Domain<C> {
    #[doc(hidden)]
    pub const fn new(name: &'static str) -> Self {
        Self {
            index: None,
            name,
            chip: PhantomData,
        }
    }

    #[doc(hidden)]
    pub const fn at(index: usize, name: &'static str) -> Self {
        Self {
            index: Some(index),
            name,
            chip: PhantomData,
        }
    }
}

impl<C> fmt::Debug for Domain<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

/// The registers, watchdog and I2C slave of chip `C`, as its own hardware sees them. The bus side
/// is its [`Device`] implementation.
///
/// Nothing that takes `&self` has a side effect.
pub struct Slave<C, H = Bare<C>> {
    pub(crate) holder: H,
    chip: PhantomData<fn() -> C>,
}

impl<C: HasSlave> Slave<C> {
    /// A chip just after power-on, at time zero.
    pub fn new() -> Self {
        Self::on(Bare::new())
    }
}

impl<C: HasSlave> Default for Slave<C> {
    fn default() -> Self {
        Self::new()
    }
}

impl<C, H> Slave<C, H> {
    pub(crate) fn on(holder: H) -> Self {
        Self {
            holder,
            chip: PhantomData,
        }
    }
}

impl<C: Chip, H: Backing> Slave<C, H> {
    /// The value of a register, write-only fields included.
    #[inline]
    pub fn peek<R: RegisterValue<Chip = C>>(&self, register: Register<R>) -> R {
        R::from_wide(Word::new(self.bits(register)))
    }

    /// The value of a field.
    ///
    /// # Errors
    /// [`ValueError::InvalidCode`] if the host has stored one.
    #[inline]
    pub fn try_get<R: RegisterValue<Chip = C>, T: Value, A>(
        &self,
        field: Field<R, T, A>,
    ) -> Result<T, ValueError> {
        field.__get(self.bits(field.register()))
    }

    /// The value of a field.
    ///
    /// # Panics
    /// If the host has stored an invalid code.
    #[inline]
    #[track_caller]
    pub fn get<R: RegisterValue<Chip = C>, T: Value, A>(&self, field: Field<R, T, A>) -> T {
        match self.try_get(field) {
            Ok(value) => value,
            Err(_) => panic!("{field:?} holds the invalid code {}", self.wide_code(field)),
        }
    }

    /// The code in a field, valid or not.
    ///
    /// # Panics
    /// If the code has more than 32 bits.
    #[inline]
    pub fn code<R: RegisterValue<Chip = C>, T: Value, A>(&self, field: Field<R, T, A>) -> u32 {
        u32::try_from(self.wide_code(field)).expect("the code has more than 32 bits: use `peek`")
    }

    #[inline]
    fn wide_code<R: RegisterValue<Chip = C>, T: Value, A>(&self, field: Field<R, T, A>) -> u64 {
        (self.bits(field.register()) & field.__mask()) >> field.codec.lsb
    }

    /// Drives a hardware input. For a read-only or latched field it is a level, which stays until
    /// driven again; for the others it is one event, which sets the bits that are 1.
    ///
    /// # Panics
    /// If the field cannot hold the value, or is the watchdog's own fault flag.
    #[track_caller]
    pub fn drive<R: RegisterValue<Chip = C>, T: Value>(
        &mut self,
        field: Field<R, T, impl Driven>,
        value: T,
    ) {
        let cell = self.cell(field.register());
        let mask = field.__mask();
        assert!(
            self.holder.tables().registers[cell.register].inputs & mask != 0,
            "only the watchdog sets {field:?}, or a FIFO: let that happen"
        );
        match field.__encode(value) {
            Ok(code) => self
                .holder
                .engine()
                .drive(cell, mask, code << field.codec.lsb),
            Err(error) => panic!("cannot drive {field:?}: {error}"),
        }
    }

    /// Clears a field as the hardware would when it has done its work.
    pub fn hardware_clear<R: RegisterValue<Chip = C>, T: Value>(
        &mut self,
        field: Field<R, T, HardwareClear>,
    ) {
        let cell = self.cell(field.register());
        self.holder.engine().drive(cell, field.__mask(), !0);
    }

    /// What the host has fired since the last call, if anything. Several firings are ORed.
    pub fn take_pulse<R: RegisterValue<Chip = C>, T: Value>(
        &mut self,
        field: Field<R, T, Pulse>,
    ) -> Option<T> {
        let cell = self.cell(field.register());
        let fired = self.holder.engine().take_pulses(cell, field.__mask());
        field.__get(fired).ok().filter(|_| fired != 0)
    }

    /// Triggers a reset domain.
    pub fn reset(&mut self, domain: Domain<C>) {
        let index = self.domain_index(domain);
        self.holder.engine().reset_domain(index);
    }

    pub(crate) fn domain_index(&self, domain: Domain<C>) -> usize {
        let by_name = || self.holder.find_domain(domain.name);
        domain.index.or_else(by_name).expect(GENERATED)
    }

    /// Removes and restores power. Driven levels carry on, as do a twin's log and findings.
    pub fn power_cycle(&mut self) {
        self.holder.engine().power_cycle();
    }

    /// The bus address in force.
    pub fn address(&self) -> u8 {
        self.holder.state().address(self.holder.tables())
    }

    /// Gives it another 7-bit bus address, as its address pins would.
    pub fn set_address(&mut self, address: u8) {
        self.holder.engine().set_address(address);
    }

    /// Keeps the watchdog's count at zero, or lets it go on, as a chip's own modes may.
    #[doc(hidden)]
    pub fn hold_watchdog(&mut self, held: bool) {
        self.holder.engine().hold_watchdog(held);
    }

    /// When the watchdog will expire if nothing else happens, in nanoseconds.
    pub fn next_expiry(&self) -> Option<u64> {
        self.holder.state().next_expiry(self.holder.tables())
    }

    /// How often the watchdog has expired.
    pub fn expiries(&self) -> u64 {
        self.holder.state().expiries()
    }

    #[inline]
    fn bits<R: RegisterValue>(&self, register: Register<R>) -> u64 {
        self.holder
            .state()
            .stored(self.holder.tables(), self.cell(register))
    }

    #[inline]
    pub(crate) fn cell<R: RegisterValue>(&self, register: Register<R>) -> RegisterCell {
        if R::LAYOUT.index != u32::MAX {
            let (register, element) = (R::LAYOUT.index as usize, register.element().into());
            return RegisterCell { register, element };
        }
        // Checked-in code without indexes comes from a map with one register at each address.
        let (state, tables) = (self.holder.state(), self.holder.tables());
        state
            .locate(tables, register.address(), Direction::Both)
            .expect(GENERATED)
    }
}

impl<C, H: Clone> Clone for Slave<C, H> {
    fn clone(&self) -> Self {
        Self::on(self.holder.clone())
    }
}

impl<C, H> fmt::Debug for Slave<C, H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Slave<{}>", core::any::type_name::<C>())
    }
}

impl<C, H: Device> Device for Slave<C, H> {
    #[inline]
    fn advance_to(&mut self, ns: u64) {
        self.holder.advance_to(ns);
    }

    #[inline]
    fn start(&mut self, address: u8, read: bool) -> bool {
        self.holder.start(address, read)
    }

    #[inline]
    fn write(&mut self, byte: u8) -> bool {
        self.holder.write(byte)
    }

    #[inline]
    fn read(&mut self) -> u8 {
        self.holder.read()
    }

    #[inline]
    fn stop(&mut self) {
        self.holder.stop();
    }

    fn prepare_start(&mut self, address: u8, read: bool) -> Option<u64> {
        self.holder.prepare_start(address, read)
    }

    fn note(&mut self, text: &str) {
        self.holder.note(text);
    }

    fn own_address(&self) -> Option<u8> {
        self.holder.own_address()
    }

    #[inline]
    fn takes_on_rise(&self) -> bool {
        self.holder.takes_on_rise()
    }

    #[inline(always)]
    fn try_write(&mut self, ns: u64, address: u8, bytes: &[u8]) -> bool {
        self.holder.try_write(ns, address, bytes)
    }

    #[inline(always)]
    fn try_write_read(&mut self, ns: u64, address: u8, bytes: &[u8], reply: &mut [u8]) -> bool {
        self.holder.try_write_read(ns, address, bytes, reply)
    }

    #[inline]
    fn transaction(
        &mut self,
        ns: u64,
        address: u8,
        operations: &mut [embedded_hal::i2c::Operation<'_>],
    ) -> Result<(), BusError> {
        self.holder.transaction(ns, address, operations)
    }
}
