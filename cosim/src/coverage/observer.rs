//! Watches one lock-step run and marks what it covers.

use std::sync::Arc;

use regtwin_map::{Access, FieldId, Map, Period};
use regtwin_model::Model;
use regtwin_scenario::{Timing, Wire};

use super::protocol::{self, Case};
use super::{Seen, cause};
use crate::bus::{Action, Event, Framer, Op, Role, TICK};
use crate::wiring::Reach;

/// The masks of one register that the observer needs.
#[derive(Clone, Copy, Debug)]
struct Masks {
    reset: u32,
    stored: u32,
    latched: u32,
    /// The bits that a read tells something about.
    readable: u32,
}

/// Its methods get the model `before` what happened, and the framer after.
#[derive(Debug)]
pub struct Observer {
    pub seen: Seen,
    map: Arc<Map>,
    masks: Vec<Masks>,
    /// Write-only fields that have a port.
    hidden: Vec<FieldId>,
    causes: usize,
    /// For each address and cause, the bits that still wait to be compared.
    marks: Vec<u32>,
    /// The marks and the value of the register that is being read.
    reading: (Vec<u32>, u32),
    /// The register that is being written.
    writing: u32,
    /// Protocol cases and watchdog periods that wait for the next byte read.
    cases: u128,
    periods: Vec<(usize, usize)>,
    timing: u128,
    /// The case that it would be if the transfer ended now.
    partial: u128,
    starts: u32,
    pointed: bool,
    last_address: u16,
}

impl Observer {
    pub fn new(reach: &Reach) -> Self {
        let map = &reach.map;
        let masks = map
            .registers
            .iter()
            .zip(&*reach.unknown)
            .map(|(r, unknown)| Masks {
                reset: r.reset(),
                stored: r.mask(Access::is_setting),
                latched: r.mask(|a| a == Access::Latched),
                readable: !r.mask(|a| a == Access::WriteOnly) & !unknown,
            });
        let hidden = map
            .fields()
            .filter(|(id, f)| f.access == Access::WriteOnly && reach.shows(*id));
        let highest = map
            .registers
            .iter()
            .map(|r| r.address_of(r.count - 1))
            .max();
        let causes = cause::DOMAINS + map.domains.len();
        Self {
            seen: Seen::new(map),
            map: map.clone(),
            masks: masks.collect(),
            hidden: hidden.map(|(id, _)| id).collect(),
            causes,
            marks: vec![0; (usize::from(highest.unwrap_or(0)) + 1) * causes],
            reading: (vec![0; causes], 0),
            writing: 0,
            cases: 0,
            periods: Vec::new(),
            timing: 0,
            partial: 0,
            starts: 0,
            pointed: false,
            last_address: 0,
        }
    }

    /// A run begins, just after power-on.
    pub fn begin(&mut self) {
        (self.cases, self.timing, self.starts) = (0, Case::FastMode.bit(), 0);
        self.periods.clear();
        self.power_on();
    }

    fn power_on(&mut self) {
        self.partial = 0;
        self.marks.fill(0);
        self.marks
            .chunks_mut(self.causes)
            .for_each(|marks| marks[cause::POWER_ON] = !0);
    }

    fn marks(&mut self, address: u16) -> &mut [u32] {
        &mut self.marks[usize::from(address) * self.causes..][..self.causes]
    }

    /// Drops the marks of the bits that have changed, and gives those that went to 0.
    fn changed(&mut self, address: u16, before: &Model, after: &Model) -> u32 {
        let [old, new] = [before, after].map(|model| model.stored(address).unwrap_or(0));
        self.marks(address)
            .iter_mut()
            .for_each(|mark| *mark &= !(old ^ new));
        old & !new
    }

    fn mark(&mut self, case: Case, happened: bool) {
        self.cases |= if happened { case.bit() } else { 0 };
    }

