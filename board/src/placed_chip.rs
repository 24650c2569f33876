//! A chip at its address, and what a test does to it by name.

use std::ops::Deref;
use std::sync::Arc;

use embedded_hal::i2c::Operation;
use regtwin_map::{Access, Map, literal};
use regtwin_model::{BusError, Device, Finding, Model};

use crate::BoardChip;

/// A chip on a board. It dereferences to that chip, and clones are the same chip.
#[derive(Clone)]
pub struct PlacedChip {
    chip: Arc<dyn BoardChip>,
    /// The bits in which its address on the board differs from the one in its map. With this, a
    /// chip of any kind can take any address, and a field that sets address bits still moves it.
    flipped: u8,
}

impl PlacedChip {
    pub(crate) fn new(chip: Box<dyn BoardChip>, address: Option<u8>) -> Result<Self, String> {
        let chip = chip.into();
        let mut placed = Self { chip, flipped: 0 };
        match address {
            Some(0x80..) => return Err(BusError::InvalidAddress.to_string()),
            Some(address) => placed.flipped = address ^ placed.address()?,
            None => {}
        }
        Ok(placed)
    }

    /// Its register map, or why it has none.
    pub fn require_map(&self) -> Result<&Arc<Map>, String> {
        self.map().ok_or_else(|| self.no_bus())
    }

    /// The bus address in force.
    pub fn address(&self) -> Result<u8, String> {
        Ok(self.with_model(Model::address)? ^ self.flipped)
    }

    /// The code of a field, with no side effect.
    pub fn peek_field(&self, field: &str) -> Result<u64, String> {
        let id = self.require_map()?.find_field(field)?;
        self.with_model(|model| model.get(id))
    }

    /// What a read of the register at `address` would give, with no side effect.
    pub fn peek_register(&self, address: u32) -> Result<u64, String> {
        let found = self.with_model(|model| model.peek(address.try_into().ok()?))?;
        found.ok_or_else(|| format!("there is no register 0x{address:02X}"))
    }

    /// Drives the hardware input of a field or a derived value to a code, a name or a quantity.
    pub fn drive(&self, field: &str, value: &str) -> Result<(), String> {
        let (mut model, map) = (self.hardware()?, self.require_map()?);
        if let Some(derived) = map.find_derived(field) {
            let codes = map.codes_to_drive(derived, value, |id| Ok::<_, String>(model.get(id)))?;
            for (id, code) in codes {
                model.drive(id, code);
            }
            return Ok(());
        }
        let id = map.require_input(map.find_field(field)?)?;
        model.drive(id, map.field(id).parse_value(value)?);
        Ok(())
    }

    /// The bits of a pulse field that have fired since the last call.
    pub fn take_pulses(&self, field: &str) -> Result<u64, String> {
        let (mut model, map) = (self.hardware()?, self.require_map()?);
        let id = map.find_field(field)?;
        if map.field(id).access != Access::Pulse {
            return Err(format!("{} is no pulse field", map.field_label(id)));
        }
        Ok(model.take_pulses(id))
    }

    /// Triggers a reset domain, as hardware would.
    pub fn reset(&self, domain: &str) -> Result<(), String> {
        let (mut model, map) = (self.hardware()?, self.require_map()?);
        model.reset_domain(map.find_hardware_domain(domain)?);
        Ok(())
    }

    /// What the host has done to it that it probably did not mean.
    pub fn findings(&self) -> Vec<Finding> {
        self.with_model(Model::findings).unwrap_or_default()
    }

    /// The latest traffic and events, one a line.
    pub fn log(&self) -> String {
        // A chip with registers copies its bench's events into their log.
        let traffic = self.with_model(|model| model.log().to_string());
        traffic.unwrap_or_else(|_| {
            let events = self.bench().map(|bench| bench.events()).unwrap_or_default();
            events.iter().map(|event| format!("{event}\n")).collect()
        })
    }

    pub(crate) fn with_model<T>(&self, look: impl Fn(&Model) -> T) -> Result<T, String> {
        let mut result = None;
        self.visit_model(&mut |model| result = Some(look(model)));
        result.ok_or_else(|| self.no_bus())
    }

    fn with_slave<T>(&self, mut act: impl FnMut(&mut dyn Device) -> T) -> Option<T> {
        let mut result = None;
        self.visit_slave(&mut |slave| result = Some(act(slave)));
        result
    }

    fn no_bus(&self) -> String {
        format!("the {} has no I2C bus and no registers", self.name())
    }
}

impl Deref for PlacedChip {
    type Target = dyn BoardChip;

    fn deref(&self) -> &Self::Target {
        &*self.chip
    }
}

impl Device for PlacedChip {
    fn advance_to(&mut self, ns: u64) {
        self.with_slave(|slave| slave.advance_to(ns));
    }

    fn start(&mut self, address: u8, read: bool) -> bool {
        self.with_slave(|slave| slave.start(address ^ self.flipped, read)) == Some(true)
    }

    fn prepare_start(&mut self, address: u8, read: bool) -> Option<u64> {
        self.with_slave(|slave| slave.prepare_start(address ^ self.flipped, read))?
    }

    fn write(&mut self, byte: u8) -> bool {
        self.with_slave(|slave| slave.write(byte)) == Some(true)
    }

    fn read(&mut self) -> u8 {
        self.with_slave(|slave| slave.read()).unwrap_or(0xFF)
    }

    fn stop(&mut self) {
        self.with_slave(|slave| slave.stop());
    }

    fn note(&mut self, text: &str) {
        self.with_slave(|slave| slave.note(text));
    }

    fn own_address(&self) -> Option<u8> {
        self.address().ok()
    }

    fn transaction(
        &mut self,
        ns: u64,
        address: u8,
        operations: &mut [Operation<'_>],
    ) -> Result<(), BusError> {
        self.with_slave(|slave| slave.transaction(ns, address ^ self.flipped, operations))
            .unwrap_or(Err(BusError::AddressNack))
    }
}

/// Reads a 7-bit bus address.
pub fn parse_address(text: &str) -> Result<u8, String> {
    let advise = |why| match u8::from_str_radix(text, 16) {
        Ok(address @ 0..0x80) => format!("{why}; write 0x{address:02X} if it is hexadecimal"),
        _ => why,
    };
    match literal::integer(text).map_err(advise)? {
        address @ 0..0x80 => Ok(address as u8),
        _ => Err(BusError::InvalidAddress.to_string()),
    }
}
