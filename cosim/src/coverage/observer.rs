//! Watches one lock-step run and marks what it covers.

use std::sync::Arc;

use regtwin_map::{Access, FieldId, Map, Period};
use regtwin_model::Model;
use regtwin_model::engine::{self, ByteRule, EngineOwner, RegisterCell};
use regtwin_scenario::{StepLine, Timing};

use super::protocol::{self, ProtocolPoint};
use super::{Compared, cause};
use crate::bus::{ByteRole, Framer, LineEvent, Op, SidebandAction, TICK};
use crate::dut::DutAccess;

/// Marks the coverage of one run. Its methods get the model from before an event, and the framer
/// from after it.
#[derive(Debug)]
pub struct CoverageObserver {
    pub compared: Compared,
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
    /// The model's latest events. It is a member only to reuse its allocation.
    events: Vec<engine::RegisterEvent>,
    /// Protocol points and watchdog periods that count once the next byte is read.
    protocol_points: u128,
    periods: Vec<(usize, usize)>,
    timing: u128,
    /// The protocol point that is hit if the transfer ends now.
    partial: u128,
    starts: u32,
    pointed: bool,
    last_address: u16,
}

impl CoverageObserver {
    pub fn new(dut: &DutAccess) -> Self {
        let map = &dut.map;
        let mut cells = 0;
        let registers = map
            .registers
            .iter()
            .zip(&*dut.unknown)
            .map(|(register, unknown)| {
                cells += register.count as usize;
                let readable = !register.mask(|a| a == Access::WriteOnly) & !unknown;
                (readable, cells - register.count as usize)
            });
        let registers = registers.collect();
        let hidden = map
            .fields()
            .filter(|(id, f)| f.access == Access::WriteOnly && dut.can_observe(*id));
        let causes = cause::DOMAINS + map.domains.len();
        Self {
            compared: Compared::new(map),
            map: map.clone(),
            registers,
            hidden: hidden.map(|(id, _)| id).collect(),
            causes,
            marks: vec![0; cells * causes],
            reading: (vec![0; causes], 0),
            events: Vec::new(),
            protocol_points: 0,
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
        (self.protocol_points, self.timing, self.starts) = (0, ProtocolPoint::FastMode.bit(), 0);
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
    fn span(&self, cell: RegisterCell) -> std::ops::Range<usize> {
        let start = (self.registers[cell.register].1 + cell.element as usize) * self.causes;
        start..start + self.causes
    }

    fn marks(&mut self, cell: RegisterCell) -> &mut [u64] {
        let span = self.span(cell);
        &mut self.marks[span]
    }

    /// Drops the marks of the bits that have changed, and gives those that went to 0.
    fn changed(&mut self, cell: RegisterCell, before: &Model, after: &Model) -> u64 {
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
                engine::RegisterEvent::Read { cell, value } => {
                    self.read(cell, value, before, after)
                }
                engine::RegisterEvent::Written { cell, value, mask } => {
                    self.written(cell, value, mask, before, after);
                    written = Some((cell, value));
                }
                engine::RegisterEvent::Reset(domain) if !events[..index].contains(&event) => {
                    self.triggered(domain, written, before, after);
                }
                engine::RegisterEvent::Kick => {
                    let expiries = before.next_expiry().zip(after.next_expiry());
                    self.mark(
                        ProtocolPoint::Kick,
                        expiries.is_some_and(|(old, new)| new > old),
                    );
                }
                engine::RegisterEvent::Expiry => self.mark(
                    ProtocolPoint::ExpiryInTransfer,
                    framer.role != ByteRole::Idle,
                ),
                engine::RegisterEvent::PowerCycle => self.power_on(),
                _ => {}
            }
        }
        events.clear();
        self.events = events;
    }

    fn mark(&mut self, case: ProtocolPoint, happened: bool) {
        self.protocol_points |= if happened { case.bit() } else { 0 };
    }

    pub fn saw(&mut self, event: LineEvent, before: &Model, framer: &mut Framer) {
        self.follow(before, framer);
        let byte = *framer.model.last_byte();
        match (event, framer.role) {
            (LineEvent::Condition { start, role, clock }, _) => {
                self.protocol_points |= protocol::condition(start, role, clock);
                self.protocol_points |= std::mem::take(&mut self.partial);
                self.starts = if start { self.starts + 1 } else { 0 };
                self.pointed &= start;
                self.mark(ProtocolPoint::StartChain, self.starts > 2);
            }
            (LineEvent::Taken, ByteRole::Address) => {
                let (address, read) = (byte.value >> 1, byte.value & 1 == 1);
                self.mark(ProtocolPoint::ForeignAddress, !byte.ack);
                self.mark(ProtocolPoint::GeneralCall, byte.value == 0);
                self.mark(
                    ProtocolPoint::AddressChange,
                    byte.ack && address != self.map.address,
                );
                self.mark(
                    ProtocolPoint::ReadWithoutPointer,
                    byte.ack && read && !self.pointed,
                );
            }
            (LineEvent::Taken, ByteRole::Pointer)
                if framer.model.next_role() != ByteRole::Pointer =>
            {
                self.pointed = true;
                self.mark(
                    ProtocolPoint::UndefinedPointer,
                    byte.rule == Some(ByteRule::Undefined),
                );
            }
            (LineEvent::Taken, ByteRole::Write) => self.moved(
                ProtocolPoint::BurstWrite,
                ProtocolPoint::PartialWrite,
                framer,
            ),
            (LineEvent::Loaded, _) => {
                self.moved(ProtocolPoint::BurstRead, ProtocolPoint::PartialRead, framer)
            }
            (LineEvent::Sent, _) => self.sent(framer),
            _ => {}
        }
    }