    pub fn saw(&mut self, event: Event, before: &Model, framer: &Framer) {
        let slot = framer.slot;
        match (event, framer.role) {
            (Event::Condition { start, role, clock }, _) => {
                self.cases |= protocol::condition(start, role, clock);
                self.cases |= std::mem::take(&mut self.partial);
                self.starts = if start { self.starts + 1 } else { 0 };
                self.pointed &= start;
                self.mark(Case::StartChain, self.starts > 2);
            }
            (Event::Taken, Role::Address) => {
                let (address, read) = (framer.byte >> 1, framer.byte & 1 == 1);
                self.mark(Case::ForeignAddress, !framer.pulling);
                self.mark(Case::GeneralCall, framer.byte == 0);
                self.mark(
                    Case::AddressChange,
                    framer.pulling && address != self.map.address,
                );
                self.mark(
                    Case::ReadWithoutPointer,
                    framer.pulling && read && !self.pointed,
                );
            }
            (Event::Taken, Role::Pointer) if framer.pointer_bytes_left == 0 => {
                self.pointed = true;
                let defined =
                    framer.pulling && framer.model.stored(framer.model.pointer()).is_some();
                self.mark(Case::UndefinedPointer, !defined);
            }
            (Event::Taken, Role::Write) => {
                self.moved(Case::BurstWrite, Case::PartialWrite, framer);
                self.writing = if slot.first { 0 } else { self.writing };
                self.writing |= u32::from(framer.byte) << slot.shift;
                if let Some((register, _)) = slot.register.filter(|_| slot.last) {
                    self.written(register, slot.address, before, &framer.model);
                }
            }
            (Event::Loaded, _) => {
                self.moved(Case::BurstRead, Case::PartialRead, framer);
                if let Some((register, _)) = slot.register.filter(|_| slot.first) {
                    let at = usize::from(slot.address) * self.causes;
                    self.reading
                        .0
                        .copy_from_slice(&self.marks[at..][..self.causes]);
                    self.reading.1 = before.peek(slot.address).unwrap_or(0);
                    let cleared = self.changed(slot.address, before, &framer.model);
                    let held = self.reading.1 & self.masks[register].latched & !cleared;
                    let marks = self.marks(slot.address);
                    marks[cause::CLEARED] |= cleared;
                    marks[cause::HELD] |= held;
                }
            }
            (Event::Sent, _) => self.sent(framer),
            _ => {}
        }
    }

    fn moved(&mut self, burst: Case, partial: Case, framer: &Framer) {
        let slot = framer.slot;
        self.partial = if slot.last { 0 } else { partial.bit() };
        self.mark(burst, slot.nth > 0);
        self.mark(
            Case::Wrap,
            slot.nth > 0 && slot.first && slot.address <= self.last_address,
        );
        self.last_address = slot.address;
    }

    fn written(&mut self, register: usize, address: u16, before: &Model, after: &Model) {
        let (value, stored) = (self.writing, self.masks[register].stored);
        let cleared = self.changed(address, before, after) & !stored;
        let marks = self.marks(address);
        marks.fill(0);
        (marks[cause::WROTE_0], marks[cause::WROTE_1]) = (!value, value);
        marks[cause::CLEARED] = cleared;
        let fires =
            |map: &Map, id: FieldId| id.register == register && map.field(id).extract(value) != 0;
        for domain in 0..self.map.domains.len() {
            if self.map.domains[domain]
                .field
                .is_some_and(|id| fires(&self.map, id))
            {
                self.triggered(domain, before, after);
                let written = before.stored(address).unwrap_or(0) & !stored | value & stored;
                self.marks(address)[cause::DOMAINS + domain] = written ^ self.masks[register].reset;
                self.marks(address)[cause::CLEARED] = 0;
            }
        }
        if self
            .map
            .watchdog
            .as_ref()
            .is_some_and(|w| fires(&self.map, w.kick))
        {
            let expiries = before.next_expiry().zip(after.next_expiry());
            self.mark(Case::Kick, expiries.is_some_and(|(old, new)| new > old));
        }
    }

    /// Marks every bit that was away from its power-on value, whether or not the domain resets it.
    fn triggered(&mut self, domain: usize, before: &Model, after: &Model) {
        let map = self.map.clone();
        for (index, register) in map.registers.iter().enumerate() {
            for address in (0..register.count).map(|element| register.address_of(element)) {
                self.changed(address, before, after);
                let away = before.stored(address).unwrap_or(0) ^ self.masks[index].reset;
                self.marks(address)[cause::DOMAINS + domain] |= away;
            }
        }
    }

    fn sent(&mut self, framer: &Framer) {
        self.seen.protocol |= std::mem::take(&mut self.cases) | self.timing;
        for (code, moment) in self.periods.drain(..) {
            self.seen.periods[code][moment] = true;
        }
        let slot = framer.slot;
        if let Some((register, _)) = slot.register {
            let readable = self.masks[register].readable;
            let (marks, value) = (&self.reading.0, self.reading.1);
            self.seen
                .compare(register, marks, value, 0xFF << slot.shift & readable);
            if slot.last {
                self.seen.note_codes(&self.map, register, value, readable);
            }
        }
    }

