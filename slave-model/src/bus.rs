//! The virtual I2C bus.

use std::cell::RefCell;
use std::fmt;
use std::rc::Rc;
use std::sync::Arc;

use embedded_hal::i2c::{ErrorType, Operation};
use send_wrapper::SendWrapper;

use crate::device_handle::DeviceHandle;
use crate::direct::Direct;
use crate::sleep::yield_once;
use crate::wire::{BusWiring, has_no_data};
use crate::{BusError, Clock, Device, Fault, Finding, FindingKind, Point, Shared};

/// A virtual I2C bus that implements embedded-hal's blocking and async `I2c`. Clones are the same
/// bus, so each driver, task or thread can own one. Transactions never interleave.
///
/// Lines are wired-AND: two devices at one address both answer, as real ones would.
#[derive(Clone)]
pub struct Bus(Arc<Inner>);

struct Inner {
    wire: Shared<BusWiring>,
    direct: Direct,
}

impl Bus {
    /// An empty bus with a clock of its own.
    pub fn new() -> Self {
        Self::with_clock(Clock::new())
    }

    /// An empty bus that shares a clock.
    pub fn with_clock(clock: Clock) -> Self {
        Self(Arc::new(Inner {
            wire: Shared::new(BusWiring::new(clock.clone())),
            direct: Direct::new(clock),
        }))
    }

    /// Its clock, which is also a `DelayNs`.
    pub fn clock(&self) -> Clock {
        self.0.direct.clock.clone()
    }

