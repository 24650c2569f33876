//! Shrinks a failed case, and explains it.

mod causes;
mod describe;
mod distinct;
mod shrink;
mod suggest;
mod trace;
mod transcript;

use std::collections::BTreeSet;
use std::fmt::{self, Display, Formatter};
use std::path::Path;
use std::sync::OnceLock;

use regtwin_map::FieldId;
use regtwin_model::Model;
use regtwin_scenario::{Timing, differing_fields};
use serde::{Deserialize, Serialize};

use crate::bus::{ByteRole, Culprit, Op, TICK, Trouble, Verilated};
use crate::report::counted;
use crate::rig::{LockstepHarness, Stopped, play};
use crate::stimulus::StimulusPlan;
use crate::wiring::Wiring;
use crate::{Error, Origin, Rtl, Rule};
pub(crate) use describe::{describe, rule};
pub(crate) use distinct::{DistinctFailures, MOST_IN_A_CASE};
pub(crate) use shrink::transactions;
use suggest::{Adviser, Choice};
pub(crate) use trace::{LineTrace, SIGNALS};

/// A disagreement, shrunk to a few steps.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Failure {
    /// The suite that found it.
    pub suite: String,
    /// The rule that it breaks, unless a suite of the caller's gave the error. If its steps need
    /// a rule such as `pointer-rest` or `spikes`, it is that one.
    pub rule: Option<Rule>,
    /// What went wrong, in one line.
    pub message: String,
    /// Further lines.
    pub details: Vec<String>,
    /// The RTL at fault, unless the fault lies between the models or in a suite of the caller's.
    pub rtl: Option<Origin>,
    /// The register in question.
    pub register: Option<String>,
    /// The field in question.
    pub field: Option<String>,
    /// The bit of the register.
    pub bit: Option<u32>,
    /// What the model has: the level of SDA, or the code on a port.
    pub expected: Option<u32>,
    /// What was found instead.
    pub found: Option<u32>,
    /// When it happens in the shrunk scenario, on the time axis of the waveform.
    pub time_ns: u64,
    /// The seed of the RTL's registers before reset, for `regtwin run --seed`.
    pub seed: u64,
    /// Steps that pass on the model and fail on the RTL. Empty if the bus saw nothing wrong.
    pub scenario: String,
    /// The keys to add to the map, if the mismatch goes away under a choice that datasheets make.
    pub suggestion: Option<String>,
    /// How many cases show it. It is 1 unless the run keeps going.
    pub cases: u64,
    /// The suites of those cases.
    pub suites: BTreeSet<String>,
    /// The messages of the same fault in other fields, if it is in many.
    pub alike: BTreeSet<String>,
    /// Its kind and place, by which the faults of cases and of shards are merged.
    pub(crate) identity: (String, String),
    /// The number of the first case that shows it.
    pub(crate) first_case: u64,
    pub(crate) trace: LineTrace,
    #[serde(skip)]
    replay: Option<Box<Rerun>>,
}

/// What it takes to run a failure once more.
#[derive(Clone, Debug)]
struct Rerun {
    rig: LockstepHarness,
    rtl: Rtl,
    ops: Vec<Op>,
    field: Option<FieldId>,
    choice: Option<Choice>,
}

/// Explains the failing cases of one run.
pub(crate) struct Explainer<'a> {
    rig: &'a LockstepHarness,
    rtls: &'a [Rtl],
    plan: &'a StimulusPlan,
    adviser: OnceLock<Adviser>,
}

impl<'a> Explainer<'a> {
    pub fn new(rig: &'a LockstepHarness, rtls: &'a [Rtl], plan: &'a StimulusPlan) -> Self {
        Self {
            rig,
            rtls,
            plan,
            adviser: OnceLock::new(),
        }
    }

