//! A register dump, as each register's fields and how they differ from power-on.

use std::io::{self, Write};

use regtwin_map::Map;
use regtwin_scenario::RegisterRef;

use super::fields::{fields_seen, hex, other_default};
use super::text::{count, mismatch};
use crate::check::{Mismatch, TransferFindings, Visit};
use crate::transaction::{CapturedTransaction, End};

const INDENT: &str = "      ";

#[derive(Default)]
pub(super) struct DumpListing {
    /// The register in hand, whose bytes may come in several reads.
    open: Option<Visit>,
    mismatches: Vec<Mismatch>,
    fields: u64,
    changed: u64,
    /// Addresses without a register that read as the map says.
    undefined: u64,
}

impl DumpListing {
    pub fn add(
        &mut self,
        out: &mut impl Write,
        map: &Map,
        transaction: &CapturedTransaction,
        findings: &[TransferFindings],
    ) -> io::Result<()> {
        if transaction.after_gap {
            self.finish(out, map)?;
            writeln!(out)?;
        }
        let all = || findings.iter().flat_map(|findings| &findings.mismatches);
        let visits = findings.iter().flat_map(|findings| &findings.visits);
        let mut visits = visits.filter(|visit| visit.seen != 0).peekable();
        if visits.peek().is_none() && findings[0].is_ours {
            let pointer = transaction.transfers[0].data.first().map_or(0, |b| b.value);
            if all().next().is_none() && transaction.end == End::Nacked {
                self.undefined += 1;
                return Ok(());
            }
            self.close(out, map)?;
            writeln!(out, "0x{pointer:02X}  cannot be shown")?;
            return all().try_for_each(|found| mismatch(out, INDENT, found));
        }
        for visit in visits {
            match &mut self.open {
                Some(open) if open.register == visit.register && open.seen & visit.seen == 0 => {
                    open.value |= visit.value;
                    open.seen |= visit.seen;
                }
                _ => {
                    self.close(out, map)?;
                    self.open = Some(*visit);
                }
            }
            let own = all().filter(|found| found.byte == Some(visit.first_byte));
            self.mismatches.extend(own.cloned());
        }
        Ok(())
    }

    /// Prints the register in hand.
    fn close(&mut self, out: &mut impl Write, map: &Map) -> io::Result<()> {
        let Some(visit) = self.open.take() else {
            return Ok(());
        };
        let place = visit
            .pointer
            .map_or("    ".into(), |at| RegisterRef::Address(at).to_string());
        if let Some(cell) = visit.register {
            let register = &map.registers[cell.register];
            let label = register.label(cell.element);
            write!(out, "{place}  {label} = {}", hex(register, &visit))?;
            if visit.bytes() < register.bytes() && !map.byte_addressed {
                write!(out, "  (a part of it; i2cdump's mode `w` reads two bytes)")?;
            }
            writeln!(out)?;
            let width = register.fields.iter().map(|f| f.name.chars().count()).max();
            for field in fields_seen(register, &visit) {
                let (code, width) = (field.extract(visit.value), width.unwrap_or(0));
                write!(
                    out,
                    "{INDENT}  {:width$}  {}",
                    field.name,
                    field.describe(code)
                )?;
                if let Some(default) = other_default(field, code) {
                    write!(out, "  <- not the default ({default})")?;
                    self.changed += 1;
                }
                self.fields += 1;
                writeln!(out)?;
            }
        } else if self.mismatches.is_empty() {
            self.undefined += u64::from(visit.pointer.is_some() && !visit.is_check);
        } else {
            writeln!(out, "{place}  no register = 0x{:02X}", visit.value)?;
        }
        (self.mismatches.drain(..)).try_for_each(|found| mismatch(out, INDENT, &found))
    }

    /// Ends the dump, if there was one.
    pub fn finish(&mut self, out: &mut impl Write, map: &Map) -> io::Result<()> {
        self.close(out, map)?;
        let Self {
            fields,
            changed,
            undefined,
            ..
        } = std::mem::take(self);
        if undefined > 0 {
            writeln!(
                out,
                "left out: {} without a register",
                count(undefined, "place")
            )?;
        }
        if fields > 0 {
            writeln!(
                out,
                "changed since power-on: {changed} of {}",
                count(fields, "field")
            )?;
        }
        Ok(())
    }
}
