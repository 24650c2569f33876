//! Waiting for virtual time in async code.
//!
//! Time may jump only when no task can get on without it, or a timeout would fire early. Executors
//! do not tell when that is, so a sleep keeps yielding until nothing has happened for a while.

use std::cell::Cell;
use std::fmt;
use std::pin::{Pin, pin};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::task::{Context, Poll, Wake, Waker};
use std::time::Duration;

use crate::Clock;
use crate::time_source::{RuntimeSleep, only_looking};

/// A sleep yields once for each such span of its jump in time: about one task switch on a chip.
const NS_PER_YIELD: u64 = 1_000;
const FEWEST_YIELDS: u64 = 16;
const MOST_YIELDS: u64 = 1_024;

/// What a byte would take at 1 MHz. Traffic that takes no time holds a timeout off for no longer
/// than the fastest real bus could.
const NS_PER_FREE_BYTE: u64 = 9_000;

thread_local! {
    /// A sleep is waking its task only to be polled again.
    static YIELDING: Cell<bool> = const { Cell::new(false) };
    /// In the last poll of [`block_on`], only yielding sleeps woke the task.
    static IDLE: Cell<bool> = const { Cell::new(false) };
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

impl Clock {
    /// A future that ends at time `ns`.
    ///
    /// Once no task has anything else to do, time jumps to the earliest deadline that is awaited
    /// on this clock. [`block_on`](crate::block_on) knows when that is. On other executors the
    /// sleep first gives way to the other tasks, once for each microsecond of the jump, at least
    /// 16 and at most 1,024 times.
    pub fn sleep_until(&self, ns: u64) -> Sleep {
        Sleep::new(self.clone(), ns)
    }

    fn sleep(&self, count: u32, unit_ns: u64) -> Sleep {
        self.sleep_until(self.now_ns().saturating_add(u64::from(count) * unit_ns))
    }

    /// Accounts for an async transaction that takes no time, so that a loop of them cannot keep a
    /// timeout from ever firing.
    pub(crate) fn count_free_bytes(&self, bytes: u64) {
        let (now, mut sleepers) = (self.now_ns(), self.sleepers());
        sleepers.activity += 1;
        let Some(next) = sleepers.earliest_after(now) else {
            sleepers.free_traffic_until = now;
            return;
        };
        let from = sleepers.free_traffic_until.max(now);
        sleepers.free_traffic_until = from.saturating_add(bytes * NS_PER_FREE_BYTE);
        if sleepers.free_traffic_until >= next {
            sleepers.free_traffic_until = next;
            drop(sleepers);
            self.advance_to(next);
        }
    }
}

/// The future of [`Clock::sleep_until`].
#[must_use = "time passes only while a Sleep is awaited"]
pub struct Sleep {
    clock: Clock,
    deadline: u64,
    /// The time and the activity at the last poll. `None` until the deadline is listed.
    seen: Option<(u64, u64)>,
    /// Polls since the time or the activity changed.
    yields: u64,
    /// The sleep on the runtime that the clock follows.
    on_runtime: Option<RuntimeSleep>,
}

impl fmt::Debug for Sleep {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Sleep").field(&self.deadline).finish()
    }
}

impl Sleep {
    fn new(clock: Clock, deadline: u64) -> Self {
        Self {
            clock,
            deadline,
            seen: None,
            yields: 0,
            on_runtime: None,
        }
    }

    /// Moves time on if the tasks have settled. Gives whether nothing at all has changed.
    fn wait(&mut self, now: u64) -> bool {
        let mut sleepers = self.clock.sleepers();
        if self.seen.is_none() {
            if sleepers.earliest_after(now).is_none() {
                sleepers.free_traffic_until = now;
            }
            sleepers.deadlines.push(self.deadline);
            sleepers.activity += 1;
        }
        let state = (now, sleepers.activity);
        if self.seen.replace(state) != Some(state) {
            self.yields = 0;
            return false;
        }
        self.yields += 1;
        // The earliest deadline may be one that is kept but not polled.
        let next = sleepers.earliest_after(now).unwrap_or(self.deadline);
        let enough = ((next - now) / NS_PER_YIELD).clamp(FEWEST_YIELDS, MOST_YIELDS);
        let settled = IDLE.take() || self.yields >= enough;
        drop(sleepers);
        if settled {
            self.clock.advance_to(next);
        }
        !settled
    }
}

impl Future for Sleep {
    type Output = ();

    fn poll(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<()> {
        self.clock.wake_on_use(context.waker());
        let now = only_looking(|| self.clock.now_ns());
        if now >= self.deadline {
            IDLE.set(false);
            return Poll::Ready(());
        }
        if let Some(source) = self.clock.source() {
            // Made again at each poll, because the clock may have been advanced.
            let sleep = (source.sleep)(Duration::from_nanos(self.deadline - now));
            let sleep = self.on_runtime.insert(sleep);
            if sleep.as_mut().poll(context).is_ready() {
                context.waker().wake_by_ref();
            }
            return Poll::Pending;
        }
        YIELDING.set(self.wait(now));
        context.waker().wake_by_ref();
        YIELDING.set(false);
        Poll::Pending
    }
}

impl Drop for Sleep {
    fn drop(&mut self) {
        if self.seen.is_some() {
            let deadlines = &mut self.clock.sleepers().deadlines;
            if let Some(place) = deadlines.iter().position(|&other| other == self.deadline) {
                deadlines.swap_remove(place);
            }
        }
    }
}

/// Lets the other tasks run once.
pub(crate) async fn yield_once() {
    let mut yielded = false;
    let poll = |context: &mut Context<'_>| {
        if std::mem::replace(&mut yielded, true) {
            return Poll::Ready(());
        }
        context.waker().wake_by_ref();
        Poll::Pending
    };
    std::future::poll_fn(poll).await;
}

/// Whether anything but a yielding sleep has woken the task.
struct Woken(AtomicBool);

impl Wake for Woken {
    fn wake(self: Arc<Self>) {
        self.wake_by_ref();
    }

    fn wake_by_ref(self: &Arc<Self>) {
        if !YIELDING.get() {
            self.0.store(true, Relaxed);
        }
    }
}

/// Runs a future that waits only on virtual things: buses, clocks and pins.
pub fn block_on<T>(future: impl Future<Output = T>) -> T {
    let mut future = pin!(future);
    let woken = Arc::new(Woken(AtomicBool::new(true)));
    let waker = Waker::from(woken.clone());
    loop {
        IDLE.set(!woken.0.swap(false, Relaxed));
        let poll = future.as_mut().poll(&mut Context::from_waker(&waker));
        IDLE.set(false);
        if let Poll::Ready(value) = poll {
            return value;
        }
    }
}