    /// Shrinks and explains a case that fails on `rig`, which may compare less than the run's own.
    pub fn explain(
        &self,
        rig: &LockstepHarness,
        suite: &str,
        ops: &[Op],
        seed: u64,
    ) -> Result<Failure, Error> {
        let Err(stopped) = rig.run(ops, rig.all(), seed, &mut None)? else {
            let message =
                "a case failed once and passed when repeated: the RTL is not deterministic";
            return Ok(Failure::of_suite(suite, message.into()));
        };
        let (ops, mut stopped) = shrink::shrink(rig, ops, seed, stopped)?;
        let mut causes = causes::causes(rig, &ops, seed, &stopped)?;
        let culprit = stopped.fault.culprit;
        let rtl = match culprit {
            Culprit::Rtl(index) => Some(&self.rtls[index]),
            Culprit::Pins => None,
        };
        let trace = LineTrace::of(rig, &ops, seed, &stopped)?;
        let lockstep = &mut stopped.master.slave;
        let mut failure = Failure {
            suite: suite.into(),
            suites: [suite.into()].into(),
            cases: 1,
            trace,
            rtl: rtl.map(|rtl| rtl.origin),
            time_ns: lockstep.rtl(culprit).map_or(0, |rtl| rtl.sim.time_ns()),
            seed,
            scenario: transcript::scenario(rig, &ops, &stopped.fault.trouble),
            ..describe(&stopped.fault, &lockstep.framer, &rig.reach.wirings)
        };
        let ticks = lockstep.framer.model.now_ns() / TICK;
        let watchdog = watchdog_state(&lockstep.framer.model).filter(|_| ticks > 0);
        failure.look_further(&mut stopped);
        let micros = failure.time_ns as f64 / 1e3;
        failure.details.push(match ticks {
            0 => format!("at {micros} µs"),
            _ => format!("at {micros} µs, after {ticks} ms of `tick`"),
        });
        failure.details.extend(watchdog);
        // No waiver and no key of the map gets round a locked bus, or round what the monitor found.
        let is_mismatch =
            stopped.fault.trouble.is_mismatch() && !failure.rule.is_some_and(Rule::is_fatal);
        causes.retain(|cause| {
            is_mismatch || cause.rule == Rule::Spikes && stopped.fault.trouble == Trouble::MovedSda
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
        let field = stopped.field();
        let mut choice = None;
        if is_mismatch && failure.rtl == Some(Origin::Given) {
            let adviser = self.adviser.get_or_init(|| Adviser::new(self.plan));
            choice = adviser.advise(rig, &ops, seed, field)?;
            // Leaving addresses open would only hide where a pointer has gone.
            choice.take_if(|choice| choice.keys == "undefined: any" && !causes.is_empty());
        }
        if let Some(Choice { place, keys, .. }) = &choice {
            failure.suggestion = Some(keys.clone());
            failure.details.push(format!(
                "if the chip is meant to work so, say it in the map, under {place}: {keys}"
            ));
        }
        if rig.model.map() != self.rig.model.map()
            && failure.scenario != transcript::scenario(self.rig, &ops, &stopped.fault.trouble)
        {
            let assumed = "these steps assume the keys that are suggested for other faults";
            failure.details.push(assumed.into());
        }
        failure.identity = distinct::identity(&failure, &ops, &stopped);
        failure.replay = rtl.map(|rtl| {
            Box::new(Rerun {
                rig: rig.clone(),
                rtl: rtl.clone(),
                ops,
                field,
                choice,
            })
        });
        Ok(failure)
    }
}

impl Failure {
    /// A suite gave an error although all on the bus agreed.
    pub(crate) fn of_suite(suite: &str, message: String) -> Self {
        Self {
            suite: suite.into(),
            suites: [suite.into()].into(),
            cases: 1,
            identity: (message.clone(), suite.into()),
            message,
            ..Self::default()
        }
    }

    /// `3 cases of fields, values`.
    pub(crate) fn count(&self) -> String {
        let suites: Vec<_> = self.suites.iter().map(String::as_str).collect();
        format!("{} of {}", counted(self.cases, "case"), suites.join(", "))
    }

    /// Clocks the culprit on alone, for the rest of its byte and to see if it ever frees SDA.
    fn look_further(&mut self, stopped: &mut Stopped) {
        let Trouble::Sda { expected } = stopped.fault.trouble else {
            return;
        };
        let framer = stopped.master.slave.framer.clone();
        let levels = match stopped.clock_on() {
            Ok(levels) => levels,
            Err(fault) if fault.trouble == Trouble::SclStuck => {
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
                let [byte, found, known] = [byte, found, u32::from(!framer.blind)]
                    .map(|bits| u64::from(bits) << framer.slot.shift);
                self.details
                    .extend(differing_fields(register, byte, found, known));
            }
        }
    }

    /// Writes a VCD of the reset and the shrunk scenario: the bus, the model's SDA and the RTL's internals.
    /// Gives whether there is one; there is none unless RTL is at fault.
    ///
    /// # Errors
    /// If the RTL does not build with tracing, or the file cannot be written.
    pub fn write_waveform(&self, path: impl AsRef<Path>) -> Result<bool, Error> {
        let Some(Rerun { rig, rtl, ops, .. }) = self.replay.as_deref() else {
            return Ok(false);
        };
        let traced = rtl.with(|design| design.trace(true).coverage(false));
        let wiring = Wiring::new(&rig.reach.map, &traced)?;
        let mut rtl = Verilated::recorded(&wiring, self.seed, path.as_ref(), &[("model_sda", 1)])?;
        rtl.sim.split_vectors();
        let mut master = rig.connect(vec![rtl]);
        master.slave.probing = true;
        // The rest of the failing transaction shows what the RTL made of it.
        if let Err((at, fault)) = play(&mut master, ops)
            && !matches!(fault.trouble, Trouble::SclStuck)
        {
            master.slave.solo = Some(Culprit::Rtl(0));
            master.slave.rtls[0].monitored = false;
            let rest = match ops.get(at) {
                Some(Op::Recv { .. } | Op::Send(_)) => &[Op::Recover],
                _ => ops.get(at + 1..).unwrap_or_default(),
            };
            _ = rest.iter().try_for_each(|op| master.apply(op).map(drop));
        }
        _ = master.apply(&Op::Idle(Timing::STANDARD.low.into()));
        master.slave.rtls[0].sim.finish_recording()?;
        Ok(true)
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

impl Display for Failure {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.message)?;
        self.details
            .iter()
            .try_for_each(|line| write!(f, "\n  {line}"))?;
        for message in &self.alike {
            write!(f, "\n  likewise: {message}")?;
        }
        if !self.scenario.is_empty() {
            write!(f, "\n  shrunk to these steps (seed {}):", self.seed)?;
        }
        self.scenario
            .lines()
            .try_for_each(|line| write!(f, "\n    {line}"))
    }
}
