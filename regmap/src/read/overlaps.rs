//! Finds registers that one transfer could reach at one address, and divides the codes that
//! their conditions share.

use std::collections::{BTreeMap, HashMap};

use regtwin_tables::Direction;

use super::reader::MapReader;
use crate::yaml::YamlNode;
use crate::{CodeSet, Condition, Map, Register, limits};

/// Conditions that have given codes away, by the indices of their register and its view.
type Narrowed<'a> = BTreeMap<(usize, usize), (Condition, Option<&'a YamlNode<'a>>)>;

fn exclude(ours: &Condition, theirs: &Condition) -> bool {
    ours.iter()
        .any(|a| theirs.iter().any(|b| a.0 == b.0 && !a.1.meets(&b.1)))
}

fn extends(long: &Condition, short: &Condition) -> bool {
    short.len() < long.len() && short.iter().all(|test| long.iter().any(|t| t.0 == test.0))
}

/// The index of a test in `wide` that must leave some codes to `narrow`, and those codes. A test
/// always keeps its first code.
fn yielded<'a>(wide: &Condition, narrow: &'a Condition) -> Option<(usize, &'a CodeSet)> {
    let found = wide.iter().enumerate().find_map(|(at, (field, codes))| {
        let (_, theirs) = narrow.iter().find(|test| test.0 == *field)?;
        codes.surrounds(theirs).then_some((at, theirs))
    });
    found.filter(|_| !exclude(wide, narrow))
}

/// One register at one address.
#[derive(Clone, Copy)]
struct Occupant<'a> {
    register: &'a Register,
    /// The indices of the register and its view.
    id: (usize, usize),
    element: u32,
    direction: Direction,
    when: &'a Condition,
    node: &'a YamlNode<'a>,
}

impl Occupant<'_> {
    /// The codes that it leaves to `other`. None are needed if `other` wins by a longer condition.
    fn yields_to<'a>(&self, other: &Occupant<'a>) -> Option<(usize, &'a CodeSet)> {
        yielded(self.when, other.when)
            .filter(|_| self.direction.meets(other.direction) && !extends(other.when, self.when))
    }

    /// Two can share an address if no transfer sees both, one condition only adds to the other, or
    /// one leaves codes to the other.
    fn clashes(&self, other: &Self) -> bool {
        let (ours, theirs) = (self.when, other.when);
        self.direction.meets(other.direction)
            && !exclude(ours, theirs)
            && !extends(ours, theirs)
            && !extends(theirs, ours)
            && self.yields_to(other).is_none()
            && other.yields_to(self).is_none()
    }
}

impl MapReader<'_> {
    /// `nodes` has the address of each register that could be placed. It takes linear time, because
    /// a register stops at its first clash and an address holds few registers.
    pub fn check_addresses(&mut self, map: &mut Map, nodes: &[Option<&YamlNode>]) {
        let mut narrowed = Narrowed::new();
        let mut owners = HashMap::new();
        let shared = &*map;
        let mut placed: Vec<_> = map
            .registers
            .iter()
            .zip(nodes)
            .enumerate()
            .filter_map(|(index, (r, node))| Some((index, r, (*node)?)))
            .collect();
        placed.sort_by_key(|(_, _, node)| node.span().start);
        for (index, register, node) in placed {
            let views = register.views().enumerate();
            let all = views.flat_map(|(number, view)| {
                let elements = 0..if register.stride == 0 {
                    1
                } else {
                    register.count
                };
                elements.flat_map(move |element| {
                    let first =
                        usize::from(view.address) + element as usize * usize::from(register.stride);
                    let owner = Occupant {
                        register,
                        id: (index, number),
                        element,
                        direction: view.direction,
                        when: view.when,
                        node,
                    };
                    (first..first + shared.addresses_each(register))
                        .map(move |address| (address, owner))
                })
            });
            for (address, owner) in all {
                let others = owners.entry(address).or_default();
                if self.take_address(others, address, owner).is_none() {
                    break;
                }
                for other in others.iter() {
                    for (wide, narrow) in [(&owner, other), (other, &owner)] {
                        if let Some((at, codes)) = wide.yields_to(narrow) {
                            let entry = narrowed.entry(wide.id);
                            let (when, _) =
                                entry.or_insert_with(|| (wide.when.clone(), nodes[wide.id.0]));
                            when[at].1.remove(codes);
                        }
                    }
                }
            }
        }
        for ((index, view), (when, node)) in narrowed {
            self.warn_narrowed(map, &when, node, "a register at the same address");
            let port = &mut map.registers[index].port;
            match view.checked_sub(1) {
                None => port.when = when,
                Some(alias) => port.aliases[alias].when = when,
            }
        }
    }

    /// Lets a burst rule leave codes to a narrower one soon after it, which it would otherwise hide.
    /// `nodes` has the condition of each rule.
    pub fn narrow_burst_rules(&mut self, map: &mut Map, nodes: &[Option<&YamlNode>]) {
        for (index, &node) in nodes.iter().enumerate().take(map.burst_rules.len()) {
            let rule = &map.burst_rules[index];
            let mut when = rule.when.clone();
            for later in map.burst_rules[index + 1..].iter().take(limits::BANKS) {
                let meets = rule.direction.meets(later.direction)
                    && rule.addresses.0 <= later.addresses.1
                    && later.addresses.0 <= rule.addresses.1;
                if let Some((at, codes)) = yielded(&rule.when, &later.when).filter(|_| meets) {
                    when[at].1.remove(codes);
                }
            }
            if when != rule.when {
                self.warn_narrowed(map, &when, node, "a later burst rule");
                map.burst_rules[index].when = when;
            }
        }
    }

    fn warn_narrowed(&mut self, map: &Map, when: &Condition, node: Option<&YamlNode>, rival: &str) {
        let Some(node) = node else { return };
        let tests = when
            .iter()
            .map(|(id, codes)| format!("{}: {}", map.field(*id).name, codes.hex()));
        let kept = Vec::from_iter(tests).join(", ");
        let message =
            format!("{rival} takes some codes of this condition, which leaves `{{{kept}}}`");
        self.warn(node, message, "write those codes in `when`");
    }

    fn take_address<'a>(
        &mut self,
        others: &mut Vec<Occupant<'a>>,
        address: usize,
        owner: Occupant<'a>,
    ) -> Option<()> {
        if let Some(other) = others.iter().find(|other| other.clashes(&owner)) {
            let [ours, theirs] = [&owner, other].map(|each| each.register.label(each.element));
            let message = format!("{ours} and {theirs} are both at address {address:#04X}");
            let help = format!(
                "correct this address or that on line {}",
                self.line(other.node)
            );
            let help = match owner.when.len() + other.when.len() {
                0 => help,
                _ => format!("{help}, or give them `when` conditions that exclude each other"),
            };
            return self.error(owner.node, message, help);
        }
        if others.len() == limits::BANKS {
            let message = format!(
                "more than {} registers are at address {address:#04X}",
                limits::BANKS
            );
            return self.error(owner.node, message, "describe fewer banks");
        }
        others.push(owner);
        Some(())
    }
}
