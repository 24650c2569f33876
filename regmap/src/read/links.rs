//! The `resets` and `watchdog` sections, which refer to fields.

use regtwin_tables::Feed;

use super::naming::Scope;
use super::reader::MapReader;
use crate::literal::{self, Quantity};
use crate::names::{CodeName, snake};
use crate::quantity_text;
use crate::text::quote;
use crate::yaml::YamlNode;
use crate::{
    Access, Amount, CodeSet, Dimension, FieldId, FieldUnit, FieldValues, Index, Map, Period,
    ResetDomain, Variant, WatchdogSpec, WatchdogStart,
};

pub const DOMAIN_KEYS: [&str; 5] = ["field", "key", "watchdog", "hardware", "stops_watchdog"];
pub const WATCHDOG_KEYS: [&str; 8] = [
    "period",
    "kick",
    "fed_by",
    "fault",
    "status",
    "expired_at_power_on",
    "start",
    "counts_while",
];
pub const FEEDS: [(&str, Feed); 3] = [
    ("kick", Feed::Kick),
    ("write", Feed::Write),
    ("access", Feed::Access),
];
pub const STARTS: [(&str, WatchdogStart); 3] = [
    ("write", WatchdogStart::Write),
    ("kick", WatchdogStart::Kick),
    ("power_on", WatchdogStart::PowerOn),
];

/// What references are resolved against.
#[derive(Clone, Copy)]
pub struct Links<'a> {
    pub map: &'a Map,
    pub index: &'a Index<'a>,
}

