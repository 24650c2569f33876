//! Virtual time.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError, Weak};
use std::task::Waker;
use std::time::Duration;

use crate::schedule::{EventSource, Schedule};
use crate::sleepers::Sleepers;
use crate::time_source::TimeSource;

/// So many events in a row with no time between them are taken for an endless loop.
const MOST_EVENTS_AT_ONE_TIME: u32 = 100_000;

/// A duration in nanoseconds, saturating at about 584 years.
pub fn nanos(duration: Duration) -> u64 {
    u64::try_from(duration.as_nanos()).unwrap_or(u64::MAX)
}

/// A virtual clock, and the `DelayNs` (blocking and async) that advances it. Clones share one time.
///
/// Nothing sleeps. As time moves, the timers of all behaviours run in time order. Everything else
/// catches up with the clock when something looks at it.
#[derive(Clone, Debug, Default)]
pub struct Clock(Arc<ClockState>);

#[derive(Debug, Default)]
struct ClockState {
    now: AtomicU64,
    /// Where the latest `advance` ends, so that the waits of several threads add up.
    wait_end: AtomicU64,
    schedule: Schedule,
    sleepers: Mutex<Sleepers>,
    source: OnceLock<TimeSource>,
}

impl Clock {
    /// A clock at time zero.
    pub fn new() -> Self {
        Self::default()
    }

    /// The time since the clock was made.
    pub fn now(&self) -> Duration {
        Duration::from_nanos(self.now_ns())
    }

    /// The time since the clock was made, in nanoseconds.
    #[inline]
    pub fn now_ns(&self) -> u64 {
        if let Some(source) = self.source() {
            self.catch_up(source);
        }
        self.reached_ns()
    }

    /// The time without a look at a followed runtime. It runs no event, so a locked chip may ask.
    #[inline]
    pub(crate) fn reached_ns(&self) -> u64 {
        self.0.now.load(Relaxed)
    }

    /// The time in nanoseconds, or `None` if the clock follows a runtime.
    #[inline]
    pub(crate) fn own_ns(&self) -> Option<u64> {
        self.source().is_none().then(|| self.0.now.load(Relaxed))
    }

    /// Makes it follow the clock of an async runtime, so that firmware which sleeps on that clock
    /// ages the twins. `now` gives the runtime's time since any fixed moment, and `sleep` sleeps on
    /// it. Async delays and waits for a pin then sleep on the runtime too. [`advance`](Self::advance)
    /// and blocking delays still add to this clock alone.
    ///
    /// # Panics
    /// If it follows one already.
    #[track_caller]
    pub fn follow<F: Future<Output = ()> + Send + 'static>(
        &self,
        now: impl Fn() -> Duration + Send + Sync + 'static,
        sleep: impl Fn(Duration) -> F + Send + Sync + 'static,
    ) {
        let is_first = self.0.source.set(TimeSource::new(now, sleep)).is_ok();
        assert!(is_first, "the clock already follows another");
    }

    #[inline]
    pub(crate) fn source(&self) -> Option<&TimeSource> {
        self.0.source.get()
    }

    #[cold]
    fn catch_up(&self, source: &TimeSource) {
        // Time stands still during an event.
        if !self.schedule().is_in_event() {
            self.add(source.take_elapsed());
        }
        source.wake_all();
    }

    /// If it follows a runtime, wakes the task when something next uses a chip on this clock.
    pub(crate) fn wake_on_use(&self, waker: &Waker) {
        if let Some(source) = self.source() {
            source.wake_on_use(waker);
        }
    }

    /// Wakes the tasks that have called [`wake_on_use`](Self::wake_on_use).
    #[inline]
    pub(crate) fn report_use(&self) {
        if let Some(source) = self.source() {
            source.wake_all();
        }
    }

    /// Moves time forward.
    pub fn advance(&self, by: Duration) {
        self.add(by);
        self.report_use();
    }

    fn add(&self, by: Duration) {
        let later = |time: u64| time.saturating_add(nanos(by));
        if !self.can_run_events() {
            _ = (self.0.now).fetch_update(Relaxed, Relaxed, |now| Some(later(now)));
            return;
        }
        let mut end = 0;
        _ = self.0.wait_end.fetch_update(Relaxed, Relaxed, |latest| {
            end = later(latest.max(self.reached_ns()));
            Some(end)
        });
        self.run_until(end);
    }

    /// Moves time forward to `ns`, unless it is already later.
    pub fn advance_to(&self, ns: u64) {
        if ns > self.now_ns() {
            self.run_until(ns);
            self.report_use();
        }
    }

    /// Makes the clock stop at the events of `source`, for as long as that exists.
    #[doc(hidden)]
    pub fn add_event_source(&self, source: Weak<dyn EventSource>) {
        self.schedule().add(source);
    }

    /// Runs the events that are due, and gives the time of the next one. An event may change any
    /// chip, so whoever waits for a change must look again then. The caller holds no chip's lock.
    #[doc(hidden)]
    pub fn settle(&self) -> Option<u64> {
        self.run_until(self.now_ns())
    }

    /// Runs the events up to and at `end` in time order, and gives the time of the first after it.
    fn run_until(&self, end: u64) -> Option<u64> {
        let (mut latest, mut at_one_time) = (0, 0);
        let next = loop {
            let earliest = self.can_run_events().then(|| self.schedule().earliest());
            match earliest.flatten() {
                Some((time, source)) if time <= end => {
                    self.0.now.fetch_max(time, Relaxed);
                    at_one_time = if time > latest { 0 } else { at_one_time + 1 };
                    latest = latest.max(time);
                    assert!(
                        at_one_time < MOST_EVENTS_AT_ONE_TIME,
                        "behaviours trigger each other without end at {time} ns; delay one with a timer"
                    );
                    source.run_due_events();
                }
                later => break later.map(|(time, _)| time),
            }
        };
        self.0.now.fetch_max(end, Relaxed);
        next
    }

    fn can_run_events(&self) -> bool {
        self.schedule().source_count() > 0 && !self.schedule().is_in_event()
    }

    /// Whether an event of one chip may fall while another chip holds SCL low, and look at that chip.
    #[inline]
    pub(crate) fn has_several_event_sources(&self) -> bool {
        self.schedule().source_count() > 1
    }

    #[inline]
    pub(crate) fn schedule(&self) -> &Schedule {
        &self.0.schedule
    }

    pub(crate) fn sleepers(&self) -> MutexGuard<'_, Sleepers> {
        let sleepers = self.0.sleepers.lock();
        sleepers.unwrap_or_else(PoisonError::into_inner)
    }
}

impl embedded_hal::delay::DelayNs for Clock {
    fn delay_ns(&mut self, ns: u32) {
        self.advance(Duration::from_nanos(ns.into()));
    }

    fn delay_us(&mut self, us: u32) {
        self.advance(Duration::from_micros(us.into()));
    }

    fn delay_ms(&mut self, ms: u32) {
        self.advance(Duration::from_millis(ms.into()));
    }
}
