//! Runs behaviours on a model.

use std::fmt;
use std::ops::{Deref, DerefMut};
use std::sync::Weak;

use embedded_hal::i2c::Operation;
use regtwin_tables::Tables;

use super::definition::BehaviourFn;
use super::{Circuit, ModelBehaviour, Trigger};
use crate::device::byte_by_byte;
use crate::engine::{Engine, EngineOwner, EngineState, RegisterEvent};
use crate::{BusError, Clock, Device, EventSource, Model};

/// A [`Model`], to which it dereferences, and any number of behaviours. With none it is that model
/// alone. What a test does to the model triggers them at the next [`catch_up`](Self::catch_up)
/// or [`Clock::settle`], before time moves on.
pub struct LiveModel {
    model: Model,
    pub(super) circuit: Circuit,
    behaviours: Vec<BehaviourFn>,
    pub(super) clock: Clock,
    /// The lock around this chip, which the first behaviour adds to the clock's event sources.
    pub(super) event_source: Option<Weak<dyn EventSource>>,
    /// What the watchdog has just done. The behaviours hear of it after the timers of that time.
    watchdog_events: Vec<RegisterEvent>,
    /// Whether the behaviours let the chip answer, from `prepare_start` until `start`.
    will_answer: Option<bool>,
    /// The chip has ACKed its address since the last STOP.
    is_selected: bool,
    /// Empty between deliveries of events, and kept for its memory.
    spare_events: Vec<RegisterEvent>,
}

impl LiveModel {
    /// A model that follows `clock`. Once it is shared, call [`join_clock`](Self::join_clock).
    pub fn new(model: Model, clock: &Clock) -> Self {
        Self {
            model,
            circuit: Circuit::default(),
            behaviours: Vec::new(),
            clock: clock.clone(),
            event_source: None,
            watchdog_events: Vec::new(),
            will_answer: None,
            is_selected: false,
            spare_events: Vec::new(),
        }
    }

    /// Adds a behaviour, which runs after those that are there, and gives it
    /// [`Trigger::PowerOn`].
    pub fn add_behaviour(&mut self, behaviour: ModelBehaviour) {
        self.catch_up();
        let ModelBehaviour {
            mut logic,
            pins,
            quantities,
        } = behaviour;
        self.circuit.now = self.model.now_ns();
        let first_new = self.circuit.pins.len();
        for name in pins {
            self.circuit.add_pin(&name);
        }
        for quantity in quantities {
            self.circuit.add_quantity(quantity);
        }
        let power_on = || logic(&mut self.model, &mut self.circuit, Trigger::PowerOn);
        self.clock.schedule().run_as_event(power_on);
        if let Some(source) = self.event_source.take() {
            self.clock.add_event_source(source);
        }
        self.behaviours.push(logic);
        // The model keeps its events from here on.
        self.model.take_events();
        // The level at which a pin begins is no edge.
        self.circuit.edges.retain(|&(pin, _)| pin < first_new);
        for pin in &mut self.circuit.pins[first_new..] {
            pin.set_falls(self.circuit.now, 0);
        }
        self.end_trigger();
    }

    /// The chip's timers, pins and quantities.
    pub fn circuit(&self) -> &Circuit {
        &self.circuit
    }

    /// The chip's timers, pins and quantities, to add to them.
    pub fn circuit_mut(&mut self) -> &mut Circuit {
        self.circuit.now = self.model.now_ns();
        &mut self.circuit
    }

    /// Runs up to the time that its clock has reached.
    #[inline]
    pub fn catch_up(&mut self) {
        self.advance_to(self.clock.reached_ns());
    }

    /// Sets an input, as the test.
    pub fn set_input(&mut self, name: &str, value: f64) -> Result<(), String> {
        let index = self.circuit.find_quantity(name)?;
        let quantity = &mut self.circuit.quantities[index];
        let name = quantity.name.clone();
        quantity.check(value)?;
        quantity.value = value;
        let note = format!("set {name} {value}{}", quantity.unit);
        self.model.note(&note);
        self.trigger(Trigger::Input(&name));
        Ok(())
    }

