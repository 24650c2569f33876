//! The pointer, bursts, bits that take no write, and the address.

use super::Kit;
use super::chip::{MAP, MARK, QUIET, SCRATCH, StepResult, code, field};

fn shown(read: &Option<Vec<u8>>) -> String {
    match read {
        Some(bytes) => Vec::from_iter(bytes.iter().map(|b| format!("0x{b:02X}"))).join(" "),
        None => "a NACK".into(),
    }
}

fn answer(acked: bool) -> &'static str {
    if acked { "ACKed" } else { "NACKed" }
}

pub fn pointer(kit: &mut Kit<'_>) -> StepResult {
    let chip = &mut kit.chip;
    let (value, next) = (chip.read(QUIET)?, chip.read(QUIET + 1)?);
    if [chip.found[0], next, 0xFF].contains(&value) || next == 0xFF {
        let names = [
            "pointer-stop",
            "pointer-read",
            "burst-read",
            "undefined-kept",
        ];
        kit.leave_open(
            &names,
            "the registers hold values that cannot be told apart",
        );
        return Ok(());
    }
    chip.try_write(QUIET, &[])?;
    let after_stop = chip.try_read(None, 1)?;
    chip.read(QUIET)?;
    let after_read = chip.try_read(None, 1)?;
    let burst = chip.try_read(Some(QUIET), 2)?;
    chip.try_write(QUIET, &[])?;
    let acked = chip.try_write(0xFF, &[])?;
    let after_nack = chip.try_read(None, 1)?;

    let is_kept = after_stop == Some(vec![value]);
    for (name, read) in [
        ("pointer-stop", after_stop),
        ("pointer-read", after_read),
        ("undefined-kept", after_nack),
    ] {
        if name == "undefined-kept" && (acked || !is_kept) {
            kit.leave_open(&[name], "0xFF is ACKed, or no pointer outlasts a STOP");
        } else {
            let evidence = format!(
                "0x{QUIET:02X} holds 0x{value:02X}; the next read gave {}",
                shown(&read)
            );
            kit.settle(name, read == Some(vec![value]), evidence);
        }
    }
    let evidence = format!("two bytes from 0x{QUIET:02X} gave {}", shown(&burst));
    kit.settle("burst-read", burst == Some(vec![value, 0xFF]), evidence);
    Ok(())
}

pub fn undefined(kit: &mut Kit<'_>) -> StepResult {
    let mut acked = Vec::new();
    for pointer in MAP.registers.len() as u8..=0xFF {
        acked.extend(kit.chip.try_write(pointer, &[])?.then_some(pointer));
    }
    // A chip that has gone NACKs everything too.
    if !kit.chip.try_write(QUIET, &[])? {
        return Err(format!("the pointer 0x{QUIET:02X} was NACKed"));
    }
    let evidence =
        (acked.first()).map(|first| format!("{} are ACKed, from 0x{first:02X}", acked.len()));
    kit.settle_unless("undefined-pointer", evidence.as_slice());
    Ok(())
}

pub fn writes(kit: &mut Kit<'_>) -> StepResult {
    /// This shows in SCRATCH, and as CC_FINE in the next register.
    const EXTRA: u8 = 0x01;
    /// The read-only BAT_FAULT in REG09H. It keeps charging off if the byte reaches REG01H.
    const AS_CEB: u8 = 0x08;
    let chip = &mut kit.chip;
    let reset = chip.reset()?;
    let kicked = chip.set(&[("WD_RST", 1)])?;

    let acked = chip.try_write(SCRATCH, &[MARK, EXTRA])?;
    let after_burst = [chip.read(SCRATCH)?, chip.read(SCRATCH + 1)?];
    chip.write(SCRATCH, MARK)?;
    let after_write = chip.try_read(None, 1)?;
    let stored = chip.read(SCRATCH)?;

    let (zone, delay) = (
        code(&reset, "NTC_STATE"),
        code(&reset, "EN_SHIPPING_DGL") ^ 3,
    );
    let register = field("NTC_STATE").0;
    let byte = chip.value(
        register,
        &[("NTC_STATE", !zone), ("EN_SHIPPING_DGL", delay)],
    );
    let taken = chip.try_write(register, &[byte | AS_CEB])?;
    let (zone_after, delay_after) = (chip.get("NTC_STATE")?, chip.get("EN_SHIPPING_DGL")?);

    kit.settle("reset-reads-0", code(&reset, "REG_RST") == 0, "");
    kit.settle("kick-reads-0", code(&kicked, "WD_RST") == 0, "");
    let evidence = format!(
        "it holds 0x{stored:02X}; the next read gave {}",
        shown(&after_write)
    );
    kit.settle("pointer-write", after_write == Some(vec![stored]), evidence);
    let evidence = format!(
        "0x{MARK:02X} 0x{EXTRA:02X} to 0x{SCRATCH:02X} was {}; it and the next then held {}",
        answer(acked),
        shown(&Some(after_burst.into())),
    );
    let is_lost = after_burst == [stored, reset[usize::from(SCRATCH + 1)]];
    kit.settle("burst-write", !acked && is_lost, evidence);
    let evidence =
        format!("NTC_STATE was {zone}, and {zone_after} after its complement was written");
    kit.settle("read-only", taken && zone_after == zone, evidence);
    kit.settle("reg09-writable", delay_after == delay, "");
    Ok(())
}

pub fn address(kit: &mut Kit<'_>) -> StepResult {
    const MOVED: u8 = 0x06;
    let (chip, register) = (&mut kit.chip, field("ADDR").0);
    chip.write(register, chip.value(register, &[("ADDR", MOVED.into())]))?;
    let (there, here) = (chip.answers(MOVED)?, chip.answers(MAP.address)?);
    let evidence = format!(
        "with ADDR = 6, 0x06 was {} and 0x07 {}",
        answer(there),
        answer(here)
    );
    kit.settle("address-field", there && !here, evidence);
    if !there || here {
        kit.leave_open(&["address-kept"], "the address did not move");
        return Ok(());
    }
    kit.chip.address = MOVED;
    let reset = kit.chip.reset();
    let has_returned = kit.chip.answers(MAP.address)?;
    if !has_returned {
        reset?;
    }
    kit.settle("address-kept", !has_returned, "");
    Ok(())
}