    fn moved(&mut self, burst: ProtocolPoint, partial: ProtocolPoint, framer: &Framer) {
        let slot = framer.slot;
        self.partial = if slot.last { 0 } else { partial.bit() };
        self.mark(burst, slot.nth > 0);
        self.mark(
            ProtocolPoint::Wrap,
            slot.nth > 0 && slot.first && slot.address <= self.last_address,
        );
        self.last_address = slot.address;
    }

    fn read(&mut self, cell: RegisterCell, value: u64, before: &Model, after: &Model) {
        let span = self.span(cell);
        self.reading.0.copy_from_slice(&self.marks[span]);
        self.reading.1 = value;
        let cleared = self.changed(cell, before, after);
        let latched = after.tables().registers[cell.register].latched;
        let marks = self.marks(cell);
        marks[cause::CLEARED] |= cleared;
        marks[cause::HELD] |= value & latched & !cleared;
    }

    fn written(
        &mut self,
        cell: RegisterCell,
        value: u64,
        mask: u64,
        before: &Model,
        after: &Model,
    ) {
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
        written: Option<(RegisterCell, u64)>,
        before: &Model,
        after: &Model,
    ) {
        for (register, masks) in after.tables().registers.iter().enumerate() {
            for cell in (0..masks.count).map(|element| RegisterCell { register, element }) {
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
        self.compared.protocol |= std::mem::take(&mut self.protocol_points) | self.timing;
        for (code, moment) in self.periods.drain(..) {
            self.compared.periods[code][moment] = true;
        }
        let slot = framer.slot;
        if let Some((register, _)) = slot.register {
            let readable =
                self.registers[register].0 & !(u64::from(framer.unknown_bits) << slot.shift);
            let (marks, value) = (&self.reading.0, self.reading.1);
            self.compared
                .compare(register, marks, value, 0xFF << slot.shift & readable);
            if slot.last {
                self.compared
                    .note_codes(&self.map, register, value, readable);
            }
        }
    }

    pub fn ports_agreed(&mut self, model: &Model, fired: &[(FieldId, u64)]) {
        for &(id, bits) in fired {
            self.compared.registers[id.register].fired |= bits << self.map.field(id).lsb;
        }
        for &id in &self.hidden {
            let (register, mask) = (&self.map.registers[id.register], self.map.field(id).mask());
            for cell in (0..register.count).map(|element| FieldId { element, ..id }.into()) {
                let (marks, value) = (&self.marks[self.span(cell)], model.value(cell));
                self.compared.compare(id.register, marks, value, mask);
                self.compared
                    .note_codes(&self.map, id.register, value, mask);
            }
        }
    }

    pub fn acted(&mut self, action: SidebandAction, before: &Model, framer: &mut Framer) {
        self.follow(before, framer);
        match action {
            SidebandAction::Drive(id, _) | SidebandAction::Blip(id, _) => {
                let access = self.map.field(id).access;
                let cleared = self.changed(id.into(), before, &framer.model);
                self.marks(id.into())[cause::CLEARED] |= cleared;
                let in_read = framer.role == ByteRole::Read
                    && framer.slot.register == Some((id.register, id.element));
                let is_fault = in_read && access.is_cleared_by_read();
                self.mark(ProtocolPoint::FaultInRead, is_fault);
                self.mark(
                    ProtocolPoint::FaultAtEdge,
                    is_fault && matches!(action, SidebandAction::Blip(..)),
                );
            }
            SidebandAction::Ticks(_) => self.waited(before, framer),
            SidebandAction::Arm(..) | SidebandAction::PowerCycle | SidebandAction::Reset(_) => {}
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
                let hits = [
                    (ProtocolPoint::StandardMode, timing == Timing::STANDARD),
                    (ProtocolPoint::FastMode, timing == Timing::FAST),
                    (ProtocolPoint::ZeroHold, timing.hold == 0),
                    (ProtocolPoint::UnevenClock, even > period / 3),
                ];
                self.timing = hits.iter().filter(|c| c.1).map(|c| c.0.bit()).sum();
            }
            Op::Spike(StepLine::Scl, _) => self.mark(ProtocolPoint::SclSpike, true),
            Op::Spike(StepLine::Sda, _) => self.mark(ProtocolPoint::SdaSpike, true),
            Op::Recover => self.mark(
                ProtocolPoint::Recovery,
                framer.role == ByteRole::Read && framer.pulling,
            ),
            Op::Act(SidebandAction::PowerCycle) => {
                self.mark(
                    ProtocolPoint::PowerOnInTransfer,
                    framer.role != ByteRole::Idle,
                );
            }
            _ => {}
        }
    }
}

impl Compared {
    /// Some bits of a register, with these marks and this value, agreed.
    fn compare(&mut self, register: usize, marks: &[u64], value: u64, bits: u64) {
        let compared = &mut self.registers[register];
        compared
            .after
            .iter_mut()
            .zip(marks)
            .for_each(|(after, mark)| *after |= mark & bits);
        compared.ones |= value & bits;
        compared.zeros |= !value & bits;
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