    /// Drives a pin or lets go of it, as the test.
    pub fn drive_pin(&mut self, name: &str, high: Option<bool>) -> Result<(), String> {
        self.drive_pins(&[(name, high)])
    }

    /// Drives or lets go of several pins at the same moment, as the test.
    pub fn drive_pins(&mut self, levels: &[(&str, Option<bool>)]) -> Result<(), String> {
        let found = levels.iter().map(|(name, _)| self.circuit.find_pin(name));
        let indices = found.collect::<Result<Vec<_>, _>>()?;
        let circuit = self.circuit_mut();
        for (&index, &(_, high)) in indices.iter().zip(levels) {
            circuit.change_pin(index, circuit.pins[index].chip, high);
        }
        for index in indices {
            let name = self.circuit.pins[index].name.clone();
            self.trigger(Trigger::Input(&name));
        }
        Ok(())
    }

    /// The time before which no field or output changes unless the chip is used. What counters do
    /// is left out until `counters_from`.
    pub fn next_change(&self, counters_from: u64) -> Option<u64> {
        let count = self.circuit.timers.next(true);
        let count = count.map(|ns| ns.max(counters_from));
        count.into_iter().chain(self.next_stop()).min()
    }

    /// The time before which the pin of that name, if it has one, does not change by itself.
    pub fn next_change_of_pin(&self, name: &str) -> Option<Option<u64>> {
        let pin = self.circuit.find_pin(name).ok()?;
        Some(self.next_edge(pin))
    }

    pub(super) fn next_edge(&self, pin: usize) -> Option<u64> {
        let of_wave = self.circuit.pins[pin].next_edge(self.now_ns());
        of_wave.into_iter().chain(self.next_stop()).min()
    }

    /// When the next timer is due or the watchdog expires, whichever is first.
    fn next_stop(&self) -> Option<u64> {
        let soonest = self.model.now_ns().checked_add(1);
        let expiry = self.model.next_expiry().zip(soonest).map(|(a, b)| a.max(b));
        self.circuit
            .timers
            .next(false)
            .into_iter()
            .chain(expiry)
            .min()
    }

    /// When the behaviours are next called without anything using the chip. Counters do not count.
    pub(super) fn next_event(&self) -> Option<u64> {
        match self.model.has_events() || !self.watchdog_events.is_empty() {
            true => Some(self.model.now_ns()),
            false => self.next_stop(),
        }
    }

    #[inline(always)]
    fn trigger(&mut self, trigger: Trigger<'_>) {
        self.circuit.now = self.model.now_ns();
        self.clock.schedule().run_as_event(|| {
            for logic in &mut self.behaviours {
                logic(&mut self.model, &mut self.circuit, trigger);
            }
        });
        self.end_trigger();
    }

    /// Drops the events that the behaviours have caused, and logs the pins that have changed.
    #[inline(always)]
    fn end_trigger(&mut self) {
        if self.has_events() || !self.circuit.edges.is_empty() {
            self.drop_events_and_log_edges();
        }
    }

    #[cold]
    fn drop_events_and_log_edges(&mut self) {
        if self.has_events() {
            self.model.take_events();
        }
        let Circuit { edges, pins, .. } = &mut self.circuit;
        let words = edges.drain(..).map(|(index, high)| {
            format!("{} {}", pins[index].name, if high { "high" } else { "low" })
        });
        let words: Vec<_> = words.collect();
        if !words.is_empty() {
            self.model.note(&format!("pin {}", words.join(", ")));
        }
    }

    /// Tells the behaviours what has happened to the registers.
    #[inline]
    fn deliver_events(&mut self) {
        if self.has_events() {
            self.deliver_untaken_events();
        }
    }

    #[inline(never)]
    fn deliver_untaken_events(&mut self) {
        let mut events = std::mem::take(&mut self.spare_events);
        self.model.swap_events(&mut events);
        self.deliver(&events);
        events.clear();
        self.spare_events = events;
    }

    /// Whether something has happened to the registers that the behaviours have not been told.
    #[inline(always)]
    fn has_events(&self) -> bool {
        self.model.has_events() && !self.behaviours.is_empty()
    }

