//! Any number of chips on one bus and one clock.

use std::sync::Arc;

use regtwin_map::Map;
use regtwin_model::{Bus, Clock, Finding, Shared};
use regtwin_power::Corner;

use crate::allowed::Allowed;
use crate::{BoardChip, MapChip, PlacedChip, catalog};

/// Chips on one bus and one clock. Two chips at one address both answer, as real ones would.
///
/// Each way to add a chip takes its 7-bit address, or `None` for the one in its map. A clone
/// shares the bus, the clock and the chips that there are so far.
#[derive(Clone)]
pub struct Board {
    clock: Clock,
    bus: Bus,
    chips: Vec<PlacedChip>,
    allowed: Arc<Shared<Vec<Allowed>>>,
}

impl Board {
    /// An empty board that follows `clock`.
    pub fn with_clock(clock: Clock) -> Self {
        Self {
            bus: Bus::with_clock(clock.clone()),
            chips: Vec::new(),
            allowed: Arc::default(),
            clock,
        }
    }

    /// Adds the registers of a map.
    pub fn add_map(&mut self, map: Map, address: Option<u8>) -> Result<PlacedChip, String> {
        self.add(Box::new(MapChip::new(map, &self.clock)), address)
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
            self.bus.connect(chip.clone());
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

    /// What the host has done to the bus and the chips that it probably did not mean, but for what
    /// is allowed. If there are several chips, each finding names its own.
    pub fn findings(&self) -> Vec<Finding> {
        let named = self.named_findings().into_iter();
        named.map(|(_, finding)| finding).collect()
    }

    /// The [`findings`](Self::findings), each with the text that would [`allow`](Self::allow) it.
    pub fn named_findings(&self) -> Vec<(String, Finding)> {
        let mut all: Vec<_> = self.bus.findings().into_iter().map(|f| (None, f)).collect();
        for (index, chip) in self.chips.iter().enumerate() {
            all.extend(chip.findings().into_iter().map(|f| (Some(index), f)));
        }
        let allowed = self.allowed.lock().clone();
        all.retain(|(chip, finding)| !allowed.iter().any(|a| a.covers(*chip, finding)));
        all.sort_by_key(|(_, finding)| finding.time);
        let named = all.into_iter().map(|(chip, mut finding)| {
            let mut name = format!("{}:0x{:02X}", finding.kind.name(), finding.register);
            if let Some(chip) = chip.filter(|_| self.chips.len() > 1) {
                let chip = &self.chips[chip];
                finding.text.insert_str(0, &self.prefix(chip));
                name.extend(chip.address().map(|address| format!("@0x{address:02X}")));
            }
            (name, finding)
        });
        named.collect()
    }

    /// Leaves findings out, past and future. The text is `KIND[:REGISTER][@ADDRESS]`, or for a
    /// finding of the bus `KIND[:ADDRESS]`. It concerns the chips that the board has now.
    pub fn allow(&self, finding: &str) -> Result<(), String> {
        self.add_allowed(Allowed::parse(finding, &self.chips)?);
        Ok(())
    }

    pub(crate) fn add_allowed(&self, allowed: Allowed) {
        self.allowed.lock().push(allowed);
    }

    /// The bus, even if no chip is on it.
    pub fn any_bus(&self) -> &Bus {
        &self.bus
    }

    /// The latest traffic and events, one a line, in order of time.
    pub fn log(&self) -> String {
        let mut lines = Vec::new();
        for chip in &self.chips {
            let (prefix, mut seconds) = (self.prefix(chip), 0.0);
            for line in chip.log().split_inclusive('\n') {
                let time = line.split_whitespace().next().and_then(|t| t.parse().ok());
                seconds = time.map_or(seconds, |time| f64::max(time, seconds));
                lines.push((seconds, format!("{prefix}{line}")));
            }
        }
        lines.sort_by(|a, b| a.0.total_cmp(&b.0));
        lines.into_iter().map(|(_, line)| line).collect()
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
