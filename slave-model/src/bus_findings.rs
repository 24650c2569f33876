//! The findings of a bus: two chips at one address, and traffic for an address that nobody has.

use std::time::Duration;

use crate::{Finding, FindingKind};

/// This many unanswered addresses in a row are a scan.
const SHORTEST_SCAN: usize = 4;

#[derive(Clone, Copy, Debug)]
struct Miss {
    address: u8,
    ns: u64,
    /// The transaction had no data.
    is_probe: bool,
}

#[derive(Debug, Default)]
pub(crate) struct BusFindings {
    found: Vec<Finding>,
    /// The latest misses, whose addresses go steadily up or down, so that they may become a scan.
    run: Vec<Miss>,
    allowed: Vec<(FindingKind, u16)>,
}

impl BusFindings {
    /// Nobody has `address`. A scan finds no miss at the address of any of the `devices`.
    pub fn add_miss(&mut self, ns: u64, address: u8, is_probe: bool, devices: usize) {
        let miss = Miss {
            address,
            ns,
            is_probe,
        };
        let goes_on = match &mut self.run[..] {
            // Some scanners try an empty write first, and then a read.
            [.., last] if last.address == address && last.is_probe => {
                *last = miss;
                return;
            }
            [first, .., last] if (last.address > first.address) != (address > last.address) => {
                false
            }
            [.., last] => (1..=devices + 1).contains(&last.address.abs_diff(address).into()),
            [] => true,
        };
        if !goes_on {
            add_run(&mut self.found, &std::mem::take(&mut self.run));
        }
        self.run.push(miss);
    }

    /// Two devices have ACKed `address`.
    pub fn add_conflict(&mut self, ns: u64, address: u8) {
        add(&mut self.found, FindingKind::AddressConflict, address, ns);
    }

    pub fn allow(&mut self, kind: FindingKind, address: u8) {
        self.allowed.push((kind, address.into()));
    }

    pub fn clear(&mut self) {
        self.found.clear();
        self.run.clear();
    }

    /// The findings, if the devices have these addresses at time `ns`.
    pub fn list(&self, ns: u64, addresses: &[u8]) -> Vec<Finding> {
        let (mut found, conflict) = (self.found.clone(), FindingKind::AddressConflict);
        add_run(&mut found, &self.run);
        for (index, &address) in addresses.iter().enumerate() {
            let is_listed = |f: &Finding| (f.kind, f.register) == (conflict, address.into());
            if addresses[..index].contains(&address) && !found.iter().any(is_listed) {
                add(&mut found, conflict, address, ns);
            }
        }
        found.retain(|finding| !self.allowed.contains(&(finding.kind, finding.register)));
        found
    }
}

fn add_run(found: &mut Vec<Finding>, run: &[Miss]) {
    if run.len() < SHORTEST_SCAN {
        for miss in run.iter().filter(|miss| !miss.is_probe) {
            add(found, FindingKind::NoDevice, miss.address, miss.ns);
        }
    }
}

fn add(found: &mut Vec<Finding>, kind: FindingKind, address: u8, ns: u64) {
    let register = address.into();
    let same = |finding: &&mut Finding| (finding.kind, finding.register) == (kind, register);
    match found.iter_mut().find(same) {
        Some(finding) => finding.count += 1,
        None => found.push(Finding {
            kind,
            register,
            time: Duration::from_nanos(ns),
            count: 1,
            text: match kind {
                FindingKind::NoDevice => format!("no chip has the address 0x{address:02X}"),
                _ => format!("more than one chip has the address 0x{address:02X}"),
            },
        }),
    }
}