    #[inline(always)]
    fn deliver(&mut self, events: &[RegisterEvent]) {
        for &event in events {
            let trigger = match event {
                RegisterEvent::Written { cell, value, mask } => {
                    Trigger::Written { cell, value, mask }
                }
                RegisterEvent::Read { cell, .. } => Trigger::Read { cell },
                RegisterEvent::Driven { cell, mask, .. } => Trigger::Driven { cell, mask },
                RegisterEvent::Refused { rule, .. } => Trigger::Refused(rule),
                RegisterEvent::Reset(domain) => Trigger::Reset(domain),
                RegisterEvent::PowerCycle => {
                    self.circuit.power_off();
                    Trigger::PowerOn
                }
                _ => continue,
            };
            self.trigger(trigger);
        }
    }

    #[inline(never)]
    fn run_to(&mut self, ns: u64) {
        self.deliver_events();
        while self.model.now_ns() < ns {
            let next = self.next_stop().unwrap_or(ns);
            let now = next.clamp(self.model.now_ns() + 1, ns);
            self.model.advance_to(now);
            self.circuit.now = now;
            self.watchdog_events.extend(self.model.take_events());
            // If another chip's event is looking at this chip, the timers of that very time wait
            // for their turn: they might look back at the other chip, which is locked.
            match now == ns && self.clock.schedule().is_in_event() {
                true => self.report_counters(),
                false => self.run_timers(),
            }
        }
    }

    fn report_counters(&mut self) {
        while let Some((name, periods)) = self.circuit.timers.take_counter(self.model.now_ns()) {
            self.trigger(Trigger::Counted(&name, periods));
        }
    }

    /// Runs what is due at the chip's time. Counters come first, so that a timer finds them up to date.
    pub(super) fn run_timers(&mut self) {
        self.report_counters();
        while let Some(name) = self.circuit.timers.take_timer(self.model.now_ns()) {
            self.trigger(Trigger::Timer(&name));
        }
        let events = std::mem::take(&mut self.watchdog_events);
        self.deliver(&events);
    }

    /// A START, which `start` passes on to the registers with the address that they are to see.
    #[inline(always)]
    fn start_with(
        &mut self,
        address: u8,
        read: bool,
        start: impl FnOnce(&mut Model, u8) -> bool,
    ) -> bool {
        self.deliver_events();
        let is_named = !self.behaviours.is_empty() && address == self.model.address();
        let prepared = self.will_answer.take();
        // To the registers, a refused transfer is one for another chip.
        let other = u8::from(is_named && !prepared.unwrap_or_else(|| self.begin_transfer(read)));
        let ack = start(&mut self.model, address ^ other);
        self.is_selected |= ack;
        self.deliver_events();
        ack
    }

    /// Gives whether the behaviours let the chip answer, once they have let go of SCL.
    #[inline(always)]
    fn begin_transfer(&mut self, read: bool) -> bool {
        let until = self.announce_transfer(read).unwrap_or(0);
        // The clock leaves a locked chip out, so the chip stops at its own timers.
        while self.model.now_ns() < until {
            let next = self.next_stop().unwrap_or(until);
            let next = next.clamp(self.model.now_ns() + 1, until);
            self.clock.advance_to(next);
            self.run_to(next);
        }
        self.will_answer.take() == Some(true)
    }

    /// Triggers [`Trigger::Start`], and gives the time until which the behaviours hold SCL low.
    #[inline(always)]
    fn announce_transfer(&mut self, read: bool) -> Option<u64> {
        (self.circuit.refused, self.circuit.stretch_until) = (false, 0);
        self.trigger(Trigger::Start { read });
        let (refused, until) = (self.circuit.refused, self.circuit.stretch_until);
        self.will_answer = Some(!refused);
        if refused {
            self.model
                .note("the address is NACKed: the chip is not ready");
        } else if until > self.model.now_ns() {
            self.model.note("the chip holds SCL low");
            return Some(until);
        }
        None
    }
}

