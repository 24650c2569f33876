//! The TCA6408A I/O expander.

use regtwin::model::Behaviour;

use crate::port::{P, is_in_reset};
use fields::{DIRECTIONS, INPUTS, INVERTED, OUTPUTS};

regtwin::device!("tca6408a");

/// Has the pins `p0` to `p7`, `int` and `reset`.
pub fn behaviour() -> Behaviour<Chip> {
    let mut last_read = 0;
    let behaviour = Behaviour::new(move |chip| {
        let in_reset = is_in_reset(chip);
        if in_reset {
            chip.set_bits(OUTPUTS, 0xFF);
            chip.set_bits(INVERTED, 0x00);
            chip.set_bits(DIRECTIONS, 0xFF);
        }
        let inputs = chip.bits(DIRECTIONS);
        let levels = P.drive(chip, chip.bits(OUTPUTS), inputs, 0);
        chip.set_bits(INPUTS, levels ^ (chip.bits(INVERTED) & inputs));
        if in_reset || chip.on_power_up() || chip.on_read(INPUTS) {
            last_read = levels;
        }
        chip.set_pin("int", (levels ^ last_read) & inputs == 0);
    });
    P.add_to(behaviour).pin("int").pin("reset")
}
