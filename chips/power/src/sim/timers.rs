//! Timers and deglitch filters. The engine owns the counts, so it can jump over them.

use std::time::Duration;

use regtwin_model::nanos;

use crate::point::OperatingPoint;
use crate::setup::Setup;

/// How fast a timer counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rate(u64);

impl Rate {
    /// Keeps its count.
    pub const HOLD: Self = Self(0);
    /// Takes twice as long.
    pub const HALF: Self = Self(1);
    /// Real time.
    pub const NORMAL: Self = Self::times(1);

    /// A multiple of real time.
    pub const fn times(factor: u8) -> Self {
        Self(2 * factor as u64)
    }
}

/// A timer in use. Counts are in half nanoseconds, which keeps every rate exact.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ChargerTimer {
    pub name: &'static str,
    pub count: u64,
    pub limit: u64,
    pub rate: Rate,
    /// Tells a timer that has kept running from one that has been started again.
    pub started: u64,
}

impl ChargerTimer {
    pub fn run(&mut self, ns: u64) {
        self.count = self.count.saturating_add(ns.saturating_mul(self.rate.0));
    }

    /// The nanoseconds until it expires, if it is going to.
    pub fn remaining(&self) -> Option<u64> {
        (self.count < self.limit && self.rate != Rate::HOLD)
            .then(|| (self.limit - self.count).div_ceil(self.rate.0))
    }
}

/// What [`ChargerLogic::react`](crate::engine::ChargerLogic::react) sees, and its timers.
///
/// Timers go by name. One exists for as long as every `react` asks for it: leave it out once, and
/// it starts from zero the next time.
pub struct Context<'a> {
    /// The bench.
    pub setup: &'a Setup,
    /// The operating point of the state that `react` was called in.
    pub point: &'a OperatingPoint,
    pub(super) now: u64,
    pub(super) before: &'a [ChargerTimer],
    pub(super) timers: Vec<ChargerTimer>,
    pub(super) notes: Vec<&'static str>,
}

impl Context<'_> {
    /// Keeps a timer counting at `rate`, and tells whether it has reached `limit`.
    ///
    /// A new rate or limit applies to the running count.
    pub fn timer(&mut self, name: &'static str, rate: Rate, limit: Duration) -> bool {
        let running = self.before.iter().find(|timer| timer.name == name);
        let (count, started) = running.map_or((0, self.now), |t| (t.count, t.started));
        let limit = nanos(limit).saturating_mul(Rate::NORMAL.0);
        self.restart(name);
        self.timers.push(ChargerTimer {
            name,
            count,
            limit,
            rate,
            started,
        });
        count >= limit
    }

    /// Undoes this `react`'s request for a timer, so that it starts from zero the next time.
    pub fn restart(&mut self, name: &'static str) {
        self.timers.retain(|timer| timer.name != name);
    }

    /// Whether `condition` holds and has held without a break for `time`.
    pub fn after(&mut self, name: &'static str, condition: bool, time: Duration) -> bool {
        condition && (time.is_zero() || self.timer(name, Rate::NORMAL, time))
    }

    /// Makes `state` follow `input`, once that has lasted: `[to turn true, to turn false]`.
    pub fn deglitch(
        &mut self,
        name: &'static str,
        state: &mut bool,
        input: bool,
        times: [Duration; 2],
    ) {
        if self.after(name, input != *state, times[usize::from(*state)]) {
            *state = input;
            self.restart(name);
        }
    }

    /// Puts a line in the log. Call it along with a change of state. States and pins log themselves.
    pub fn note(&mut self, text: &'static str) {
        self.notes.push(text);
    }
}
