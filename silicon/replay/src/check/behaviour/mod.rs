//! Checks what a chip does beyond its registers, as far as the capture determines it.
//!
//! A capture shows neither pins nor temperatures, and begins anywhere. So several twins follow it,
//! which differ in all that is unknown, and only what they agree on is held against silicon.

mod clock;
mod twin;

use regtwin_model::Device;
use regtwin_model::engine::{EngineOwner, RegisterCell};

use super::assumptions::selectors;
use super::findings::{Mismatch, TransferFindings, Visit};
use super::follower::CaptureFollower;
use super::knowledge::Knowledge;
use crate::transaction::{CapturedTransaction, CapturedTransfer};
use clock::CalendarClock;
use twin::{ReplayedChip, cells};

pub(super) struct Twins {
    /// Unknown bits are 0 or 1, and pins low or high, in each combination.
    twins: Vec<ReplayedChip>,
    clock: Option<CalendarClock>,
    /// Its read-only fields follow from its settings and pins alone.
    is_logic: bool,
    /// For each register, the fields of conditions. All twins take the follower's.
    selectors: Vec<u64>,
    /// The twins may have missed something, so that a change in them is not their behaviour's.
    is_stale: bool,
    /// For the read in hand: the registers, with a value and the bits that the twins agree on.
    derived: Vec<(RegisterCell, u64, u64)>,
    origin: Option<i64>,
}

impl Twins {
    /// `None` for a charger, whose behaviour depends on its supply and battery throughout.
    pub fn new(name: &str, knowledge: &Knowledge) -> Option<Self> {
        let kinds = [(0, false), (0, true), (!0, false), (!0, true)].into_iter();
        let twins = kinds.map(|(unknown, high)| ReplayedChip::new(name, unknown)?.with_pins(high));
        let twins: Vec<_> = twins.collect::<Option<_>>()?;
        let mut masks = vec![0; knowledge.map.registers.len()];
        for id in selectors(knowledge).into_keys() {
            masks[id.register] |= knowledge.map.field(id).mask();
        }
        let clock = CalendarClock::new(name, &knowledge.map);
        Some(Self {
            is_logic: clock.is_none() && !twins[0].measures(),
            twins,
            clock,
            selectors: masks,
            is_stale: true,
            derived: Vec::new(),
            origin: None,
        })
    }

    /// Traffic may have been missed.
    pub fn forget(&mut self) {
        self.is_stale = true;
        if let Some(clock) = &mut self.clock {
            clock.forget();
        }
    }

    pub fn stop(&mut self) {
        for twin in &self.twins {
            twin.live().stop();
        }
    }

    /// Goes as far as the address of a transfer, and tells the followers what behaviour has done.
    pub fn before(&mut self, followers: &mut [CaptureFollower], transfer: &CapturedTransfer) {
        let is_ours = transfer.address() == followers[0].knowledge.model.address();
        if !is_ours {
            return;
        }
        let time = transfer.header.time_ns;
        let since = time.map(|time| time.saturating_sub(*self.origin.get_or_insert(time)));
        for twin in &self.twins {
            twin.advance_to(since.unwrap_or(0));
        }
        if !std::mem::take(&mut self.is_stale) {
            self.pass_on_changes(followers);
        }
        let (knowledge, mut may_refuse) = (&followers[0].knowledge, false);
        for twin in &self.twins {
            twin.adopt(knowledge, &self.selectors);
            let mut live = twin.live();
            live.set_busy_until(0);
            live.set_pointer(knowledge.model.pointer());
            // What the behaviour does not work out anew stays different from twin to twin.
            for cell in cells(&knowledge.map).filter(|_| self.is_logic) {
                let levels = live.tables().registers[cell.register].live;
                live.engine().load(cell, levels, twin.unknown);
            }
            let address = live.address();
            may_refuse |= !live.start(address, transfer.is_read());
        }
        self.derived.clear();
        for cell in cells(&knowledge.map).filter(|_| self.is_logic && transfer.is_read()) {
            let (value, agreed) = self.consensus(cell);
            let levels = knowledge.model.tables().registers[cell.register].live;
            self.derived.push((cell, value, agreed & levels));
        }
        self.is_stale = may_refuse;
        for follower in followers {
            follower.may_refuse = may_refuse;
        }
    }