impl MapReader<'_> {
    /// Numbers the domains, which fields refer to. Gives their entries in that order.
    pub fn declare_domains<'n>(
        &mut self,
        resets: Option<&'n YamlNode>,
    ) -> Vec<&'n [YamlNode<'n>; 2]> {
        let entries = resets.and_then(|node| self.entries(node, "`resets`"));
        let mut scope = Scope::default();
        let mut named = Vec::new();
        for entry @ [key, _] in entries.unwrap_or_default() {
            if let Some(name) = self.name(key) {
                self.claim(&mut scope, "reset domain", name, key);
                named.push((name, entry));
            }
        }
        named.sort_by_key(|&(name, _)| name);
        for (number, &(name, _)) in named.iter().enumerate() {
            self.domain_names.push(name.into());
            self.domain_numbers.insert(snake(name), number);
        }
        named.into_iter().map(|(_, entry)| entry).collect()
    }

    pub fn domains(
        &mut self,
        all: &[&[YamlNode; 2]],
        has_watchdog: bool,
        links: Links,
    ) -> Vec<ResetDomain> {
        let domains = all.iter().map(|one| self.domain(one, has_watchdog, links));
        let mut domains: Vec<_> = domains.flatten().collect();
        let names: Vec<_> = domains.iter().map(|d| d.name.as_str()).collect();
        let code_names = CodeName::of_scope(&names);
        for (domain, code_name) in domains.iter_mut().zip(code_names) {
            domain.code_name = code_name;
        }
        self.warn_of_empty_domains(&domains, all, links.map);
        domains
    }

    fn domain(
        &mut self,
        entry: &[YamlNode; 2],
        has_watchdog: bool,
        links: Links,
    ) -> Option<ResetDomain> {
        let [key, node] = entry;
        let name = self.text(key)?;
        let errors = self.diagnostics.errors();
        let [field, code, watchdog, hardware, stops] =
            self.table(node, "a reset domain", &DOMAIN_KEYS)?;
        let role = "the trigger of a reset";
        let widest = if code.is_some() { 64 } else { 1 };
        let trigger = field.and_then(|node| self.link(node, role, &[Access::Pulse], widest, links));
        let code = code.and_then(|node| match trigger {
            Some(id) => self
                .field_codes(links.map.field(id), node)
                .and_then(|codes| match codes.first() {
                    0 => self.error(
                        node,
                        "writing 0 fires nothing".into(),
                        "give the value that resets the chip",
                    ),
                    _ => Some(codes),
                }),
            None if field.is_some() => None,
            None => self.error(
                node,
                "the key has no field".into(),
                "add the `pulse` field that it is written to",
            ),
        });
        let domain = ResetDomain {
            name: name.into(),
            code_name: CodeName::default(),
            field: trigger,
            key: code.unwrap_or(CodeSet::one(1)),
            watchdog: self.flag(watchdog),
            hardware: self.flag(hardware),
            stops_watchdog: self.flag(stops),
        };
        let has_trigger = field.is_some() || domain.watchdog || domain.hardware;
        if !has_trigger && self.diagnostics.errors() == errors {
            let help = "add `field: NAME`, `watchdog: true` or `hardware: true`";
            self.report(key, format!("nothing triggers the reset {name}"), help);
        }
        for (node, set) in [(watchdog, domain.watchdog), (stops, domain.stops_watchdog)] {
            if let Some(node) = node.filter(|_| set && !has_watchdog) {
                let help = "add a `watchdog:` section, or remove this";
                self.report(node, "the map has no watchdog".into(), help);
            }
        }
        Some(domain)
    }

    /// Resolves a reference to a field that is fit for its role.
    pub fn link(
        &mut self,
        node: &YamlNode,
        role: &str,
        kinds: &[Access],
        max_width: u8,
        links: Links,
    ) -> Option<FieldId> {
        let text = self.text(node)?;
        let id = self.link_to(text, node, role, kinds, links)?;
        let field = links.map.field(id);
        let (name, width) = (&field.name, field.width);
        let (problem, help) = if field.unknown != 0 && field.access != Access::ReadOnly {
            (
                "has no power-on value".into(),
                "give it one: the twin must know what the chip does".into(),
            )
        } else if width > max_width {
            let help = format!("name a field whose width is at most {max_width}");
            (format!("has {width} bits"), help)
        } else {
            return Some(id);
        };
        let message = format!("{name} {problem}, so it cannot be {role}");
        self.error(node, message, help)
    }

    /// The field that `text` names, if it has one of these kinds of access and is in no array.
    pub fn link_to(
        &mut self,
        text: &str,
        node: &YamlNode,
        role: &str,
        kinds: &[Access],
        links: Links,
    ) -> Option<FieldId> {
        let is_broken = text.split('.').any(|p| self.broken.contains(&snake(p)));
        // A failed search takes linear time, so none is made once errors are only counted.
        if is_broken || self.diagnostics.is_full() {
            return None;
        }
        let (id, subscript) = self.accept(node, links.index.field(text))?;
        let (register, field) = (&links.map.registers[id.register], links.map.field(id));
        let (problem, help) = if register.is_array() {
            let help = "describe that register on its own, without `count`";
            (format!("is in the array {}", register.name), help.into())
        } else if subscript.is_some() {
            return self.accept(node, links.index.find_field(text));
        } else if !kinds.contains(&field.access) {
            let kinds: Vec<_> = kinds.iter().map(|kind| kind.keyword()).collect();
            let help = format!("name a field whose access is {}", kinds.join(" or "));
            (format!("is `{}`", field.access.keyword()), help)
        } else {
            return Some(id);
        };
        let message = format!("{} {problem}, so it cannot be {role}", field.name);
        self.error(node, message, help)
    }

    pub fn watchdog(&mut self, node: &YamlNode, links: Links) -> Option<WatchdogSpec> {
        use Access::{Constant, Latched, Pulse, ReadClear, Reserved};
        let [
            period,
            kick,
            fed_by,
            fault,
            status,
            expired,
            start,
            counts_while,
        ] = self.table(node, "the watchdog", &WATCHDOG_KEYS)?;
        let mut require = |value, key, help| self.require(value, node, "the watchdog", key, help);
        let period = require(period, "period", "add a time, or the field that chooses it");
        let help = "add the `pulse` field that restarts it, or `fed_by: write` or `access`";
        require(kick.or(fed_by), "kick", help);
        let help = "say what starts it: `start: write`, `kick` or `power_on`";
        let start = require(start, "start", help);

        let period = period.and_then(|node| self.period(node, links));
        let feed = fed_by.and_then(|node| {
            self.keyword(
                node,
                "what restarts a watchdog",
                &FEEDS[usize::from(kick.is_none())..],
            )
        });
        let status = status
            .and_then(|n| self.link(n, "the watchdog's status", &[Access::ReadOnly], 1, links));
        let starts = STARTS
            .into_iter()
            .filter(|start| kick.is_some() || fed_by.is_none() || start.1 != WatchdogStart::Kick);
        let starts: Vec<_> = starts.collect();
        let kick = kick.and_then(|n| self.link(n, "the watchdog's kick", &[Pulse], 1, links));
        let start = start.and_then(|node| self.keyword(node, "a way to start", &starts));
        let kinds = [
            Latched,
            ReadClear,
            Access::WriteOneClear,
            Access::WriteZeroClear,
        ];
        let fault = fault.and_then(|n| self.link(n, "the watchdog's fault", &kinds, 1, links));
        let mut kinds = Access::ALL.to_vec();
        kinds.retain(|kind| !matches!(kind, Pulse | Constant | Reserved));
        let conditions = counts_while.map_or(&[][..], YamlNode::items).iter();
        let mut counts_while: Vec<_> = conditions
            .filter_map(|node| self.link(node, "a condition of the watchdog", &kinds, 32, links))
            .collect();
        counts_while.sort();
        counts_while.dedup();
        Some(WatchdogSpec {
            period: period?,
            kick,
            feed: feed.unwrap_or(Feed::Kick),
            fault,
            status,
            expired_at_power_on: self.flag(expired),
            start: start?,
            counts_while,
        })
    }

    /// Warns of a FIFO's count or the watchdog's status in a field that shows something else.
    /// `addresses` has the place of each register.
    pub fn warn_of_shown_fields(&mut self, map: &Map, addresses: &[Option<&YamlNode>]) {
        const STATUS: &str = "the watchdog's status";
        let status = map.watchdog.as_ref().and_then(|watchdog| watchdog.status);
        let counts = map.registers.iter().filter_map(|r| r.port.fifo?.count);
        let counts = counts.map(|id| (id, "the count of a FIFO"));
        for (id, role) in counts.chain(status.map(|id| (id, STATUS))) {
            let register = &map.registers[id.register];
            let problem = match register.port.fifo {
                Some(_) => format!("in the entries of the FIFO {}", register.name),
                None if role != STATUS && status == Some(id) => STATUS.into(),
                None => continue,
            };
            if let Some(node) = addresses[id.register] {
                let name = &map.field(id).name;
                let message = format!("{name} is {problem}, so it cannot be {role}");
                let help = "name an `ro` field that shows nothing else; the model and the RTL may \
                            disagree on this one";
                self.warn(node, message, help);
            }
        }
    }

    fn period(&mut self, node: &YamlNode, links: Links) -> Option<Period> {
        let text = self.text(node)?;
        let is_number = text.starts_with(|c: char| c.is_ascii_digit() || c == '-');
        if is_number && links.index.field(text).is_err() {
            let time = self.parsed(node, literal::quantity)?;
            return match self.millis(node, Some(time))? {
                0 => self.error(node, "the period is zero".into(), "give at least 1 ms"),
                millis => Some(Period::Fixed(millis)),
            };
        }
        let role = "the watchdog's period";
        let id = self.link(node, role, &[Access::ReadWrite], 8, links)?;
        let field = links.map.field(id);
        let Some(unit) = field.unit().filter(|u| u.dimension == Dimension::Time) else {
            let message = format!("{} holds no times, so it cannot be {role}", field.name);
            let help = "give it `values` such as `{0: Off, 1: 40s}`, or a `step` such as `1s`";
            return self.error(node, message, help);
        };
        let mut millis = Vec::new();
        for code in 0..=field.max_code() {
            let time = match &field.value {
                FieldValues::Enum { .. } => match field.variant(code) {
                    Some(variant) => self.period_of(variant, unit, node),
                    None => None,
                },
                // The one scale of a field also times its invalid codes.
                FieldValues::Number(number) => match number.pieces[..] {
                    [only] if only.step > 0 => Some(unit.amount(only.value(field.number(code)))),
                    _ => field.value_of(code).map(|count| unit.amount(count)),
                }
                .map(Amount::to_quantity),
                FieldValues::Flag => None,
            };
            millis.push(time.map_or(Some(0), |time| self.millis(node, time))?);
        }
        if matches!(field.value, FieldValues::Enum { .. }) && field.has_invalid_codes() {
            let message = format!("some codes of {} have no period", field.name);
            let help = "they turn the watchdog off; list every code in `values` to be explicit";
            self.warn(node, message, help);
        }
        Some(Period::Field { field: id, millis })
    }

    /// The time of one value of the period field. A name such as `40s (default)` must not turn
    /// the watchdog off, so the time in it counts.
    fn period_of(
        &mut self,
        variant: &Variant,
        unit: FieldUnit,
        at: &YamlNode,
    ) -> Option<Option<Quantity>> {
        if let Some(count) = variant.quantity {
            return Some(unit.amount(count.into()).to_quantity());
        }
        let time = quantity_text::only_quantity(&variant.name);
        let time = time.filter(|&time| whole_millis(time).is_some());
        if time.is_none() && variant.name.contains(|c: char| matches!(c, '1'..='9')) {
            let name = quote(&variant.name);
            let message = format!("{name} is not a time, so that value turns the watchdog off");
            self.warn(
                at,
                message,
                "if it is a period, give it a `value` with its unit",
            );
        }
        time.map(Some)
    }

    /// `time` is absent if it is no whole number of nanoseconds.
    fn millis(&mut self, node: &YamlNode, time: Option<Quantity>) -> Option<u32> {
        time.and_then(whole_millis).or_else(|| {
            let message = "a watchdog period must be a whole number of milliseconds".into();
            self.error(node, message, "give times from 1 ms to 1193 h")
        })
    }
}

fn whole_millis(time: Quantity) -> Option<u32> {
    let whole = time.dimension == Dimension::Time && time.nanos % 1_000_000 == 0;
    u32::try_from(time.nanos / 1_000_000).ok().filter(|_| whole)
}
