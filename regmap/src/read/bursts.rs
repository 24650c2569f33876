//! How the pointer moves: `burst`, the exceptions in `bursts`, and the habits in `pointer_rest`.

use regtwin_tables::{Check, Direction, Habits, Rest};

use super::links::Links;
use super::reader::{KeyValues, MapReader};
use crate::yaml::YamlNode;
use crate::{BurstMode, BurstRule, Map, literal};

pub const RULE_KEYS: [&str; 9] = [
    "addresses",
    "only",
    "pointer_bit",
    "when",
    "burst",
    "wrap_after",
    "wrap_to",
    "write_page",
    "read_page",
];
pub const BURSTS: [(&str, BurstMode); 4] = [
    ("single", BurstMode::Single),
    ("hold", BurstMode::Hold),
    (
        "increment",
        BurstMode::Increment {
            wrap_after: 0,
            wrap_to: 0,
            write_page: None,
            read_page: None,
        },
    ),
    ("pairs", BurstMode::Pairs),
];
pub const REST_KEYS: [&str; 3] = ["write", "read", "stop"];
pub const RESTS: [(&str, Rest); 4] = [
    ("next", Rest::Next),
    ("last", Rest::Last),
    ("first", Rest::First),
    ("ahead", Rest::Ahead),
];
pub const CRC_KEYS: [&str; 3] = ["polynomial", "initial", "every"];

/// An entry of `bursts`, whose condition waits for the registers.
pub type PendingRule<'n> = (BurstRule, Option<&'n YamlNode<'n>>);

