//! Changes to the device, its reset domains and its watchdog.

use super::change::Impact;
use super::comparison::{Diff, hex, list};
use crate::keys::word;
use crate::read::FEEDS;
use crate::{BurstMode, FieldId, Map, Period, ResetDomain, Undefined, WatchdogSpec};

impl Diff<'_> {
    pub(super) fn device(&mut self) {
        let Map {
            name,
            description,
            address,
            address_field,
            pointer_bits,
            pointer_mask: _,
            byte_addressed: _,
            burst_rules: _,
            habits: _,
            check: _,
            fifo_fields: _,
            derived: _,
            burst,
            undefined,
            domains,
            watchdog,
            registers: _,
        } = self.old;
        let new = self.new;
        self.subject = "device".into();
        self.name(name, &new.name);
        self.description(description, &new.description);
        self.fact("bus address", hex(*address), hex(new.address));
        let (a, b) = (*address_field, new.address_field);
        let (old_field, new_field) = (a.map(|a| a.field), b.map(|b| b.field));
        self.links("address field", old_field.as_slice(), new_field.as_slice());
        if let Some((a, b)) = a.zip(b) {
            self.fact("lowest address bit from a field", a.lsb, b.lsb);
        }
        self.fact("pointer width", *pointer_bits, new.pointer_bits);
        self.burst(*burst, new.burst);
        self.keys(self.old.transfer_keys(), new.transfer_keys());
        let show = |undefined| match undefined {
            Undefined::Nack => "NACK".into(),
            Undefined::Any => "any".into(),
            Undefined::Reads(value) => hex(value),
        };
        let what = "answer at an undefined address";
        self.fact(what, show(*undefined), show(new.undefined));

        self.domains(domains);
        self.subject = "watchdog".into();
        match (watchdog, &new.watchdog) {
            (Some(old), Some(new)) => self.watchdog(old, new),
            (Some(_), None) => self.note(Impact::Build, "removed"),
            (None, Some(_)) => self.note(Impact::Behaviour, "added: firmware must now kick it"),
            (None, None) => {}
        }
    }

    fn burst(&mut self, old: BurstMode, new: BurstMode) {
        self.fact("burst policy", old.keyword(), new.keyword());
        if old.keyword() == new.keyword() {
            self.keys(old.keys(), new.keys());
        }
    }

    /// Compares references to fields. A field that was renamed or moved is still the same field.
    pub(super) fn links(&mut self, what: &str, old: &[FieldId], new: &[FieldId]) {
        let now = old.iter().map(|id| self.matches.fields.get(id).copied());
        let mut now: Vec<_> = now.collect();
        now.sort_unstable();
        if !now.into_iter().eq(new.iter().copied().map(Some)) {
            let show = |map: &Map, ids: &[FieldId]| list(ids.iter().map(|&id| map.field_label(id)));
            let (old, new) = (show(self.old, old), show(self.new, new));
            self.changed(Impact::Behaviour, what, old, new);
        }
    }

    fn domains(&mut self, domains: &[ResetDomain]) {
        let (pairing, new_domains) = (&self.matches.domains, &self.new.domains);
        for (at, old) in domains.iter().enumerate() {
            let ResetDomain {
                name,
                code_name: _,
                field,
                key,
                watchdog,
                hardware,
                stops_watchdog,
            } = old;
            self.subject = format!("reset {name}");
            let Some(new) = pairing.get(at).map(|at| &new_domains[at]) else {
                self.note(Impact::Build, "removed");
                continue;
            };
            self.name(name, &new.name);
            self.links("trigger field", field.as_slice(), new.field.as_slice());
            self.fact("key", key.hex(), new.key.hex());
            self.fact("watchdog trigger", *watchdog, new.watchdog);
            self.fact("stops_watchdog", *stops_watchdog, new.stops_watchdog);
            match (hardware, new.hardware) {
                (true, false) => self.note(Impact::Build, "hardware trigger and its port removed"),
                (false, true) => self.note(Impact::Behaviour, "hardware trigger added"),
                _ => {}
            }
        }
        for new in pairing.added().map(|at| &new_domains[at]) {
            self.subject = format!("reset {}", new.name);
            // The fields that it resets are reported one by one.
            if new.stops_watchdog && self.old.watchdog.is_some() {
                self.note(Impact::Behaviour, "added, and it stops the watchdog");
            } else {
                self.note(Impact::Harmless, "added");
            }
        }
    }

    fn watchdog(&mut self, old: &WatchdogSpec, new: &WatchdogSpec) {
        let WatchdogSpec {
            period,
            kick,
            feed,
            status,
            expired_at_power_on,
            fault,
            start,
            counts_while,
        } = old;
        let parts = |period: &Period| match period {
            Period::Fixed(millis) => (None, vec![*millis]),
            Period::Field { field, millis } => (Some(*field), millis.clone()),
        };
        let ((old_field, old_times), (new_field, new_times)) = (parts(period), parts(&new.period));
        self.links("period field", old_field.as_slice(), new_field.as_slice());
        self.fact("period", periods(&old_times), periods(&new_times));
        self.links("kick field", kick.as_slice(), new.kick.as_slice());
        self.fact("fed_by", word(&FEEDS, *feed), word(&FEEDS, new.feed));
        self.links("status field", status.as_slice(), new.status.as_slice());
        self.fact(
            "expired_at_power_on",
            *expired_at_power_on,
            new.expired_at_power_on,
        );
        self.links("fault field", fault.as_slice(), new.fault.as_slice());
        self.fact("start", start.keyword(), new.start.keyword());
        self.links("counts_while", counts_while, &new.counts_while);
    }
}

fn periods(millis: &[u32]) -> String {
    let times = list(millis.iter().map(|&time| match time {
        0 => "off".into(),
        _ if time % 1000 == 0 => format!("{} s", time / 1000),
        _ => format!("{time} ms"),
    }));
    match millis {
        [_] => times,
        _ => format!("({times})"),
    }
}
