//! The kit's only way to the chip. Every data byte passes the safety rules here.

use std::collections::HashMap;
use std::time::Duration;

use regtwin_map::{Access, Field, FieldId, Map};

use super::Step;
use crate::RealBus;

/// The settings that the kit changes. With charging off, one step of each does no harm.
#[rustfmt::skip]
pub const HARMLESS: &[&str] = &[
    "VBUS_MIN", "IBUS_LIM", "TRST_DGL", "TRST_DUR", "VBAT_UVLO", "ICC", "IDSG", "ITERM", "VBAT_REG",
    "VBAT_PRE", "VRECH", "EN_WD_DISCHG", "WATCHDOG", "EN_TERM", "EN_TIMER", "CHG_TMR", "TERM_TMR",
    "TMR2X_EN", "PG_INT_CONTROL", "EOC_INT_CONTROL", "CHG_STATUS_INT_CONTROL", "NTC_INT_CONTROL",
    "TJ_REG", "VSYS_REG", "EN_SHIPPING_DGL", "INT_PULL_DOWN_TIME", "ITERMDEG", "PRETO",
    "DIS_SHIPINT", "INT100MS", "TRST_DUR_100MS", "EN_SHIPMD_0P1S", "CC_FINE",
];

/// The fields in which a higher code is a higher voltage, current or temperature.
#[rustfmt::skip]
const LIMITS: &[&str] = &[
    "VBUS_MIN", "IBUS_LIM", "VBAT_UVLO", "ICC", "IDSG", "ITERM", "VBAT_REG", "VBAT_PRE", "VRECH",
    "TJ_REG", "VSYS_REG", "NO_IN_ILIM", "ILIM_ADD200mA",
];

/// The flags that lower a limit or turn a FET off, so that clearing them lets more current flow.
const BRAKES: &[&str] = &["CEB", "EN_HIZ", "CC_FINE"];

pub struct Chip<'a> {
    bus: &'a mut dyn RealBus,
    pub map: Map,
    fields: HashMap<String, FieldId>,
    pub address: u8,
    /// What a read gave before any pointer was written.
    pub first_read: Option<u8>,
    /// The registers as they were found, and as the first REG_RST left them.
    pub found: Vec<u8>,
    pub after_reset: Option<Vec<u8>>,
    may_cut_sys: bool,
    was_written: bool,
}

impl<'a> Chip<'a> {
    /// Reads every register.
    pub fn find(bus: &'a mut dyn RealBus, may_cut_sys: bool) -> Result<Self, String> {
        let map = regtwin_map::bundled("gd30ws8663").expect("the map is bundled");
        let first_read = bus.transact(map.address, None, 1)?.map(|bytes| bytes[0]);
        let mut chip = Self {
            bus,
            address: map.address,
            fields: map
                .fields()
                .map(|(id, field)| (field.name.clone(), id))
                .collect(),
            map,
            first_read,
            found: Vec::new(),
            after_reset: None,
            may_cut_sys,
            was_written: false,
        };
        let advice = "is a GD30WS8663 on this bus, with power and out of shipping mode?";
        chip.found = chip.read_all().map_err(|why| format!("{why}; {advice}"))?;
        Ok(chip)
    }

    /// A field, and the address of its register.
    pub fn field(&self, name: &str) -> (u8, &Field) {
        let id = self.fields[name];
        (self.map.address_of(id) as u8, self.map.field(id))
    }

    /// The code of a field among the values of all registers.
    pub fn code(&self, registers: &[u8], name: &str) -> u64 {
        let (address, field) = self.field(name);
        field.extract(registers[usize::from(address)].into())
    }

    /// The bits of a register that the host sets.
    pub fn settings(&self, address: u8) -> u8 {
        self.map.registers[usize::from(address)].mask(|access| access == Access::ReadWrite) as u8
    }

