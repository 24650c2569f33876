//! The report for people.

use std::io::{self, Write};

use regtwin_map::Map;
use regtwin_scenario::Target;

use super::fields_seen;
use crate::check::Visit;
use crate::{Byte, Checker, End, Findings, Totals, Transaction};

/// As wide as the column of times.
const INDENT: &str = "              ";

pub(super) fn transaction(
    out: &mut impl Write,
    transaction: &Transaction,
    replayed: Option<(&Map, &[Findings])>,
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
        End::Cut => b"  (cut short)\n",
        End::Continued => b"  (continues)\n",
    })?;

    let Some((map, findings)) = replayed else {
        return Ok(());
    };
    for (transfer, findings) in transaction.transfers.iter().zip(findings) {
        for visit in &findings.visits {
            self::visit(out, map, visit, transfer.is_read())?;
        }
        for note in &findings.notes {
            writeln!(out, "{INDENT}note: {note}")?;
        }
        for mismatch in &findings.mismatches {
            writeln!(out, "{INDENT}MISMATCH: {}", mismatch.message)?;
            for detail in &mismatch.details {
                writeln!(out, "{INDENT}  {detail}")?;
            }
        }
    }
    Ok(())
}

fn answer(byte: Byte) -> &'static [u8] {
    match byte.ack {
        Some(true) => b"",
        Some(false) => b" NACK",
        None => b" ?",
    }
}

fn visit(out: &mut impl Write, map: &Map, visit: &Visit, is_read: bool) -> io::Result<()> {
    let verb = if is_read { "read" } else { "write" };
    let Some((index, element)) = visit.register.map(|cell| (cell.register, cell.element)) else {
        let place = visit
            .pointer
            .map_or("further byte".into(), |p| Target::Address(p).to_string());
        return writeln!(
            out,
            "{INDENT}{verb} {place} = 0x{:02X}: no register",
            visit.value
        );
    };
    let register = &map.registers[index];
    write!(out, "{INDENT}{verb} {} = 0x", register.label(element))?;
    for shift in (0..register.bits).step_by(8).rev() {
        match visit.seen >> shift & 1 {
            0 => write!(out, "xx")?,
            _ => write!(out, "{:02X}", visit.value >> shift & 0xFF)?,
        }
    }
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
    totals: Totals,
    checker: Option<&Checker>,
    any_listed: bool,
) -> io::Result<()> {
    if any_listed {
        writeln!(out)?;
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
    if tally.acks_compared == 0 {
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
            "silicon and model agree on every ACK; no register bit was compared"
        ),
        (0, _) => writeln!(out, "silicon and model agree"),
        (places, _) => writeln!(
            out,
            "silicon and model differ in {}",
            count(places, "place")
        ),
    }
}

fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
