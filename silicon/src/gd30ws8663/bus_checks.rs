//! The pointer, bursts, bits that take no write, and the address.

use super::{Kit, Step};

/// Two neighbours whose values differ from each other and from 0xFF, and that a read leaves alone.
const FIRST: u8 = 0x03;
const SECOND: u8 = 0x04;

fn shown(read: &Option<Vec<u8>>) -> String {
    let hex = |bytes: &Vec<u8>| {
        bytes
            .iter()
            .map(|b| format!("0x{b:02X}"))
            .collect::<Vec<_>>()
    };
    read.as_ref()
        .map_or("a NACK".into(), |bytes| hex(bytes).join(" "))
}

pub fn pointer(kit: &mut Kit<'_>) -> Step {
    let (name, claim) = ("pointer-start", "the pointer is 0 at power-on");
    match kit.chip.first_read == Some(kit.chip.found[0]) {
        true => kit.settle(name, claim, true, String::new()),
        false => kit.leave_open(
            name,
            claim,
            "it was elsewhere; has another program moved it?",
        ),
    }
    let value = kit.chip.read(FIRST)?;
    let after_read = kit.chip.try_read(None, 1)?;
    kit.chip.try_write(FIRST, &[])?;
    let after_stop = kit.chip.try_read(None, 1)?;
    for (name, claim, read) in [
        (
            "pointer-stop",
            "the pointer is kept through a STOP",
            after_stop,
        ),
        (
            "pointer-read",
            "the pointer stays on a register that was read",
            after_read,
        ),
    ] {
        let evidence = format!(
            "0x{FIRST:02X} holds 0x{value:02X}; the next read gave {}",
            shown(&read)
        );
        kit.settle(name, claim, read == Some(vec![value]), evidence);
    }

    let burst = kit.chip.try_read(Some(FIRST), 2)?;
    let evidence = format!("two bytes from 0x{FIRST:02X} gave {}", shown(&burst));
    kit.settle(
        "burst-read",
        "a second byte read is 0xFF",
        burst == Some(vec![value, 0xFF]),
        evidence,
    );

    let mut acked = Vec::new();
    let undefined = kit.chip.map.registers.len() as u8;
    for pointer in undefined..=0xFF {
        acked.extend(kit.chip.try_write(pointer, &[])?.then_some(pointer));
    }
    let evidence = acked
        .first()
        .map(|first| format!("{} are ACKed, from 0x{first:02X}", acked.len()));
    kit.settle_unless(
        "undefined-pointer",
        "every pointer above 0x0C is NACKed",
        evidence.as_slice(),
    );

    let (name, claim) = (
        "undefined-kept",
        "a NACKed pointer leaves the old one in place",
    );
    kit.chip.try_write(FIRST, &[])?;
    let before = kit.chip.try_read(None, 1)?;
    kit.chip.try_write(FIRST, &[])?;
    if kit.chip.try_write(0xFF, &[])? {
        kit.leave_open(name, claim, "0xFF is ACKed");
    } else {
        let after = kit.chip.try_read(None, 1)?;
        kit.settle(
            name,
            claim,
            after == before,
            format!("the next read gave {}", shown(&after)),
        );
    }
    Ok(())
}

pub fn writes(kit: &mut Kit<'_>) -> Step {
    let chip = &mut kit.chip;
    // A watchdog that is running gets its whole period.
    chip.set(&[("WD_RST", 1)])?;
    let pulse = chip.get("WD_RST")?;
    let (own, next) = (chip.value(FIRST, &[]), chip.value(SECOND, &[]));
    chip.write(FIRST, own)?;
    let after_write = chip.try_read(None, 1)?;

    // This byte lowers the limits of either register.
    let extra = 0x81;
    let acked = chip.try_write(FIRST, &[own, extra])?;
    let after_burst = [chip.read(FIRST)?, chip.read(SECOND)?];
    chip.write(FIRST, own)?;
    chip.write(SECOND, next)?;

    let zone = chip.get("NTC_STATE")?;
    let register = chip.field("NTC_STATE").0;
    let codes = [
        ("NTC_STATE", !zone),
        (
            "EN_SHIPPING_DGL",
            !chip.code(&chip.found, "EN_SHIPPING_DGL") & 3,
        ),
    ];
    let taken = chip.try_write(register, &[chip.value(register, &codes)])?;
    let (zone_after, delay) = (chip.get("NTC_STATE")?, chip.get("EN_SHIPPING_DGL")?);
    chip.try_write(register, &[chip.value(register, &[])])?;

    kit.settle(
        "kick-reads-0",
        "WD_RST reads 0 after it is written",
        pulse == 0,
        String::new(),
    );
    let evidence = format!(
        "0x{own:02X} was written; the next read gave {}",
        shown(&after_write)
    );
    let claim = "the pointer stays on a register that was written";
    kit.settle(
        "pointer-write",
        claim,
        after_write == Some(vec![own]),
        evidence,
    );
    let evidence = format!(
        "0x{own:02X} 0x{extra:02X} to 0x{FIRST:02X} was {}; it and the next then held {}",
        if acked { "ACKed" } else { "NACKed" },
        shown(&Some(after_burst.into())),
    );
    let claim = "a second byte written is NACKed and lost";
    kit.settle(
        "burst-write",
        claim,
        !acked && after_burst == [own, next],
        evidence,
    );
    let evidence =
        format!("NTC_STATE was {zone}, and {zone_after} after its complement was written");
    let claim = "a write of read-only bits is ACKed and has no effect";
    kit.settle("read-only", claim, taken && zone_after == zone, evidence);
    kit.settle(
        "reg09-writable",
        "bits 7:6 of REG09H can be written",
        delay == codes[1].1,
        String::new(),
    );
    Ok(())
}

pub fn address(kit: &mut Kit<'_>) -> Step {
    const MOVED: u8 = 0x06;
    let (name, claim) = (
        "address-field",
        "ADDR is the bus address from the next START",
    );
    let (home, chip) = (kit.chip.map.address, &mut kit.chip);
    if chip.answers(MOVED)? {
        kit.leave_open(name, claim, "another device answers at 0x06");
        return Ok(());
    }
    let register = chip.field("ADDR").0;
    let written = chip.try_write(register, &[chip.value(register, &[("ADDR", MOVED.into())])]);
    chip.address = MOVED;
    written?;
    let (there, here) = (chip.answers(MOVED)?, chip.answers(home)?);
    let mut kept = None;
    if there {
        chip.set(&[("REG_RST", 1)])?;
        kept = Some(chip.answers(MOVED)?);
    }
    chip.return_address()?;
    chip.write(register, chip.value(register, &[]))?;
    let answer = |acked| if acked { "ACKed" } else { "NACKed" };
    let evidence = format!(
        "with ADDR = 6, 0x06 was {} and 0x07 {}",
        answer(there),
        answer(here)
    );
    kit.settle(name, claim, there && !here, evidence);
    let (name, claim) = ("address-kept", "REG_RST leaves ADDR alone");
    match kept {
        Some(kept) => kit.settle(name, claim, kept, String::new()),
        None => kit.leave_open(name, claim, "the address did not move"),
    }
    Ok(())
}
