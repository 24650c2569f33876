//! A chip as its behaviour sees it.

use core::ops::{Deref, DerefMut};
use core::time::Duration;
use std::string::String;

use regtwin_model::behaviour::{Circuit, Trigger};
use regtwin_model::engine::{ByteRule, EngineOwner, RegisterCell};
use regtwin_model::{Device, Model, nanos};

use super::borrowed::BorrowedModel;
use super::{Domain, Modelled, Part};
use crate::access::Pulse;
use crate::slave::Slave;
use crate::{Field, RegisterValue, Value};

/// What the logic of a [`Behaviour`](super::Behaviour) works on. The `on_` methods tell why it is
/// called. It dereferences to the chip's registers, for `get`, `peek`, `drive` and `reset`.
///
/// A method panics if the behaviour has no pin or quantity of the name that it is given.
pub struct Hardware<'a, C> {
    registers: Slave<C, BorrowedModel<'a>>,
    circuit: &'a mut Circuit,
    trigger: Trigger<'a>,
}

impl<'a, C: Modelled> Hardware<'a, C> {
    pub(super) fn new(
        model: &'a mut Model,
        circuit: &'a mut Circuit,
        trigger: Trigger<'a>,
    ) -> Self {
        Self {
            registers: Slave::on(BorrowedModel(model)),
            circuit,
            trigger,
        }
    }

    /// The behaviour has just been added, or the power has come back. In the second case all timers
    /// have stopped and all pins are released.
    pub fn on_power_up(&self) -> bool {
        matches!(self.trigger, Trigger::PowerOn)
    }

    /// The host has written this register or field, or has sent this command.
    pub fn on_write(&self, part: impl Part<C>) -> bool {
        self.written(part).is_some()
    }

    /// The host has written any register, or has sent any command.
    pub fn on_any_write(&self) -> bool {
        matches!(self.trigger, Trigger::Written { .. })
    }

    /// A write has been dropped because its CRC or PEC is wrong.
    pub fn on_bad_check_byte(&self) -> bool {
        matches!(self.trigger, Trigger::Refused(ByteRule::WrongCheck))
    }

    /// The host has fired this pulse field.
    pub fn on_pulse<R: RegisterValue<Chip = C>, T: Value>(
        &self,
        field: Field<R, T, Pulse>,
    ) -> bool {
        self.written(field).is_some_and(|bits| bits != 0)
    }

    /// The bits that the host has just written to this register or field, from its bit 0. They
    /// include pulses and read-only bits.
    pub fn written(&self, part: impl Part<C>) -> Option<u64> {
        let (own, bits) = self.place(part);
        let Trigger::Written { cell, value, mask } = self.trigger else {
            return None;
        };
        (cell == own && mask & bits != 0).then_some((value & bits) >> bits.trailing_zeros())
    }

    /// The host has read the register of this part. A change comes too late for this read.
    pub fn on_read(&self, part: impl Part<C>) -> bool {
        matches!(self.trigger, Trigger::Read { cell } if cell == self.place(part).0)
    }

    /// The host has sent the chip's address in order to read. What is set now is what it gets.
    pub fn on_read_start(&self) -> bool {
        matches!(self.trigger, Trigger::Start { read: true })
    }

    /// The host has sent the chip's address in order to write.
    pub fn on_write_start(&self) -> bool {
        matches!(self.trigger, Trigger::Start { read: false })
    }

    /// A transaction with the chip has ended.
    pub fn on_stop(&self) -> bool {
        matches!(self.trigger, Trigger::Stop)
    }

    /// This domain has been reset.
    pub fn on_reset(&self, domain: Domain<C>) -> bool {
        matches!(self.trigger, Trigger::Reset(index) if index == self.registers.domain_index(domain))
    }

    /// The test has driven the hardware input of this register or field.
    pub fn on_drive(&self, part: impl Part<C>) -> bool {
        let (own, bits) = self.place(part);
        matches!(self.trigger, Trigger::Driven { cell, mask } if cell == own && mask & bits != 0)
    }

    /// The test has set this input or driven this pin.
    #[inline]
    pub fn on_input(&self, name: &str) -> bool {
        matches!(self.trigger, Trigger::Input(set) if set.eq_ignore_ascii_case(name))
    }

