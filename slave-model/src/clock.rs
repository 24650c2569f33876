//! Virtual time.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::sleep::{Sleep, Sleepers};

/// A duration in nanoseconds, saturating at about 584 years.
pub fn nanos(duration: Duration) -> u64 {
    u64::try_from(duration.as_nanos()).unwrap_or(u64::MAX)
}

/// A virtual clock, and the `DelayNs` (blocking and async) that advances it. Clones share one time.
///
/// Nothing sleeps. Devices catch up with the clock whenever something looks at them.
#[derive(Clone, Debug, Default)]
pub struct Clock(Arc<State>);

#[derive(Debug, Default)]
struct State {
    now: AtomicU64,
    sleepers: Mutex<Sleepers>,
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
        self.0.now.load(Relaxed)
    }

    /// Moves time forward.
    pub fn advance(&self, by: Duration) {
        let later = |now: u64| Some(now.saturating_add(nanos(by)));
        _ = self.0.now.fetch_update(Relaxed, Relaxed, later);
    }

    /// Moves time forward to `ns`, unless it is already later.
    pub fn advance_to(&self, ns: u64) {
        if ns > self.now_ns() {
            self.0.now.fetch_max(ns, Relaxed);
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
