//! The engine with a log and findings, for a chip that is chosen at run time.

mod blueprint;
mod finding;
mod heap_memory;
mod journal;
pub mod legend;
mod log;
mod wording;

use std::sync::Arc;

use embedded_hal::i2c::Operation;
use regtwin_map::{FieldId, Map};
use regtwin_tables::{Direction, Step, Tables};

use crate::device::{byte_by_byte, try_single_step};
use crate::engine::{
    ByteReport, ByteRole, Engine, EngineOwner, EngineState, RegisterCell, RegisterEvent,
};
use crate::{BusError, Device};
pub use blueprint::Blueprint;
pub use finding::{Finding, FindingKind};
use heap_memory::HeapMemory;
use journal::Journal;
use legend::Legend;
pub use log::{Log, LogEntry};

/// The registers, watchdog and byte-level I2C slave of one map. The bus side is its [`Device`]
/// implementation. Nothing that takes `&self` has a side effect.
#[derive(Clone, Debug)]
pub struct Model {
    blueprint: Arc<Blueprint>,
    state: EngineState<HeapMemory>,
    journal: Journal,
    last_byte: ByteReport,
}

impl Model {
    /// A device just after power-on, at time zero.
    pub fn new(map: impl Into<Arc<Map>>) -> Self {
        Self::starting_at(map, 0)
    }

    /// A device that is powered on at time `ns`.
    pub fn starting_at(map: impl Into<Arc<Map>>, ns: u64) -> Self {
        Self::of(Blueprint::of_map(map.into()), ns)
    }

    /// A device that is powered on at time `ns`, from tables that are already there.
    pub fn of(blueprint: Arc<Blueprint>, ns: u64) -> Self {
        let memory = HeapMemory::new(blueprint.tables());
        Self {
            state: EngineState::new(blueprint.tables(), memory, ns),
            journal: Journal::new(blueprint.clone()),
            last_byte: ByteReport::default(),
            blueprint,
        }
    }

    /// A copy with an empty log and no findings.
    pub fn fork(&self) -> Self {
        Self {
            blueprint: self.blueprint.clone(),
            state: self.state.clone(),
            journal: Journal::new(self.blueprint.clone()),
            last_byte: self.last_byte,
        }
    }

    /// Becomes a [`fork`](Self::fork) of a model of the same chip, in the memory that it has.
    #[doc(hidden)]
    pub fn fork_from(&mut self, other: &Self) {
        self.state.copy_from(&other.state);
        self.last_byte = other.last_byte;
        self.journal.log.clear();
        self.journal.findings.clear();
    }

    /// The events in its log, newest first.
    #[doc(hidden)]
    pub fn logged_events(&self) -> impl Iterator<Item = RegisterEvent> {
        self.journal.log.events()
    }

    /// A count that moves whenever a register changes, for whatever reason.
    #[doc(hidden)]
    #[inline]
    pub fn register_changes(&self) -> u64 {
        self.state.memory().changes
    }

    /// The map that it was made from.
    ///
    /// # Panics
    /// For the model of a typed twin, which is made from constants.
    pub fn map(&self) -> &Arc<Map> {
        self.blueprint
            .map
            .as_ref()
            .expect("this model was made from a map")
    }

    /// The names of its registers, fields and domains.
    pub fn legend(&self) -> &(dyn Legend + 'static) {
        &*self.blueprint.legend
    }

    /// The time that it has reached, in nanoseconds.
    pub fn now_ns(&self) -> u64 {
        self.state.now()
    }

    /// Lets `ns` nanoseconds pass.
    pub fn advance(&mut self, ns: u64) {
        self.advance_to(self.now_ns().saturating_add(ns));
    }

    /// The bus address in force.
    pub fn address(&self) -> u8 {
        self.state.address(self.tables())
    }

    /// Gives it another bus address, as its address pins would.
    pub fn set_address(&mut self, address: u8) {
        self.engine().set_address(address);
    }

    /// The register pointer.
    pub fn pointer(&self) -> u16 {
        self.state.pointer()
    }

    /// Moves the register pointer, as if it had been there all along.
    pub fn set_pointer(&mut self, pointer: u16) {
        self.state.set_pointer(pointer);
    }

    /// NACKs the bus address until time `ns`, or ends a busy time.
    pub fn set_busy_until(&mut self, ns: u64) {
        self.state.set_busy_until(ns);
    }

    /// What the latest `start`, `write` or `read` did. A whole `transaction` leaves it alone.
    #[inline]
    pub fn last_byte(&self) -> &ByteReport {
        &self.last_byte
    }

    /// What the next byte will be to the slave, unless a START or STOP comes first.
    #[inline]
    pub fn next_role(&self) -> ByteRole {
        self.state.next_role()
    }