    /// Connects a device. The caller may keep a clone of the `Rc` to look at it. The bus must then
    /// be used and dropped on this thread, or it panics; [`connect`](Self::connect) has no such limit.
    pub fn attach<D: Device + ?Sized + 'static>(&self, device: Rc<RefCell<D>>) {
        self.change(|wire| wire.attach(DeviceHandle::Local(SendWrapper::new(Box::new(device)))));
    }

    /// Connects a device that any thread may use. The caller may keep the result to look at it.
    pub fn connect<D: Device + Send + 'static>(&self, device: D) -> Arc<Shared<D>> {
        let device = Arc::new(Shared::new(device));
        self.change(|wire| {
            wire.attach(DeviceHandle::Shared(device.clone()));
            self.0.direct.offer(&device);
        });
        device
    }

    /// Makes each byte take nine clocks at this SCL frequency, so that firmware which polls with no
    /// delay sees time pass. At 0, the default, traffic takes no time.
    pub fn set_frequency(&self, hertz: u32) {
        self.change(|wire| wire.byte_ns = 9_000_000_000u64.checked_div(hertz.into()).unwrap_or(0));
    }

    /// How many transactions it has carried.
    pub fn transactions(&self) -> u64 {
        self.0.direct.transactions()
    }

    /// Plans one fault. Transaction 0 is the next one. If the traffic has no such point, the fault
    /// strikes the first byte after it.
    ///
    /// # Panics
    /// If a bit above 7 is to be flipped.
    #[track_caller]
    pub fn inject(&self, fault: Fault, mut point: Point) {
        check(fault);
        self.change(|wire| {
            point.transaction = point.transaction.saturating_add(self.transactions());
            wire.plan.add(point, fault);
        });
    }

    /// From now on, about one byte in `one_in` suffers one of `faults`. The same seed and traffic
    /// give the same faults. `one_in` 0 ends it.
    ///
    /// # Panics
    /// If a bit above 7 is to be flipped.
    #[track_caller]
    pub fn inject_randomly(&self, seed: u64, one_in: u32, faults: &[Fault]) {
        faults.iter().copied().for_each(check);
        self.change(|wire| wire.plan.randomise(seed, one_in, faults));
    }

    /// How many injected faults have struck. Each is in the log of every device on the bus.
    pub fn faults_struck(&self) -> u64 {
        self.0.wire.lock().struck
    }

    /// The planned faults that have not struck. Transactions count from the bus's first.
    #[doc(hidden)]
    pub fn faults_planned(&self) -> Vec<(Point, Fault)> {
        self.0.wire.lock().plan.chosen().to_vec()
    }

    /// Brings back the devices that [`Fault::DeviceGone`] took away.
    pub fn reconnect(&self) {
        self.change(BusWiring::reconnect);
    }

    /// Two chips at one address, and traffic for an address that no chip has. A scan is no
    /// finding: neither a transaction without data, nor a run over four or more free addresses in
    /// a row. What the host did to a chip is in that chip's own findings.
    pub fn findings(&self) -> Vec<Finding> {
        self.change(|wire| wire.list_findings())
    }

    /// Leaves the finding of this kind at this bus address out of [`findings`](Self::findings).
    pub fn allow(&self, kind: FindingKind, address: u8) {
        self.change(|wire| wire.findings.allow(kind, address));
    }

    /// Forgets the findings so far.
    pub fn clear_findings(&self) {
        self.change(|wire| wire.findings.clear());
    }

    /// A START or repeated START and its address, for a master that works byte by byte, such as an
    /// emulator. Until its [`stop`](Self::stop), a whole transaction loses arbitration.
    pub fn start(&self, address: u8, read: bool) -> Result<(), BusError> {
        self.begin(address, read, false)
    }

    /// Like [`start`](Self::start) when no data will follow, so that a NACK is no finding.
    pub fn start_probe(&self, address: u8, read: bool) -> Result<(), BusError> {
        self.begin(address, read, true)
    }

    /// The next byte from the master that called [`start`](Self::start).
    pub fn write_byte(&self, byte: u8) -> Result<(), BusError> {
        let ack = self.change(|wire| wire.carry(|wire| wire.write(byte)))?;
        ack.then_some(()).ok_or(BusError::DataNack)
    }

    /// The next byte for the master that called [`start`](Self::start); 0xFF if no device is sending.
    pub fn read_byte(&self) -> Result<u8, BusError> {
        self.change(|wire| wire.carry(BusWiring::read))
    }

    /// The STOP of the master that called [`start`](Self::start).
    pub fn stop(&self) {
        self.change(BusWiring::release);
    }

    fn begin(&self, address: u8, read: bool, is_probe: bool) -> Result<(), BusError> {
        if address > 0x7F {
            return Err(BusError::InvalidAddress);
        }
        let ack = self.change(|wire| {
            wire.hold(is_probe, || self.0.direct.count());
            wire.carry(|wire| wire.start(address, read))
        })?;
        ack.then_some(()).ok_or(BusError::AddressNack)
    }

    /// Works on the wire while no transaction is under way.
    fn change<T>(&self, work: impl FnOnce(&mut BusWiring) -> T) -> T {
        let (direct, mut wire) = (&self.0.direct, self.0.wire.lock());
        direct.set_open(false);
        let result = work(&mut wire);
        direct.set_open(matches!(wire.only_device(), Some(DeviceHandle::Shared(_))));
        direct.clock.report_use();
        result
    }

    /// Carries a transaction. If it is `prepaid`, the time of its bytes has been spent.
    #[inline(never)]
    fn run(
        &self,
        prepaid: bool,
        address: u8,
        operations: &mut [Operation<'_>],
    ) -> Result<(), BusError> {
        let direct = &self.0.direct;
        let outcome = (direct.first()).and_then(|to| to.transaction(direct, address, operations));
        if outcome == Some(Err(BusError::AddressNack)) {
            self.change(|wire| wire.judge_nack(address, has_no_data(operations)));
        }
        outcome.unwrap_or_else(|| {
            self.change(|wire| wire.run(direct.count(), prepaid, address, operations))
        })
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
    fn write(&mut self, address: u8, bytes: &[u8]) -> Result<(), BusError> {
        let direct = &self.0.direct;
        match direct.first() {
            Some(first) if first.try_write(direct, address, bytes) => Ok(()),
            _ => self.run(false, address, &mut [Operation::Write(bytes)]),
        }
    }

    #[inline(always)]
    fn write_read(&mut self, address: u8, bytes: &[u8], reply: &mut [u8]) -> Result<(), BusError> {
        let direct = &self.0.direct;
        match direct.first() {
            Some(first) if first.try_write_read(direct, address, bytes, reply) => Ok(()),
            _ => {
                let operations = &mut [Operation::Write(bytes), Operation::Read(reply)];
                self.run(false, address, operations)
            }
        }
    }

    #[inline]
    fn transaction(
        &mut self,
        address: u8,
        operations: &mut [Operation<'_>],
    ) -> Result<(), BusError> {
        self.run(false, address, operations)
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
        let (clock, bytes) = (&self.0.direct.clock, length(operations).max(1));
        let end = self.0.wire.lock().reserve(bytes);
        match end {
            Some(end) => clock.sleep_until(end).await,
            None => {
                clock.count_free_bytes(bytes);
                yield_once().await;
            }
        }
        self.run(true, address, operations)
    }
}
