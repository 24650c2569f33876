//! How a bus holds a device.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use embedded_hal::i2c::Operation;
use send_wrapper::SendWrapper;

use crate::{BusError, Device, Shared};

/// A device that others hold too.
pub(crate) enum DeviceHandle {
    Shared(Arc<Shared<dyn Device + Send>>),
    /// Using or dropping it on another thread panics.
    Local(SendWrapper<Box<dyn LendDevice>>),
}

/// Lets a device behind an `Rc` be of any type, even an unsized one.
pub(crate) trait LendDevice {
    fn lend(&self, user: &mut dyn FnMut(&mut dyn Device));
}

impl<D: Device + ?Sized> LendDevice for Rc<RefCell<D>> {
    fn lend(&self, user: &mut dyn FnMut(&mut dyn Device)) {
        user(&mut BorrowedDevice(&mut *self.borrow_mut()));
    }
}

struct BorrowedDevice<'a, D: ?Sized>(&'a mut D);

impl<D: Device + ?Sized> Device for BorrowedDevice<'_, D> {
    fn advance_to(&mut self, ns: u64) {
        self.0.advance_to(ns);
    }

    fn start(&mut self, address: u8, read: bool) -> bool {
        self.0.start(address, read)
    }

    fn write(&mut self, byte: u8) -> bool {
        self.0.write(byte)
    }

    fn read(&mut self) -> u8 {
        self.0.read()
    }

    fn stop(&mut self) {
        self.0.stop();
    }

    fn note(&mut self, text: &str) {
        self.0.note(text);
    }

    fn own_address(&self) -> Option<u8> {
        self.0.own_address()
    }

    fn transaction(
        &mut self,
        ns: u64,
        address: u8,
        operations: &mut [Operation<'_>],
    ) -> Result<(), BusError> {
        self.0.transaction(ns, address, operations)
    }
}

impl DeviceHandle {
    pub fn with<T>(&self, mut user: impl FnMut(&mut dyn Device) -> T) -> T {
        match self {
            Self::Shared(device) => user(&mut *device.lock()),
            Self::Local(device) => {
                let mut result = None;
                device.lend(&mut |device| result = Some(user(device)));
                result.expect("`lend` calls its user")
            }
        }
    }
}
