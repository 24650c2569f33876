//! The levels of the bus around a failure, for drawing.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use crate::Error;
use crate::bus::{
    BitMaster, BusResult, Culprit, FaultKind, Framer, Op, PinSlave, SidebandAction, Verilated,
};
use crate::harness::{FailedRun, LockstepHarness};

/// The most changes that are kept; about five bytes.
const MOST_CHANGES: usize = 140;

/// The signals, in the order of their bits.
pub const SIGNALS: [&str; 4] = ["SCL", "master", "model", "RTL"];

/// What each side does to the lines in the last bytes of a failure.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct LineTrace {
    /// Words `NS:LEVELS`, with a bit of the levels for each of [`SIGNALS`].
    changes: String,
}

impl LineTrace {
    /// Runs the steps on the culprit alone, clock by clock, to the end of the step that fails.
    pub fn of(
        harness: &LockstepHarness,
        ops: &[Op],
        seed: u64,
        failed_run: &FailedRun,
    ) -> Result<Self, Error> {
        let Culprit::Rtl(index) = failed_run.fault.culprit else {
            return Ok(Self::default());
        };
        let mut rtl = Verilated::new(&harness.dut.wirings[index], index, seed)?;
        rtl.monitored = false;
        let recorder = LineRecorder {
            framer: harness.framer(),
            rtl,
            pulls: false,
            changes: VecDeque::new(),
        };
        let mut master = BitMaster::new(recorder, harness.clock_hz);
        let mut failing = ops.iter().take(failed_run.at + 1);
        let ended = failing.try_for_each(|op| master.apply(op).map(drop));
        let LineRecorder { rtl, changes, .. } = &mut master.slave;
        if let Some(&(at, levels)) = changes.back() {
            changes.push_back(match ended {
                Err(fault) if fault.kind == FaultKind::SclStuck => (at + 10_000, levels & !1),
                _ => (rtl.sim.time_ns(), levels),
            });
        }
        let words: Vec<_> = changes
            .iter()
            .map(|(ns, bits)| format!("{ns}:{bits}"))
            .collect();
        Ok(Self {
            changes: words.join(" "),
        })
    }

    /// The time and the levels of each change. The last marks the end.
    pub fn changes(&self) -> Vec<(u64, u8)> {
        let change = |word: &str| {
            let (ns, levels) = word.split_once(':')?;
            Some((ns.parse().ok()?, levels.parse().ok()?))
        };
        self.changes.split(' ').filter_map(change).collect()
    }
}

struct LineRecorder {
    framer: Framer,
    rtl: Verilated,
    pulls: bool,
    changes: VecDeque<(u64, u8)>,
}

impl LineRecorder {
    fn record(&mut self, ns: u64, scl: bool, sda: bool) {
        let levels = [scl, sda, !self.framer.pulling, !self.pulls];
        let bits = levels
            .iter()
            .rfold(0, |all, &high| (all << 1) | u8::from(high));
        if self.changes.back().is_none_or(|last| last.1 != bits) {
            if self.changes.len() == MOST_CHANGES {
                self.changes.pop_front();
            }
            self.changes.push_back((ns, bits));
        }
    }
}

impl PinSlave for LineRecorder {
    fn hold(&mut self, scl: bool, sda: bool, clocks: u32) -> BusResult<bool> {
        self.framer.set(scl, sda);
        if clocks == 0 {
            return self.rtl.hold(scl, sda, 0);
        }
        let one_clock = 1_000_000_000 / self.rtl.wiring.library.clock_hz();
        for _ in 0..clocks {
            self.pulls = self.rtl.hold(scl, sda, 1)?;
            // A stretched clock rises only at the end of the call.
            self.record(self.rtl.sim.time_ns().saturating_sub(one_clock), scl, sda);
        }
        Ok(self.pulls)
    }

    fn glitch(&mut self, scl: bool, sda: bool, clocks: u32) {
        self.record(self.rtl.sim.time_ns(), scl, sda);
        self.rtl.glitch(scl, sda, clocks);
    }

    fn idle(&mut self, clocks: u64) -> BusResult<()> {
        self.rtl.idle(clocks)
    }

    fn act(&mut self, action: SidebandAction) -> BusResult<()> {
        self.framer.act(action);
        self.rtl.act(action)
    }

    fn framer(&self) -> &Framer {
        &self.framer
    }

    fn holder(&self) -> Culprit {
        self.rtl.culprit()
    }
}
