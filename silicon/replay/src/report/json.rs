//! The report for programs. The totals come last, because the transactions are streamed.

use std::io::{self, Write};

use regtwin_map::Map;
use serde::Serialize;

use super::fields::{fields_seen, other_default};
use crate::check::{BitTally, Checker, Mismatch, TransferFindings, Visit};
use crate::transaction::{CaptureTotals, CapturedTransaction, End};

const OPENING: &[u8] = b"{\n  \"transactions\": [";

#[derive(Serialize)]
struct TransactionEntry<'a> {
    time_ns: Option<i64>,
    after_gap: bool,
    transfers: Vec<TransferEntry<'a>>,
    end: End,
}

#[derive(Serialize)]
struct TransferEntry<'a> {
    address: u8,
    read: bool,
    ack: Option<bool>,
    data: Vec<u8>,
    acks: Vec<Option<bool>>,
    #[serde(flatten)]
    replayed: Option<Replayed<'a>>,
}

#[derive(Serialize)]
struct Replayed<'a> {
    for_device: bool,
    registers: Vec<RegisterEntry<'a>>,
    mismatches: &'a [Mismatch],
    notes: &'a [String],
}

#[derive(Serialize)]
struct RegisterEntry<'a> {
    name: Option<String>,
    address: Option<u16>,
    value: u64,
    seen: u64,
    differs: u64,
    fields: Vec<FieldEntry<'a>>,
}

#[derive(Serialize)]
struct FieldEntry<'a> {
    name: &'a str,
    code: u64,
    value: String,
    /// In a dump: the power-on value, if the field differs from it.
    #[serde(skip_serializing_if = "Option::is_none")]
    default: Option<String>,
}

#[derive(Serialize)]
struct Summary<'a> {
    #[serde(flatten)]
    totals: &'a CaptureTotals,
    #[serde(flatten)]
    verdict: Option<JsonVerdict<'a>>,
}

#[derive(Serialize)]
struct JsonVerdict<'a> {
    device: &'a str,
    address: u8,
    #[serde(flatten)]
    tally: BitTally,
    other_addresses: Vec<u8>,
    passed: bool,
}

pub(super) fn transaction(
    out: &mut impl Write,
    transaction: &CapturedTransaction,
    replayed: Option<(&Map, &[TransferFindings])>,
    is_first: bool,
) -> io::Result<()> {
    let transfers = transaction.transfers.iter().enumerate();
    let transfers = transfers.map(|(index, transfer)| TransferEntry {
        address: transfer.address(),
        read: transfer.is_read(),
        ack: transfer.header.ack,
        data: transfer.data.iter().map(|byte| byte.value).collect(),
        acks: transfer.data.iter().map(|byte| byte.ack).collect(),
        replayed: replayed.map(|(map, findings)| {
            let findings = &findings[index];
            Replayed {
                for_device: findings.is_ours,
                registers: findings
                    .visits
                    .iter()
                    .map(|v| register(map, v, transaction.is_dump))
                    .collect(),
                mismatches: &findings.mismatches,
                notes: &findings.notes,
            }
        }),
    });
    let entry = TransactionEntry {
        time_ns: transaction.time_ns,
        after_gap: transaction.after_gap,
        transfers: transfers.collect(),
        end: transaction.end,
    };
    out.write_all(if is_first { OPENING } else { b"," })?;
    out.write_all(b"\n    ")?;
    Ok(serde_json::to_writer(out, &entry)?)
}

fn register<'a>(map: &'a Map, visit: &Visit, is_dump: bool) -> RegisterEntry<'a> {
    let register = visit
        .register
        .map(|cell| (&map.registers[cell.register], cell.element));
    let fields = register
        .into_iter()
        .flat_map(|(r, _)| fields_seen(r, visit));
    let fields = fields.map(|field| {
        let code = field.extract(visit.value);
        FieldEntry {
            name: &field.name,
            code,
            value: field.describe(code),
            default: other_default(field, code).filter(|_| is_dump),
        }
    });
    RegisterEntry {
        name: register.map(|(register, element)| register.label(element)),
        address: visit.pointer,
        value: visit.value,
        seen: visit.seen,
        differs: visit.differs,
        fields: fields.collect(),
    }
}

pub(super) fn totals(
    out: &mut impl Write,
    totals: &CaptureTotals,
    checker: Option<&Checker>,
    any_listed: bool,
) -> io::Result<()> {
    let verdict = checker.map(|checker| {
        let tally = checker.tally();
        JsonVerdict {
            device: &checker.map().name,
            address: checker.map().address,
            tally,
            other_addresses: checker.other_addresses().collect(),
            passed: tally.mismatches == 0 && tally.compared_any(),
        }
    });
    let summary = serde_json::to_string_pretty(&Summary { totals, verdict })?;
    out.write_all(if any_listed { b"\n  " } else { OPENING })?;
    writeln!(out, "],{}", summary.trim_start_matches('{'))
}
