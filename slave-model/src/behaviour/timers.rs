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

    /// A counter whose periods are not yet reported is in the next one already.
    pub fn left(&self, name: &str, now: u64) -> Option<u64> {
        let timer = self.0.iter().find(|timer| &*timer.name == name)?;
        Some(match now.checked_sub(timer.due?) {
            Some(late) if timer.kind == TimerKind::Counter => timer.period - late % timer.period,
            _ => timer.due?.saturating_sub(now),
        })
    }

    /// When the next timer is due, or else the next period of a counter ends.
    pub fn next(&self, counters: bool) -> Option<u64> {
        let timers = self.0.iter();
        let chosen = timers.filter(|timer| (timer.kind == TimerKind::Counter) == counters);
        chosen.filter_map(|timer| timer.due).min()
    }

    /// One that is due by `now`, with the number of periods if it is a counter. Counters come
    /// first, so that a timer finds them up to date.
    pub fn take(&mut self, now: u64) -> Option<(Arc<str>, Option<u64>)> {
        let timers = self.0.iter().enumerate();
        let order = timers.filter_map(|(at, t)| Some((t.kind != TimerKind::Counter, t.due?, at)));
        let (_, due, index) = order.filter(|&(_, due, _)| due <= now).min()?;
        let timer = &mut self.0[index];
        let periods = match timer.kind {
            TimerKind::Once => return Some((self.0.remove(index).name, None)),
            TimerKind::Repeating => None,
            TimerKind::Counter => Some((now - due) / timer.period + 1),
        };
        let span = timer.period.checked_mul(periods.unwrap_or(1));
        timer.due = span.and_then(|span| due.checked_add(span));
        Some((timer.name.clone(), periods))
    }
}
