//! Watches one lock-step run and marks what it covers.

use std::sync::Arc;

use regtwin_map::{Access, FieldId, Map, Period};
use regtwin_model::Model;
use regtwin_model::engine::{self, Cell, Holder, Rule};
use regtwin_scenario::{Timing, Wire};

use super::protocol::{self, Case};
use super::{Seen, cause};
use crate::bus::{Action, Event, Framer, Op, Role, TICK};
use crate::wiring::Reach;

/// Its methods get the model `before` what happened, and the framer after.
#[derive(Debug)]
pub struct Observer {
    pub seen: Seen,
    map: Arc<Map>,
    /// For each register, the bits that a read tells something about, and its first cell's number.
    registers: Vec<(u64, usize)>,
    /// Write-only fields that have a port.
    hidden: Vec<FieldId>,
    causes: usize,
    /// For each cell and cause, the bits that still wait to be compared.
    marks: Vec<u64>,
    /// The marks and the value of the register that is being read.
    reading: (Vec<u64>, u64),
    /// The model's latest events; kept only for its memory.
    events: Vec<engine::Event>,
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
        let mut cells = 0;
        let registers = map
            .registers
            .iter()
            .zip(&*reach.unknown)
            .map(|(register, unknown)| {
                cells += register.count as usize;
                let readable = !register.mask(|a| a == Access::WriteOnly) & !unknown;
                (readable, cells - register.count as usize)
            });
        let registers = registers.collect();
        let hidden = map
            .fields()
            .filter(|(id, f)| f.access == Access::WriteOnly && reach.shows(*id));
        let causes = cause::DOMAINS + map.domains.len();
        Self {
            seen: Seen::new(map),
            map: map.clone(),
            registers,
            hidden: hidden.map(|(id, _)| id).collect(),
            causes,
            marks: vec![0; cells * causes],
            reading: (vec![0; causes], 0),
            events: Vec::new(),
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

    /// Where the marks of a cell lie.
    fn span(&self, cell: Cell) -> std::ops::Range<usize> {
        let start = (self.registers[cell.register].1 + cell.element as usize) * self.causes;
        start..start + self.causes
    }

    fn marks(&mut self, cell: Cell) -> &mut [u64] {
        let span = self.span(cell);
        &mut self.marks[span]
    }

    /// Drops the marks of the bits that have changed, and gives those that went to 0.
    fn changed(&mut self, cell: Cell, before: &Model, after: &Model) -> u64 {
        let (old, new) = (before.value(cell), after.value(cell));
        for mark in self.marks(cell) {
            *mark &= !(old ^ new);
        }
        old & !new
    }

    /// Marks what the model says has happened to its registers.
    fn follow(&mut self, before: &Model, framer: &mut Framer) {
        let mut events = std::mem::take(&mut self.events);
        events.extend(framer.model.take_events());
        let (after, mut written) = (&framer.model, None);
        for (index, &event) in events.iter().enumerate() {
            match event {
                engine::Event::Read { cell, value } => self.read(cell, value, before, after),
                engine::Event::Written { cell, value, mask } => {
                    self.written(cell, value, mask, before, after);
                    written = Some((cell, value));
                }
                engine::Event::Reset(domain) if !events[..index].contains(&event) => {
                    self.triggered(domain, written, before, after);
                }
                engine::Event::Kick => {
                    let expiries = before.next_expiry().zip(after.next_expiry());
                    self.mark(Case::Kick, expiries.is_some_and(|(old, new)| new > old));
                }
                engine::Event::Expiry => {
                    self.mark(Case::ExpiryInTransfer, framer.role != Role::Idle)
                }
                engine::Event::PowerCycle => self.power_on(),
                _ => {}
            }
        }
        events.clear();
        self.events = events;
    }

    fn mark(&mut self, case: Case, happened: bool) {
        self.cases |= if happened { case.bit() } else { 0 };
    }

    pub fn saw(&mut self, event: Event, before: &Model, framer: &mut Framer) {
        self.follow(before, framer);
        let byte = *framer.model.last_byte();
        match (event, framer.role) {
            (Event::Condition { start, role, clock }, _) => {
                self.cases |= protocol::condition(start, role, clock);
                self.cases |= std::mem::take(&mut self.partial);
                self.starts = if start { self.starts + 1 } else { 0 };
                self.pointed &= start;
                self.mark(Case::StartChain, self.starts > 2);
            }
            (Event::Taken, Role::Address) => {
                let (address, read) = (byte.value >> 1, byte.value & 1 == 1);
                self.mark(Case::ForeignAddress, !byte.ack);
                self.mark(Case::GeneralCall, byte.value == 0);
                self.mark(Case::AddressChange, byte.ack && address != self.map.address);
                self.mark(Case::ReadWithoutPointer, byte.ack && read && !self.pointed);
            }
            (Event::Taken, Role::Pointer) if framer.model.next_role() != Role::Pointer => {
                self.pointed = true;
                self.mark(Case::UndefinedPointer, byte.rule == Some(Rule::Undefined));
            }
            (Event::Taken, Role::Write) => self.moved(Case::BurstWrite, Case::PartialWrite, framer),
            (Event::Loaded, _) => self.moved(Case::BurstRead, Case::PartialRead, framer),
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

    fn read(&mut self, cell: Cell, value: u64, before: &Model, after: &Model) {
        let span = self.span(cell);
        self.reading.0.copy_from_slice(&self.marks[span]);
        self.reading.1 = value;
        let cleared = self.changed(cell, before, after);
        let latched = after.tables().registers[cell.register].latched;
        let marks = self.marks(cell);
        marks[cause::CLEARED] |= cleared;
        marks[cause::HELD] |= value & latched & !cleared;
    }

    fn written(&mut self, cell: Cell, value: u64, mask: u64, before: &Model, after: &Model) {
        let stored = after.tables().registers[cell.register].stored;
        let cleared = self.changed(cell, before, after) & !stored;
        let marks = self.marks(cell);
        for mark in marks.iter_mut() {
            *mark &= !mask;
        }
        marks[cause::WROTE_0] |= !value & mask;
        marks[cause::WROTE_1] |= value & mask;
        marks[cause::CLEARED] |= cleared;
    }

    /// Marks every bit that was away from its power-on value, whether or not the domain resets it.
    /// `written` is the write that triggered it, if one did.
    fn triggered(
        &mut self,
        domain: usize,
        written: Option<(Cell, u64)>,
        before: &Model,
        after: &Model,
    ) {
        for (register, masks) in after.tables().registers.iter().enumerate() {
            for cell in (0..masks.count).map(|element| Cell { register, element }) {
                let (mut value, stored) = (before.value(cell), masks.stored);
                self.changed(cell, before, after);
                let marks = self.marks(cell);
                if let Some((_, bits)) = written.filter(|write| write.0 == cell) {
                    value = (value & !stored) | (bits & stored);
                    (marks[cause::CLEARED], marks[cause::DOMAINS + domain]) = (0, 0);
                }
                marks[cause::DOMAINS + domain] |= value ^ masks.reset;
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
            let readable = self.registers[register].0 & !(u64::from(framer.blind) << slot.shift);
            let (marks, value) = (&self.reading.0, self.reading.1);
            self.seen
                .compare(register, marks, value, 0xFF << slot.shift & readable);
            if slot.last {
                self.seen.note_codes(&self.map, register, value, readable);
            }
        }
    }

    pub fn ports_agreed(&mut self, model: &Model, fired: &[(FieldId, u64)]) {
        for &(id, bits) in fired {
            self.seen.registers[id.register].fired |= bits << self.map.field(id).lsb;
        }
        for &id in &self.hidden {
            let (register, mask) = (&self.map.registers[id.register], self.map.field(id).mask());
            for cell in (0..register.count).map(|element| FieldId { element, ..id }.into()) {
                let (marks, value) = (&self.marks[self.span(cell)], model.value(cell));
                self.seen.compare(id.register, marks, value, mask);
                self.seen.note_codes(&self.map, id.register, value, mask);
            }
        }
    }

    pub fn acted(&mut self, action: Action, before: &Model, framer: &mut Framer) {
        self.follow(before, framer);
        match action {
            Action::Drive(id, _) | Action::Blip(id, _) => {
                let access = self.map.field(id).access;
                let cleared = self.changed(id.into(), before, &framer.model);
                self.marks(id.into())[cause::CLEARED] |= cleared;
                let in_read = framer.role == Role::Read
                    && framer.slot.register == Some((id.register, id.element));
                let is_fault = in_read && access.is_cleared_by_read();
                self.mark(Case::FaultInRead, is_fault);
                self.mark(
                    Case::FaultAtEdge,
                    is_fault && matches!(action, Action::Blip(..)),
                );
            }
            Action::Ticks(_) => self.waited(before, framer),
            Action::Arm(..) | Action::PowerCycle | Action::Reset(_) => {}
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
    fn compare(&mut self, register: usize, marks: &[u64], value: u64, bits: u64) {
        let seen = &mut self.registers[register];
        seen.after
            .iter_mut()
            .zip(marks)
            .for_each(|(after, mark)| *after |= mark & bits);
        seen.ones |= value & bits;
        seen.zeros |= !value & bits;
    }

    fn note_codes(&mut self, map: &Map, register: usize, value: u64, bits: u64) {
        let fields = map.registers[register].fields.iter();
        for (field, codes) in fields.zip(&mut self.registers[register].codes) {
            let code = field.extract(value) as usize;
            if field.mask() & !bits == 0 && code < 256 {
                codes[code / 64] |= 1 << (code % 64);
            }
        }
    }
}
