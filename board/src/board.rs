//! Any number of chips on one bus and one clock.

use regtwin_map::Map;
use regtwin_model::{Bus, Clock, Device, Finding};
use regtwin_power::Corner;

use crate::{BareMap, BoardChip, PlacedChip, catalog};

/// Chips on one bus and one clock. Two chips at one address both answer, as real ones would.
///
/// Each way to add a chip takes its 7-bit address, or `None` for the one in its map.
pub struct Board {
    clock: Clock,
    bus: Bus,
    chips: Vec<PlacedChip>,
}

impl Board {
    /// An empty board that follows `clock`.
    pub fn with_clock(clock: Clock) -> Self {
        Self {
            bus: Bus::with_clock(clock.clone()),
            chips: Vec::new(),
            clock,
        }
    }

    /// Adds the registers of a map.
    pub fn add_map(&mut self, map: Map, address: Option<u8>) -> Result<PlacedChip, String> {
        self.add(Box::new(BareMap::new(map, &self.clock)), address)
    }

    /// Adds a chip of the [`catalog`], which follows that column of its datasheet's tables.
    pub fn add_chip(
        &mut self,
        name: &str,
        corner: Corner,
        address: Option<u8>,
    ) -> Result<PlacedChip, String> {
        self.add(catalog::build(name, &self.clock, corner)?, address)
    }

    /// Adds any chip that follows the board's clock.
    pub fn add(
        &mut self,
        chip: Box<dyn BoardChip>,
        address: Option<u8>,
    ) -> Result<PlacedChip, String> {
        let chip = PlacedChip::new(chip, address)?;
        if chip.map().is_some() {
            self.bus
                .attach(std::cell::RefCell::new(chip.clone()).into());
        }
        self.chips.push(chip.clone());
        Ok(chip)
    }

    /// The chips, in the order in which they were added.
    pub fn chips(&self) -> &[PlacedChip] {
        &self.chips
    }

    /// The clock.
    pub fn clock(&self) -> &Clock {
        &self.clock
    }

    /// The bus, for a host's transactions and for faults in them; or why no chip is on it.
    pub fn bus(&self) -> Result<Bus, String> {
        if self.chips.iter().all(|chip| chip.map().is_none()) {
            let first = self.chips.first().ok_or("the board has no chip")?;
            first.require_map()?;
        }
        Ok(self.bus.clone())
    }

    /// All the chips as one slave, a byte at a time. No injected fault strikes these bytes, and
    /// they take no time.
    pub fn slaves(&self) -> impl Device + use<> {
        WiredAnd(self.chips.clone())
    }

    /// What the host has done that it probably did not mean. If there are several chips, each
    /// finding names its own.
    pub fn findings(&self) -> Vec<Finding> {
        let mut findings = Vec::new();
        for chip in &self.chips {
            for mut finding in chip.findings() {
                finding.text.insert_str(0, &self.prefix(chip));
                findings.push(finding);
            }
        }
        findings.sort_by_key(|finding| finding.time);
        findings
    }

    /// The latest traffic and events, one a line, chip by chip.
    pub fn log(&self) -> String {
        let mut log = String::new();
        for chip in &self.chips {
            let prefix = self.prefix(chip);
            log.extend(chip.log().split_inclusive('\n').flat_map(|l| [&*prefix, l]));
        }
        log
    }

    /// What tells a chip's lines from those of the others.
    fn prefix(&self, chip: &PlacedChip) -> String {
        match chip.address() {
            _ if self.chips.len() == 1 => String::new(),
            Ok(address) => format!("{}@0x{address:02X}: ", chip.name()),
            Err(_) => format!("{}: ", chip.name()),
        }
    }
}

impl Default for Board {
    fn default() -> Self {
        Self::with_clock(Clock::new())
    }
}

/// Every chip sees every byte, and any of them can pull SDA low.
struct WiredAnd(Vec<PlacedChip>);

impl Device for WiredAnd {
    fn advance_to(&mut self, ns: u64) {
        self.0.iter_mut().for_each(|chip| chip.advance_to(ns));
    }

    fn start(&mut self, address: u8, read: bool) -> bool {
        let chips = self.0.iter_mut();
        chips.fold(false, |ack, chip| ack | chip.start(address, read))
    }

    fn write(&mut self, byte: u8) -> bool {
        let chips = self.0.iter_mut();
        chips.fold(false, |ack, chip| ack | chip.write(byte))
    }

    fn read(&mut self) -> u8 {
        self.0.iter_mut().fold(0xFF, |sda, chip| sda & chip.read())
    }

    fn stop(&mut self) {
        self.0.iter_mut().for_each(Device::stop);
    }
}