    /// The value of a register in the first twin, and the bits in which all agree.
    fn consensus(&self, cell: RegisterCell) -> (u64, u64) {
        let value = self.twins[0].live().value(cell);
        let others = self.twins[1..].iter();
        let agreed = others.fold(!0, |all, twin| all & !(twin.live().value(cell) ^ value));
        (value, agreed)
    }

    /// A command may have changed settings: to a known value, or to one that was never shown.
    fn pass_on_changes(&self, followers: &mut [CaptureFollower]) {
        let map = std::sync::Arc::clone(&followers[0].knowledge.map);
        for cell in cells(&map) {
            let (first, (value, agreed)) = (&followers[0].knowledge, self.consensus(cell));
            let settings = first.classes[cell.register].steady() & !self.selectors[cell.register];
            let known = first.of(cell).known;
            let changed = settings & agreed & (!known | (value ^ first.model.value(cell)));
            let lost = settings & known & !agreed;
            for follower in followers.iter_mut() {
                follower.knowledge.learn(cell, value, changed);
                follower.knowledge.unlearn(cell, lost);
            }
        }
    }

    /// Follows the rest of a transfer, and compares bits that the followers have skipped.
    pub fn after(
        &mut self,
        followers: &mut [CaptureFollower],
        (transaction, transfer): (&CapturedTransaction, &CapturedTransfer),
        findings: &mut TransferFindings,
    ) {
        if !findings.is_ours {
            return;
        }
        let taken = findings.answered.as_ref().unwrap_or(transfer);
        let written = taken.data.iter().filter(|byte| byte.ack == Some(true));
        for twin in &self.twins {
            match (taken.header.ack, transfer.is_read()) {
                (Some(true), true) => taken.data.iter().for_each(|_| _ = twin.live().read()),
                (Some(true), false) => written.clone().for_each(|b| _ = twin.live().write(b.value)),
                _ => {}
            }
        }
        // What the followers learn from a read is not in the twins.
        self.is_stale |=
            transfer.is_read() || findings.has_mismatch() || !findings.required.is_empty();

        let knowledge = &followers[0].knowledge;
        let ends = transfer.data.last().unwrap_or(&transfer.header).time_ns;
        let span = transfer.header.time_ns.zip(transaction.end_ns.or(ends));
        let mut expected: Vec<_> = match &mut self.clock {
            Some(clock) => clock.follow(knowledge, span, transfer.is_read(), &findings.visits),
            None => Vec::new(),
        };
        for (index, visit) in findings.visits.iter().enumerate() {
            let derived = self.derived.iter().find(|d| Some(d.0) == visit.register);
            expected.extend(derived.map(|&(_, value, mask)| (index, value, mask)));
        }
        let (mut compared, mut mismatches) = (0, 0);
        for (index, value, mask) in expected {
            let visit = findings.visits[index];
            let (mask, before) = (mask & visit.skipped, visit.differs);
            let differs = (visit.value ^ value) & mask;
            compared += u64::from(mask.count_ones());
            if differs != 0 {
                let found = Mismatch::of_read(&knowledge.map, &Visit { differs, ..visit });
                findings.mismatches.push(found);
                findings.visits[index].differs = before | differs;
                mismatches += 1;
            }
        }
        for CaptureFollower { tally, .. } in followers {
            tally.bits_skipped = tally.bits_skipped.saturating_sub(compared);
            tally.bits_compared += compared;
            tally.mismatches += mismatches;
        }
    }
}
