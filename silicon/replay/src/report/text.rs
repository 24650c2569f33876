//! The report for people.

use std::io::{self, Write};

use regtwin_map::Map;
use regtwin_scenario::RegisterRef;

use super::fields::{fields_seen, hex};
use super::fold::Fold;
use crate::check::{Checker, Mismatch, TransferFindings, Visit};
use crate::transaction::{CaptureTotals, CapturedByte, CapturedTransaction, End};

/// As wide as the column of times.
const INDENT: &str = "              ";

pub(super) fn transaction(
    out: &mut impl Write,
    transaction: &CapturedTransaction,
    replayed: Option<(&Map, &[TransferFindings])>,
    mut fold: Option<&mut Fold>,
) -> io::Result<()> {
    if transaction.after_gap {
        writeln!(out, "{INDENT}(traffic may have been missed here)")?;
    }
    let time = transaction.time_ns.map_or("-".into(), |nanos| {
        let (sign, micros) = (
            if nanos < 0 { "-" } else { "" },
            nanos.unsigned_abs() / 1000,
        );
        format!("{sign}{}.{:06}", micros / 1_000_000, micros % 1_000_000)
    });
    write!(out, "{time:>12}")?;
    for (index, transfer) in transaction.transfers.iter().enumerate() {
        let start = if index == 0 { "S" } else { "Sr" };
        let direction = if transfer.is_read() { "read" } else { "write" };
        write!(out, "  {start} 0x{:02X} {direction}", transfer.address())?;
        out.write_all(answer(transfer.header))?;
        for &byte in &transfer.data {
            let digit = |nibble: u8| b"0123456789ABCDEF"[usize::from(nibble)];
            out.write_all(&[b' ', digit(byte.value >> 4), digit(byte.value & 15)])?;
            out.write_all(answer(byte))?;
        }
    }
    out.write_all(match transaction.end {
        End::Stop => b"  P\n",
        End::Nacked => b"  P  (some byte was NACKed)\n",
        End::Cut => b"  (cut short)\n",
        End::Continued => b"  (continues)\n",
    })?;

    let Some((map, findings)) = replayed else {
        return Ok(());
    };
    for (transfer, findings) in transaction.transfers.iter().zip(findings) {
        // A summary shows only the registers of the mismatches that it lists.
        let listed = fold
            .as_deref_mut()
            .map(|fold| fold.take(&findings.mismatches));
        let is_listed = |visit: &&Visit| {
            let mut listed = listed.iter().flatten();
            fold.is_none() || listed.any(|m| m.byte == Some(visit.first_byte))
        };
        for visit in findings.visits.iter().filter(is_listed) {
            self::visit(out, map, visit, transfer.is_read())?;
        }
        for note in &findings.notes {
            writeln!(out, "{INDENT}note: {note}")?;
        }
        for mismatch in listed.unwrap_or_else(|| findings.mismatches.iter().collect()) {
            self::mismatch(out, INDENT, mismatch)?;
        }
    }
    Ok(())
}

pub(super) fn mismatch(out: &mut impl Write, indent: &str, mismatch: &Mismatch) -> io::Result<()> {
    writeln!(out, "{indent}MISMATCH: {}", mismatch.message)?;
    for detail in &mismatch.details {
        writeln!(out, "{indent}  {detail}")?;
    }
    Ok(())
}

fn answer(byte: CapturedByte) -> &'static [u8] {
    match byte.ack {
        Some(true) => b"",
        Some(false) => b" NACK",
        None => b" ?",
    }
}

fn visit(out: &mut impl Write, map: &Map, visit: &Visit, is_read: bool) -> io::Result<()> {
    let verb = if is_read { "read" } else { "write" };
    if visit.is_check {
        return writeln!(out, "{INDENT}{verb} check byte = 0x{:02X}", visit.value);
    }
    let Some((index, element)) = visit.register.map(|cell| (cell.register, cell.element)) else {
        let place = visit.pointer.map_or("further byte".into(), |p| {
            RegisterRef::Address(p).to_string()
        });
        return writeln!(
            out,
            "{INDENT}{verb} {place} = 0x{:02X}: no register",
            visit.value
        );
    };
    let register = &map.registers[index];
    if visit.seen == 0 {
        return writeln!(out, "{INDENT}command {}", register.name);
    }
    let (label, value) = (register.label(element), hex(register, visit));
    write!(out, "{INDENT}{verb} {label} = {value}")?;
    for (index, field) in fields_seen(register, visit).enumerate() {
        let (separator, code) = (
            if index == 0 { ':' } else { ',' },
            field.extract(visit.value),
        );
        write!(out, "{separator} {} {}", field.name, field.describe(code))?;
    }
    writeln!(out)
}

pub(super) fn totals(
    out: &mut impl Write,
    totals: &CaptureTotals,
    checker: Option<&Checker>,
    any_listed: bool,
) -> io::Result<()> {
    if any_listed {
        writeln!(out)?;
    }
    for note in &totals.notes {
        writeln!(out, "note: {note}")?;
    }
    write!(
        out,
        "{}, {}",
        count(totals.frames, "frame"),
        count(totals.data_bytes, "data byte")
    )?;
    if totals.cut_frames > 0 {
        write!(
            out,
            "; {} cut short",
            count(totals.cut_frames, "more frame")
        )?;
    }
    if totals.stray_clocks > 0 {
        write!(
            out,
            "; {} could not be decoded",
            count(totals.stray_clocks, "clock")
        )?;
    }
    writeln!(out)?;

    let Some(checker) = checker else {
        return Ok(());
    };
    let (map, tally) = (checker.map(), checker.tally());
    write!(
        out,
        "{} at 0x{:02X}: {}",
        map.name,
        map.address,
        count(tally.transfers, "transfer")
    )?;
    if tally.other_transfers > 0 {
        let others: Vec<_> = checker
            .other_addresses()
            .map(|a| format!("0x{a:02X}"))
            .collect();
        write!(
            out,
            "; {} more went to {}",
            tally.other_transfers,
            others.join(", ")
        )?;
    }
    writeln!(out)?;
    if !tally.compared_any() {
        return writeln!(out, "nothing was compared");
    }
    writeln!(
        out,
        "compared {} and {} of {} read; {} learned, {} skipped",
        count(tally.acks_compared, "ACK"),
        tally.bits_compared,
        count(
            tally.bits_compared + tally.bits_learned + tally.bits_skipped,
            "bit"
        ),
        tally.bits_learned,
        tally.bits_skipped,
    )?;
    match (tally.mismatches, tally.bits_compared) {
        (0, 0) => writeln!(
            out,
            "no ACK differs, but no data bit was compared, so this shows little"
        ),
        (0, _) => writeln!(out, "silicon and model agree"),
        (places, _) => writeln!(
            out,
            "silicon and model differ in {}",
            count(places, "place")
        ),
    }
}

pub(super) fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