impl MapReader<'_> {
    /// `options` are `wrap_after`, `wrap_to`, `write_page` and `read_page`.
    pub fn burst(
        &mut self,
        node: &YamlNode,
        options: KeyValues<4>,
        last: u16,
    ) -> Option<BurstMode> {
        let burst = self.keyword(node, "a burst policy", &BURSTS)?;
        if !matches!(burst, BurstMode::Increment { .. }) {
            for option in options.into_iter().flatten() {
                let message = "only a pointer that increments can wrap".into();
                self.report(option, message, "remove this, or write `burst: increment`");
            }
            return Some(burst);
        }
        let [wrap_after, wrap_to, write_page, read_page] = options;
        let [wrap_after, wrap_to] = [wrap_after, wrap_to]
            .map(|node| node.and_then(|node| self.integer(node, "the pointer", 0..=last.into())));
        Some(BurstMode::Increment {
            wrap_after: wrap_after.map_or(last, |address| address as u16),
            wrap_to: wrap_to.unwrap_or(0) as u16,
            write_page: write_page.and_then(|node| self.page(node, last)),
            read_page: read_page.and_then(|node| self.page(node, last)),
        })
    }

    fn page(&mut self, node: &YamlNode, last: u16) -> Option<u32> {
        let size = self.integer(node, "the size of a page", 1..=u32::from(last) + 1)?;
        if !size.is_power_of_two() {
            let help = "give the number of addresses in a page, such as 8 or 64";
            return self.error(node, format!("{size} is not a power of two"), help);
        }
        Some(size)
    }

    /// Reads `bursts`. A pointer bit that a rule tests is not decoded, nor is any above it.
    pub fn burst_rules<'n>(&mut self, node: &'n YamlNode, map: &mut Map) -> Vec<PendingRule<'n>> {
        let tables = node.items().iter();
        let tables =
            tables.filter_map(|node| Some((node, self.table(node, "a burst rule", &RULE_KEYS)?)));
        let mut rules = Vec::new();
        for (node, keys @ [_, _, bits, ..]) in Vec::from_iter(tables) {
            let mut flags = 0u16;
            for bit in bits.map_or(&[][..], YamlNode::items) {
                let highest = u32::from(map.pointer_bits.max(2)) - 1;
                flags |= self
                    .integer(bit, "a bit of the pointer", 1..=highest)
                    .map_or(0, |bit| 1 << bit);
            }
            if let Some(bits) = bits.filter(|_| map.pointer_bits == 0) {
                self.report(
                    bits,
                    "the device has no pointer".into(),
                    "remove `pointer_bit`",
                );
            } else if flags != 0 {
                map.pointer_mask &= (1 << flags.trailing_zeros()) - 1;
            }
            rules.push((node, keys, flags));
        }
        let rule = |(node, [addresses, only, _, when, burst, options @ ..], pointer_flags): (
            _,
            KeyValues<'n, 9>,
            _,
        )| {
            let burst = self.require(
                burst,
                node,
                "the rule",
                "burst",
                "add one, as in `burst: increment`",
            );
            let last = map.last_pointer();
            let addresses =
                addresses.map_or(Some((0, last)), |node| self.address_range(node, last));
            let direction = self.direction(only);
            let burst = self.burst(burst?, options, last)?;
            if burst == BurstMode::Pairs && direction != Direction::Write {
                return self.pairs_are_for_writes(node);
            }
            let rule = BurstRule {
                addresses: addresses?,
                direction,
                pointer_flags,
                when: Vec::new(),
                burst,
            };
            Some((rule, when))
        };
        rules.into_iter().filter_map(rule).collect()
    }

    pub fn pairs_are_for_writes<T>(&mut self, node: &YamlNode) -> Option<T> {
        let help =
            "put `{only: write, burst: pairs}` in `bursts`, and say in `burst` what reads do";
        self.error(
            node,
            "only a write can carry pointers between its data".into(),
            help,
        )
    }

    pub fn link_burst_rules(&mut self, rules: Vec<PendingRule>, links: Links) -> Vec<BurstRule> {
        let linked = rules.into_iter().map(|(rule, when)| BurstRule {
            when: self.condition(when, links),
            ..rule
        });
        linked.collect()
    }

    /// `0x20`, or `0x20..0x3F` with both ends included.
    fn address_range(&mut self, node: &YamlNode, last: u16) -> Option<(u16, u16)> {
        self.parsed(node, |text| {
            let ends = ["..=", "..", "-", "–"]
                .into_iter()
                .find_map(|dash| text.split_once(dash));
            let (low, high) = ends.unwrap_or((text, text));
            match (literal::integer(low)?, literal::integer(high)?) {
                (low @ 0.., high) if low <= high && high <= last.into() => {
                    Ok((low as u16, high as u16))
                }
                _ => Err(format!(
                    "these are not rising addresses up to {last:#04X}; write them like `0x20..0x3F`"
                )),
            }
        })
    }

    /// `keys` are `pointer_rest`, `commit_point` and `read_ahead`.
    pub fn habits(&mut self, [rest, commit_point, read_ahead]: KeyValues<3>) -> Habits {
        let reads_ahead = self.flag(read_ahead);
        let [write, read, stop] = rest
            .and_then(|n| self.table(n, "`pointer_rest`", &REST_KEYS))
            .unwrap_or_default();
        let mut rest = |node: Option<&YamlNode>, may_be_ahead: bool| {
            let known = &RESTS[..3 + usize::from(may_be_ahead)];
            let what = "a place where the pointer can rest (`ahead` needs `read_ahead: true`)";
            node.and_then(|node| self.keyword(node, what, known))
                .unwrap_or(Rest::Next)
        };
        let (after_write, after_read) = (rest(write, false), rest(read, reads_ahead));
        let stop = stop.and_then(|n| {
            self.keyword(
                n,
                "what a STOP does to the pointer",
                &[("keep", false), ("zero", true)],
            )
        });
        let edge = commit_point
            .and_then(|n| self.keyword(n, "an edge of SCL", &[("fall", false), ("rise", true)]));
        Habits {
            after_write,
            after_read,
            stop_clears_pointer: stop == Some(true),
            takes_on_rise: edge == Some(true),
            reads_ahead,
        }
    }

    pub fn check_bytes(&mut self, node: &YamlNode) -> Option<Check> {
        if node.entries().is_none() {
            let what =
                "a kind of check byte (or give `{polynomial: 0x31, initial: 0xFF, every: 2}`)";
            return self.keyword(node, what, &[("none", Check::None), ("pec", Check::Pec)]);
        }
        let keys = self.table(node, "`check`", &CRC_KEYS)?;
        let help = "write it like `{polynomial: 0x31, initial: 0xFF, every: 2}`";
        let [polynomial, initial, every] =
            [(0, 1..=0xFF), (1, 0..=0xFF), (2, 1..=8)].map(|(at, range)| {
                let value = self.require(keys[at], node, "`check`", CRC_KEYS[at], help)?;
                Some(self.integer(value, &format!("`{}`", CRC_KEYS[at]), range)? as u8)
            });
        Some(Check::Crc {
            polynomial: polynomial?,
            initial: initial?,
            every: every?,
        })
    }
}
