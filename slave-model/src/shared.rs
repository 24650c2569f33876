//! A value that several handles and threads hold.

use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use spin::mutex::{SpinMutex, SpinMutexGuard};

/// A lock for short holds, which costs half of a `Mutex`. Locking it twice on one thread panics, as
/// a `RefCell` does, where a `Mutex` would hang; a panic does not poison it.
#[derive(Debug, Default)]
pub struct Shared<T: ?Sized> {
    /// The thread that holds it, or 0.
    holder: AtomicUsize,
    value: SpinMutex<T>,
}

/// The value of a [`Shared`], while it is locked.
pub struct Guard<'a, T: ?Sized> {
    holder: &'a AtomicUsize,
    value: SpinMutexGuard<'a, T>,
}

/// A number that no other running thread has.
#[inline]
fn this_thread() -> usize {
    thread_local!(static MARK: u8 = const { 0 });
    MARK.with(|mark| std::ptr::from_ref(mark).addr())
}

impl<T> Shared<T> {
    /// An unlocked value.
    pub fn new(value: T) -> Self {
        Self {
            holder: AtomicUsize::new(0),
            value: SpinMutex::new(value),
        }
    }
}

impl<T: ?Sized> Shared<T> {
    /// Waits until no other thread holds it.
    ///
    /// # Panics
    /// If this thread holds it.
    #[inline]
    pub fn lock(&self) -> Guard<'_, T> {
        self.guard(self.value.try_lock().unwrap_or_else(|| self.wait()))
    }

    /// Waits until no other thread holds it, or gives `None` if this thread does.
    pub(crate) fn lock_unless_held_here(&self) -> Option<Guard<'_, T>> {
        (self.holder.load(Relaxed) != this_thread()).then(|| self.lock())
    }

    /// Locks it if no thread holds it.
    #[inline]
    pub(crate) fn try_lock(&self) -> Option<Guard<'_, T>> {
        Some(self.guard(self.value.try_lock()?))
    }

    #[inline]
    fn guard<'a>(&'a self, value: SpinMutexGuard<'a, T>) -> Guard<'a, T> {
        self.holder.store(this_thread(), Relaxed);
        Guard {
            holder: &self.holder,
            value,
        }
    }

    #[cold]
    fn wait(&self) -> SpinMutexGuard<'_, T> {
        assert!(
            self.holder.load(Relaxed) != this_thread(),
            "a twin or its bus was used from within one of its own calls"
        );
        loop {
            std::thread::yield_now();
            if let Some(value) = self.value.try_lock() {
                return value;
            }
        }
    }
}

impl<T: ?Sized> Drop for Guard<'_, T> {
    #[inline]
    fn drop(&mut self) {
        self.holder.store(0, Relaxed);
    }
}

impl<T: ?Sized> Deref for Guard<'_, T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T: ?Sized> DerefMut for Guard<'_, T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut T {
        &mut self.value
    }
}
