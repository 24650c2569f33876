//! The model behind generated, typed fields.

use core::fmt;
use core::marker::PhantomData;
use std::sync::{Arc, OnceLock};
use std::vec::Vec;

use regtwin_map::{FieldId, Map};
use regtwin_model::{Device, Finding, Log, Model};

use crate::access::{Driven, HardwareClear, Pulse};
use crate::register::Word;
use crate::{Chip, Field, Register, RegisterValue, Value, ValueError};

/// A map as generated code carries it: canonical YAML, read once. Its format is versioned, so
/// checked-in code keeps working, and the model is built exactly as `regtwin verify` builds it.
#[doc(hidden)]
pub struct EmbeddedMap {
    yaml: &'static str,
    map: OnceLock<Arc<Map>>,
}

impl EmbeddedMap {
    pub const fn new(yaml: &'static str) -> Self {
        Self {
            yaml,
            map: OnceLock::new(),
        }
    }

    fn get(&self) -> Arc<Map> {
        let read = || match regtwin_map::parse("the generated code's map", self.yaml.as_bytes()) {
            Ok(checked) => Arc::new(checked.map),
            Err(errors) => {
                panic!("{errors}\nGenerate the code again with this version of regtwin.")
            }
        };
        self.map.get_or_init(read).clone()
    }
}

/// A [`Chip`] that has a model. Only generated code implements it.
pub trait Modelled: Chip {
    #[doc(hidden)]
    fn map() -> &'static EmbeddedMap;
}

/// Names a reset domain of chip `C`.
pub struct Domain<C>(&'static str, PhantomData<fn() -> C>);

impl<C> Domain<C> {
    #[doc(hidden)]
    pub const fn new(name: &'static str) -> Self {
        Self(name, PhantomData)
    }
}

impl<C> fmt::Debug for Domain<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }
}

/// The registers and watchdog of chip `C`, as its own hardware sees them. Own one to build a chip's
/// behaviour on it; for a register-level test, [`Twin`](super::Twin) is handier.
///
/// Nothing that takes `&self` has a side effect.
pub struct Registers<C> {
    model: Model,
    chip: PhantomData<fn() -> C>,
}

impl<C: Modelled> Registers<C> {
    /// A chip just after power-on, at time zero.
    pub fn new() -> Self {
        Self::starting_at(0)
    }

    /// A chip that is powered on at time `ns`.
    pub fn starting_at(ns: u64) -> Self {
        Self {
            model: Model::starting_at(C::map().get(), ns),
            chip: PhantomData,
        }
    }

    /// The value of a register, write-only fields included.
    #[inline]
    pub fn peek<R: RegisterValue<Chip = C>>(&self, register: Register<R>) -> R {
        R::from_word(Word::new(self.bits(register)))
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
            Err(_) => panic!("{field:?} holds the invalid code {}", self.code(field)),
        }
    }

    /// The code in a field, valid or not.
    #[inline]
    pub fn code<R: RegisterValue<Chip = C>, T: Value, A>(&self, field: Field<R, T, A>) -> u32 {
        (self.bits(field.register()) & field.mask()) >> field.codec.lsb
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
        let id = self.id(field);
        assert!(
            self.model.map().has_input(id),
            "only the watchdog sets {field:?}: let it expire"
        );
        match field.encode(value) {
            Ok(code) => self.model.drive(id, code),
            Err(error) => panic!("cannot drive {field:?}: {error}"),
        }
    }

    /// Clears a field as the hardware would when it has done its work.
    pub fn hardware_clear<R: RegisterValue<Chip = C>, T: Value>(
        &mut self,
        field: Field<R, T, HardwareClear>,
    ) {
        self.model.drive(self.id(field), u32::MAX);
    }

    /// What the host has fired since the last call, if anything. Several firings are ORed.
    pub fn take_pulse<R: RegisterValue<Chip = C>, T: Value>(
        &mut self,
        field: Field<R, T, Pulse>,
    ) -> Option<T> {
        let fired = self.model.take_pulses(self.id(field));
        field.decode(fired).ok().filter(|_| fired != 0)
    }

    /// Triggers a reset domain.
    pub fn reset(&mut self, domain: Domain<C>) {
        let index = self
            .model
            .map()
            .domains
            .iter()
            .position(|d| d.name == domain.0);
        self.model
            .reset_domain(index.expect("generated names come from this map"));
    }

    /// Removes and restores power. Driven levels, the log and the findings carry on.
    pub fn power_cycle(&mut self) {
        self.model.power_cycle();
    }

    /// The bus address in force.
    pub fn address(&self) -> u8 {
        self.model.address()
    }

    /// Keeps the watchdog's count at zero, or lets it go on, as a chip's own modes may.
    #[doc(hidden)]
    pub fn hold_watchdog(&mut self, held: bool) {
        self.model.hold_watchdog(held);
    }

    /// When the watchdog will expire if nothing else happens, in nanoseconds.
    pub fn next_expiry(&self) -> Option<u64> {
        self.model.next_expiry()
    }

    /// How often the watchdog has expired.
    pub fn expiries(&self) -> u64 {
        self.model.expiries()
    }

    /// The latest traffic and events.
    pub fn log(&self) -> Log {
        self.model.log()
    }

    /// What the host has done that it probably did not mean.
    pub fn findings(&self) -> Vec<Finding> {
        self.model.findings()
    }

    /// Forgets the findings so far.
    pub fn clear_findings(&mut self) {
        self.model.clear_findings();
    }

    /// The untyped model, for regtwin's own crates.
    #[doc(hidden)]
    pub fn __model(&self) -> &Model {
        &self.model
    }

    #[inline]
    fn bits<R: RegisterValue>(&self, register: Register<R>) -> u32 {
        self.model
            .stored(register.address())
            .expect("generated names come from this map")
    }

    fn id<R: RegisterValue, T: Value, A>(&self, field: Field<R, T, A>) -> FieldId {
        let id = self
            .model
            .field_at(field.register().address(), field.codec.lsb);
        id.expect("generated names come from this map")
    }
}

impl<C: Modelled> Default for Registers<C> {
    fn default() -> Self {
        Self::new()
    }
}

impl<C> Clone for Registers<C> {
    fn clone(&self) -> Self {
        Self {
            model: self.model.clone(),
            chip: PhantomData,
        }
    }
}

impl<C> fmt::Debug for Registers<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Registers")
            .field("chip", &self.model.map().name)
            .finish_non_exhaustive()
    }
}

impl<C> Device for Registers<C> {
    #[inline]
    fn advance_to(&mut self, ns: u64) {
        self.model.advance_to(ns);
    }

    #[inline]
    fn start(&mut self, address: u8, read: bool) -> bool {
        self.model.start(address, read)
    }

    #[inline]
    fn write(&mut self, byte: u8) -> bool {
        self.model.write(byte)
    }

    #[inline]
    fn read(&mut self) -> u8 {
        self.model.read()
    }

    #[inline]
    fn stop(&mut self) {
        self.model.stop();
    }

    fn note(&mut self, text: &str) {
        self.model.note(text);
    }

    #[inline]
    fn transaction(
        &mut self,
        ns: u64,
        address: u8,
        operations: &mut [embedded_hal::i2c::Operation<'_>],
    ) -> Result<(), super::BusError> {
        self.model.transaction(ns, address, operations)
    }
}
