//! The MCP23017 I/O expander.

use regtwin::model::{Behaviour, Hardware};

use crate::port::{GpioPort, is_in_reset};
use fields::{INTPOL, MIRROR, ODR};
use registers::*;

regtwin::device!("mcp23017");

const A: GpioPort = GpioPort([
    "gpa0", "gpa1", "gpa2", "gpa3", "gpa4", "gpa5", "gpa6", "gpa7",
]);
const B: GpioPort = GpioPort([
    "gpb0", "gpb1", "gpb2", "gpb3", "gpb4", "gpb5", "gpb6", "gpb7",
]);

/// Defines a function that brings one port up to date. Its `earlier` is what changes are measured
/// from: the levels while no interrupt is active, and else the levels at which that began.
macro_rules! port {
    ($name:ident, $pins:ident, $iodir:ident $ipol:ident $gpinten:ident $defval:ident $intcon:ident
     $gppu:ident $intf:ident $intcap:ident $gpio:ident $olat:ident) => {
        fn $name(chip: &mut Hardware<'_, Chip>, earlier: &mut u64, restarts: bool) {
            let inputs = chip.bits($iodir);
            let levels = $pins.drive(chip, chip.bits($olat), inputs, chip.bits($gppu));
            let shown = levels ^ (chip.bits($ipol) & inputs);
            chip.set_bits($gpio, shown);

            let (enabled, by_default) = (chip.bits($gpinten) & inputs, chip.bits($intcon));
            let differing = enabled & by_default & (levels ^ chip.bits($defval));
            if restarts {
                chip.set_bits($intcap, 0);
            }
            if restarts || chip.on_read($gpio) || chip.on_read($intcap) {
                chip.set_bits($intf, 0);
                // A change that is pending makes a new edge; a lasting difference does not.
                if differing == 0 {
                    drive_interrupt_pins(chip);
                }
            }
            if chip.bits($intf) == 0 {
                let changed = enabled & !by_default & (levels ^ *earlier);
                if differing | changed != 0 {
                    chip.set_bits($intf, differing | changed);
                    chip.set_bits($intcap, shown);
                }
                *earlier = levels;
            }
        }
    };
}

port!(port_a, A, IODIRA IPOLA GPINTENA DEFVALA INTCONA GPPUA INTFA INTCAPA GPIOA OLATA);
port!(port_b, B, IODIRB IPOLB GPINTENB DEFVALB INTCONB GPPUB INTFB INTCAPB GPIOB OLATB);

/// Has the pins `gpa0` to `gpb7`, `inta`, `intb` and `reset`.
pub fn behaviour() -> Behaviour<Chip> {
    let (mut earlier_a, mut earlier_b) = (0, 0);
    let behaviour = Behaviour::new(move |chip| {
        let in_reset = is_in_reset(chip);
        if in_reset && chip.on_input("reset") {
            chip.reset(resets::RESET_PIN);
        }
        let restarts = in_reset || chip.on_power_up() || chip.on_reset(resets::RESET_PIN);
        port_a(chip, &mut earlier_a, restarts);
        port_b(chip, &mut earlier_b, restarts);
        drive_interrupt_pins(chip);
    });
    let behaviour = B.add_to(A.add_to(behaviour));
    behaviour.pin("inta").pin("intb").pin("reset")
}

fn drive_interrupt_pins(chip: &mut Hardware<'_, Chip>) {
    let (a, b) = (chip.bits(INTFA) != 0, chip.bits(INTFB) != 0);
    let mirrored = chip.get(MIRROR) && (a || b);
    let active_level = chip.bits(INTPOL) == 1 && !chip.get(ODR);
    chip.set_pin("inta", (a || mirrored) == active_level);
    chip.set_pin("intb", (b || mirrored) == active_level);
}
