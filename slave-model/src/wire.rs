//! The lines that the devices of a bus share: the time that bytes take, and the faults that strike them.

use embedded_hal::i2c::Operation;

use crate::bus_findings::BusFindings;
use crate::device_handle::DeviceHandle;
use crate::fault::FaultPlan;
use crate::{BusError, Clock, Device, Fault, Finding, Point};

pub(crate) struct BusWiring {
    clock: Clock,
    devices: Vec<Attached>,
    /// How long nine clocks take.
    pub byte_ns: u64,
    /// The time of the current transaction has already been spent.
    prepaid: bool,
    /// When the last async transaction that has begun will end.
    busy_until: u64,
    pub plan: FaultPlan,
    pub struck: u64,
    /// The next byte.
    point: Point,
    /// What broke off the current transaction.
    broken: Option<BusError>,
    /// The device that is in use is about to drop off the bus.
    unplugging: bool,
    /// A master that works byte by byte is between its START and its STOP.
    is_held: bool,
    /// The current transaction has no data.
    is_probe: bool,
    pub findings: BusFindings,
    /// A bit for each address that has been ACKed.
    answered: u128,
}

struct Attached {
    handle: DeviceHandle,
    selected: bool,
    gone: bool,
}

impl BusWiring {
    pub fn new(clock: Clock) -> Self {
        Self {
            clock,
            devices: Vec::new(),
            byte_ns: 0,
            prepaid: false,
            busy_until: 0,
            plan: FaultPlan::default(),
            struck: 0,
            point: Point::transaction(0),
            broken: None,
            unplugging: false,
            is_held: false,
            is_probe: false,
            findings: BusFindings::default(),
            answered: 0,
        }
    }

    pub fn attach(&mut self, handle: DeviceHandle) {
        self.devices.push(Attached {
            handle,
            selected: false,
            gone: false,
        });
    }

    pub fn reconnect(&mut self) {
        for attached in &mut self.devices {
            attached.gone = false;
        }
    }

    /// The one device, if the wire would do nothing but hand it each byte.
    pub fn only_device(&self) -> Option<&DeviceHandle> {
        let is_plain = self.byte_ns == 0 && self.plan.is_empty() && !self.is_held;
        match &self.devices[..] {
            [only] if is_plain && !only.gone => Some(&only.handle),
            _ => None,
        }
    }

    /// Books the bus for some bytes, after the transactions that have already begun. Gives when
    /// they end, or `None` if traffic takes no time.
    pub fn reserve(&mut self, bytes: u64) -> Option<u64> {
        let start = self.busy_until.max(self.clock.now_ns());
        self.busy_until = start.saturating_add(bytes.saturating_mul(self.byte_ns));
        (self.byte_ns > 0).then_some(self.busy_until)
    }

