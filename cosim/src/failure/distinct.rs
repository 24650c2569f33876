//! Tells which faults of many cases are one.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::Failure;
use crate::Rule;
use crate::bus::{ByteRole, Culprit, FaultKind, Op};
use crate::harness::FailedRun;

/// Faults of one kind in more fields than this have one cause, most likely, and are listed as one.
const MOST_ALIKE: usize = 4;

/// The kind of a shrunk failure and its place. Two failures that agree in both are one fault.
pub fn identity(failure: &Failure, ops: &[Op], failed_run: &FailedRun) -> (String, String) {
    let (framer, fault_kind) = (&failed_run.master.slave.framer, &failed_run.fault.kind);
    let who = match failed_run.fault.culprit {
        Culprit::Pins => "model".into(),
        Culprit::Rtl(index) => index.to_string(),
    };
    let rule = failure.rule.unwrap_or(failed_run.rule());
    let name = |name: &Option<String>| name.clone().unwrap_or_default();
    // The elements of an array share their logic.
    let register = name(&failure.register);
    let register = register.split('[').next().unwrap_or_default();
    let field = format!("{register}.{}", name(&failure.field));
    let transfers = ops.iter().filter(|&&op| op == Op::Start).count();
    let is_plain = |op: &Op| !matches!(op, Op::Act(_) | Op::NearExpiry(..) | Op::Bit(_));
    let reads = usize::from(rule == Rule::ReadData);
    let at_power_on = transfers <= 2 * reads && ops.iter().all(is_plain);
    let (kind, place) = match (rule, &failure.suggestion) {
        (_, Some(keys)) if keys.starts_with("reset:") => (keys.clone(), field),
        // Another fault in the same steps can keep a key from being found.
        (_, Some(keys)) if keys.starts_with("pointer_rest:") => {
            (Rule::PointerRest.to_string(), String::new())
        }
        (_, Some(keys)) if keys.starts_with("commit_point:") => {
            (Rule::CommitPoint.to_string(), String::new())
        }
        (_, Some(keys)) => (keys.clone(), String::new()),
        (Rule::ReadData, _) if failure.register.is_none() => ("undefined".into(), String::new()),
        (Rule::ReadData, _) if framer.slot.nth > 0 => ("burst".into(), String::new()),
        (Rule::ReadData | Rule::Outputs, _) if at_power_on => ("power-on".into(), field),
        (Rule::ReadData | Rule::Outputs, _) => ("value".into(), field),
        (Rule::Pulses, _) => (rule.to_string(), field),
        (Rule::Ack, _) => {
            let nacks = *fault_kind == FaultKind::Sda { expected: false };
            let place = if framer.role == ByteRole::Write {
                register
            } else {
                ""
            };
            (format!("ack {:?} {nacks}", framer.role), place.into())
        }
        _ => (rule.to_string(), String::new()),
    };
    (format!("{who} {kind}"), place)
}

/// The distinct faults of a run, each with its shortest steps.
#[derive(Default)]
pub struct DistinctFailures(BTreeMap<(String, String), Failure>);

impl DistinctFailures {
    /// Adds the failures of one case.
    pub fn add_case(&mut self, number: u64, failures: Vec<Failure>) {
        let mut own = Self::default();
        for failure in failures {
            own.add(Failure {
                first_case: number,
                ..failure
            });
        }
        for failure in own.0.into_values() {
            self.add(Failure {
                cases: 1,
                ..failure
            });
        }
    }

    /// Adds a failure that has its count. The order of the calls changes nothing.
    pub fn add(&mut self, mut failure: Failure) {
        if let Some(mut other) = self.0.remove(&failure.identity) {
            let order = |f: &Failure| {
                let keys = f.suggestion.as_ref().map_or(0, String::len);
                (Reverse(keys), f.scenario.lines().count(), f.seed)
            };
            if order(&other) <= order(&failure) {
                std::mem::swap(&mut failure, &mut other);
            }
            failure.cases = failure.cases.saturating_add(other.cases);
            failure.first_case = failure.first_case.min(other.first_case);
            failure.suites.extend(other.suites);
            failure.alike.extend(other.alike);
        }
        self.0.insert(failure.identity.clone(), failure);
    }

    pub fn merge(&mut self, other: Self) {
        other.0.into_values().for_each(|failure| self.add(failure));
    }

    /// The faults in the order in which the run met them.
    pub fn list(self) -> Vec<Failure> {
        let mut all: Vec<_> = self.0.into_values().collect();
        all.sort_by_key(|failure| failure.first_case);
        let kinds: Vec<_> = all.iter().map(|f| f.identity.0.clone()).collect();
        let mut listed: Vec<Failure> = Vec::new();
        for failure in all {
            let kind = &failure.identity.0;
            let is_common = kinds.iter().filter(|other| *other == kind).count() > MOST_ALIKE;
            match listed
                .iter_mut()
                .find(|f| is_common && f.identity.0 == *kind)
            {
                Some(first) => {
                    first.cases = first.cases.max(failure.cases);
                    first.suites.extend(failure.suites);
                    first.alike.extend(failure.alike);
                    first.alike.insert(failure.message);
                }
                None => listed.push(failure),
            }
        }
        listed
    }
}