    /// The events since the last call. They are kept only from the first call on.
    pub fn take_events(&mut self) -> std::vec::Drain<'_, RegisterEvent> {
        self.journal.untaken.get_or_insert_default().drain(..)
    }

    /// Whether [`take_events`](Self::take_events) would give any.
    #[inline]
    pub(crate) fn has_events(&self) -> bool {
        (self.journal.untaken.as_ref()).is_some_and(|events| !events.is_empty())
    }

    /// Takes the events by exchanging them for an empty list, so that neither list is allocated again.
    #[inline]
    pub(crate) fn swap_events(&mut self, empty: &mut Vec<RegisterEvent>) {
        std::mem::swap(self.journal.untaken.get_or_insert_default(), empty);
    }

    /// The register that a read, or else a write, would reach at an address now.
    pub fn locate(&self, address: u16) -> Option<RegisterCell> {
        let reached = |direction| self.state.locate(self.tables(), address, direction);
        reached(Direction::Read).or_else(|| reached(Direction::Write))
    }

    /// How the pointer would leave an address now, with these bits set above that address.
    #[doc(hidden)]
    pub fn step_from(&self, address: u16, flags: u16, direction: Direction) -> Step {
        let cell = self.state.locate(self.tables(), address, direction);
        (self.state).step_from(self.tables(), address, flags, direction, cell)
    }

    /// The value of a register, write-only fields included.
    #[inline]
    pub fn value(&self, cell: RegisterCell) -> u64 {
        self.state.stored(self.tables(), cell)
    }

    /// What a read of the register at `address` would return.
    pub fn peek(&self, address: u16) -> Option<u64> {
        let cell = self.locate(address)?;
        Some(self.value(cell) & !self.tables().registers[cell.register].hidden)
    }

    /// The register at `address`, write-only fields included.
    #[inline]
    pub fn stored(&self, address: u16) -> Option<u64> {
        Some(self.value(self.locate(address)?))
    }

    /// A field's register, its mask there, and its lowest bit.
    fn place(&self, id: FieldId) -> (RegisterCell, u64, u32) {
        let field = self.legend().field(id.register, id.field);
        let mask = field.expect("the field is one of this map").mask;
        (id.into(), mask, mask.trailing_zeros())
    }

    /// The code of a field, even a write-only one.
    pub fn get(&self, id: FieldId) -> u64 {
        let (cell, mask, lsb) = self.place(id);
        (self.state.stored(self.tables(), cell) & mask) >> lsb
    }

    /// The bits of a field's code that nothing has given a value yet.
    pub fn unknown(&self, id: FieldId) -> u64 {
        let (cell, mask, lsb) = self.place(id);
        (self.state.unknown(self.tables(), cell) & mask) >> lsb
    }

    /// The level of a field's hardware input: 0 unless it is read-only or latched.
    pub fn input(&self, id: FieldId) -> u64 {
        let (cell, mask, lsb) = self.place(id);
        (self.state.levels(self.tables(), cell) & mask) >> lsb
    }

    /// Drives a field's hardware input: a level that stays, or one strobe, by its access kind.
    /// A field without an input ([`Map::has_input`]) is left alone.
    pub fn drive(&mut self, id: FieldId, code: u64) {
        let (cell, mask, lsb) = self.place(id);
        self.engine().drive(cell, mask, code << lsb);
    }

    /// Drives a field's hardware input for one clock, so that a level goes back to what it was.
    pub fn blip(&mut self, id: FieldId, code: u64) {
        let (cell, mask, _) = self.place(id);
        let levels = self.state.levels(self.tables(), cell);
        let register = &self.tables().registers[cell.register];
        let has_level = if register.fifo.is_some() {
            0
        } else {
            register.live | register.latched
        };
        self.drive(id, code);
        self.engine().drive(cell, mask & has_level, levels);
    }

    /// Sets a field's code with no side effect, to adopt state that was seen on silicon.
    pub fn load(&mut self, id: FieldId, code: u64) {
        let (cell, mask, lsb) = self.place(id);
        self.engine().load(cell, mask, code << lsb);
    }

    /// Adds an entry to the FIFO of a register. Gives whether there was room.
    pub fn push(&mut self, cell: RegisterCell, value: u64) -> bool {
        self.engine().push(cell, value)
    }

    /// Takes the oldest entry from the FIFO of a register.
    pub fn pop(&mut self, cell: RegisterCell) -> Option<u64> {
        self.engine().pop(cell)
    }

    /// The bits of a pulse field that have fired since the last call.
    pub fn take_pulses(&mut self, id: FieldId) -> u64 {
        let (cell, mask, lsb) = self.place(id);
        self.engine().take_pulses(cell, mask) >> lsb
    }

    /// Forgets every pulse that has fired.
    pub fn forget_pulses(&mut self) {
        for register in 0..self.tables().registers.len() {
            let masks = &self.tables().registers[register];
            for element in 0..if masks.pulse == 0 { 0 } else { masks.count } {
                self.engine()
                    .take_pulses(RegisterCell { register, element }, !0);
            }
        }
    }

    /// Triggers a reset domain, given as an index into the map's domains.
    pub fn reset_domain(&mut self, domain: usize) {
        self.engine().reset_domain(domain);
    }

    /// Removes and restores power. Time, level inputs, the log and the findings carry on.
    pub fn power_cycle(&mut self) {
        self.engine().power_cycle();
    }

    /// Keeps the watchdog's count at zero, or lets it go on, as a chip's own modes may.
    pub fn hold_watchdog(&mut self, held: bool) {
        self.engine().hold_watchdog(held);
    }

    /// When the watchdog will expire if nothing else happens.
    pub fn next_expiry(&self) -> Option<u64> {
        self.state.next_expiry(self.tables())
    }

    /// How often the watchdog has expired.
    pub fn expiries(&self) -> u64 {
        self.state.expiries()
    }

    /// The latest traffic and events.
    pub fn log(&self) -> Log {
        self.journal
            .log
            .render(|event| self.blueprint.describe(event))
    }

    /// What the host has done that it probably did not mean.
    pub fn findings(&self) -> Vec<Finding> {
        let describe = |kind, event| self.blueprint.describe_finding(kind, event);
        self.journal.findings.render(describe)
    }

    /// Forgets the findings so far.
    pub fn clear_findings(&mut self) {
        self.journal.findings.clear();
    }

    /// Forgets the finding of this kind at the register with this address, and its repeats to come.
    pub fn allow(&mut self, kind: FindingKind, register: u16) {
        self.journal.findings.allow(kind, register);
    }
}