    /// This timer is due.
    pub fn on_timer(&self, name: &str) -> bool {
        matches!(self.trigger, Trigger::Timer(due) if due == name)
    }

    /// How many periods this counter reports, if it is the trigger.
    pub fn counted(&self, name: &str) -> Option<u64> {
        match self.trigger {
            Trigger::Counted(counter, periods) if counter == name => Some(periods),
            _ => None,
        }
    }

    /// Sets a field, whatever its access.
    ///
    /// # Panics
    /// If the field cannot hold the value.
    #[track_caller]
    pub fn set<R: RegisterValue<Chip = C>, T: Value, A>(
        &mut self,
        field: Field<R, T, A>,
        value: T,
    ) {
        self.set_bits(field, encode(field, value));
    }

    /// Sets a numeric field as a converter would: rounded down to a step, and kept within its range.
    #[track_caller]
    pub fn set_clamped<R: RegisterValue<Chip = C>, T: Value + Ord, A>(
        &mut self,
        field: Field<R, T, A>,
        value: T,
    ) {
        let value = value.clamp(field.min(), field.max());
        self.set(field, field.round_down(value).unwrap_or(value));
    }

    /// The bits of a register or a field, from its bit 0.
    pub fn bits(&self, part: impl Part<C>) -> u64 {
        let (cell, mask) = self.place(part);
        (self.registers.holder.0.value(cell) & mask) >> mask.trailing_zeros()
    }

    /// Sets the bits of a register or a field. Those that do not fit are dropped.
    pub fn set_bits(&mut self, part: impl Part<C>, bits: u64) {
        let (cell, mask) = self.place(part);
        let bytes = self.registers.holder.tables().registers[cell.register].bytes;
        let within = u64::MAX.checked_shr(64 - 8 * u32::from(bytes)).unwrap_or(0);
        let mut engine = self.registers.holder.engine();
        engine.load(cell, mask & within, bits << mask.trailing_zeros());
    }

    /// Adds an entry with this value to the FIFO of the field's register. Gives whether there was
    /// room.
    ///
    /// # Panics
    /// If the register has no FIFO, or the field cannot hold the value.
    #[track_caller]
    pub fn push<R: RegisterValue<Chip = C>, T: Value, A>(
        &mut self,
        field: Field<R, T, A>,
        value: T,
    ) -> bool {
        self.push_bits(field, encode(field, value))
    }

    /// Adds a FIFO entry as [`push`](Self::push) does, from the bits of a register or a field.
    #[track_caller]
    pub fn push_bits(&mut self, part: impl Part<C>, bits: u64) -> bool {
        let (cell, mask) = self.fifo(part);
        let entry = (bits << mask.trailing_zeros()) & mask;
        self.registers.holder.0.push(cell, entry)
    }

    /// Takes the oldest entry from a FIFO that the host fills, and gives the bits of this part.
    #[track_caller]
    pub fn pop(&mut self, part: impl Part<C>) -> Option<u64> {
        let (cell, mask) = self.fifo(part);
        Some((self.registers.holder.0.pop(cell)? & mask) >> mask.trailing_zeros())
    }

    /// The register pointer.
    pub fn pointer(&self) -> u16 {
        self.registers.holder.0.pointer()
    }

    /// The virtual time.
    pub fn now(&self) -> Duration {
        self.circuit.now()
    }

    /// Triggers once, after this time. It replaces any timer or counter of that name.
    pub fn start_timer(&mut self, name: &str, after: Duration) {
        self.circuit.start_timer(name, after);
    }

    /// Triggers at the end of each period.
    pub fn repeat_timer(&mut self, name: &str, period: Duration) {
        self.circuit.repeat_timer(name, period);
    }

    /// Counts periods, and reports them in one trigger before anything else uses the chip; see
    /// [`counted`](Self::counted). So a long wait costs nothing, but only a timer can move a pin at
    /// the right time.
    pub fn start_counter(&mut self, name: &str, period: Duration) {
        self.circuit.start_counter(name, period);
    }

