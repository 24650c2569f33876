//! Virtual time.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::task::Waker;
use std::time::Duration;

use crate::sleep::{Sleep, Sleepers};
use crate::time_source::TimeSource;

/// A duration in nanoseconds, saturating at about 584 years.
pub fn nanos(duration: Duration) -> u64 {
    u64::try_from(duration.as_nanos()).unwrap_or(u64::MAX)
}

/// A virtual clock, and the `DelayNs` (blocking and async) that advances it. Clones share one time.
///
/// Nothing sleeps. Devices catch up with the clock whenever something looks at them.
#[derive(Clone, Debug, Default)]
pub struct Clock(Arc<ClockState>);

#[derive(Debug, Default)]
struct ClockState {
    now: AtomicU64,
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

    /// The same in nanoseconds.
    #[inline]
    pub fn now_ns(&self) -> u64 {
        if let Some(source) = self.source() {
            self.catch_up(source);
        }
        self.0.now.load(Relaxed)
    }

    /// The same, unless it follows another clock.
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
        source.catch_up(|time| self.add(time));
        source.wake_all();
    }

    /// If it follows a runtime, wakes the task when something next uses a chip on this clock.
    pub(crate) fn wake_on_use(&self, waker: &Waker) {
        if let Some(source) = self.source() {
            source.wake_on_use(waker);
        }
    }

    /// Wakes those tasks.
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
        let later = |now: u64| Some(now.saturating_add(nanos(by)));
        _ = self.0.now.fetch_update(Relaxed, Relaxed, later);
    }

    /// Moves time forward to `ns`, unless it is already later.
    pub fn advance_to(&self, ns: u64) {
        if ns > self.now_ns() {
            self.0.now.fetch_max(ns, Relaxed);
            self.report_use();
        }
    }

    /// A future that ends at time `ns`.
    ///
    /// Once no task has anything else to do, time jumps to the earliest deadline that is awaited
    /// on this clock. [`block_on`](crate::block_on) knows when that is. On other executors the
    /// sleep first gives way to the other tasks, once for each microsecond of the jump, at least
    /// 16 and at most 1,024 times.
    pub fn sleep_until(&self, ns: u64) -> Sleep {
        Sleep::new(self.clone(), ns)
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

impl Clock {
    fn sleep(&self, count: u32, unit_ns: u64) -> Sleep {
        self.sleep_until(self.now_ns().saturating_add(u64::from(count) * unit_ns))
    }
}

impl embedded_hal_async::delay::DelayNs for Clock {
    async fn delay_ns(&mut self, ns: u32) {
        self.sleep(ns, 1).await;
    }

    async fn delay_us(&mut self, us: u32) {
        self.sleep(us, 1_000).await;
    }

    async fn delay_ms(&mut self, ms: u32) {
        self.sleep(ms, 1_000_000).await;
    }
}
