//! Follows what the master wrote.

use regtwin_model::Device;
use regtwin_model::engine::{self, ByteRole, ByteRule, EngineOwner, RegisterCell, RegisterEvent};
use regtwin_model::tables::{Direction, WriteKind};

use super::findings::Visit;
use super::follower::CaptureFollower;
use crate::transaction::{CapturedByte, CapturedTransfer};

impl CaptureFollower {
    /// Gives whether anything was stored. If the capture lacks answers, `answered` gets the model's.
    pub fn write(
        &mut self,
        data: &[CapturedByte],
        mut answered: Option<&mut CapturedTransfer>,
    ) -> bool {
        let (mut open, mut latest, mut agreed, mut has_stored) = (None, None, true, false);
        for (index, &byte) in data.iter().enumerate() {
            if byte.ack.is_none() && answered.is_none() {
                continue;
            }
            self.pass_time(byte);
            self.knowledge.model.take_events();
            let ack = self.knowledge.model.write(byte.value);
            let taken = *self.knowledge.model.last_byte();
            if let Some(answered) = &mut answered {
                answered.data[index].ack = byte.ack.or(Some(ack));
            }
            if taken.rule == Some(ByteRule::LeftOpen) {
                if byte.ack == Some(false) {
                    self.pointer.forget();
                    break;
                }
            } else if byte.ack.is_some() && !self.compare_ack(byte, Some(index), ack) && agreed {
                // Silicon has done something that the map does not describe.
                agreed = false;
                self.forget();
            }
            if !agreed || !ack {
                continue;
            }
            if taken.role == ByteRole::Pointer
                && self.knowledge.model.next_role() != ByteRole::Pointer
            {
                self.pointer.know();
            }
            if taken.role == ByteRole::Write || taken.is_command {
                if let Some(bounds) = &mut self.watchdog {
                    bounds.data_written();
                }
                let ended = self.visit(&mut open, index, byte.value, &taken);
                if !taken.is_check {
                    latest = open.or(ended.last().copied());
                }
                self.findings.visits.extend(ended);
            }
            has_stored |= self.follow_events(byte.time_ns, latest);
        }
        if let Some(visit) = open {
            self.findings.visits.push(visit);
            let registers = self.knowledge.model.tables().registers;
            if visit
                .register
                .is_some_and(|cell| !registers[cell.register].byte_writes)
            {
                self.note("the model drops a partial write".into());
            }
        }
        has_stored
    }

    /// The visits that a byte ends. A command is a visit that covers no bits.
    fn visit(
        &self,
        open: &mut Option<Visit>,
        at: usize,
        value: u8,
        taken: &engine::ByteReport,
    ) -> Vec<Visit> {
        let mut visits: Vec<_> = Visit::add(open, at, value, taken).collect();
        if let Some(visit) = visits.last_mut().filter(|_| taken.is_command) {
            let model = &self.knowledge.model;
            visit.register = model
                .state()
                .locate(model.tables(), taken.pointer, Direction::Write);
            (visit.value, visit.seen) = (0, 0);
        }
        visits
    }

    /// Follows what the model says a written byte has made certain. `visit` holds the latest data.
    fn follow_events(&mut self, time: Option<i64>, visit: Option<Visit>) -> bool {
        let mut has_stored = false;
        for event in Vec::from_iter(self.knowledge.model.take_events()) {
            match event {
                RegisterEvent::Written { cell, mask, .. } => {
                    let defined = visit.map_or(!0, |visit| self.defined_bits(cell, &visit));
                    self.knowledge.written(cell, mask & defined, time);
                    has_stored = true;
                }
                RegisterEvent::Reset(domain) => self.knowledge.was_reset(domain),
                RegisterEvent::Refused {
                    rule: ByteRule::Locked,
                    ..
                } => self.note("a lock keeps the model from taking this write".into()),
                _ => {}
            }
            match (event, &mut self.watchdog) {
                (RegisterEvent::Written { .. }, Some(bounds)) => bounds.fault_may_be_cleared(),
                (RegisterEvent::Kick, Some(bounds)) => bounds.kick(),
                (RegisterEvent::Reset(domain), Some(bounds))
                    if self.knowledge.map.domains[domain].stops_watchdog =>
                {
                    bounds.stop()
                }
                _ => {}
            }
        }
        has_stored
    }

    /// An alias that sets, clears or toggles bits leaves the others as unknown as they were.
    fn defined_bits(&self, cell: RegisterCell, visit: &Visit) -> u64 {
        let mut windows = self.knowledge.model.tables().windows.iter();
        let window = windows.find(|window| {
            let is_here = visit
                .pointer
                .is_some_and(|at| (window.first..=window.last).contains(&at));
            is_here && window.register as usize == cell.register && window.write != WriteKind::Store
        });
        match window.map(|window| window.write) {
            None | Some(WriteKind::Store) => !0,
            Some(WriteKind::Set | WriteKind::Clear) => visit.value,
            Some(WriteKind::Toggle) => 0,
        }
    }
}
