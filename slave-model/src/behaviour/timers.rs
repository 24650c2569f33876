//! The timers and counters of a behaviour.

use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TimerKind {
    Once,
    Repeating,
    /// Time jumps over its periods, and one trigger reports them all.
    Counter,
}

#[derive(Clone, Debug)]
struct BehaviourTimer {
    name: Arc<str>,
    kind: TimerKind,
    period: u64,
    /// `None` if it lies beyond the end of the clock.
    due: Option<u64>,
}

#[derive(Clone, Debug, Default)]
pub struct Timers(Vec<BehaviourTimer>);

impl Timers {
    /// A period is at least 1 ns, so that a timer that restarts itself lets time pass.
    pub fn start(&mut self, name: &str, kind: TimerKind, now: u64, period: u64) {
        self.stop(name);
        let period = period.max(1);
        self.0.push(BehaviourTimer {
            name: name.into(),
            kind,
            period,
            due: now.checked_add(period),
        });
    }

    pub fn stop(&mut self, name: &str) {
        self.0.retain(|timer| &*timer.name != name);
    }

    /// The time to the end of the running period, even if a counter has unreported periods.
    pub fn left(&self, name: &str, now: u64) -> Option<u64> {
        let timer = self.0.iter().find(|timer| &*timer.name == name)?;
        Some(match now.checked_sub(timer.due?) {
            Some(late) if timer.kind == TimerKind::Counter => timer.period - late % timer.period,
            _ => timer.due?.saturating_sub(now),
        })
    }

    /// When the next timer is due; with `counters`, when the next period of a counter ends.
    pub fn next(&self, counters: bool) -> Option<u64> {
        let timers = self.0.iter();
        let chosen = timers.filter(|timer| (timer.kind == TimerKind::Counter) == counters);
        chosen.filter_map(|timer| timer.due).min()
    }

    /// The name of the earliest timer that is due by `now`. A repeating timer starts again.
    pub fn take_timer(&mut self, now: u64) -> Option<Arc<str>> {
        let (due, index) = self.earliest_due(now, false)?;
        let timer = &mut self.0[index];
        if timer.kind == TimerKind::Once {
            return Some(self.0.remove(index).name);
        }
        timer.due = due.checked_add(timer.period);
        Some(timer.name.clone())
    }

    /// The name of a counter with unreported periods by `now`, and their number.
    pub fn take_counter(&mut self, now: u64) -> Option<(Arc<str>, u64)> {
        let (due, index) = self.earliest_due(now, true)?;
        let counter = &mut self.0[index];
        let periods = (now - due) / counter.period + 1;
        counter.due = (counter.period.checked_mul(periods)).and_then(|span| due.checked_add(span));
        Some((counter.name.clone(), periods))
    }

    /// The time and the index of the earliest counter, or else timer, that is due by `now`.
    fn earliest_due(&self, now: u64, counters: bool) -> Option<(u64, usize)> {
        let timers = self.0.iter().enumerate();
        let chosen = timers.filter(|(_, timer)| (timer.kind == TimerKind::Counter) == counters);
        let times = chosen.filter_map(|(index, timer)| Some((timer.due?, index)));
        times.filter(|&(due, _)| due <= now).min()
    }
}