    /// The first field that lets more through in `registers` than it did when found.
    fn raised(&self, registers: &[u8]) -> Option<&'static str> {
        let (now, then) = (
            |name| self.code(registers, name),
            |name| self.code(&self.found, name),
        );
        let limit = LIMITS.iter().find(|name| now(name) > then(name));
        limit
            .or(BRAKES.iter().find(|name| now(name) < then(name)))
            .copied()
    }

    /// The writes need REG_RST, which must not raise a limit or leave charging to be enabled again.
    pub fn why_not_to_write(&self) -> Option<String> {
        let defaults: Vec<_> = self.map.registers.iter().map(|r| r.reset() as u8).collect();
        let is_set = |name| self.code(&self.found, name) != 0;
        let mut pairs = (0..).zip(self.found.iter().zip(&defaults));
        let is_configured =
            pairs.any(|(at, (found, reset))| (found ^ reset) & self.settings(at) != 0);
        let why = match self.raised(&defaults) {
            _ if !is_set("CEB") => "charging is enabled".to_owned(),
            _ if is_set("FET_DIS") || is_set("COLD_RESET") => "SYS is about to be cut".into(),
            Some(name) => format!("a reset would undo the low limit in {name}"),
            None if is_configured && is_set("WATCHDOG_FAULT") && !self.may_cut_sys => {
                "putting its settings back would start the watchdog again".into()
            }
            None => return None,
        };
        Some(format!(
            "nothing is written, since {why}; remove and restore the chip's power"
        ))
    }

    pub fn now(&self) -> Duration {
        self.bus.now()
    }

    pub fn sleep(&mut self, time: Duration) -> Step {
        self.bus.sleep(time)
    }

    /// Reads, after writing the pointer if there is one. `None` is a NACK.
    pub fn try_read(
        &mut self,
        pointer: Option<u8>,
        count: usize,
    ) -> Result<Option<Vec<u8>>, String> {
        let pointer = pointer.as_ref().map(std::slice::from_ref);
        self.bus.transact(self.address, pointer, count)
    }

    pub fn read(&mut self, register: u8) -> Result<u8, String> {
        let (read, address) = (self.try_read(Some(register), 1)?, self.address);
        let nacked =
            || format!("a read of register 0x{register:02X} at 0x{address:02X} was NACKed");
        read.map(|bytes| bytes[0]).ok_or_else(nacked)
    }

    pub fn read_all(&mut self) -> Result<Vec<u8>, String> {
        (0..self.map.registers.len() as u8)
            .map(|at| self.read(at))
            .collect()
    }

    pub fn get(&mut self, name: &str) -> Result<u64, String> {
        let value = self.read(self.field(name).0)?;
        Ok(self.field(name).1.extract(value.into()))
    }

    /// Whether anything answers a read at an address.
    pub fn answers(&mut self, address: u8) -> Result<bool, String> {
        Ok(self.bus.transact(address, None, 1)?.is_some())
    }

    /// The settings of a register as they were found, but for some fields.
    pub fn value(&self, register: u8, codes: &[(&str, u64)]) -> u8 {
        let found = self.found[usize::from(register)] & self.settings(register);
        codes
            .iter()
            .fold(found, |value, &(name, code)| match self.field(name) {
                (at, field) if at == register => {
                    (value & !field.mask() as u8) | ((code << field.lsb) & field.mask()) as u8
                }
                _ => value,
            })
    }

    /// Each harmless field with a code that is one step from the one found, downwards if it can be.
    pub fn other_codes(&self) -> Vec<(&'static str, u64)> {
        let other = |&name: &&'static str| match self.code(&self.found, name) {
            0 if LIMITS.contains(&name) => None,
            0 => Some((name, 1)),
            code => Some((name, code - 1)),
        };
        HARMLESS.iter().filter_map(other).collect()
    }

    /// Refuses a byte that would break a safety rule if it reached this register.
    fn allow(&self, register: u8, value: u8) -> Step {
        let mut registers = self.found.clone();
        registers[usize::from(register)] = value;
        let fields = &self.map.registers[usize::from(register)].fields;
        let touched = fields
            .iter()
            .filter(|field| field.access.is_setting())
            .find(|field| {
                let is_free = HARMLESS.contains(&&*field.name) || field.name == "ADDR";
                let is_free = is_free || (field.name == "COLD_RESET" && self.may_cut_sys);
                !is_free
                    && self.code(&registers, &field.name) != self.code(&self.found, &field.name)
            });
        match self
            .raised(&registers)
            .or(touched.map(|field| &*field.name))
        {
            Some(name) => Err(format!("the safety rules forbid that change of {name}")),
            None => Ok(()),
        }
    }

    /// Gives whether all was ACKed. A second byte must be safe in this register and in the next.
    pub fn try_write(&mut self, register: u8, data: &[u8]) -> Result<bool, String> {
        for (offset, &value) in (0..).zip(data) {
            self.allow(register, value)?;
            self.allow(register + offset, value)?;
        }
        self.was_written |= !data.is_empty();
        let bytes = [&[register], data].concat();
        Ok(self.bus.transact(self.address, Some(&bytes), 0)?.is_some())
    }

    pub fn write(&mut self, register: u8, value: u8) -> Step {
        let nacked = || format!("a write of register 0x{register:02X} was NACKed");
        self.try_write(register, &[value])?
            .then_some(())
            .ok_or_else(nacked)
    }

    /// Writes each register that holds one of these fields. Its other settings are as found.
    pub fn set(&mut self, codes: &[(&str, u64)]) -> Step {
        for register in 0..self.map.registers.len() as u8 {
            if codes.iter().any(|(name, _)| self.field(name).0 == register) {
                self.write(register, self.value(register, codes))?;
            }
        }
        Ok(())
    }

    /// Writes REG_RST, with these codes in the same byte, and gives all registers.
    pub fn reset(&mut self, codes: &[(&str, u64)]) -> Result<Vec<u8>, String> {
        self.set(&[codes, &[("REG_RST", 1)]].concat())?;
        let registers = self.read_all()?;
        self.after_reset.get_or_insert_with(|| registers.clone());
        match self.raised(&registers) {
            Some(name) => Err(format!("REG_RST has raised {name}, against the datasheet")),
            None => Ok(registers),
        }
    }

    /// Writes the settings that differ from those found, and gives whether there were any.
    fn undo_changes(&mut self) -> Result<bool, String> {
        let mut any = false;
        for register in 0..self.map.registers.len() as u8 {
            let found = self.value(register, &[]);
            if self.read(register)? & self.settings(register) != found {
                self.write(register, found)?;
                any = true;
            }
        }
        Ok(any)
    }

    /// Brings the address back from where the kit may have moved it.
    pub fn return_address(&mut self) -> Step {
        let (home, register) = (self.map.address, self.field("ADDR").0);
        if self.address != home && !self.answers(home)? {
            self.write(register, self.value(register, &[]))?;
        }
        self.address = home;
        Ok(())
    }

    /// Gives the state in which the chip is left.
    pub fn put_back(&mut self) -> Result<&'static str, String> {
        let mut state = "unchanged";
        if self.was_written {
            self.return_address()?;
            self.undo_changes()?;
            self.set(&[("REG_RST", 1)])?;
            state = "as it was found";
            if self.undo_changes()? {
                state =
                    "set as it was found. That has started its watchdog: feed it, or SYS is cut";
                if self.undo_changes()? {
                    return Err("some setting does not keep its value".into());
                }
            }
        }
        self.try_write(0, &[])?;
        Ok(state)
    }
}
