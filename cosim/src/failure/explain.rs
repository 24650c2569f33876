//! Turns a case that fails into [`Failure`]s: shrunk, put into words and with advice.

use std::sync::OnceLock;

use regtwin_model::Model;
use regtwin_scenario::differing_fields;

use super::shrink::{self, Symptom};
use super::suggest::{Adviser, Choice};
use super::{Failure, LineTrace, Rerun, causes, describe, distinct, transcript};
use crate::bus::{ByteRole, Culprit, FaultKind, Op, TICK};
use crate::harness::{FailedRun, LockstepHarness};
use crate::stimulus::StimulusPlan;
use crate::{Error, Origin, Rtl, Rule, case};

/// The most faults that are looked for in one case.
pub const MOST_IN_A_CASE: usize = 16;

/// Explains the failing cases of one run.
pub struct Explainer<'a> {
    harness: &'a LockstepHarness,
    rtls: &'a [Rtl],
    plan: &'a StimulusPlan,
    adviser: OnceLock<Adviser>,
}

impl<'a> Explainer<'a> {
    pub fn new(harness: &'a LockstepHarness, rtls: &'a [Rtl], plan: &'a StimulusPlan) -> Self {
        Self {
            harness,
            rtls,
            plan,
            adviser: OnceLock::new(),
        }
    }

    /// Shrinks and explains a case that fails on `harness`, which may compare less than the run's own.
    pub fn explain(
        &self,
        harness: &LockstepHarness,
        suite: &str,
        ops: &[Op],
        seed: u64,
    ) -> Result<Failure, Error> {
        let Err(failed_run) = harness.run(ops, harness.all(), seed, &mut None)? else {
            let message =
                "a case failed once and passed when repeated: the RTL is not deterministic";
            return Ok(Failure::of_suite(suite, message.into()));
        };
        let (ops, mut failed_run) = shrink::shrink(harness, ops, seed, failed_run)?;
        let mut causes = causes::causes(harness, &ops, seed, &failed_run)?;
        let culprit = failed_run.fault.culprit;
        let rtl = match culprit {
            Culprit::Rtl(index) => Some(&self.rtls[index]),
            Culprit::Pins => None,
        };
        let trace = LineTrace::of(harness, &ops, seed, &failed_run)?;
        let lockstep = &mut failed_run.master.slave;
        let mut failure = Failure {
            suite: suite.into(),
            suites: [suite.into()].into(),
            cases: 1,
            trace,
            rtl: rtl.map(|rtl| rtl.origin),
            time_ns: lockstep.rtl(culprit).map_or(0, |rtl| rtl.sim.time_ns()),
            seed,
            scenario: transcript::scenario(harness, &ops, &failed_run.fault.kind),
            ..describe(&failed_run.fault, &lockstep.framer, &harness.dut.wirings)
        };
        let ticks = lockstep.framer.model.now_ns() / TICK;
        let watchdog = watchdog_state(&lockstep.framer.model).filter(|_| ticks > 0);
        failure.look_further(&mut failed_run);
        let micros = failure.time_ns as f64 / 1e3;
        failure.details.push(match ticks {
            0 => format!("at {micros} µs"),
            _ => format!("at {micros} µs, after {ticks} ms of `tick`"),
        });
        failure.details.extend(watchdog);
        // No waiver and no key of the map gets round a locked bus, or round what the monitor found.
        let is_mismatch =
            failed_run.fault.kind.is_mismatch() && !failure.rule.is_some_and(Rule::is_fatal);
        causes.retain(|cause| {
            is_mismatch
                || cause.rule == Rule::Spikes && failed_run.fault.kind == FaultKind::MovedSda
        });
        failure
            .details
            .extend(causes.iter().map(causes::RuleCause::line));
        match (causes.first(), failure.rule) {
            (Some(cause), _) => failure.rule = Some(cause.rule),
            (None, Some(rule)) => failure
                .details
                .push(format!("it breaks `{rule}`: {}", rule.text())),
            (None, None) => {}
        }
        let field = failed_run.field();
        let mut choice = None;
        if is_mismatch && failure.rtl == Some(Origin::Given) {
            let adviser = self.adviser.get_or_init(|| Adviser::new(self.plan));
            choice = adviser.advise(harness, &ops, seed, field)?;
            // Leaving addresses open would only hide where a pointer has gone.
            choice.take_if(|choice| choice.keys == "undefined: any" && !causes.is_empty());
        }
        if let Some(Choice { place, keys, .. }) = &choice {
            failure.suggestion = Some(keys.clone());
            failure.details.push(format!(
                "if the chip is meant to work so, say it in the map, under {place}: {keys}"
            ));
        }
        if harness.model.map() != self.harness.model.map()
            && failure.scenario != transcript::scenario(self.harness, &ops, &failed_run.fault.kind)
        {
            let assumed = "these steps assume the keys that are suggested for other faults";
            failure.details.push(assumed.into());
        }
        failure.identity = distinct::identity(&failure, &ops, &failed_run);
        failure.rerun = rtl.map(|rtl| {
            Box::new(Rerun {
                harness: harness.clone(),
                rtl: rtl.clone(),
                ops,
                field,
                choice,
            })
        });
        Ok(failure)
    }

