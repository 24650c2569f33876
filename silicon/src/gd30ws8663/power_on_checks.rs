//! What the chip held when it was found.

use regtwin_map::Access;

use super::Kit;
use super::chip::{MAP, StepResult, code};

const USED: &str = "not tested: the pointer shows no sign that the chip is unused since power-on; \
                    remove and restore its supply and battery";

pub fn as_found(kit: &mut Kit<'_>) -> StepResult {
    let (found, is_fresh) = (kit.chip.found.clone(), kit.chip.is_fresh);
    match is_fresh {
        true => kit.settle("pointer-start", true, ""),
        false => kit.leave_open(&["pointer-start"], USED),
    }

    let (mut wrong, mut unexplained) = (Vec::new(), Vec::new());
    for (id, field) in MAP.fields().filter(|(_, f)| f.access.is_setting()) {
        let held = code(&found, &field.name);
        if held == field.reset {
            continue;
        }
        let is_default = match &kit.chip.after_reset {
            Some(reset) if !field.reset_by.is_empty() => code(reset, &field.name) == held,
            // A host that has written REG00H leaves the pointer at 0 too.
            _ => is_fresh && MAP.address_of(id) != 0 && found[0] == MAP.registers[0].reset() as u8,
        };
        let (held, reset) = (field.describe(held), field.describe(field.reset));
        let list = if is_default {
            &mut wrong
        } else {
            &mut unexplained
        };
        list.push(format!("{} is {held}, not {reset}", field.name));
    }
    if !wrong.is_empty() {
        wrong.push("this counts only if nothing has written to the chip since power-on".into());
        kit.settle_unless("defaults", &wrong);
    } else if !unexplained.is_empty() {
        let why = format!("it may have been configured: {}", unexplained.join("; "));
        kit.leave_open(&["defaults"], &why);
    } else if is_fresh {
        kit.settle("defaults", true, "");
    } else {
        kit.leave_open(&["defaults"], USED);
    }

    let stray = MAP
        .registers
        .iter()
        .zip(&found)
        .filter_map(|(register, found)| {
            let bits = found & !register.mask(|access| access != Access::Reserved) as u8;
            (bits != 0).then(|| format!("{} has 0x{bits:02X}", register.name))
        });
    kit.settle_unless("reserved-bits", &Vec::from_iter(stray));

    let fault = code(&found, "WATCHDOG_FAULT");
    if !is_fresh || !unexplained.is_empty() {
        kit.leave_open(&["fault-start"], USED);
    } else if fault != code(&kit.chip.first_reading, "WATCHDOG_FAULT") {
        kit.leave_open(
            &["fault-start"],
            "the first reading differs from the later ones",
        );
    } else {
        kit.settle("fault-start", fault == 0, "");
    }
    Ok(())
}
