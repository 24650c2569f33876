//! The clock of an async runtime, which a virtual clock follows.
//!
//! Such a runtime moves its time on only while every task sleeps, so a task that waits for a pin
//! cannot keep polling. Instead it is woken whenever something else reads the virtual clock, which
//! everything that uses a chip does.

use std::cell::Cell;
use std::fmt;
use std::pin::Pin;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::task::Waker;
use std::time::Duration;

pub(crate) type RuntimeSleep = Pin<Box<dyn Future<Output = ()> + Send>>;

thread_local! {
    /// A waiting task is reading the clock. If that woke other tasks, none would ever sleep.
    static ONLY_LOOKING: Cell<bool> = const { Cell::new(false) };
}

pub(crate) fn only_looking<T>(look: impl FnOnce() -> T) -> T {
    struct Restore(bool);

    impl Drop for Restore {
        fn drop(&mut self) {
            ONLY_LOOKING.set(self.0);
        }
    }

    let _restore = Restore(ONLY_LOOKING.replace(true));
    look()
}

pub(crate) struct TimeSource {
    now: Box<dyn Fn() -> Duration + Send + Sync>,
    pub sleep: Box<dyn Fn(Duration) -> RuntimeSleep + Send + Sync>,
    /// The runtime's time at the last `take_elapsed`.
    seen: Mutex<Duration>,
    waiting: Mutex<Vec<Waker>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl TimeSource {
    pub fn new<F: Future<Output = ()> + Send + 'static>(
        now: impl Fn() -> Duration + Send + Sync + 'static,
        sleep: impl Fn(Duration) -> F + Send + Sync + 'static,
    ) -> Self {
        Self {
            seen: Mutex::new(now()),
            now: Box::new(now),
            sleep: Box::new(move |time| Box::pin(sleep(time))),
            waiting: Mutex::default(),
        }
    }

    /// The runtime's time since the last call.
    pub fn take_elapsed(&self) -> Duration {
        let mut seen = lock(&self.seen);
        let now = (self.now)().max(*seen);
        now - std::mem::replace(&mut *seen, now)
    }

    pub fn wake_on_use(&self, waker: &Waker) {
        let mut waiting = lock(&self.waiting);
        if !waiting.iter().any(|other| other.will_wake(waker)) {
            waiting.push(waker.clone());
        }
    }

    pub fn wake_all(&self) {
        if !ONLY_LOOKING.get() {
            let waiting = std::mem::take(&mut *lock(&self.waiting));
            waiting.into_iter().for_each(Waker::wake);
        }
    }
}

impl fmt::Debug for TimeSource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TimeSource").finish_non_exhaustive()
    }
}
