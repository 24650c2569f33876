//! Warnings about maps that are valid, but probably do not say what their author means.

use super::reader::MapReader;
use super::value::PlacedAmount;
use crate::literal;
use crate::quantity_text::{holds_quantity, only_quantity_text};
use crate::text::quote;
use crate::yaml::YamlNode;
use crate::{Amount, BurstMode, Dimension, Field, FieldUnit, Map, Register, ResetDomain};

/// No charger is set to a higher C-rate, and few temperatures in a table are all this low.
const HIGHEST_C_RATE: i128 = 10;

/// Words in the name of a field that selects a bank.
const BANK_WORDS: [&str; 3] = ["bank", "page", "window"];
/// Words in the name of a field that changes what the chip does.
const MODE_WORDS: [&str; 14] = [
    "mode", "en", "enable", "dis", "disable", "on", "off", "run", "start", "sleep", "standby",
    "shutdown", "power", "fifo",
];

impl MapReader<'_> {
    /// Warns of each field that a driver would write to reach a register, though it looks like a
    /// mode of the chip. `places` has the place of each register's conditions.
    pub fn warn_of_modes(&mut self, map: &Map, places: &[Option<&YamlNode>]) {
        let mut warned = std::collections::BTreeSet::new();
        for (register, place) in map.registers.iter().zip(places) {
            let Some(place) = place else { continue };
            for &(id, _) in register.views().flat_map(|view| view.when) {
                let field = map.field(id);
                let is_open_question = field.mode.is_none() && field.access.is_setting();
                let name = crate::names::snake(&field.name);
                let looks_like_mode = !BANK_WORDS.iter().any(|word| name.contains(word))
                    && (register.port.fifo.is_some()
                        || name.ends_with("mode")
                        || name.split('_').any(|word| MODE_WORDS.contains(&word)));
                if is_open_question && looks_like_mode && warned.insert(id) {
                    let message = format!(
                        "{} looks like a mode of the chip, but a driver may write it to reach {}",
                        field.name, register.name
                    );
                    let help =
                        "give the field `mode: true`, or `mode: false` if it only selects a bank";
                    self.warn(place, message, help);
                }
            }
        }
    }

    /// For a value given as plain text that is read as a name. `unit` is that of the other values.
    pub fn warn_of_unread_quantity(
        &mut self,
        node: &YamlNode,
        name: &str,
        unit: Option<FieldUnit>,
    ) {
        let starts_with_word = name.starts_with(char::is_alphabetic);
        let lacks_unit = matches!(literal::decimal(name), Ok((number, "")) if number != 0);
        let is_suspect = match unit {
            Some(_) => holds_quantity(name) || lacks_unit,
            None => holds_quantity(name) && !starts_with_word,
        };
        if is_suspect {
            let message = format!(
                "{} looks like a quantity, but is read as a name",
                quote(name)
            );
            let fix = match only_quantity_text(name) {
                Some(quantity) => {
                    format!("write `{quantity}`, and put any remark in `description`")
                }
                None if Amount::parse(name).is_ok() => {
                    format!("write `{{value: {name}}}` for the quantity")
                }
                None => format!(
                    "a quantity is one decimal number and its unit: {}",
                    literal::UNITS
                ),
            };
            let help = format!("{fix}; to keep it as a name, write `{{name: {name:?}}}`");
            self.warn(node, message, &help);
        }
    }

    /// For the quantities of a field, if they may be multiples of a battery's capacity.
    pub fn warn_of_c_rate(&mut self, field: &Field, quantities: &[PlacedAmount]) {
        let may_be_rate = |(amount, node): &PlacedAmount| {
            let is_bare = matches!(node.text().map(literal::decimal), Some(Ok((_, "C" | "c"))));
            let rates = 0..=HIGHEST_C_RATE * literal::NANOS;
            is_bare
                && amount
                    .to_quantity()
                    .is_some_and(|q| rates.contains(&q.nanos))
        };
        let Some((_, node)) = quantities.first() else {
            return;
        };
        if quantities.iter().all(may_be_rate) && !field.ident.contains("temp") {
            let text = node.text().unwrap_or_default().trim();
            let number = text.trim_end_matches(['C', 'c', ' ']);
            let message =
                format!("`{text}` is read as {number} °C, but could be a battery's C-rate");
            let help = format!(
                "write `{number}°C` or `{number}degC` for a temperature; a C-rate can only be a name, \
                 as in `values: {{0: {{name: {text}}}}}`"
            );
            self.warn(node, message, &help);
        }
    }

    /// Reads a value of a field, with a warning if `2h` could be either hours or hexadecimal.
    pub fn field_value(&mut self, field: &Field, node: &YamlNode) -> Option<u64> {
        let code = self.parsed(node, |text| field.parse_value(text))?;
        let text = node.text()?.trim();
        let is_time = field.unit().is_some_and(|u| u.dimension == Dimension::Time);
        let hex = literal::integer(text)
            .ok()
            .and_then(|n| u64::try_from(n).ok());
        let hex = hex.filter(|&hex| hex != code && hex <= field.max_code() && field.is_valid(hex));
        if let Some((hex, hours)) = hex.zip(text.strip_suffix('h')).filter(|_| is_time) {
            let message = format!(
                "`{text}` is read as the time {hours} h (code {code}), but could be hexadecimal: code {hex} ({})",
                field.describe(hex)
            );
            let help = format!("write `{hours} h` for the time, or `{hex:#X}` for the code");
            self.warn(node, message, &help);
        }
        Some(code)
    }

    /// `entries` has the place of each domain.
    pub fn warn_of_empty_domains(
        &mut self,
        domains: &[ResetDomain],
        entries: &[&[YamlNode; 2]],
        map: &Map,
    ) {
        // After an error, the fields that name a domain may be missing.
        if self.diagnostics.errors() > 0 {
            return;
        }
        let mut is_used: Vec<_> = domains.iter().map(|d| d.stops_watchdog).collect();
        for &domain in map.fields().flat_map(|(_, field)| &field.reset_by) {
            is_used[domain] = true;
        }
        for ((domain, [key, _]), is_used) in domains.iter().zip(entries).zip(is_used) {
            if !is_used {
                let name = &domain.name;
                let help =
                    format!("add `reset_by: [{name}]` to the registers or fields that it restores");
                self.warn(
                    key,
                    format!("the reset domain {name} resets nothing"),
                    &help,
                );
            }
        }
    }

    /// Warns if the wide registers are spaced as on a chip that gives each byte its own address.
    /// `registers` has each register with the place of its address.
    pub fn warn_of_byte_addresses(
        &mut self,
        registers: &[(&Register, &YamlNode)],
        burst: BurstMode,
    ) {
        let wide: Vec<_> = registers.iter().filter(|(r, _)| r.bits > 8).collect();
        if wide.is_empty() || self.diagnostics.errors() > 0 {
            return;
        }
        let addresses = |r: &Register| {
            let (first, stride) = (usize::from(r.address), usize::from(r.stride));
            (0..r.count as usize).map(move |element| first + element * stride)
        };
        let taken: std::collections::HashSet<_> =
            registers.iter().flat_map(|(r, _)| addresses(r)).collect();
        let has_room = |r: &Register| {
            addresses(r).all(|at| (at + 1..at + r.bytes()).all(|next| !taken.contains(&next)))
        };
        if !wide.iter().all(|(r, _)| has_room(r)) {
            return;
        }
        let fills_gap = |r: &Register| addresses(r).any(|at| taken.contains(&(at + r.bytes())));
        let increments = matches!(burst, BurstMode::Increment { .. });
        let first = wide.first().filter(|_| increments && wide.len() > 1);
        if let Some((register, node)) = wide.iter().find(|(r, _)| fills_gap(r)).or(first) {
            let (name, bytes) = (&register.name, register.bytes());
            let message = format!(
                "{name} takes one address for its {bytes} bytes, but the registers are spaced as if \
                 each byte had its own"
            );
            let help =
                "if the datasheet gives each byte an address, give the device `addressing: byte`";
            self.warn(node, message, help);
        }
    }
}