    pub fn ports_agreed(&mut self, model: &Model, fired: &[(FieldId, u32)]) {
        for &(id, bits) in fired {
            self.seen.registers[id.register].fired |= bits << self.map.field(id).lsb;
        }
        for &id in &self.hidden {
            let (register, mask) = (&self.map.registers[id.register], self.map.field(id).mask());
            for address in (0..register.count).map(|element| register.address_of(element)) {
                let marks = &self.marks[usize::from(address) * self.causes..][..self.causes];
                let value = model.stored(address).unwrap_or(0);
                self.seen.compare(id.register, marks, value, mask);
                self.seen.note_codes(&self.map, id.register, value, mask);
            }
        }
    }

    pub fn acted(&mut self, action: Action, before: &Model, framer: &Framer) {
        let after = &framer.model;
        match action {
            Action::PowerCycle => self.power_on(),
            Action::Reset(domain) => self.triggered(domain, before, after),
            Action::Drive(id, _) | Action::Blip(id, _) => {
                let (address, access) = (self.map.address_of(id), self.map.field(id).access);
                let cleared = self.changed(address, before, after);
                self.marks(address)[cause::CLEARED] |= cleared;
                let in_read = framer.role == Role::Read && framer.slot.address == address;
                let is_fault = in_read && access.is_cleared_by_read();
                self.mark(Case::FaultInRead, is_fault);
                self.mark(
                    Case::FaultAtEdge,
                    is_fault && matches!(action, Action::Blip(..)),
                );
            }
            Action::Ticks(_) => self.waited(before, framer),
            Action::Arm(..) => {}
        }
    }

    fn waited(&mut self, before: &Model, framer: &Framer) {
        let (map, after) = (self.map.clone(), &framer.model);
        let (Some(watchdog), Some(due)) = (&map.watchdog, before.next_expiry()) else {
            return;
        };
        let code = match watchdog.period {
            Period::Fixed(_) => 0,
            Period::Field { field, .. } => before.get(field) as usize,
        };
        if due == after.now_ns() + TICK {
            self.periods.push((code, 0));
        } else if due == after.now_ns() {
            self.periods.push((code, 1));
            // With a period of 1 ms, the moment before expiry is the one at which it starts.
            if crate::stimulus::periods(&map)[code] == 1 {
                self.periods.push((code, 0));
            }
        }
        if due <= after.now_ns() {
            self.mark(Case::ExpiryInTransfer, framer.role != Role::Idle);
            for (domain, _) in map.domains.iter().enumerate().filter(|(_, d)| d.watchdog) {
                self.triggered(domain, before, after);
            }
        }
    }

    pub fn noted(&mut self, op: &Op, framer: &Framer) {
        match *op {
            Op::Timing(timing) => {
                let (even, period) = (timing.low.abs_diff(timing.high), timing.low + timing.high);
                let cases = [
                    (Case::StandardMode, timing == Timing::STANDARD),
                    (Case::FastMode, timing == Timing::FAST),
                    (Case::ZeroHold, timing.hold == 0),
                    (Case::UnevenClock, even > period / 3),
                ];
                self.timing = cases.iter().filter(|c| c.1).map(|c| c.0.bit()).sum();
            }
            Op::Spike(Wire::Scl, _) => self.mark(Case::SclSpike, true),
            Op::Spike(Wire::Sda, _) => self.mark(Case::SdaSpike, true),
            Op::Recover => self.mark(Case::Recovery, framer.role == Role::Read && framer.pulling),
            Op::Act(Action::PowerCycle) => {
                self.mark(Case::PowerOnInTransfer, framer.role != Role::Idle);
            }
            _ => {}
        }
    }
}

impl Seen {
    /// Some bits of a register, with these marks and this value, agreed.
    fn compare(&mut self, register: usize, marks: &[u32], value: u32, bits: u32) {
        let seen = &mut self.registers[register];
        seen.after
            .iter_mut()
            .zip(marks)
            .for_each(|(after, mark)| *after |= mark & bits);
        seen.ones |= value & bits;
        seen.zeros |= !value & bits;
    }

    fn note_codes(&mut self, map: &Map, register: usize, value: u32, bits: u32) {
        let fields = map.registers[register].fields.iter();
        for (field, codes) in fields.zip(&mut self.registers[register].codes) {
            let code = field.extract(value) as usize;
            if field.mask() & !bits == 0 && code < 256 {
                codes[code / 64] |= 1 << (code % 64);
            }
        }
    }
}
