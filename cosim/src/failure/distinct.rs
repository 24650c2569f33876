//! Finds every fault of a case, and tells which faults of many cases are one.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::shrink::Symptom;
use super::{Explainer, Failure};
use crate::bus::{ByteRole, Culprit, Op, Trouble};
use crate::rig::{LockstepHarness, Stopped};
use crate::{Error, Rule, case};

/// The most faults that are looked for in one case.
pub const MOST_IN_A_CASE: usize = 16;
/// Faults of one kind in more fields than this have one cause, most likely, and are listed as one.
const MOST_ALIKE: usize = 4;

/// The kind of a shrunk failure and its place. Two failures that agree in both are one fault.
pub fn identity(failure: &Failure, ops: &[Op], stopped: &Stopped) -> (String, String) {
    let (framer, trouble) = (&stopped.master.slave.framer, &stopped.fault.trouble);
    let who = match stopped.fault.culprit {
        Culprit::Pins => "model".into(),
        Culprit::Rtl(index) => index.to_string(),
    };
    let rule = failure.rule.unwrap_or(stopped.rule());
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
            let nacks = *trouble == Trouble::Sda { expected: false };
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

impl Explainer<'_> {
    /// Explains each fault of a case. After each it stops looking at that fault, and runs again.
    pub fn all_faults(
        &self,
        suite: &str,
        mut ops: Vec<Op>,
        seed: u64,
    ) -> Result<Vec<Failure>, Error> {
        let (mut rig, mut found, mut seen) = (self.rig.clone(), Vec::new(), Vec::new());
        while found.len() < MOST_IN_A_CASE
            && let Err(stopped) = case::run(&rig, &mut ops, seed, &mut None)?
        {
            let symptom = Symptom::of(&stopped);
            if !seen.contains(&symptom) {
                let failure = self.explain(&rig, suite, &ops, seed)?;
                let (looser, rule) = (without(&rig, &failure), failure.rule);
                found.push(failure);
                if let Some(looser) = looser {
                    rig = looser;
                    continue;
                }
                if rule.is_none_or(Rule::is_fatal) {
                    break;
                }
                seen.push(symptom);
            }
            if !case::skip_past(&mut ops, stopped.at) {
                break;
            }
        }
        if found.is_empty() {
            found.push(self.explain(&rig, suite, &ops, seed)?);
        }
        Ok(found)
    }
}

/// Returns a rig that does not see a fault, if there is one that still sees the others.
fn without(rig: &LockstepHarness, failure: &Failure) -> Option<LockstepHarness> {
    let replay = failure.replay.as_deref()?;
    if let Some(choice) = &replay.choice {
        return Some(rig.with_model(choice.map.clone()));
    }
    match failure.rule? {
        Rule::ReadData if failure.identity.1.is_empty() => None,
        Rule::ReadData | Rule::Outputs | Rule::Pulses => {
            let field = replay.field?;
            (!rig.ignored.contains(&field)).then(|| rig.ignoring(field))
        }
        Rule::Ack | Rule::SdaRelease => None,
        rule if rule.is_fatal() || rig.waived.has(rule) => None,
        rule => Some(rig.waiving(rig.waived.with(rule))),
    }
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
