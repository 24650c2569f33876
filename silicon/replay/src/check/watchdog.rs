//! What a capture's times prove about the watchdog.
//!
//! Silicon's count is unknown until a kick, its oscillator is loose, and an input that the capture
//! does not show may hold it. So the model's own timer is never run. This keeps bounds on the count
//! instead, and tells an expiry that may have happened from one that must have.

use regtwin_map::{FieldId, Map, Period, WatchdogSpec, WatchdogStart};
use regtwin_model::tables::Feed;

use super::knowledge::Knowledge;

const MILLISECOND: u64 = 1_000_000;
/// The count when nothing bounds it.
const UNBOUNDED: u64 = u64::MAX;

#[derive(Clone, Copy, PartialEq)]
enum WatchdogState {
    No,
    Maybe,
    Yes,
}

#[derive(Clone)]
pub(super) struct Bounds {
    watchdog: WatchdogSpec,
    /// Whether it was running before any expiry that may have happened.
    running: WatchdogState,
    /// The least and the most that it has counted, in nanoseconds.
    least: u64,
    most: u64,
    /// It may have expired since the last write, and a read has shown its fault since.
    may_have_expired: bool,
    fault_was_seen: bool,
    may_be_faulted: bool,
    must_be_faulted: bool,
    last_time: Option<i64>,
    /// The shortest period that it could have at `last_time`.
    shortest: u64,
}

impl Bounds {
    pub fn unknown(map: &Map) -> Option<Self> {
        let watchdog = map.watchdog.clone()?;
        Some(Self {
            running: match watchdog.start {
                WatchdogStart::PowerOn => WatchdogState::Yes,
                WatchdogStart::Write | WatchdogStart::Kick => WatchdogState::Maybe,
            },
            watchdog,
            least: 0,
            most: UNBOUNDED,
            may_have_expired: false,
            fault_was_seen: false,
            may_be_faulted: true,
            must_be_faulted: false,
            last_time: None,
            shortest: 0,
        })
    }

    /// No host has talked to the chip yet, though nobody knows how long it has had power.
    pub fn untouched(&mut self) {
        if self.watchdog.start != WatchdogStart::PowerOn {
            self.stop();
            self.may_be_faulted = self.watchdog.expired_at_power_on;
        }
    }

    /// Lets time pass, and gives whether it must have expired.
    pub fn pass(&mut self, time: Option<i64>, knowledge: &mut Knowledge) -> bool {
        let elapsed = time
            .zip(self.last_time)
            .map(|(now, then)| now.abs_diff(then));
        self.last_time = time;
        let (shortest, longest) = self.periods(knowledge);
        let (may_count, must_count) = self.gate(knowledge);
        let Some(shortest) = shortest.filter(|_| may_count && self.running != WatchdogState::No)
        else {
            (self.least, self.most) = (0, 0);
            return false;
        };
        self.shortest = shortest;
        // Silicon's period may be a fifth shorter or a quarter longer than the map's.
        self.most = self
            .most
            .saturating_add(elapsed.map_or(UNBOUNDED, |t| t.saturating_add(t / 4)));
        let longest = longest.filter(|_| must_count && self.running == WatchdogState::Yes);
        self.least = match longest.and(elapsed) {
            Some(elapsed) => self.least.saturating_add(elapsed - elapsed / 5),
            None => 0,
        };
        if self.most.saturating_add(MILLISECOND) >= shortest {
            knowledge.doubt();
            self.may_have_expired = true;
            self.may_be_faulted = true;
        }
        if longest.is_none_or(|longest| self.least <= longest + MILLISECOND) {
            return false;
        }
        for domain in 0..knowledge.map.domains.len() {
            if knowledge.map.domains[domain].watchdog {
                knowledge.model.reset_domain(domain);
                knowledge.was_reset(domain);
            }
        }
        let most = self.most;
        self.stop();
        self.must_be_faulted = !self.fault_was_seen;
        if self.running == WatchdogState::Yes {
            self.most = most;
        }
        true
    }

    /// The shortest period that it may have, unless it must be off, and the longest, unless it may be.
    fn periods(&self, knowledge: &Knowledge) -> (Option<u64>, Option<u64>) {
        let range = |millis: &[u32]| {
            let nanos = || millis.iter().map(|&millis| u64::from(millis) * MILLISECOND);
            let longest = nanos().max().filter(|_| !millis.contains(&0));
            (nanos().filter(|&nanos| nanos > 0).min(), longest)
        };
        match &self.watchdog.period {
            Period::Fixed(millis) => range(&[*millis]),
            Period::Field { field, millis } => match knowledge.possible_codes(*field) {
                Some(codes) => range(&codes.map(|c| millis.get(c as usize).copied().unwrap_or(0))),
                None => range(millis),
            },
        }
    }

    /// Whether it may be counting, and whether it must be.
    fn gate(&self, knowledge: &Knowledge) -> (bool, bool) {
        let gates = &self.watchdog.counts_while;
        let codes = || gates.iter().map(|&gate| knowledge.possible_codes(gate));
        let may = gates.is_empty() || codes().any(|codes| codes != Some([0, 0]));
        let must = gates.is_empty() || codes().flatten().any(|codes| !codes.contains(&0));
        let can_be_reset = knowledge.map.domains.iter().any(|domain| domain.hardware);
        (may, must && !can_be_reset)
    }

    /// A data byte was ACKed.
    pub fn data_written(&mut self) {
        if self.may_have_expired && self.running != WatchdogState::No {
            self.least = 0;
            if self.watchdog.start == WatchdogStart::Kick {
                self.running = WatchdogState::Maybe;
            }
        }
        if self.watchdog.start == WatchdogStart::Write {
            self.running = WatchdogState::Yes;
        }
        (self.may_have_expired, self.fault_was_seen) = (false, false);
        if self.watchdog.feed != Feed::Kick {
            (self.least, self.most) = (0, 0);
        }
    }

    /// Its address was ACKed.
    pub fn addressed(&mut self) {
        if self.watchdog.feed == Feed::Access {
            (self.least, self.most) = (0, 0);
        }
    }

    pub fn kick(&mut self) {
        (self.running, self.least, self.most) = (WatchdogState::Yes, 0, 0);
    }

    /// It returns to its power-on state.
    pub fn stop(&mut self) {
        self.kick();
        self.may_be_faulted |= self.watchdog.expired_at_power_on;
        if self.watchdog.start != WatchdogStart::PowerOn {
            self.running = WatchdogState::No;
        }
    }

    /// Whether an expiry between a write at `written_at` and now is too unlikely to excuse anything:
    /// no kick has placed the count, and they are under a thousandth of a period apart.
    pub fn is_far_fetched(&self, written_at: Option<i64>) -> bool {
        let since = self
            .last_time
            .zip(written_at)
            .map(|(now, then)| now.abs_diff(then));
        self.most == UNBOUNDED && since.is_some_and(|since| since < self.shortest / 1000)
    }

    pub fn fault(&self) -> Option<FieldId> {
        self.watchdog.fault
    }

    /// Takes a read of the fault, and gives what it had to be.
    pub fn fault_read(&mut self, is_set: bool) -> Option<bool> {
        let expected =
            (self.must_be_faulted || !self.may_be_faulted).then_some(self.must_be_faulted);
        self.may_be_faulted &= is_set;
        self.must_be_faulted = false;
        self.fault_was_seen |= is_set;
        expected
    }

    /// Something may have cleared the fault without showing it.
    pub fn fault_may_be_cleared(&mut self) {
        self.must_be_faulted = false;
        self.fault_was_seen |= self.may_have_expired;
    }
}
