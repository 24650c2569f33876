//! A charge manager as firmware would have it, run against the twin.
//!
//! `cargo run --example charge_manager` charges a cell; `cargo test` runs the manager's tests.

mod manager;
#[cfg(test)]
mod tests;

use std::time::Duration;

use gd30ws8663::Twin;
use gd30ws8663::enums::ChgStat;
use gd30ws8663::twin::{AmpHours, Cell, Celsius, Percent, Volts, block_on};
use manager::Manager;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let chip = Twin::new();
    let minute = |count: u64| chip.at(Duration::from_secs(60 * count));
    chip.attach(Cell::new(AmpHours::milli(200.0), Percent(2.0)))?;
    minute(1).plug(Volts(5.0))?;
    minute(20).set_thermistor(Celsius(50.0))?;
    minute(30).set_thermistor(Celsius(25.0))?;

    let mut manager = Manager::new(chip.bus(), chip.int(), chip.clock());
    block_on(async {
        let mut last = None;
        loop {
            let report = manager.service().await?;
            let (charge, zone) = (report.status.charge, report.faults.thermistor);
            if last.replace((charge, zone)) != Some((charge, zone)) {
                let (seconds, vbat) = (chip.clock().now().as_secs(), chip.read().vbat);
                println!("{seconds:>5} s  {vbat:<8} {charge:?}, thermistor {zone:?}");
            }
            if charge == ChgStat::ChargeDone {
                return Ok(());
            }
            manager.sleep().await;
        }
    })
}
