//! Names exactly the shared signals that a map has no use for, so that lint still reports the rest.

use std::collections::HashMap;

use super::text::{put, slice};

/// Writes a sink for the bits of `shared`, given by name and width, that `logic` never reads.
/// `logic` must hold neither their declarations nor their drivers.
pub(super) fn sink(out: &mut String, logic: &str, shared: &[(String, u8)]) {
    let mut used: HashMap<&str, u64> = shared.iter().map(|(name, _)| (&**name, 0)).collect();
    let is_name = |c: char| c.is_ascii_alphanumeric() || c == '_';
    for line in logic
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"))
    {
        // What is left of an `assign` is driven, not read.
        let driver = line.trim_start().strip_prefix("assign ");
        let mut rest = driver
            .and_then(|text| text.split_once('='))
            .map_or(line, |sides| sides.1);
        while let Some(start) = rest.find(is_name) {
            rest = &rest[start..];
            let (name, after) = rest.split_at(rest.find(|c| !is_name(c)).unwrap_or(rest.len()));
            if let Some(bits) = used.get_mut(name) {
                *bits |= selected(after).unwrap_or(u64::MAX);
            }
            rest = after;
        }
    }
    let mut spare = Vec::new();
    for (name, width) in shared {
        let (used, mut lsb) = (used[&**name], 0);
        while lsb < *width {
            let run = (lsb..*width).take_while(|bit| used >> bit & 1 == 0).count() as u8;
            match run {
                0 => {}
                _ if run == *width => spare.push(name.clone()),
                _ => spare.push(slice(name, lsb, run)),
            }
            lsb += run + 1;
        }
    }
    if !spare.is_empty() {
        put!(out);
        put!(out, "    // This map has no use for these.");
        put!(out, "    wire _unused = &{{1'b0,");
        let lines = Vec::from_iter(spare.chunks(8).map(|names| names.join(", ")));
        put!(out, "        {}}};", lines.join(",\n        "));
    }
}

/// The bits of a constant select, such as `[7:4]` or `[3]`, at the start of `text`.
fn selected(text: &str) -> Option<u64> {
    let (bits, _) = text.strip_prefix('[')?.split_once(']')?;
    let (msb, lsb) = bits.split_once(':').unwrap_or((bits, bits));
    let (msb, lsb): (u32, u32) = (msb.parse().ok()?, lsb.parse().ok()?);
    Some((u64::MAX >> (63 - msb)) & (u64::MAX << lsb))
}
