//! The kit's only way to the chip. Every data byte passes the safety rules here.

use std::collections::HashMap;
use std::sync::LazyLock;
use std::time::Duration;

use regtwin_map::{Access, Field, Map};

use super::Consent;
use crate::RealBus;

/// The result of a step on the chip. An error says why the step could not go on.
pub type StepResult = Result<(), String>;

pub static MAP: LazyLock<Map> =
    LazyLock::new(|| regtwin_map::bundled("gd30ws8663").expect("the map is bundled"));

/// A register that a read leaves alone, and whose pointer is two bits away from 0.
pub const QUIET: u8 = 0x03;

/// The register in which a write does least, and a byte that changes all its settings. If that byte
/// reaches ADDR, the address stays 0x07.
pub const SCRATCH: u8 = 0x0B;
pub const MARK: u8 = 0xF6;

/// How often a reading is tried.
const TRIES: usize = 8;

/// A field, and the address of its register.
pub fn field(name: &str) -> (u8, &'static Field) {
    static FIELDS: LazyLock<HashMap<&str, (u8, &Field)>> = LazyLock::new(|| {
        let entry =
            |(id, field): (_, &'static Field)| (&*field.name, (MAP.address_of(id) as u8, field));
        MAP.fields().map(entry).collect()
    });
    FIELDS[name]
}

/// The code of a field among the values of all registers.
pub fn code(registers: &[u8], name: &str) -> u64 {
    let (address, field) = field(name);
    field.extract(registers[usize::from(address)].into())
}

/// The bits of a register that the host sets.
pub fn settings(address: u8) -> u8 {
    MAP.registers[usize::from(address)].mask(Access::is_setting) as u8
}

/// All registers at power-on, by the datasheet.
pub fn defaults() -> Vec<u8> {
    MAP.registers.iter().map(|r| r.reset() as u8).collect()
}

pub struct RealChip<'a> {
    bus: &'a mut dyn RealBus,
    pub consent: Consent,
    pub address: u8,
    /// The pointer was found at 0, where the kit never leaves it.
    pub is_fresh: bool,
    /// The first reading of all registers. It alone shows latched faults, and may have a wrong bit.
    pub first_reading: Vec<u8>,
    /// The registers as they were found, and as REG_RST leaves them. Two readings agreed on each.
    pub found: Vec<u8>,
    pub after_reset: Option<Vec<u8>>,
    /// A data byte was sent since the chip was last put back.
    pub is_written: bool,
    interrupt: StepResult,
}

impl<'a> RealChip<'a> {
    /// Reads the starting state.
    pub fn find(bus: &'a mut dyn RealBus, consent: Consent) -> Result<Self, String> {
        let mut chip = Self {
            bus,
            consent,
            address: MAP.address,
            is_fresh: false,
            first_reading: Vec::new(),
            found: Vec::new(),
            after_reset: None,
            is_written: false,
            interrupt: Ok(()),
        };
        let [first, second, third] = [(); 3].map(|()| chip.try_read(None, 1));
        let advice = |why| {
            format!("{why}; is a GD30WS8663 on this bus, with power and out of shipping mode?")
        };
        chip.first_reading = chip.read_all().map_err(advice)?;
        chip.found = chip.agreed(Self::read_all)?;
        let at_zero = Ok(Some(vec![chip.found[0]]));
        let is_distinct =
            (chip.found[1..].iter()).all(|other| (other ^ chip.found[0]).count_ones() > 1);
        chip.read(QUIET)?;
        let is_kept = chip.try_read(None, 1) != at_zero;
        chip.is_fresh =
            is_distinct && is_kept && (first == at_zero || (second == at_zero && third == at_zero));
        Ok(chip)
    }

    /// The registers as found, with the faults that the first reading cleared.
    pub fn found_with_faults(&self) -> Vec<u8> {
        let registers = MAP
            .registers
            .iter()
            .zip(&self.found)
            .zip(&self.first_reading);
        registers
            .map(|((register, found), first)| {
                found | (first & register.mask(|a| a == Access::Latched) as u8)
            })
            .collect()
    }

    /// Leaves the pointer where a later run cannot take it for that of power-on.
    pub fn park_pointer(&mut self) {
        _ = self.read(QUIET);
    }

    pub fn now(&self) -> Duration {
        self.bus.now()
    }

    /// Fails from the first interrupt on.
    pub fn sleep(&mut self, time: Duration) -> StepResult {
        self.interrupt.clone()?;
        self.pause(time);
        self.interrupt.clone()
    }

    /// A sleep for putting the chip back, which an earlier interrupt does not shorten.
    pub fn pause(&mut self, time: Duration) {
        if let Err(why) = self.bus.sleep(time) {
            self.interrupt = Err(why);
        }
    }