    /// Stops a timer or a counter, if it runs.
    pub fn stop_timer(&mut self, name: &str) {
        self.circuit.stop_timer(name);
    }

    /// The time to the end of a timer's or a counter's period, if it runs.
    pub fn time_left(&self, name: &str) -> Option<Duration> {
        self.circuit.time_left(name)
    }

    /// NACKs the chip's address for this time from now.
    pub fn set_busy(&mut self, time: Duration) {
        let until = nanos(self.now().saturating_add(time));
        self.registers.holder.0.set_busy_until(until);
    }

    /// NACKs the address of the transfer that is starting. It has no effect in other triggers.
    pub fn refuse(&mut self) {
        self.circuit.refuse();
    }

    /// Holds SCL low in the transfer that is starting, so that this time passes before its first
    /// data byte. It has no effect in other triggers.
    pub fn stretch_clock(&mut self, time: Duration) {
        self.circuit.stretch_clock(time);
    }

    /// Whether a pin is high.
    #[track_caller]
    pub fn pin(&self, name: &str) -> bool {
        known(self.circuit.pin(name))
    }

    /// Drives a pin high or low, whatever the test does with it.
    #[track_caller]
    pub fn set_pin(&mut self, name: &str, high: bool) {
        known(self.circuit.set_pin(name, high));
    }

    /// Lets go of a pin. It has the level `idle_high` unless the test drives it.
    #[track_caller]
    pub fn release_pin(&mut self, name: &str, idle_high: bool) {
        known(self.circuit.release_pin(name, idle_high));
    }

    /// Puts out a square wave that begins with its low half, unless that wave is running. Its
    /// edges are no triggers, and cost nothing.
    #[track_caller]
    pub fn set_square_wave(&mut self, name: &str, hertz: u32) {
        known(self.circuit.set_square_wave(name, hertz));
    }

    /// Puts out a square wave that has had a falling edge at the past time `fell`.
    #[track_caller]
    pub fn set_square_wave_from(&mut self, name: &str, hertz: u32, fell: Duration) {
        known(self.circuit.set_square_wave_from(name, hertz, fell));
    }

    /// Pulls a pin low for `length` in each `period`, the first of which began at the past time
    /// `fell`. The edges are no triggers, and cost nothing.
    #[track_caller]
    pub fn set_pulses(&mut self, name: &str, period: Duration, length: Duration, fell: Duration) {
        known(self.circuit.set_pulses(name, period, length, fell));
    }

    /// The value of an input.
    #[track_caller]
    pub fn input(&self, name: &str) -> f64 {
        known(self.circuit.input(name))
    }

    /// Sets an output, or an input that follows from another.
    #[track_caller]
    pub fn set_output(&mut self, name: &str, value: f64) {
        known(self.circuit.set_output(name, value));
    }

    /// Adds a line to the chip's log.
    pub fn note(&mut self, text: &str) {
        self.registers.holder.0.note(text);
    }

    fn place(&self, part: impl Part<C>) -> (RegisterCell, u64) {
        let (register, mask) = part.place();
        (self.registers.cell(register), mask)
    }

    #[track_caller]
    fn fifo(&self, part: impl Part<C>) -> (RegisterCell, u64) {
        let ((cell, mask), model) = (self.place(part), &self.registers.holder.0);
        let has_fifo = model.tables().registers[cell.register].fifo.is_some();
        let name = model.legend().register(cell.register);
        assert!(has_fifo, "the register {name} has no FIFO");
        (cell, mask)
    }
}

#[track_caller]
fn encode<R: RegisterValue, T: Value, A>(field: Field<R, T, A>, value: T) -> u64 {
    match field.encode_u64(value) {
        Ok(code) => code,
        Err(error) => panic!("cannot set {field:?}: {error}"),
    }
}

#[track_caller]
pub(super) fn known<T>(result: Result<T, String>) -> T {
    match result {
        Ok(value) => value,
        Err(why) => panic!("{why}"),
    }
}

impl<'a, C> Deref for Hardware<'a, C> {
    type Target = Slave<C, BorrowedModel<'a>>;

    fn deref(&self) -> &Self::Target {
        &self.registers
    }
}

impl<C> DerefMut for Hardware<'_, C> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.registers
    }
}
