//! The virtual I2C bus.

use std::cell::RefCell;
use std::fmt;
use std::rc::Rc;

use embedded_hal::i2c::{ErrorType, Operation};

use crate::device::Shared;
use crate::fault::Plan;
use crate::sleep::yield_once;
use crate::{BusError, Clock, Device, Fault, Point};

/// A virtual I2C bus that implements embedded-hal's blocking and async `I2c`. Clones are the same
/// bus, so each driver can own one.
///
/// Lines are wired-AND: two devices at one address both answer, as real ones would.
#[derive(Clone)]
pub struct Bus(Rc<RefCell<Wire>>);

struct Wire {
    clock: Clock,
    devices: Vec<Attached>,
    /// How long nine clocks take.
    byte_ns: u64,
    /// The time of the current transaction has already been spent.
    prepaid: bool,
    /// When the last async transaction that has begun will end.
    busy_until: u64,
    plan: Plan,
    struck: u64,
    /// The next byte.
    point: Point,
    /// What broke off the current transaction.
    broken: Option<BusError>,
    /// The device that is in use is about to drop off the bus.
    unplugging: bool,
}

struct Attached {
    device: Box<dyn Device>,
    selected: bool,
    gone: bool,
}

impl Bus {
    /// An empty bus with a clock of its own.
    pub fn new() -> Self {
        Self::with_clock(Clock::new())
    }

    /// An empty bus that shares a clock.
    pub fn with_clock(clock: Clock) -> Self {
        Self(Rc::new(RefCell::new(Wire {
            clock,
            devices: Vec::new(),
            byte_ns: 0,
            prepaid: false,
            busy_until: 0,
            plan: Plan::default(),
            struck: 0,
            point: Point::transaction(0),
            broken: None,
            unplugging: false,
        })))
    }

    /// Its clock, which is also a `DelayNs`.
    pub fn clock(&self) -> Clock {
        self.0.borrow().clock.clone()
    }

    /// Connects a device. The caller may keep a clone of the `Rc` to look at it.
    pub fn attach<D: Device + ?Sized + 'static>(&self, device: Rc<RefCell<D>>) {
        self.0.borrow_mut().devices.push(Attached {
            device: Box::new(Shared(device)),
            selected: false,
            gone: false,
        });
    }

    /// Makes each byte take nine clocks at this SCL frequency, so that firmware which polls with no
    /// delay sees time pass. At 0, the default, traffic takes no time.
    pub fn set_frequency(&self, hertz: u32) {
        self.0.borrow_mut().byte_ns = 9_000_000_000u64.checked_div(hertz.into()).unwrap_or(0);
    }

    /// How many transactions it has carried.
    pub fn transactions(&self) -> u64 {
        self.0.borrow().point.transaction
    }

    /// Plans one fault. Transaction 0 is the next one. If the traffic has no such point, the fault
    /// strikes the first byte after it.
    ///
    /// # Panics
    /// If a bit above 7 is to be flipped.
    #[track_caller]
    pub fn inject(&self, fault: Fault, mut point: Point) {
        check(fault);
        let mut wire = self.0.borrow_mut();
        point.transaction = point.transaction.saturating_add(wire.point.transaction);
        wire.plan.add(point, fault);
    }

    /// From now on, about one byte in `one_in` suffers one of `faults`. The same seed and traffic
    /// give the same faults. `one_in` 0 ends it.
    ///
    /// # Panics
    /// If a bit above 7 is to be flipped.
    #[track_caller]
    pub fn inject_randomly(&self, seed: u64, one_in: u32, faults: &[Fault]) {
        faults.iter().copied().for_each(check);
        self.0.borrow_mut().plan.randomise(seed, one_in, faults);
    }

    /// How many injected faults have struck. Each is in the log of every device on the bus.
    pub fn faults_struck(&self) -> u64 {
        self.0.borrow().struck
    }

    /// Brings back the devices that [`Fault::DeviceGone`] took away.
    pub fn reconnect(&self) {
        self.0
            .borrow_mut()
            .devices
            .iter_mut()
            .for_each(|attached| attached.gone = false);
    }

    #[inline(always)]
    fn run(&self, address: u8, operations: &mut [Operation<'_>]) -> Result<(), BusError> {
        let wire = &mut *self.0.borrow_mut();
        let now = wire.clock.now_ns();
        let result = match &mut wire.devices[..] {
            // One call through the vtable, not one for each byte.
            [only] if !only.gone && wire.byte_ns == 0 && wire.plan.is_empty() => {
                only.device.transaction(now, address, operations)
            }
            _ => wire.run(now, address, operations),
        };
        wire.point.transaction += 1;
        result
    }

    /// Books the bus for some bytes, after the transactions that have already begun. Gives when
    /// they end, or `None` if traffic takes no time.
    fn reserve(&self, bytes: u64) -> Option<u64> {
        let wire = &mut *self.0.borrow_mut();
        let start = wire.busy_until.max(wire.clock.now_ns());
        wire.busy_until = start.saturating_add(bytes.saturating_mul(wire.byte_ns));
        (wire.byte_ns > 0).then_some(wire.busy_until)
    }
}

