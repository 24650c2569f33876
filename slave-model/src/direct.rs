//! The direct connection from a bus to its only device. While traffic takes no time and no fault is
//! planned, a transaction locks only the device, and bypasses the wire with its own lock.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use embedded_hal::i2c::Operation;

use crate::{BusError, Clock, Device, Shared};

/// The result of a transaction, or `None` if it needs the wire and has not begun.
pub(crate) type DirectResult = Option<Result<(), BusError>>;

pub(crate) struct Direct {
    pub clock: Clock,
    /// Changed only under the lock of the wire, or of `first` while `is_open` holds.
    transactions: AtomicU64,
    /// The first device that any thread may use.
    first: OnceLock<Box<dyn LockedDevice>>,
    /// The direct connection may be used, since the wire would only hand each byte to `first`.
    /// Changed only under the lock of `first`.
    is_open: AtomicBool,
}

/// A device behind its lock. One dynamic call reaches code that is compiled for the device's type.
pub(crate) trait LockedDevice: Send + Sync {
    fn try_write(&self, bus: &Direct, address: u8, bytes: &[u8]) -> bool;
    fn try_write_read(&self, bus: &Direct, address: u8, bytes: &[u8], reply: &mut [u8]) -> bool;
    fn transaction(
        &self,
        bus: &Direct,
        address: u8,
        operations: &mut [Operation<'_>],
    ) -> DirectResult;
    fn set_open(&self, bus: &Direct, is_wanted: bool);
}

impl<D: Device + Send> LockedDevice for Arc<Shared<D>> {
    fn try_write(&self, bus: &Direct, address: u8, bytes: &[u8]) -> bool {
        bus.attempt(
            self,
            #[inline(always)]
            |device, ns| device.try_write(ns, address, bytes),
        )
    }

    fn try_write_read(&self, bus: &Direct, address: u8, bytes: &[u8], reply: &mut [u8]) -> bool {
        bus.attempt(
            self,
            #[inline(always)]
            |device, ns| device.try_write_read(ns, address, bytes, reply),
        )
    }

    fn transaction(
        &self,
        bus: &Direct,
        address: u8,
        operations: &mut [Operation<'_>],
    ) -> DirectResult {
        // Reading the clock can run events, which may look at this device.
        let now = bus.clock.now_ns();
        let mut device = self.lock();
        (bus.is_open.load(Relaxed) && !bus.clock.has_several_event_sources()).then(|| {
            bus.count();
            device.transaction(now, address, operations)
        })
    }

    fn set_open(&self, bus: &Direct, is_wanted: bool) {
        let device = self.lock();
        // The wire learns the address of any other device from its answers.
        let is_open = is_wanted && device.own_address().is_some();
        bus.is_open.store(is_open, Relaxed);
    }
}

impl Direct {
    pub fn new(clock: Clock) -> Self {
        Self {
            clock,
            transactions: AtomicU64::new(0),
            first: OnceLock::new(),
            is_open: AtomicBool::new(false),
        }
    }

    /// Keeps the device if it is the first.
    pub fn offer<D: Device + Send + 'static>(&self, device: &Arc<Shared<D>>) {
        self.first.get_or_init(|| Box::new(device.clone()));
    }

    /// Opens or closes the connection, between two transactions. The caller holds the wire's lock.
    pub fn set_open(&self, is_wanted: bool) {
        let changes = self.is_open.load(Relaxed) != is_wanted;
        if let Some(first) = self.first.get().filter(|_| changes) {
            first.set_open(self, is_wanted);
        }
    }

    pub fn transactions(&self) -> u64 {
        self.transactions.load(Relaxed)
    }

    /// Counts a transaction, and gives its number.
    #[inline]
    pub fn count(&self) -> u64 {
        let number = self.transactions.load(Relaxed);
        self.transactions.store(number + 1, Relaxed);
        number
    }

    #[inline(always)]
    pub fn first(&self) -> Option<&dyn LockedDevice> {
        self.first.get().map(Box::as_ref)
    }

    /// Offers the device a transaction to do in a single step, and counts it if it was taken. This
    /// never waits and has no fallback, since any call would make it save CPU registers first.
    #[inline(always)]
    fn attempt<D>(
        &self,
        device: &Shared<D>,
        single_step: impl FnOnce(&mut D, u64) -> bool,
    ) -> bool {
        let Some(mut device) = device.try_lock() else {
            return false;
        };
        let now = self.clock.own_ns().filter(|_| self.is_open.load(Relaxed));
        let is_done = match now {
            Some(ns) => single_step(&mut device, ns),
            None => false,
        };
        if is_done {
            self.count();
        }
        is_done
    }
}