    /// Repeats a reading until two in a row agree.
    pub fn agreed<T: PartialEq>(
        &mut self,
        mut reading: impl FnMut(&mut Self) -> Result<T, String>,
    ) -> Result<T, String> {
        let mut last = reading(self);
        for _ in 1..TRIES {
            let next = reading(self);
            if next == last {
                return next;
            }
            last = next;
        }
        Err("no two readings agree; is the bus noisy?".into())
    }

    /// Reads once, after writing the pointer if there is one. `None` is a NACK.
    pub fn try_read(
        &mut self,
        pointer: Option<u8>,
        count: usize,
    ) -> Result<Option<Vec<u8>>, String> {
        let pointer = pointer.as_ref().map(std::slice::from_ref);
        self.bus.transact(self.address, pointer, count)
    }

    /// Reads a register, and tries again after a NACK or a bus error.
    pub fn read(&mut self, register: u8) -> Result<u8, String> {
        let mut read = Ok(None);
        for _ in 0..TRIES {
            read = self.try_read(Some(register), 1);
            if let Ok(Some(bytes)) = &read {
                return Ok(bytes[0]);
            }
        }
        read?;
        Err(format!(
            "a read of register 0x{register:02X} at 0x{:02X} was NACKed",
            self.address
        ))
    }

    pub fn read_all(&mut self) -> Result<Vec<u8>, String> {
        (0..MAP.registers.len() as u8)
            .map(|at| self.read(at))
            .collect()
    }

    pub fn get(&mut self, name: &str) -> Result<u64, String> {
        let (register, field) = field(name);
        Ok(field.extract(self.read(register)?.into()))
    }

    /// Whether anything answers a read at an address.
    pub fn answers(&mut self, address: u8) -> Result<bool, String> {
        self.agreed(|chip| Ok(chip.bus.transact(address, None, 1)?.is_some()))
    }

    /// The settings of a register as they were found, but for some fields.
    pub fn value(&self, register: u8, codes: &[(&str, u64)]) -> u8 {
        let found = self.found[usize::from(register)] & settings(register);
        codes
            .iter()
            .fold(found, |value, &(name, code)| match field(name) {
                (at, field) if at == register => {
                    (value & !field.mask() as u8) | ((code << field.lsb) & field.mask()) as u8
                }
                _ => value,
            })
    }

    /// Gives whether all was ACKed. A second byte must be safe in this register and in the next.
    pub fn try_write(&mut self, register: u8, data: &[u8]) -> Result<bool, String> {
        for (offset, &value) in data.iter().enumerate() {
            assert!(
                self.consent > Consent::Read,
                "a group writes without consent"
            );
            for at in [0, offset] {
                let mut registers = self.found.clone();
                registers[usize::from(register) + at] = value;
                if let Some(name) = self.forbidden(&registers) {
                    return Err(format!("the safety rules forbid that change of {name}"));
                }
            }
        }
        self.is_written |= !data.is_empty();
        let bytes = [&[register], data].concat();
        Ok(self.bus.transact(self.address, Some(&bytes), 0)?.is_some())
    }

    /// Writes a byte. The caller must look at the chip or put it back before it waits.
    pub fn write(&mut self, register: u8, value: u8) -> StepResult {
        match self.try_write(register, &[value])? {
            true => Ok(()),
            false => Err(format!("a write of register 0x{register:02X} was NACKed")),
        }
    }

    /// Writes each register that holds one of these fields; its other settings are as found. Gives
    /// all registers, or fails if the chip has taken something that the safety rules forbid.
    pub fn set(&mut self, codes: &[(&str, u64)]) -> Result<Vec<u8>, String> {
        for register in 0..MAP.registers.len() as u8 {
            if codes.iter().any(|(name, _)| field(name).0 == register) {
                self.write(register, self.value(register, codes))?;
            }
        }
        let registers = self.read_all()?;
        match self.forbidden(&registers) {
            Some(name) => Err(format!("{name} changed, but the kit did not ask for that")),
            None => Ok(registers),
        }
    }

    /// Writes REG_RST, and gives all registers. It fails unless the reset has removed a mark.
    pub fn reset(&mut self) -> Result<Vec<u8>, String> {
        self.write(SCRATCH, MARK)?;
        let marked = self.agreed(|chip| chip.read(SCRATCH))?;
        let registers = self.set(&[("REG_RST", 1)])?;
        match self.agreed(|chip| chip.read(SCRATCH))? == marked {
            true => Err("a write and REG_RST had no effect on REG0BH".into()),
            false => Ok(registers),
        }
    }
}
