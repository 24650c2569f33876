//! Time, and the watchdog.

use regtwin_tables::{Bits, Domain, Feed, Reset, Start, Tables};

use super::{Engine, EngineState, Memory, Observer, RegisterCell, RegisterEvent};

const MILLISECOND: u64 = 1_000_000;

impl<M: Memory> EngineState<M> {
    /// When the watchdog will expire if nothing else happens.
    pub fn next_expiry(&self, tables: &Tables<'_>) -> Option<u64> {
        self.now.checked_add(self.until_expiry(tables)?)
    }

    /// How often the watchdog has expired.
    pub fn expiries(&self) -> u64 {
        self.timer.expiries
    }

    /// The period in nanoseconds, if the watchdog is counting.
    fn period(&self, tables: &Tables<'_>) -> Option<u64> {
        let watchdog = tables.watchdog.as_ref()?;
        let is_paused =
            !watchdog.paused_while.is_empty() && self.holds(tables, watchdog.paused_while);
        let code = watchdog.period.map_or(0, |field| self.code(tables, field));
        let millis = *tables.periods.get(code as usize)?;
        let counts = self.timer.started && !self.timer.held && !is_paused && millis > 0;
        counts.then(|| u64::from(millis) * MILLISECOND)
    }

    fn until_expiry(&self, tables: &Tables<'_>) -> Option<u64> {
        let (period, count) = (self.period(tables)?, self.timer.count);
        Some(if count < period {
            period - count
        } else {
            MILLISECOND - count % MILLISECOND
        })
    }
}

impl<'a, M: Memory, O: Observer> Engine<'a, M, O> {
    /// Lets time pass until `end`. An earlier time changes nothing.
    #[inline]
    pub fn advance_to(&mut self, end: u64) {
        if end > self.state.now {
            self.count_to(end);
        }
    }

    #[inline(never)]
    fn count_to(&mut self, end: u64) {
        while let Some(left) = self.state.until_expiry(self.tables) {
            if left > end - self.state.now {
                self.state.timer.count += end - self.state.now;
                break;
            }
            self.state.now += left;
            self.expire();
            // From here on each expiry repeats the last, so only as many are run as the observer wants.
            if let Some(period) = self.state.period(self.tables) {
                let skipped = ((end - self.state.now) / period).saturating_sub(O::EXPIRIES);
                self.state.now += skipped * period;
                self.state.timer.expiries += skipped;
                if skipped > 0 {
                    let events_each = 1 + self.watchdog_domains().count() as u64;
                    self.report(RegisterEvent::Skipped(skipped.saturating_mul(events_each)));
                }
            }
        }
        self.state.now = end;
    }

    /// Keeps the watchdog's count at zero, or lets it go on, as a chip's own modes may.
    pub fn hold_watchdog(&mut self, held: bool) {
        self.state.timer.held = held;
        self.zero_count_if_stopped();
    }

    /// Zeroes the count if the watchdog is not counting. Call it after every change of a register,
    /// since a pause of no duration still zeroes the count.
    #[inline(always)]
    pub(super) fn zero_count_if_stopped(&mut self) {
        if self.state.timer.count != 0 {
            self.reborrow().zero_unless_counting();
        }
    }

    #[inline(never)]
    fn zero_unless_counting(&mut self) {
        if self.state.period(self.tables).is_none() {
            self.state.timer.count = 0;
        }
    }

    fn watchdog_domains(&self) -> impl Iterator<Item = (usize, &'a Domain)> + use<'a, M, O> {
        let domains = self.tables.domains.iter().enumerate();
        domains.filter(|(_, domain)| domain.by_watchdog)
    }

    fn expire(&mut self) {
        self.report(RegisterEvent::Expiry);
        self.state.timer.expiries += 1;
        for (index, domain) in self.watchdog_domains() {
            self.report_undone(domain);
            self.reset_domain(index);
        }
        self.stop_watchdog();
        self.raise_fault();
    }

    fn report_undone(&mut self, domain: &Domain) {
        for &Reset(index, mask) in domain.resets.of(self.tables.resets) {
            let register = &self.tables.registers[index as usize];
            for element in 0..register.count {
                let cell = RegisterCell {
                    register: index as usize,
                    element,
                };
                let away = self.state.stored(self.tables, cell) ^ register.reset;
                let bits = away & mask & register.stored;
                if bits != 0 {
                    self.report(RegisterEvent::Undone { cell, bits });
                }
            }
        }
    }

    /// Returns the watchdog to its power-on state.
    pub(super) fn stop_watchdog(&mut self) {
        let Some(watchdog) = &self.tables.watchdog else {
            return;
        };
        self.state.timer.started = watchdog.start == Start::PowerOn;
        self.state.timer.count = 0;
        if watchdog.faulted_at_power_on {
            self.raise_fault();
        } else {
            self.end_fault();
        }
    }

    pub(super) fn kick(&mut self) {
        (self.state.timer.started, self.state.timer.count) = (true, 0);
        self.report(RegisterEvent::Kick);
    }

    #[inline(always)]
    pub(super) fn address_was_acked(&mut self) {
        if self
            .tables
            .watchdog
            .as_ref()
            .is_some_and(|w| w.feed == Feed::Access)
        {
            self.state.timer.count = 0;
        }
    }

    #[inline(always)]
    pub(super) fn data_was_acked(&mut self) {
        let Some(watchdog) = &self.tables.watchdog else {
            return;
        };
        if self.state.timer.faulted {
            self.reborrow().end_fault();
        }
        self.state.timer.started |= watchdog.start == Start::Write;
        if watchdog.feed != Feed::Kick {
            self.state.timer.count = 0;
        }
    }

    fn raise_fault(&mut self) {
        self.set_fault_condition(true);
        if let Some(Bits(register, mask)) = self.tables.watchdog.as_ref().and_then(|w| w.fault) {
            self.load(RegisterCell::of(register as usize), mask, mask);
        }
    }

    pub(super) fn end_fault(&mut self) {
        self.set_fault_condition(false);
    }

    /// Records whether the watchdog is in fault, and shows that in its `status` field and at the
    /// input of its latched `fault` field.
    fn set_fault_condition(&mut self, faulted: bool) {
        self.state.timer.faulted = faulted;
        let Some(watchdog) = &self.tables.watchdog else {
            return;
        };
        for Bits(index, mask) in [watchdog.fault, watchdog.status].into_iter().flatten() {
            let register = &self.tables.registers[index as usize];
            let (word, level) = (register.word_of(0), if faulted { mask } else { 0 });
            self.state
                .set_side_bits(word, register.conditions_at, mask & register.latched, level);
            self.state.set_bits(word, mask & register.live, level);
        }
    }
}