impl Device for LiveModel {
    #[inline]
    fn advance_to(&mut self, ns: u64) {
        match self.behaviours.is_empty() {
            true => self.model.advance_to(ns),
            false if ns <= self.model.now_ns() => self.deliver_events(),
            false => self.run_to(ns),
        }
    }

    fn start(&mut self, address: u8, read: bool) -> bool {
        self.start_with(address, read, |model, address| model.start(address, read))
    }

    fn prepare_start(&mut self, address: u8, read: bool) -> Option<u64> {
        self.deliver_events();
        let is_named = !self.behaviours.is_empty() && address == self.model.address();
        is_named.then(|| self.announce_transfer(read))?
    }

    fn write(&mut self, byte: u8) -> bool {
        let ack = self.model.write(byte);
        self.deliver_events();
        ack
    }

    fn read(&mut self) -> u8 {
        let byte = self.model.read();
        self.deliver_events();
        byte
    }

    fn stop(&mut self) {
        self.deliver_events();
        self.model.stop();
        self.deliver_events();
        if std::mem::take(&mut self.is_selected) {
            self.trigger(Trigger::Stop);
        }
    }

    fn note(&mut self, text: &str) {
        self.model.note(text);
    }

    fn own_address(&self) -> Option<u8> {
        Some(self.model.address())
    }

    #[inline]
    fn takes_on_rise(&self) -> bool {
        self.model.takes_on_rise()
    }

    #[inline(always)]
    fn try_write(&mut self, ns: u64, address: u8, bytes: &[u8]) -> bool {
        self.behaviours.is_empty() && self.model.try_write(ns, address, bytes)
    }

    #[inline(always)]
    fn try_write_read(&mut self, ns: u64, address: u8, bytes: &[u8], reply: &mut [u8]) -> bool {
        self.behaviours.is_empty() && self.model.try_write_read(ns, address, bytes, reply)
    }

    fn transaction(
        &mut self,
        ns: u64,
        address: u8,
        operations: &mut [Operation<'_>],
    ) -> Result<(), BusError> {
        match self.behaviours.is_empty() {
            true => self.model.transaction(ns, address, operations),
            false => byte_by_byte(&mut InTransaction(self), ns, address, operations),
        }
    }
}

/// A chip within a whole transaction, where nobody asks for [`Model::last_byte`]. Its bytes go
/// straight to the engine, which then need not fill in their reports.
struct InTransaction<'a>(&'a mut LiveModel);

impl Device for InTransaction<'_> {
    #[inline(always)]
    fn advance_to(&mut self, ns: u64) {
        self.0.advance_to(ns);
    }

    #[inline(always)]
    fn start(&mut self, address: u8, read: bool) -> bool {
        (self.0).start_with(address, read, |model, address| {
            model.engine().start(address, read).ack
        })
    }

    #[inline(always)]
    fn write(&mut self, byte: u8) -> bool {
        let ack = self.0.engine().write(byte).ack;
        self.0.deliver_events();
        ack
    }

    #[inline(always)]
    fn read(&mut self) -> u8 {
        let byte = self.0.engine().read().value;
        self.0.deliver_events();
        byte
    }

    #[inline(always)]
    fn stop(&mut self) {
        self.0.stop();
    }
}

impl EngineOwner for LiveModel {
    type Memory = <Model as EngineOwner>::Memory;
    type Observer = <Model as EngineOwner>::Observer;

    #[inline]
    fn tables(&self) -> &Tables<'_> {
        self.model.tables()
    }

    #[inline]
    fn state(&self) -> &EngineState<Self::Memory> {
        self.model.state()
    }

    #[inline]
    fn engine(&mut self) -> Engine<'_, Self::Memory, Self::Observer> {
        self.model.engine()
    }
}

impl AsMut<Self> for LiveModel {
    fn as_mut(&mut self) -> &mut Self {
        self
    }
}

impl Deref for LiveModel {
    type Target = Model;

    fn deref(&self) -> &Model {
        &self.model
    }
}

impl DerefMut for LiveModel {
    fn deref_mut(&mut self) -> &mut Model {
        &mut self.model
    }
}

impl fmt::Debug for LiveModel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "LiveModel({})", self.model.legend().chip())
    }
}
