//! Reset domains.

use std::collections::BTreeSet;

use regtwin_map::tables::Snapshot;
use regtwin_map::{Field, Map, RegisterAddressing};

use super::ports::PortRole;
use super::signals::{VerilogSignals, is_stored};
use super::text::{any, put};

/// The domains that have something to restore. The others get no signal.
pub(super) fn effective(map: &Map) -> BTreeSet<usize> {
    let has_more_state =
        |port: &RegisterAddressing| port.fifo.is_some() || port.snapshot == Snapshot::Held;
    let stored = map.fields().filter(|&(id, field)| {
        is_stored(field.access) || has_more_state(&map.registers[id.register].port)
    });
    stored
        .flat_map(|(_, field)| &field.reset_by)
        .copied()
        .collect()
}

/// True when a domain resets any of these fields, if one can.
pub(super) fn triggers<'a>(
    signals: &VerilogSignals,
    fields: impl IntoIterator<Item = &'a Field>,
) -> Option<String> {
    let domains = BTreeSet::from_iter(fields.into_iter().flat_map(|field| &field.reset_by));
    let triggers = Vec::from_iter(domains.into_iter().map(|&d| signals.domain(d)));
    (!triggers.is_empty()).then(|| any(&triggers))
}

/// What triggers a domain, apart from the watchdog.
pub(super) fn outside_triggers(signals: &VerilogSignals, domain: usize) -> Vec<String> {
    let of_map = &signals.map.domains[domain];
    let field = of_map.field.map(|id| signals.fires(id, &of_map.key));
    let port = signals.port(PortRole::Reset(domain)).map(String::from);
    field.into_iter().chain(port).collect()
}

pub(super) fn declare(out: &mut String, signals: &VerilogSignals) {
    for domain in effective(signals.map) {
        put!(out, "    wire {};", signals.domain(domain));
    }
}

pub(super) fn logic(out: &mut String, signals: &VerilogSignals) {
    let domains = effective(signals.map);
    if !domains.is_empty() {
        put!(out);
        put!(out, "    // ---- Reset domains");
    }
    for domain in domains {
        let mut triggers = outside_triggers(signals, domain);
        if signals.map.domains[domain].watchdog && signals.map.watchdog.is_some() {
            triggers.push("_watchdog_expiry".to_owned());
        }
        put!(
            out,
            "    assign {} = {};",
            signals.domain(domain),
            any(&triggers)
        );
    }
}
