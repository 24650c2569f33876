//! The crates `gd30ws8663` and `regtwin-chargers`.

use std::time::Duration;

type Outcome = Result<(), Box<dyn std::error::Error>>;

#[test]
fn the_gd30ws8663_charges() -> Outcome {
    use gd30ws8663::twin::{AmpHours, Amps, Cell, Celsius, Corner, Percent, Volts};
    use gd30ws8663::{Config, Driver, Milliamps, Millivolts, Twin, enums::ChgStat, fields};

    let chip = Twin::at_corner(Corner::Typ);
    chip.attach(Cell::new(AmpHours::milli(200.0), Percent(20.0)))?;
    chip.after(Duration::from_secs(1)).plug(Volts(5.0))?;
    chip.set_load(Amps(0.001))?;
    chip.set_ambient(Celsius(20.0))?;
    chip.hold_die(None)?;
    let mut driver = Driver::new(chip.bus());
    driver.configure(&Config::new(Millivolts(4200), Milliamps(200)))?;
    while driver.status()?.charge != ChgStat::ChargeDone {
        driver.kick_watchdog()?;
        chip.wait(Duration::from_secs(30));
    }
    assert!(chip.read().soc > Some(Percent(99.0)));
    assert_eq!(chip.get(fields::ICC), Milliamps(200));
    assert_eq!((chip.sys_cuts(), chip.findings()), (0, vec![]));
    assert!(chip.int().falling_edges() > 0 && !chip.events().is_empty());
    assert_eq!(chip.i2c_pins().pulls_sda(), chip.address() != 7);
    Ok(())
}

#[test]
fn a_charger_without_a_bus_shows_its_status() -> Outcome {
    use regtwin_chargers::lm3658::{Status, StatusPins};
    use regtwin_chargers::twin::{Bench, Clock, Lm3658, Ohms, Supply, Volts};

    let chip = Lm3658::new(&Clock::new());
    let mut pins = StatusPins::new(chip.stat1(), chip.stat2());
    chip.hold_battery(Volts(2.0))?;
    chip.plug_into("usbpwr", Supply::new(Volts(5.0)).with_resistance(Ohms(0.1)))?;
    let bench: &Bench = &chip;
    bench.set("ambient", "20C")?;
    bench.wait(Duration::from_mins(29));
    assert_eq!(pins.read()?, Status::Charging);
    bench.wait(Duration::from_mins(2));
    assert_eq!(pins.read()?, Status::BadBatteryOrLdo);
    Ok(())
}
