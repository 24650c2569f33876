//! The watchdog, in virtual time.

use regtwin_map::{Access, Period, WatchdogStart};

use super::State;
use crate::FindingKind;
use crate::layout::{Layout, Place, addresses};
use crate::log::{CAPACITY, Event};

const MILLISECOND: u64 = 1_000_000;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Timer {
    pub started: bool,
    /// Nanoseconds counted so far.
    count: u64,
    /// It has expired, and no data byte has been ACKed since.
    faulted: bool,
    pub expiries: u64,
    /// The chip keeps the count at zero.
    pub held: bool,
}

impl Timer {
    pub fn restart(&mut self) {
        self.started = true;
        self.count = 0;
    }
}

impl State {
    /// The period in nanoseconds, if the watchdog is counting.
    fn period(&self, layout: &Layout) -> Option<u64> {
        let watchdog = layout
            .map
            .watchdog
            .as_ref()
            .filter(|_| self.timer.started && !self.timer.held)?;
        let code = |id| self.code(Place::of(&layout.map, id));
        let millis = match &watchdog.period {
            Period::Fixed(millis) => *millis,
            Period::Field { field, millis } => *millis.get(code(*field) as usize)?,
        };
        let gates = &watchdog.counts_while;
        let open = gates.is_empty() || gates.iter().any(|&gate| code(gate) != 0);
        (open && millis > 0).then(|| u64::from(millis) * MILLISECOND)
    }

    pub(super) fn until_expiry(&self, layout: &Layout) -> Option<u64> {
        let (period, count) = (self.period(layout)?, self.timer.count);
        Some(if count < period {
            period - count
        } else {
            MILLISECOND - count % MILLISECOND
        })
    }

    /// Zeroes the count if the watchdog is not counting. Follows every change of a register, since
    /// a pause of no duration still zeroes it.
    #[inline]
    pub(super) fn hold_count(&mut self, layout: &Layout) {
        if self.timer.count != 0 {
            self.zero_unless_counting(layout);
        }
    }

    #[inline(never)]
    fn zero_unless_counting(&mut self, layout: &Layout) {
        if self.period(layout).is_none() {
            self.timer.count = 0;
        }
    }

    pub(super) fn advance_to(&mut self, layout: &Layout, end: u64) {
        while let Some(left) = self.until_expiry(layout) {
            if left > end - self.now {
                self.timer.count += end - self.now;
                break;
            }
            self.now += left;
            self.expire(layout);
            // From here on each expiry repeats the last, so only those that the log will still
            // hold need to be run.
            if let Some(period) = self.period(layout) {
                let skipped = ((end - self.now) / period).saturating_sub(CAPACITY as u64);
                self.now += skipped * period;
                self.timer.expiries += skipped;
                self.log
                    .skip(skipped * (1 + watchdog_domains(layout).count() as u64));
            }
        }
        self.now = end;
    }

    fn expire(&mut self, layout: &Layout) {
        self.record(Event::Expiry);
        self.timer.expiries += 1;
        for domain in watchdog_domains(layout) {
            self.report_undone(layout, domain);
            self.reset_domain(layout, domain);
        }
        self.stop_watchdog(layout);
        self.timer.faulted = true;
        if let Some(id) = layout.map.watchdog.as_ref().and_then(|w| w.fault) {
            let place = Place::of(&layout.map, id);
            self.cells[place.address].value |= place.mask;
            if layout.map.field(id).access == Access::Latched {
                self.cells[place.address].condition |= place.mask;
            }
        }
    }

    fn report_undone(&mut self, layout: &Layout, domain: usize) {
        for &(register, mask) in &layout.domains[domain] {
            let masks = &layout.masks[register];
            for address in addresses(&layout.map.registers[register]) {
                let lost = (self.cells[address].value ^ masks.reset) & mask & masks.stored;
                if lost != 0 {
                    let kind = FindingKind::SettingsUndone;
                    self.findings
                        .add(self.now, kind, address as u16, masks.reset ^ lost);
                }
            }
        }
    }

    /// Returns the watchdog to its power-on state.
    pub(super) fn stop_watchdog(&mut self, layout: &Layout) {
        let start = layout.map.watchdog.as_ref().map(|w| w.start);
        self.timer.started = start == Some(WatchdogStart::PowerOn);
        self.timer.count = 0;
        self.end_fault(layout);
    }

    #[inline]
    pub(super) fn data_was_acked(&mut self, layout: &Layout) {
        if self.timer.faulted {
            self.end_fault(layout);
        }
        if !self.timer.started {
            let start = layout.map.watchdog.as_ref().map(|w| w.start);
            self.timer.started = start == Some(WatchdogStart::Write);
        }
    }

    fn end_fault(&mut self, layout: &Layout) {
        self.timer.faulted = false;
        if let Some(id) = layout.map.watchdog.as_ref().and_then(|w| w.fault) {
            let place = Place::of(&layout.map, id);
            self.cells[place.address].condition &= !place.mask;
        }
    }
}

fn watchdog_domains(layout: &Layout) -> impl Iterator<Item = usize> {
    (0..layout.map.domains.len()).filter(|&domain| layout.map.domains[domain].watchdog)
}
