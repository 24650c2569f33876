//! A scenario for real chips: what it would write, and running it.

use std::collections::HashMap;
use std::time::Duration;

use regtwin_map::{Access, Diagnostics, Map};
use regtwin_model::engine::RegisterEvent;
use regtwin_model::{Device, Model};
use regtwin_scenario::{Addressed, Played, Runner, Scenario};

use crate::RealBus;
use crate::backend::{RealBusAction, RealBusBackend};

/// A scenario, and the chips that it means.
pub struct RealBusScenario<'a> {
    scenario: &'a Scenario,
    chips: Vec<Addressed>,
}

impl<'a> RealBusScenario<'a> {
    /// Checks every step. Each map, of which there must be one, may have another address.
    pub fn new(scenario: &'a Scenario, maps: Vec<(Map, Option<u8>)>) -> Result<Self, Diagnostics> {
        let chip = |(map, address): (Map, Option<u8>)| Addressed {
            address: address.unwrap_or(map.address),
            map: map.into(),
        };
        let chips = maps.into_iter().map(chip).collect();
        let script = Self { scenario, chips };
        script.runner()?;
        Ok(script)
    }

    fn runner(&self) -> Result<Runner<'a, RealBusAction>, Diagnostics> {
        let chips = self.chips.iter().cloned().map(Some).collect();
        Runner::new(self.scenario, chips, |step, chip, names| {
            RealBusAction::of(step, names, &self.chips[chip].map)
        })
    }

    /// A line for each different write that is more than a pointer, with the fields that it sets.
    pub fn writes(&self) -> Result<Vec<String>, Diagnostics> {
        let (mut dry_run, mut runner) = (DryRunBus::default(), self.runner()?);
        let mut hardware = RealBusBackend::new(&mut dry_run, &self.chips);
        hardware.skips_polling = true;
        while runner.step(&mut hardware) {}
        let mut writes: Vec<_> = dry_run.writes.into_iter().collect();
        writes.sort_by_key(|(_, (order, _))| *order);
        let lines = writes
            .into_iter()
            .filter_map(|((address, bytes), (_, count))| {
                let chip = self.chips.iter().find(|chip| chip.address == address);
                let meaning = match chip {
                    Some(chip) => meaning(chip, &bytes)?,
                    None => "no map is at this address".into(),
                };
                let bytes: String = bytes.iter().map(|byte| format!(" 0x{byte:02X}")).collect();
                let times = if count > 1 {
                    format!(", {count} times")
                } else {
                    String::new()
                };
                Some(format!("to 0x{address:02X}:{bytes}{times}  ({meaning})"))
            });
        Ok(lines.collect())
    }

    /// Runs it on the bus that `name` names. An error means that the bus itself failed.
    pub fn run(&self, bus: &mut dyn RealBus, name: &str) -> Result<Played, String> {
        let mut runner = self.runner().map_err(|error| error.to_string())?;
        let mut hardware = RealBusBackend::new(bus, &self.chips);
        let played = runner.play(&mut hardware, name, || {});
        match hardware.broken.zip(played.failures.first()) {
            Some((why, failed)) => Err(format!("{}:{}: {why}", played.scenario, failed.line)),
            None => Ok(played),
        }
    }
}

/// What a write does to a chip just after power-on; `None` if it only sets the pointer.
fn meaning(chip: &Addressed, bytes: &[u8]) -> Option<String> {
    let (map, mut model) = (&chip.map, Model::new(chip.map.clone()));
    model.take_events();
    model.start(model.address(), false);
    _ = bytes.iter().all(|&byte| model.write(byte));
    let stored = model.take_events().filter_map(|event| {
        let RegisterEvent::Written { cell, value, mask } = event else {
            return None;
        };
        let register = &map.registers[cell.register];
        let fields = register.fields.iter().filter(|field| {
            let fires = field.access == Access::Pulse && field.extract(value) != 0;
            field.mask() & mask != 0 && (field.access.is_setting() || fires)
        });
        let fields = fields.map(|f| format!("{} {}", f.name, f.describe(f.extract(value))));
        let fields = fields.collect::<Vec<_>>().join(", ");
        Some(format!("{}: {fields}", register.label(cell.element)))
    });
    match stored.collect::<Vec<_>>().join("; ") {
        text if !text.is_empty() => Some(text),
        _ if bytes.len() <= usize::from(map.pointer_bits / 8) => None,
        _ => Some("the map stores nothing of it".into()),
    }
}

/// A bus that only notes what is written.
#[derive(Default)]
struct DryRunBus {
    /// For each address and its bytes: their place in the order, and how often they come.
    writes: HashMap<(u8, Vec<u8>), (usize, u64)>,
}

impl RealBus for DryRunBus {
    fn transact(
        &mut self,
        address: u8,
        write: Option<&[u8]>,
        reads: usize,
    ) -> Result<Option<Vec<u8>>, String> {
        if let Some(bytes) = write.filter(|bytes| !bytes.is_empty()) {
            let first = (self.writes.len(), 0);
            self.writes
                .entry((address, bytes.to_vec()))
                .or_insert(first)
                .1 += 1;
        }
        Ok(Some(vec![0; reads]))
    }

    fn sleep(&mut self, _: Duration) -> Result<(), String> {
        Ok(())
    }

    fn now(&self) -> Duration {
        Duration::ZERO
    }
}
