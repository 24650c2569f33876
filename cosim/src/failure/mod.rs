//! Shrinks a failed case, and explains it.

mod causes;
mod describe;
mod distinct;
mod explain;
mod shrink;
mod suggest;
mod trace;
mod transcript;

use std::collections::BTreeSet;
use std::fmt::{self, Display, Formatter};
use std::path::Path;

use regtwin_map::FieldId;
use regtwin_scenario::Timing;
use serde::{Deserialize, Serialize};

use crate::bus::{Culprit, FaultKind, Op, Verilated};
use crate::harness::{LockstepHarness, play};
use crate::wiring::Wiring;
use crate::words::counted;
use crate::{Error, Origin, Rtl, Rule};
pub(crate) use describe::describe;
pub(crate) use distinct::DistinctFailures;
pub(crate) use explain::{Explainer, MOST_IN_A_CASE};
use suggest::Choice;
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
    /// The kind and place of the fault, by which the faults of cases and of shards are merged.
    pub(crate) identity: (String, String),
    /// The number of the first case that shows it.
    pub(crate) first_case: u64,
    pub(crate) trace: LineTrace,
    #[serde(skip)]
    rerun: Option<Box<Rerun>>,
}

/// What it takes to run a failure once more.
#[derive(Clone, Debug)]
struct Rerun {
    harness: LockstepHarness,
    rtl: Rtl,
    ops: Vec<Op>,
    field: Option<FieldId>,
    choice: Option<Choice>,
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

    /// Writes a VCD of the reset and the shrunk scenario: the bus, the model's SDA and the RTL's internals.
    /// Gives whether there is one; there is none unless RTL is at fault.
    ///
    /// # Errors
    /// If the RTL does not build with tracing, or the file cannot be written.
    pub fn write_waveform(&self, path: impl AsRef<Path>) -> Result<bool, Error> {
        let Some(Rerun {
            harness, rtl, ops, ..
        }) = self.rerun.as_deref()
        else {
            return Ok(false);
        };
        let traced = rtl.with(|design| design.trace(true).coverage(false));
        let wiring = Wiring::new(&harness.dut.map, &traced)?;
        let mut rtl = Verilated::recorded(&wiring, self.seed, path.as_ref(), &[("model_sda", 1)])?;
        rtl.sim.split_vectors();
        let mut master = harness.connect(vec![rtl]);
        master.slave.probing = true;
        // The rest of the failing transaction shows what the RTL made of it.
        if let Err((at, fault)) = play(&mut master, ops)
            && !matches!(fault.kind, FaultKind::SclStuck)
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
