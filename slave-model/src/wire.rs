//! The lines that the devices of a bus share: the time that bytes take, and the faults that strike them.

use embedded_hal::i2c::Operation;

use crate::fault::Plan;
use crate::plug::Plug;
use crate::{BusError, Clock, Device, Fault, Point};

pub(crate) struct Wire {
    clock: Clock,
    devices: Vec<Attached>,
    /// How long nine clocks take.
    pub byte_ns: u64,
    /// The time of the current transaction has already been spent.
    prepaid: bool,
    /// When the last async transaction that has begun will end.
    busy_until: u64,
    pub plan: Plan,
    pub struck: u64,
    /// The next byte.
    point: Point,
    /// What broke off the current transaction.
    broken: Option<BusError>,
    /// The device that is in use is about to drop off the bus.
    unplugging: bool,
}

struct Attached {
    plug: Plug,
    selected: bool,
    gone: bool,
}

impl Wire {
    pub fn new(clock: Clock) -> Self {
        Self {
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
        }
    }

    pub fn attach(&mut self, plug: Plug) {
        self.devices.push(Attached {
            plug,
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
    pub fn only_device(&self) -> Option<&Plug> {
        match &self.devices[..] {
            [only] if !only.gone && self.byte_ns == 0 && self.plan.is_empty() => Some(&only.plug),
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
        let now = self.clock.now_ns();
        if let Some(only) = self.only_device() {
            return only.with(|device| device.transaction(now, address, operations));
        }
        (self.point, self.prepaid) = (Point::transaction(number), prepaid);
        let result = self.transaction(now, address, operations);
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
    fn selected(&mut self) -> impl Iterator<Item = &Plug> {
        if std::mem::take(&mut self.unplugging) {
            for attached in &mut self.devices {
                attached.gone |= attached.selected;
            }
        }
        self.devices
            .iter()
            .filter(|a| a.selected && !a.gone)
            .map(|a| &a.plug)
    }

    fn tell_all(&self, mut tell: impl FnMut(&mut dyn Device)) {
        for attached in &self.devices {
            attached.plug.with(&mut tell);
        }
    }
}

/// All the devices together, as the master sees them.
impl Device for Wire {
    fn advance_to(&mut self, ns: u64) {
        self.clock.advance_to(ns);
        self.tell_all(|device| device.advance_to(ns));
    }

    fn start(&mut self, address: u8, read: bool) -> bool {
        let Some(flip) = self.next_byte(true) else {
            return false;
        };
        let byte = ((address << 1) | u8::from(read)) ^ flip;
        for attached in &mut self.devices {
            attached.selected =
                !attached.gone && attached.plug.with(|d| d.start(byte >> 1, byte & 1 == 1));
        }
        self.selected().next().is_some()
    }

    fn write(&mut self, byte: u8) -> bool {
        let Some(flip) = self.next_byte(true) else {
            return false;
        };
        self.selected().fold(false, |ack, plug| {
            ack | plug.with(|device| device.write(byte ^ flip))
        })
    }

    fn read(&mut self) -> u8 {
        let Some(flip) = self.next_byte(false) else {
            return 0xFF;
        };
        self.selected()
            .fold(0xFF, |line, plug| line & plug.with(|device| device.read()))
            ^ flip
    }

    fn stop(&mut self) {
        self.tell_all(|device| device.stop());
    }

    fn note(&mut self, text: &str) {
        self.tell_all(|device| device.note(text));
    }
}
