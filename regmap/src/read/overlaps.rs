//! Finds registers that one transfer could reach at one address.

use std::collections::HashMap;

use regtwin_tables::Direction;

use super::reader::Reader;
use crate::yaml::Node;
use crate::{Condition, Map, Register, limits};

/// One register at one address.
#[derive(Clone, Copy)]
struct Owner<'a> {
    register: &'a Register,
    element: u32,
    direction: Direction,
    when: &'a Condition,
    node: &'a Node<'a>,
}

impl Owner<'_> {
    /// Two can share an address if no transfer sees both, or one condition only adds to the other.
    fn clashes(&self, other: &Self) -> bool {
        let (ours, theirs) = (self.when, other.when);
        let exclusive = ours
            .iter()
            .any(|a| theirs.iter().any(|b| a.0 == b.0 && !a.1.meets(&b.1)));
        let within = |short: &Condition, long: &Condition| {
            short.len() < long.len() && short.iter().all(|test| long.iter().any(|t| t.0 == test.0))
        };
        self.direction.meets(other.direction)
            && !exclusive
            && !within(ours, theirs)
            && !within(theirs, ours)
    }
}

impl Reader<'_> {
    /// `nodes` has the address of each register that could be placed. It takes linear time, because
    /// a register stops at its first clash and an address holds few registers.
    pub fn check_addresses(&mut self, map: &Map, nodes: &[Option<&Node>]) {
        let mut owners = HashMap::new();
        let mut placed: Vec<_> = map
            .registers
            .iter()
            .zip(nodes)
            .filter_map(|(r, node)| Some((r, (*node)?)))
            .collect();
        placed.sort_by_key(|(_, node)| node.span().start);
        for (register, node) in placed {
            let views = register.views();
            let all = views.flat_map(|view| {
                let elements = 0..if register.stride == 0 {
                    1
                } else {
                    register.count
                };
                elements.flat_map(move |element| {
                    let first =
                        usize::from(view.address) + element as usize * usize::from(register.stride);
                    let owner = Owner {
                        register,
                        element,
                        direction: view.direction,
                        when: view.when,
                        node,
                    };
                    (first..first + map.addresses_each(register))
                        .map(move |address| (address, owner))
                })
            });
            for (address, owner) in all {
                let others = owners.entry(address).or_default();
                if self.take_address(others, address, owner).is_none() {
                    break;
                }
            }
        }
    }

    fn take_address<'a>(
        &mut self,
        others: &mut Vec<Owner<'a>>,
        address: usize,
        owner: Owner<'a>,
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
