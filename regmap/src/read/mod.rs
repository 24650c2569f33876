//! From YAML to a checked [`Map`], reporting every error in one run.
//!
//! A part with an error is patched up or left out, so that the rest can still be checked. Such a
//! map never leaves this module.

mod access;
mod addressing;
mod bursts;
mod derived;
mod device;
mod enumeration;
mod field;
mod field_list;
mod links;
mod naming;
mod overlaps;
mod reader;
mod register;
#[cfg(test)]
mod schema_test;
mod value;
mod warnings;

use crate::limits::FIFO_ENTRIES;
use crate::yaml::{self, YamlNode};
use crate::{Diagnostics, Map, SourceFile};

pub use addressing::{DIRECTIONS, SNAPSHOTS, WRITE_KINDS};
pub use bursts::{BURSTS, RESTS};
pub use links::FEEDS;
use reader::MapReader;

const FORMAT: i64 = 1;
const KEYS: [&str; 6] = [
    "format",
    "device",
    "resets",
    "watchdog",
    "registers",
    "derived",
];

/// A map without errors.
#[derive(Clone, Debug)]
pub struct Checked {
    /// The map.
    pub map: Map,
    /// What is allowed but probably a mistake.
    pub warnings: Diagnostics,
}

pub fn check(source: &SourceFile) -> Result<Checked, Diagnostics> {
    let mut reader = MapReader::new(source);
    if let Some(warning) = source.encoding_warning() {
        reader.diagnostics.push(warning);
    }
    let root = yaml::read(source).map_err(|error| reader.diagnostics.push(error));
    let map = root.ok().and_then(|root| reader.map(&root));
    let mut diagnostics = reader.diagnostics;
    diagnostics.sort();
    match map {
        Some(map) if diagnostics.errors() == 0 => Ok(Checked {
            map,
            warnings: diagnostics,
        }),
        _ => Err(diagnostics),
    }
}

impl MapReader<'_> {
    fn map(&mut self, root: &YamlNode) -> Option<Map> {
        self.refuse_other_format(root)?;
        let [format, device, resets, watchdog, registers, derived] =
            self.table_with_extras(root, "a map", &KEYS)?;
        self.require(format, root, "the map", "format", "start with `format: 1`");
        let help = "add `device:` with `name`, `address`, `burst` and `undefined`";
        let device = self.require(device, root, "the map", "device", help);
        let help = "add `registers:` with an entry for each register";
        let registers = self.require(registers, root, "the map", "registers", help);

        let (mut map, pending) = self.device(device);
        let domains = self.declare_domains(resets);
        let (addresses, ports);
        (map.registers, addresses, ports) = self.registers(registers?, &map);
        let has_links = pending.address.is_some()
            || !(pending.rules.is_empty() && domains.is_empty() && watchdog.is_none())
            || ports.iter().flatten().any(Option::is_some);
        let index = if has_links {
            map.index()
        } else {
            crate::Index::empty(&map)
        };
        let links = links::Links {
            map: &map,
            index: &index,
        };
        let conditions = ports.iter().map(|&[_, when, aliases, ..]| when.or(aliases));
        let conditions = Vec::from_iter(conditions);
        let ports = map.registers.iter().zip(ports);
        let ports: Vec<_> = ports
            .map(|(register, keys)| self.port(register, keys, links))
            .collect();
        let rule_conditions = Vec::from_iter(pending.rules.iter().map(|rule| rule.1));
        let rules = self.link_burst_rules(pending.rules, links);
        let address_field = pending
            .address
            .and_then(|address| self.address_field(address, links));
        let domains = self.domains(&domains, watchdog.is_some(), links);
        map.watchdog = watchdog.and_then(|node| self.watchdog(node, links));
        (map.address_field, map.domains, map.burst_rules) = (address_field, domains, rules);
        for (register, port) in map.registers.iter_mut().zip(ports) {
            map.fifo_fields.extend(
                port.fifo
                    .iter()
                    .flat_map(|fifo| [fifo.count, fifo.overflow])
                    .flatten(),
            );
            register.port = port;
        }
        let fifos = map.registers.iter().filter_map(|r| r.port.fifo);
        if fifos.map(|fifo| u64::from(fifo.depth)).sum::<u64>() > FIFO_ENTRIES {
            let message = format!("the FIFOs have more than the limit of {FIFO_ENTRIES} entries");
            self.report(registers?, message, "give them smaller depths");
        }
        self.warn_of_shown_fields(&map, &addresses);
        self.check_addresses(&mut map, &addresses);
        self.warn_of_modes(&map, &conditions);
        self.narrow_burst_rules(&mut map, &rule_conditions);
        if let Some(node) = derived {
            let (map_so_far, index) = (&map, &map.index());
            map.derived = self.derived(
                node,
                links::Links {
                    map: map_so_far,
                    index,
                },
            );
        }
        if !pending.says_addressing {
            let placed = map
                .registers
                .iter()
                .zip(addresses)
                .filter_map(|(r, node)| Some((r, node?)));
            self.warn_of_byte_addresses(&placed.collect::<Vec<_>>(), map.burst);
        }
        Some(map)
    }

    /// Comes first, because the keys of a later format would give a flood of wrong advice.
    fn refuse_other_format(&mut self, root: &YamlNode) -> Option<()> {
        let is_format =
            |key: &YamlNode| key.text().is_some_and(|k| k.eq_ignore_ascii_case("format"));
        let entries = root.entries().unwrap_or_default();
        let Some([_, node]) = entries.iter().find(|[key, _]| is_format(key)) else {
            return Some(());
        };
        let format = self.parsed(node, crate::literal::integer)?;
        if format != FORMAT {
            let message = format!("this regtwin reads format {FORMAT}, not format {format}");
            let help = "write `format: 1`, or upgrade regtwin if the map is for a later one";
            return self.error(node, message, help);
        }
        Some(())
    }
}
