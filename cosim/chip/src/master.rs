//! The master of a scenario's bus steps.

use std::cell::RefCell;
use std::rc::Rc;

use regtwin_model::{Clock, Device};
use regtwin_scenario::{Failure, Master};

/// A master that talks straight to a byte-level slave, so that no injected fault strikes it.
pub struct DirectMaster {
    device: Rc<RefCell<dyn Device>>,
    clock: Clock,
    /// Whether the next byte is an address.
    addressing: bool,
}

impl DirectMaster {
    /// A master of `device`, which follows `clock`.
    pub fn new(device: Rc<RefCell<dyn Device>>, clock: &Clock) -> Self {
        Self {
            device,
            clock: clock.clone(),
            addressing: false,
        }
    }

    fn device(&self) -> std::cell::RefMut<'_, dyn Device> {
        let mut device = self.device.borrow_mut();
        device.advance_to(self.clock.now_ns());
        device
    }
}

impl Master for DirectMaster {
    fn start(&mut self) -> Result<(), Failure> {
        self.addressing = true;
        Ok(())
    }

    fn send(&mut self, byte: u8) -> Result<bool, Failure> {
        Ok(match std::mem::take(&mut self.addressing) {
            true => self.device().start(byte >> 1, byte & 1 == 1),
            false => self.device().write(byte),
        })
    }

    fn recv(&mut self, _ack: bool) -> Result<u8, Failure> {
        Ok(self.device().read())
    }

    fn stop(&mut self) -> Result<(), Failure> {
        self.addressing = false;
        self.device().stop();
        Ok(())
    }
}