impl From<FieldId> for RegisterCell {
    fn from(id: FieldId) -> Self {
        Self {
            register: id.register,
            element: id.element,
        }
    }
}

impl EngineOwner for Model {
    type Memory = HeapMemory;
    type Observer = Journal;

    #[inline]
    fn tables(&self) -> &Tables<'_> {
        self.blueprint.tables()
    }

    #[inline]
    fn state(&self) -> &EngineState<Self::Memory> {
        &self.state
    }

    #[inline]
    fn engine(&mut self) -> Engine<'_, Self::Memory, Journal> {
        Engine::new(self.blueprint.tables(), &mut self.state, &mut self.journal)
    }
}

impl Device for Model {
    #[inline]
    fn advance_to(&mut self, ns: u64) {
        self.engine().advance_to(ns);
    }

    fn start(&mut self, address: u8, read: bool) -> bool {
        self.last_byte = self.engine().start(address, read);
        self.last_byte.ack
    }

    fn write(&mut self, byte: u8) -> bool {
        self.last_byte = self.engine().write(byte);
        self.last_byte.ack
    }

    fn read(&mut self) -> u8 {
        self.last_byte = self.engine().read();
        self.last_byte.value
    }

    fn stop(&mut self) {
        self.engine().stop();
    }

    fn note(&mut self, text: &str) {
        self.journal.log.note(self.state.now(), text);
    }

    fn own_address(&self) -> Option<u8> {
        Some(self.address())
    }

    #[inline]
    fn takes_on_rise(&self) -> bool {
        self.state.takes_on_rise(self.tables())
    }

    #[inline(always)]
    fn try_write(&mut self, ns: u64, address: u8, bytes: &[u8]) -> bool {
        let (blueprint, journal) = (&*self.blueprint, &mut self.journal);
        let tables = blueprint.tables();
        let Some((register, data)) = blueprint.single_steps.split(tables, bytes) else {
            return false;
        };
        let Some((cell, value)) = register.written(data) else {
            return false;
        };
        let is_usual = journal.untaken.is_none()
            && self.state.is_ready_for(tables, ns, address)
            && !blueprint.may_be_finding(cell, value);
        if is_usual {
            Engine::new(tables, &mut self.state, journal.log.slots())
                .write_in_one_step(register, value);
        }
        is_usual
    }

    #[inline(always)]
    fn try_write_read(&mut self, ns: u64, address: u8, bytes: &[u8], reply: &mut [u8]) -> bool {
        let (tables, single_steps) = (self.blueprint.tables(), &self.blueprint.single_steps);
        let Some((first, [])) = single_steps.split(tables, bytes) else {
            return false;
        };
        first.can_read(reply.len())
            && self.journal.untaken.is_none()
            && self.state.is_ready_for(tables, ns, address)
            && Engine::new(tables, &mut self.state, self.journal.log.slots()).read_in_one_step(
                single_steps,
                first,
                reply,
            )
    }

    fn transaction(
        &mut self,
        ns: u64,
        address: u8,
        operations: &mut [Operation<'_>],
    ) -> Result<(), BusError> {
        if address > 0x7F {
            return Err(BusError::InvalidAddress);
        }
        self.advance_to(ns);
        match try_single_step(self, ns, address, operations) {
            true => Ok(()),
            false => byte_by_byte(&mut self.engine(), ns, address, operations),
        }
    }
}