    /// Carries the bus's transaction of this number. If it is `prepaid`, its time has been spent.
    pub fn run(
        &mut self,
        number: u64,
        prepaid: bool,
        address: u8,
        operations: &mut [Operation<'_>],
    ) -> Result<(), BusError> {
        if self.is_held {
            return Err(BusError::ArbitrationLoss);
        }
        let now = self.clock.now_ns();
        self.is_probe = has_no_data(operations);
        let may_keep_lock = !self.clock.has_several_event_sources();
        if let Some(only) = self.only_device().filter(|_| may_keep_lock) {
            let result = only.with(|device| device.transaction(now, address, operations));
            match result {
                Err(BusError::AddressNack) => self.judge_nack(address, self.is_probe),
                Err(BusError::InvalidAddress) => {}
                _ => self.answered |= 1 << (address & 0x7F),
            }
            return result;
        }
        (self.point, self.prepaid) = (Point::transaction(number), prepaid);
        let result = self.transaction(now, address, operations);
        self.broken.take().map_or(result, Err)
    }

    /// A START of a master that works byte by byte. `number` is asked if it begins a transaction.
    pub fn hold(&mut self, is_probe: bool, number: impl FnOnce() -> u64) {
        if !std::mem::replace(&mut self.is_held, true) || self.broken.take().is_some() {
            (self.point, self.prepaid) = (Point::transaction(number()), false);
        }
        self.is_probe = is_probe;
    }

    /// Carries one byte of a master that works byte by byte.
    pub fn carry<T>(&mut self, byte: impl FnOnce(&mut Self) -> T) -> Result<T, BusError> {
        self.advance_to(self.clock.now_ns());
        let result = byte(self);
        self.broken.map_or(Ok(result), Err)
    }

    /// The STOP of a master that works byte by byte.
    pub fn release(&mut self) {
        self.advance_to(self.clock.now_ns());
        self.stop();
        (self.is_held, self.broken) = (false, None);
    }

    /// No device has ACKed an address. That is a finding unless one has it and is busy or gone.
    pub fn judge_nack(&mut self, address: u8, is_probe: bool) {
        let has_answered = self.answered >> (address & 0x7F) & 1 == 1;
        let is_owner = |own: Option<u8>| own.map_or(has_answered, |own| own == address);
        if !self.addresses().any(is_owner) {
            let (now, devices) = (self.clock.now_ns(), self.devices.len());
            self.findings.add_miss(now, address, is_probe, devices);
        }
    }

    pub fn list_findings(&self) -> Vec<Finding> {
        let addresses: Vec<_> = self.addresses().flatten().collect();
        self.findings.list(self.clock.now_ns(), &addresses)
    }

    fn addresses(&self) -> impl Iterator<Item = Option<u8>> {
        let devices = self.devices.iter();
        devices.map(|attached| attached.handle.with(|device| device.own_address()))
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
    fn selected(&mut self) -> impl Iterator<Item = &DeviceHandle> {
        if std::mem::take(&mut self.unplugging) {
            for attached in &mut self.devices {
                attached.gone |= attached.selected;
            }
        }
        self.devices
            .iter()
            .filter(|a| a.selected && !a.gone)
            .map(|a| &a.handle)
    }

    /// Lets the time pass for which devices stretch the clock, while none of them is locked.
    fn wait_for_scl(&mut self, address: u8, read: bool) {
        let present = self.devices.iter().filter(|attached| !attached.gone);
        let ends =
            present.filter_map(|a| a.handle.with(|device| device.prepare_start(address, read)));
        if let Some(end) = ends.max() {
            self.advance_to(end);
        }
    }

    fn deselect(&mut self) {
        for attached in &mut self.devices {
            attached.selected = false;
        }
    }

    fn tell_all(&self, mut tell: impl FnMut(&mut dyn Device)) {
        for attached in &self.devices {
            attached.handle.with(&mut tell);
        }
    }
}

pub(crate) fn has_no_data(operations: &[Operation<'_>]) -> bool {
    operations.iter().all(|operation| match operation {
        Operation::Read(buffer) => buffer.is_empty(),
        Operation::Write(bytes) => bytes.is_empty(),
    })
}

/// All the devices together, as the master sees them.
impl Device for BusWiring {
    fn advance_to(&mut self, ns: u64) {
        self.clock.advance_to(ns);
        self.tell_all(|device| device.advance_to(ns));
    }

    fn start(&mut self, address: u8, read: bool) -> bool {
        let Some(flip) = self.next_byte(true) else {
            self.deselect();
            return false;
        };
        let byte = ((address << 1) | u8::from(read)) ^ flip;
        if self.clock.has_several_event_sources() {
            self.wait_for_scl(byte >> 1, byte & 1 == 1);
        }
        for attached in &mut self.devices {
            attached.selected =
                !attached.gone && attached.handle.with(|d| d.start(byte >> 1, byte & 1 == 1));
        }
        match self.devices.iter().filter(|a| a.selected).count() {
            // A flipped bit is not the host's mistake.
            _ if flip != 0 => {}
            0 => self.judge_nack(address, self.is_probe),
            1 => self.answered |= 1 << (address & 0x7F),
            _ => self.findings.add_conflict(self.clock.now_ns(), address),
        }
        self.selected().next().is_some()
    }

    fn write(&mut self, byte: u8) -> bool {
        let Some(flip) = self.next_byte(true) else {
            return false;
        };
        self.selected().fold(false, |ack, handle| {
            ack | handle.with(|device| device.write(byte ^ flip))
        })
    }

    fn read(&mut self) -> u8 {
        let Some(flip) = self.next_byte(false) else {
            return 0xFF;
        };
        self.selected().fold(0xFF, |line, handle| {
            line & handle.with(|device| device.read())
        }) ^ flip
    }

    fn stop(&mut self) {
        self.deselect();
        self.tell_all(|device| device.stop());
    }

    fn note(&mut self, text: &str) {
        self.tell_all(|device| device.note(text));
    }
}
