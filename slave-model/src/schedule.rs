//! The order of events on one clock.
//!
//! Whatever can see or change another chip is an [`EventSource`]. The clock stops at each event of
//! each source, earliest first, and runs it while no other chip is locked. All else catches up when
//! it is looked at, and so is seen as it is at the time of the event.
//!
//! The clock asks the sources again after each event, so they need not report changes of plan.

use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Weak};

use crate::Shared;

/// Something that acts by itself at times that it knows, and whose actions may involve other chips.
pub trait EventSource: Send + Sync {
    /// The time of the source's next event, in nanoseconds. A past time means at once.
    fn next_event(&self) -> Option<u64>;

    /// Runs the source's events that are due at the time on the clock.
    fn run_due_events(&self);
}

thread_local! {
    /// The address of the schedule whose event this thread is running, or 0.
    static RUNNING: Cell<usize> = const { Cell::new(0) };
}

/// The event sources of one clock, in the order in which they were added.
#[derive(Debug, Default)]
pub(crate) struct Schedule {
    sources: Shared<Arc<[Weak<dyn EventSource>]>>,
    /// The length of `sources`, to be read without the lock.
    count: AtomicUsize,
}

impl Schedule {
    pub fn add(&self, source: Weak<dyn EventSource>) {
        let mut sources = self.sources.lock();
        let alive = sources.iter().filter(|source| source.strong_count() > 0);
        *sources = alive.cloned().chain([source]).collect();
        self.count.store(sources.len(), Relaxed);
    }

    #[inline]
    pub fn source_count(&self) -> usize {
        self.count.load(Relaxed)
    }

    /// The earliest event and its source. Of equal times, the source that was added first wins.
    pub fn earliest(&self) -> Option<(u64, Arc<dyn EventSource>)> {
        let sources = self.sources.lock().clone();
        let alive = sources.iter().filter_map(Weak::upgrade);
        let events = alive.filter_map(|source| Some((source.next_event()?, source)));
        events.min_by_key(|&(time, _)| time)
    }

    /// Calls `event`. No other event of this schedule starts on this thread until it returns.
    #[inline]
    pub fn run_as_event(&self, event: impl FnOnce()) {
        struct Restore(usize);

        impl Drop for Restore {
            #[inline]
            fn drop(&mut self) {
                RUNNING.set(self.0);
            }
        }

        let _restore = Restore(RUNNING.replace(std::ptr::from_ref(self).addr()));
        event();
    }

    /// Whether the caller is inside [`run_as_event`](Self::run_as_event).
    pub fn is_in_event(&self) -> bool {
        RUNNING.get() == std::ptr::from_ref(self).addr()
    }
}
