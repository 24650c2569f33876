//! Days in the life of a product, for measuring memory.

use std::time::Duration;

use gd30ws8663::enums::ChgStat;
use gd30ws8663::{Config, Driver, Milliamps, Millivolts, Twin, fields};

/// Firmware polls and kicks every second. Each day has eight hours on the adapter, then sixteen on
/// the cell.
pub fn run(days: u64) {
    let chip = Twin::new();
    chip.set("battery", "300mAh 50%").unwrap();
    chip.set("load", "10mA").unwrap();
    let mut driver = Driver::new(chip.bus());
    let config = Config::new(Millivolts(4200), Milliamps(128));
    driver.configure(&config).unwrap();
    let day = [
        ("5V", 8, ChgStat::ChargeDone),
        ("0V", 16, ChgStat::NotCharging),
    ];
    for (vin, hours, last) in (0..days).flat_map(|_| day) {
        chip.set("vin", vin).unwrap();
        for _ in 0..hours * 3600 {
            chip.wait(Duration::from_secs(1));
            driver.kick_watchdog().unwrap();
            assert_eq!(driver.get(fields::PG_STAT), Ok(vin == "5V"));
        }
        assert_eq!(driver.get(fields::CHG_STAT), Ok(last));
    }
    assert_eq!((chip.sys_cuts(), chip.findings()), (0, vec![]));
}
