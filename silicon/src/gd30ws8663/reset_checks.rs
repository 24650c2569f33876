//! What REG_RST and COLD_RESET do.

use std::time::Duration;

use super::Kit;
use super::chip::{MAP, StepResult, code, field};
use super::safety::other_codes;

impl Kit<'_> {
    /// Settles whether a reset domain holds the fields that the map says. The readings are of all
    /// registers: at their defaults, then moved, then after the reset.
    pub(super) fn settle_domain(
        &mut self,
        check: &'static str,
        domain: &str,
        readings: [&[u8]; 3],
    ) {
        let (mut wrong, mut unmoved) = (Vec::new(), Vec::new());
        for (name, _) in other_codes() {
            let [default, moved, after] = readings.map(|registers| code(registers, name));
            let is_member =
                (field(name).1.reset_by.iter()).any(|&at| MAP.domains[at].name == domain);
            match is_member {
                _ if moved == default => unmoved.push(name),
                true if after != default => wrong.push(format!("{name} was not reset")),
                false if after != moved => wrong.push(format!("{name} was reset")),
                _ => {}
            }
        }
        match wrong.is_empty() && !unmoved.is_empty() {
            true => self.leave_open(&[check], &format!("{} did not move", unmoved.join(", "))),
            false => self.settle_unless(check, &wrong),
        }
    }
}

pub fn register_reset(kit: &mut Kit<'_>) -> StepResult {
    let (chip, codes) = (&mut kit.chip, other_codes());
    let defaults = chip.reset()?;
    let current = code(&defaults, "ICC");
    let with_less = chip.set(&[("REG_RST", 1), ("ICC", current.saturating_sub(1))])?;
    let moved = chip.set(&[&codes[..], &[("WD_RST", 1)]].concat())?;
    let after = chip.set(&[("REG_RST", 1)])?;

    let lost = codes
        .iter()
        .filter(|&&(name, written)| code(&moved, name) != written);
    kit.settle_unless(
        "read-back",
        &Vec::from_iter(lost.map(|(name, _)| format!("{name} did not"))),
    );
    kit.settle_domain("reset-fields", "REG_RST", [&defaults, &moved, &after]);
    match code(&moved, "ICC") == current {
        true => kit.leave_open(&["reset-wins"], "ICC did not move"),
        false => kit.settle("reset-wins", code(&with_less, "ICC") == current, ""),
    }
    Ok(())
}

pub fn cold_reset(kit: &mut Kit<'_>) -> StepResult {
    let (chip, (register, bit)) = (&mut kit.chip, field("COLD_RESET"));
    chip.reset()?;
    let began = chip.now();
    // The bus may be dead during the cut. No wrong bit in this write raises a limit.
    chip.write(register, chip.value(register, &[("COLD_RESET", 1)]))?;
    let (mut was_set, mut cleared) = (false, None);
    while cleared.is_none() && chip.now() - began < Duration::from_secs(8) {
        match chip.try_read(Some(register), 1)? {
            Some(bytes) if bit.extract(bytes[0].into()) == 1 => was_set = true,
            Some(_) => cleared = Some((chip.now() - began).as_secs_f64()),
            None => {}
        }
        chip.sleep(Duration::from_millis(250))?;
    }
    match cleared {
        Some(seconds) if was_set || seconds < 3.0 => {
            let evidence = format!("it was 0 after {seconds:.1} s");
            kit.settle("cold-reset", (3.0..=5.5).contains(&seconds), evidence);
        }
        None if was_set => kit.settle("cold-reset", false, "it was not 0 after 8 s"),
        _ => kit.leave_open(&["cold-reset"], "the chip did not answer during the cut"),
    }
    Ok(())
}
