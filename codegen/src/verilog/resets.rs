//! Reset domains.

use std::collections::BTreeSet;

use regtwin_map::Map;

use super::ports::Role;
use super::signals::{Signals, is_stored};
use super::text::{any, put};

/// The domains that have something to restore. The others get no signal.
pub(super) fn effective(map: &Map) -> BTreeSet<usize> {
    let stored = map.fields().filter(|(_, field)| is_stored(field.access));
    stored
        .flat_map(|(_, field)| &field.reset_by)
        .copied()
        .collect()
}

/// What triggers a domain, apart from the watchdog.
pub(super) fn outside_triggers(signals: &Signals, domain: usize) -> Vec<String> {
    let field = signals.map.domains[domain]
        .field
        .map(|id| signals.fires(id));
    let port = signals.port(Role::Reset(domain)).map(String::from);
    field.into_iter().chain(port).collect()
}

pub(super) fn declare(out: &mut String, signals: &Signals) {
    for domain in effective(signals.map) {
        put!(out, "    wire {};", signals.domain(domain));
    }
}

pub(super) fn logic(out: &mut String, signals: &Signals) {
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