/// The bytes of a transaction, with an address byte for each change of direction.
fn length(operations: &[Operation<'_>]) -> u64 {
    let mut direction = None;
    let bytes = operations.iter().map(|operation| {
        let (read, bytes) = match operation {
            Operation::Read(buffer) => (true, buffer.len()),
            Operation::Write(bytes) => (false, bytes.len()),
        };
        bytes as u64 + u64::from(direction.replace(read) != Some(read))
    });
    bytes.sum()
}

#[track_caller]
fn check(fault: Fault) {
    assert!(
        !matches!(fault, Fault::FlipBit(8..)),
        "a byte has bits 0 to 7: {fault:?}"
    );
}

impl Wire {
    #[inline(never)]
    fn run(
        &mut self,
        now: u64,
        address: u8,
        operations: &mut [Operation<'_>],
    ) -> Result<(), BusError> {
        let result = self.transaction(now, address, operations);
        self.point.byte = 0;
        self.broken.take().map_or(result, Err)
    }

    /// Spends the time of one byte and applies its fault. Gives the bits to flip, or `None` if the
    /// byte does not get through.
    fn next_byte(&mut self, from_master: bool) -> Option<u8> {
        if self.broken.is_some() {
            return None;
        }
        if self.byte_ns > 0 && !self.prepaid {
            self.advance_to(self.clock.now_ns().saturating_add(self.byte_ns));
        }
        let fault = self.plan.take(self.point, from_master);
        self.point.byte = self.point.byte.saturating_add(1);
        let Some(fault) = fault else { return Some(0) };
        self.struck += 1;
        self.note(&format!(
            "injected fault at byte {}: {fault}",
            self.point.byte - 1
        ));
        match fault {
            Fault::FlipBit(bit) => return Some(1 << bit),
            Fault::DeviceGone => {
                self.unplugging = true;
                return Some(0);
            }
            Fault::ArbitrationLoss => self.broken = Some(BusError::ArbitrationLoss),
            Fault::BusError => self.broken = Some(BusError::Bus),
            Fault::Nack => {}
        }
        None
    }

    /// The devices that take part in the current transfer.
    fn selected(&mut self) -> impl Iterator<Item = &mut Box<dyn Device>> {
        if std::mem::take(&mut self.unplugging) {
            self.devices
                .iter_mut()
                .for_each(|attached| attached.gone |= attached.selected);
        }
        self.devices
            .iter_mut()
            .filter(|a| a.selected && !a.gone)
            .map(|a| &mut a.device)
    }
}

/// All the devices together, as the master sees them.
impl Device for Wire {
    fn advance_to(&mut self, ns: u64) {
        self.clock.advance_to(ns);
        self.devices
            .iter_mut()
            .for_each(|a| a.device.advance_to(ns));
    }

    fn start(&mut self, address: u8, read: bool) -> bool {
        let Some(flip) = self.next_byte(true) else {
            return false;
        };
        let byte = (address << 1 | u8::from(read)) ^ flip;
        for attached in &mut self.devices {
            attached.selected = !attached.gone && attached.device.start(byte >> 1, byte & 1 == 1);
        }
        self.selected().next().is_some()
    }

    fn write(&mut self, byte: u8) -> bool {
        let Some(flip) = self.next_byte(true) else {
            return false;
        };
        self.selected()
            .fold(false, |ack, device| ack | device.write(byte ^ flip))
    }

    fn read(&mut self) -> u8 {
        let Some(flip) = self.next_byte(false) else {
            return 0xFF;
        };
        self.selected()
            .fold(0xFF, |line, device| line & device.read())
            ^ flip
    }

    fn stop(&mut self) {
        self.devices.iter_mut().for_each(|a| a.device.stop());
    }

    fn note(&mut self, text: &str) {
        self.devices.iter_mut().for_each(|a| a.device.note(text));
    }
}

impl Default for Bus {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Bus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Bus").finish_non_exhaustive()
    }
}

impl ErrorType for Bus {
    type Error = BusError;
}

impl embedded_hal::i2c::I2c for Bus {
    #[inline(always)]
    fn transaction(
        &mut self,
        address: u8,
        operations: &mut [Operation<'_>],
    ) -> Result<(), BusError> {
        self.run(address, operations)
    }
}

/// A transaction first waits for as long as its bytes take, or yields once if they take no time, and
/// then happens as a whole. One that is cancelled has sent nothing.
impl embedded_hal_async::i2c::I2c for Bus {
    async fn transaction(
        &mut self,
        address: u8,
        operations: &mut [Operation<'_>],
    ) -> Result<(), BusError> {
        let (clock, bytes) = (self.clock(), length(operations).max(1));
        match self.reserve(bytes) {
            Some(end) => clock.sleep_until(end).await,
            None => {
                clock.count_free_bytes(bytes);
                yield_once().await;
            }
        }
        self.0.borrow_mut().prepaid = true;
        let result = self.run(address, operations);
        self.0.borrow_mut().prepaid = false;
        result
    }
}
