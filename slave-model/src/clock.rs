//! Virtual time.

use std::cell::{Cell, RefCell};
use std::pin::{Pin, pin};
use std::rc::Rc;
use std::task::{Context, Poll, Waker};
use std::time::Duration;

/// A duration in nanoseconds, saturating at about 584 years.
pub fn nanos(duration: Duration) -> u64 {
    u64::try_from(duration.as_nanos()).unwrap_or(u64::MAX)
}

/// A virtual clock, and the `DelayNs` (blocking and async) that advances it. Clones share one time.
///
/// Nothing sleeps. Devices catch up with the clock whenever something looks at them.
#[derive(Clone, Debug, Default)]
pub struct Clock(Rc<State>);

#[derive(Debug, Default)]
struct State {
    now: Cell<u64>,
    /// The deadlines of the [`Sleep`]s that are being awaited.
    deadlines: RefCell<Vec<u64>>,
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
        self.0.now.get()
    }

    /// Moves time forward.
    pub fn advance(&self, by: Duration) {
        self.advance_to(self.now_ns().saturating_add(nanos(by)));
    }

    /// Moves time forward to `ns`, unless it is already later.
    pub fn advance_to(&self, ns: u64) {
        self.0.now.set(self.now_ns().max(ns));
    }

    /// A future that ends at time `ns`.
    ///
    /// Of all that are being awaited on this clock, the earliest moves time to its deadline. So
    /// `select` and `join` behave as they would in real time, on any executor.
    pub fn sleep_until(&self, ns: u64) -> Sleep {
        Sleep {
            clock: self.clone(),
            deadline: ns,
            listed: false,
        }
    }
}

/// The future of [`Clock::sleep_until`].
#[derive(Debug)]
#[must_use = "time passes only while a Sleep is awaited"]
pub struct Sleep {
    clock: Clock,
    deadline: u64,
    listed: bool,
}

impl Future for Sleep {
    type Output = ();

    fn poll(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<()> {
        let deadline = self.deadline;
        if self.clock.now_ns() >= deadline {
            return Poll::Ready(());
        }
        if !self.listed {
            // Yield once, so that the other branches can list their deadlines too.
            self.clock.0.deadlines.borrow_mut().push(deadline);
            self.listed = true;
        } else if self
            .clock
            .0
            .deadlines
            .borrow()
            .iter()
            .all(|&other| other >= deadline || other <= self.clock.now_ns())
        {
            self.clock.advance_to(deadline);
            return Poll::Ready(());
        }
        context.waker().wake_by_ref();
        Poll::Pending
    }
}

impl Drop for Sleep {
    fn drop(&mut self) {
        let mut deadlines = self.clock.0.deadlines.borrow_mut();
        let place = deadlines.iter().position(|&other| other == self.deadline);
        if let Some(place) = place.filter(|_| self.listed) {
            deadlines.swap_remove(place);
        }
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

/// Runs a future that waits only on virtual things: buses, clocks and pins.
pub fn block_on<T>(future: impl Future<Output = T>) -> T {
    let mut future = pin!(future);
    let mut context = Context::from_waker(Waker::noop());
    loop {
        if let Poll::Ready(value) = future.as_mut().poll(&mut context) {
            return value;
        }
    }
}
