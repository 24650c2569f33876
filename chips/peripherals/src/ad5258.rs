//! The AD5258 digital potentiometer.

use regtwin::model::Behaviour;

use fields::{WIPER, WP};
use registers::{EEPROM, RDAC, RESTORE, STORE};

regtwin::device!("ad5258");

/// Stores and restores the wiper, and keeps its EEPROM without power. The output `ratio` is the
/// share of the resistance between the wiper and terminal B.
pub fn behaviour() -> Behaviour<Chip> {
    let mut kept = None;
    Behaviour::new(move |chip| {
        if chip.on_power_up() {
            let stored = kept.unwrap_or(chip.bits(EEPROM));
            chip.set_bits(EEPROM, stored);
            chip.set_bits(RDAC, stored);
        } else if chip.on_write(STORE) && !chip.get(WP) {
            chip.set_bits(EEPROM, chip.bits(RDAC));
        } else if chip.on_write(RESTORE) {
            chip.set_bits(RDAC, chip.bits(EEPROM));
        }
        kept = Some(chip.bits(EEPROM));
        chip.set_output("ratio", chip.bits(WIPER) as f64 * 100.0 / 64.0);
    })
    .output("ratio", "%")
}
