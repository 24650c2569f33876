//! The bus of an accessor test: a model that shows what each call did, and perhaps RTL that answers.

use core::cell::{RefCell, RefMut};
use std::boxed::Box;
use std::collections::BTreeSet;
use std::rc::Rc;
use std::sync::Arc;

use embedded_hal::i2c::{Error, ErrorKind, ErrorType, I2c, NoAcknowledgeSource, Operation};
use regtwin_map::{FieldId, Map};
use regtwin_model::{BusError, Device, Model};

/// RTL on a bus.
#[doc(hidden)]
pub trait RtlOnBus: I2cTransaction {
    /// A model in the state that the RTL is in.
    fn model(&self) -> Model;
    /// Whether it has the input of a field.
    fn has_input(&self, field: FieldId) -> bool;
    /// Drives an input that it has.
    fn drive(&mut self, field: FieldId, code: u64);
    /// Lets time pass, unless it lacks an input that its watchdog needs for that.
    fn wait(&mut self, millis: u32) -> bool;
    /// Resets it as power-on does.
    fn power_cycle(&mut self);
}

/// The one method of `I2c` that every other is made of.
pub trait I2cTransaction {
    fn run(&mut self, address: u8, operations: &mut [Operation<'_>]) -> Result<(), BusError>;
}

impl<T: I2c<Error = BusError>> I2cTransaction for T {
    fn run(&mut self, address: u8, operations: &mut [Operation<'_>]) -> Result<(), BusError> {
        self.transaction(address, operations)
    }
}

/// The bus that the driver under test is given. Clones share it.
#[derive(Clone)]
#[doc(hidden)]
pub struct Wire(Rc<RefCell<ComparedSlaves>>);

pub(super) struct ComparedSlaves {
    pub model: Model,
    pub rtl: Option<Box<dyn RtlOnBus>>,
    pub transactions: u64,
    /// The inputs that may be away from where they start.
    pub driven: BTreeSet<FieldId>,
    /// The longest busy time of the map.
    busy_millis: u32,
}

impl Wire {
    pub(super) fn new(map: &Arc<Map>, rtl: Option<Box<dyn RtlOnBus>>) -> Self {
        let model = match &rtl {
            Some(rtl) => rtl.model(),
            None => Model::new(map.clone()),
        };
        let busy_micros = map.registers.iter().map(|r| r.port.busy_micros).max();
        Self(Rc::new(RefCell::new(ComparedSlaves {
            model,
            rtl,
            transactions: 0,
            driven: BTreeSet::new(),
            busy_millis: busy_micros.unwrap_or(0).div_ceil(1000),
        })))
    }

    pub(super) fn slaves(&self) -> RefMut<'_, ComparedSlaves> {
        self.0.borrow_mut()
    }
}

impl ComparedSlaves {
    pub fn drive(&mut self, field: FieldId, code: u64) {
        self.driven.insert(field);
        self.model.drive(field, code);
        if let Some(rtl) = &mut self.rtl {
            rtl.drive(field, code);
        }
    }

    pub fn wait(&mut self, millis: u32) -> bool {
        let waited = self.rtl.as_mut().is_none_or(|rtl| rtl.wait(millis));
        if waited {
            self.model.advance(u64::from(millis) * 1_000_000);
        }
        waited
    }

    pub fn power_cycle(&mut self) {
        self.model.power_cycle();
        if let Some(rtl) = &mut self.rtl {
            rtl.power_cycle();
        }
    }
}

impl ErrorType for Wire {
    type Error = BusError;
}

impl I2c for Wire {
    fn transaction(
        &mut self,
        address: u8,
        operations: &mut [Operation<'_>],
    ) -> Result<(), BusError> {
        let slaves = &mut *self.slaves();
        slaves.transactions += 1;
        let now = slaves.model.now_ns();
        let mut modelled = Device::transaction(&mut slaves.model, now, address, operations);
        // As `BusyWait` does, the bus waits for a chip that an earlier transaction has made busy.
        let nack = ErrorKind::NoAcknowledge(NoAcknowledgeSource::Address);
        let is_busy = modelled
            .as_ref()
            .is_err_and(|error| Error::kind(error) == nack)
            && address == slaves.model.address()
            && slaves.busy_millis > 0;
        if is_busy && slaves.wait(slaves.busy_millis) {
            let now = slaves.model.now_ns();
            modelled = Device::transaction(&mut slaves.model, now, address, operations);
        }
        // The RTL goes last, so the driver gets its bytes.
        match &mut slaves.rtl {
            Some(rtl) => rtl.run(address, operations),
            None => modelled,
        }
    }
}