    /// Explains each fault of a case. After each it stops looking at that fault, and runs again.
    pub fn all_faults(
        &self,
        suite: &str,
        mut ops: Vec<Op>,
        seed: u64,
    ) -> Result<Vec<Failure>, Error> {
        let (mut harness, mut found, mut seen) = (self.harness.clone(), Vec::new(), Vec::new());
        while found.len() < MOST_IN_A_CASE
            && let Err(failed_run) = case::run(&harness, &mut ops, seed, &mut None)?
        {
            let symptom = Symptom::of(&failed_run);
            if !seen.contains(&symptom) {
                let failure = self.explain(&harness, suite, &ops, seed)?;
                let (looser, rule) = (without(&harness, &failure), failure.rule);
                found.push(failure);
                if let Some(looser) = looser {
                    harness = looser;
                    continue;
                }
                if rule.is_none_or(Rule::is_fatal) {
                    break;
                }
                seen.push(symptom);
            }
            if !case::skip_past(&mut ops, failed_run.at) {
                break;
            }
        }
        if found.is_empty() {
            found.push(self.explain(&harness, suite, &ops, seed)?);
        }
        Ok(found)
    }
}

/// Returns a harness that does not see a fault, if there is one that still sees the others.
fn without(harness: &LockstepHarness, failure: &Failure) -> Option<LockstepHarness> {
    let rerun = failure.rerun.as_deref()?;
    if let Some(choice) = &rerun.choice {
        return Some(harness.with_model(choice.map.clone()));
    }
    match failure.rule? {
        Rule::ReadData if failure.identity.1.is_empty() => None,
        Rule::ReadData | Rule::Outputs | Rule::Pulses => {
            let field = rerun.field?;
            (!harness.ignored.contains(&field)).then(|| harness.ignoring(field))
        }
        Rule::Ack | Rule::SdaRelease => None,
        rule if rule.is_fatal() || harness.waived.has(rule) => None,
        rule => Some(harness.waiving(harness.waived.with(rule))),
    }
}

impl Failure {
    /// Clocks the culprit on alone, for the rest of its byte and to see if it ever frees SDA.
    fn look_further(&mut self, failed_run: &mut FailedRun) {
        let FaultKind::Sda { expected } = failed_run.fault.kind else {
            return;
        };
        let framer = failed_run.master.slave.framer.clone();
        let levels = match failed_run.clock_on() {
            Ok(levels) => levels,
            Err(fault) if fault.kind == FaultKind::SclStuck => {
                self.rule = Some(Rule::BusLock);
                return self
                    .details
                    .push("the bus is stuck: SCL is then held low for 100 ms".into());
            }
            Err(_) => return,
        };
        let sending = framer.role == ByteRole::Read && (1..=8).contains(&framer.clock);
        // A slave that is only out of step frees SDA for the master's ACK within nine clocks.
        if expected && levels.iter().all(|&level| level == 0) {
            let stuck = "the bus is stuck: SDA is still low after 18 more clocks";
            self.rule = Some(Rule::BusLock);
            self.details.push(stuck.into());
        } else if sending {
            let (left, byte) = (usize::from(8 - framer.clock), u32::from(framer.byte));
            let found = levels[..left]
                .iter()
                .fold(byte >> left ^ 1, |all, bit| all << 1 | bit);
            self.details.push(format!(
                "the byte: expected 0x{byte:02X}, found 0x{found:02X}"
            ));
            if let Some((index, _)) = framer.slot.register {
                let register = &framer.model.map().registers[index];
                let [byte, found, known] = [byte, found, u32::from(!framer.unknown_bits)]
                    .map(|bits| u64::from(bits) << framer.slot.shift);
                self.details
                    .extend(differing_fields(register, byte, found, known));
            }
        }
    }
}

/// A wrong period shows only as some field that was or was not reset, so this points at the cause.
fn watchdog_state(model: &Model) -> Option<String> {
    let left = model.next_expiry().map(|at| (at - model.now_ns()) / TICK);
    let state = match (model.expiries(), left) {
        (0, Some(left)) => format!("has {left} ms left"),
        (0, None) => "is not counting".into(),
        _ => "has expired".into(),
    };
    model
        .map()
        .watchdog
        .as_ref()
        .map(|_| format!("the model's watchdog {state}"))
}
