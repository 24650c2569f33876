//! Power-on values, and what resets them.

use std::time::Duration;

use regtwin_map::Access;

use super::chip::Chip;
use super::{Kit, Step};

/// `after_reset` tells a chip that was configured from one with other defaults.
pub fn defaults(kit: &mut Kit<'_>, after_reset: Option<&[u8]>) {
    let (chip, mut wrong, mut configured, mut stray) =
        (&kit.chip, Vec::new(), Vec::new(), Vec::new());
    for (_, field) in chip
        .map
        .fields()
        .filter(|(_, field)| field.access.is_setting())
    {
        let found = chip.code(&chip.found, &field.name);
        let line = format!(
            "{} is {}, not {}",
            field.name,
            field.describe(found),
            field.describe(field.reset)
        );
        match after_reset.map(|registers| chip.code(registers, &field.name)) {
            _ if found == field.reset => {}
            Some(code) if code == field.reset => configured.push(line),
            _ => wrong.push(line),
        }
    }
    for (register, found) in chip.map.registers.iter().zip(&chip.found) {
        let bits = found & !register.mask(|access| access != Access::Reserved) as u8;
        stray.extend((bits != 0).then(|| format!("{} has 0x{bits:02X}", register.name)));
    }
    let fault = chip.code(&chip.found, "WATCHDOG_FAULT");
    let is_fresh = configured.is_empty();
    if !wrong.is_empty() {
        wrong.push("this counts only if nothing has written to the chip since power-on".into());
    }
    let (name, claim) = (
        "defaults",
        "every setting has the datasheet's value at power-on",
    );
    match wrong.is_empty() && !is_fresh {
        true => kit.leave_open(
            name,
            claim,
            &format!("it was configured: {}", configured.join("; ")),
        ),
        false => kit.settle_unless(name, claim, &wrong),
    }
    kit.settle_unless("reserved-bits", "reserved bits read 0", &stray);
    let (name, claim) = ("fault-start", "WATCHDOG_FAULT is 0 at power-on");
    match fault == 0 || is_fresh {
        true => kit.settle(name, claim, fault == 0, String::new()),
        false => kit.leave_open(name, claim, "it is 1, but the chip was configured"),
    }
}

/// The fields that a domain has treated otherwise than the map says. `before` and `after` are all
/// registers around the reset.
pub fn exceptions(chip: &Chip<'_>, domain: &str, before: &[u8], after: &[u8]) -> Vec<String> {
    let defaults = chip.after_reset.as_deref().unwrap_or(&chip.found);
    let exception = |(name, _): (&str, u64)| {
        let (field, code) = (chip.field(name).1, |registers| chip.code(registers, name));
        let is_member = field
            .reset_by
            .iter()
            .any(|&at| chip.map.domains[at].name == domain);
        match (is_member, code(before) != code(after)) {
            _ if code(before) == code(defaults) => None,
            (true, false) => Some(format!("{name} was not reset")),
            (false, true) => Some(format!("{name} was reset")),
            _ => None,
        }
    };
    chip.other_codes()
        .into_iter()
        .filter_map(exception)
        .collect()
}

pub fn register_reset(kit: &mut Kit<'_>) -> Step {
    let chip = &mut kit.chip;
    // After this the watchdog's count is zero, so that a shorter period cannot end it.
    let defaults = chip.reset(&[])?;
    let codes = chip.other_codes();
    chip.set(&[&codes[..], &[("WD_RST", 1)]].concat())?;
    let before = chip.read_all()?;
    let after = chip.reset(&[])?;
    let is_lost = |&&(name, code): &&(&str, u64)| chip.code(&before, name) != code;
    let lost = codes
        .iter()
        .filter(is_lost)
        .map(|(name, _)| format!("{name} did not"));
    let (lost, wrong) = (
        Vec::from_iter(lost),
        exceptions(chip, "REG_RST", &before, &after),
    );
    let (pulse, current) = (chip.code(&after, "REG_RST"), chip.code(&defaults, "ICC"));
    let with_less = chip.reset(&[("ICC", current.saturating_sub(1))])?;
    let overrides = chip.code(&with_less, "ICC") == current;

    kit.settle_unless("read-back", "settings read back as written", &lost);
    kit.settle_unless(
        "reset-fields",
        "REG_RST resets the datasheet's fields",
        &wrong,
    );
    kit.settle(
        "reset-reads-0",
        "REG_RST reads 0 after it is written",
        pulse == 0,
        String::new(),
    );
    kit.settle(
        "reset-wins",
        "REG_RST overrides the rest of its write",
        overrides,
        String::new(),
    );
    Ok(())
}

pub fn cold_reset(kit: &mut Kit<'_>) -> Step {
    let chip = &mut kit.chip;
    chip.reset(&[])?;
    let began = chip.now();
    chip.set(&[("COLD_RESET", 1)])?;
    let register = chip.field("COLD_RESET").0;
    let mut cleared = None;
    while cleared.is_none() && chip.now() - began < Duration::from_secs(8) {
        let read = chip.try_read(Some(register), 1)?;
        let is_clear = |bytes: Vec<u8>| chip.field("COLD_RESET").1.extract(bytes[0].into()) == 0;
        cleared = read
            .is_some_and(is_clear)
            .then(|| (chip.now() - began).as_secs_f64());
        chip.sleep(Duration::from_millis(100))?;
    }
    chip.set(&[("COLD_RESET", 0)])?;
    let evidence = cleared.map_or("it was 1 after 8 s".into(), |s| {
        format!("it was 0 after {s:.1} s")
    });
    let claim = "COLD_RESET reads 1 until the chip clears it after TRST_DUR, 4 s";
    kit.settle(
        "cold-reset",
        claim,
        cleared.is_some_and(|seconds| seconds > 3.0),
        evidence,
    );
    Ok(())
}
