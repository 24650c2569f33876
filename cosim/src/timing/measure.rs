//! Measures the timing of an RTL, beside the limits of the I2C specification.
//!
//! Each figure is the last number of clocks with which some writes and reads still agree.

use regtwin_scenario::{StepLine, Timing};

use super::{Measurement, TimingTable};
use crate::bus::{Limits, Op};
use crate::harness::{LockstepHarness, play};
use crate::report::Outcome;
use crate::rule::Rules;
use crate::stimulus::{StimulusPlan, writes_and_reads};
use crate::{Error, Failure, Origin, Prepared, Report, Rule};

/// The longest spike and falling edge that are tried, in nanoseconds.
const LONGEST_TRIED: u64 = 1_000;
const SECOND_NS: u64 = 1_000_000_000;

/// Adds a table for each RTL to a report, and judges the falling edge, which no case tries.
pub fn add_to(report: &mut Report, prepared: &Prepared<'_>) -> Result<(), Error> {
    let Prepared { harness, plan, .. } = prepared;
    for (index, wiring) in harness.dut.wirings.iter().enumerate() {
        let (name, probe) = (
            wiring.name(),
            TimingProbe::new(harness, plan, index).without_wrong_fields()?,
        );
        let table = match wiring.library.has_clock() {
            true => probe.table()?.ok_or("plain writes and reads do not work"),
            false => Err("it has no clock, so its gate delays decide, which are not simulated"),
        };
        let table = match table {
            Ok(table) => table,
            Err(why) => {
                let gap = format!("the timing table of the {name}: {why}");
                report.not_checked.push(gap);
                continue;
            }
        };
        let edge = table.rows.iter().find(|row| row.rule == Rule::FallingEdge);
        if let Some(Measurement {
            measured, limit, ..
        }) = edge.filter(|row| !row.met)
        {
            let message = format!(
                "the {name} bridges {measured} ns of SCL's falling edge, and {} asks for {limit} ns: on a slow edge it takes data for a START or STOP",
                table.mode
            );
            let rule = Rule::FallingEdge;
            match report.waivers.iter_mut().find(|waiver| waiver.rule == rule) {
                Some(waiver) => waiver.cases += 1,
                None if is_strict(prepared, wiring.origin) => fail(report, message, wiring.origin),
                None => report.warnings.push(format!(
                    "{message} (`{rule}`; --strict-timing makes this a failure)"
                )),
            }
        }
        report.timing.push(table);
    }
    Ok(())
}

fn is_strict(prepared: &Prepared<'_>, origin: Origin) -> bool {
    prepared.strict_timing || origin != Origin::Given
}

fn fail(report: &mut Report, message: String, origin: Origin) {
    if report.kept_going || report.failures.is_empty() {
        let (rule, mut failure) = (Rule::FallingEdge, Failure::of_suite("timing", message));
        (failure.rule, failure.rtl) = (Some(rule), Some(origin));
        failure
            .details
            .push(format!("it breaks `{rule}`: {}", rule.text()));
        failure.first_case = u64::MAX;
        report.failures.push(failure);
        for suite in report.suites.iter_mut().filter(|s| s.name == "timing") {
            suite.outcome = Outcome::Failed;
        }
    }
}

/// Whether the falling edge would fail a run of the one RTL of a harness.
pub fn fails(prepared: &Prepared<'_>, harness: &LockstepHarness) -> Result<bool, Error> {
    let (wiring, probe) = (
        &harness.dut.wirings[0],
        TimingProbe::new(harness, &prepared.plan, 0),
    );
    let is_judged = is_strict(prepared, wiring.origin)
        && prepared.runs("timing")
        && wiring.library.has_clock()
        && !harness.waived.has(Rule::FallingEdge);
    let needed = probe.clocks(probe.mode.falling_edge.into());
    Ok(is_judged && probe.run(probe.mode.usual, None, needed)?.is_none())
}

/// Runs the same traffic on one RTL at many timings.
struct TimingProbe {
    harness: LockstepHarness,
    index: usize,
    mode: &'static Limits,
    ops: Vec<Op>,
}

impl TimingProbe {
    fn new(harness: &LockstepHarness, plan: &StimulusPlan, index: usize) -> Self {
        // A late answer is measured here, not judged.
        let late = [Rule::DataValid, Rule::DataSetup, Rule::OpenDrain];
        Self {
            harness: harness.waiving(late.into_iter().fold(harness.waived, Rules::with)),
            index,
            mode: plan.choices.mode,
            ops: writes_and_reads(plan),
        }
    }

    /// Leaves out the fields that are wrong at any speed.
    fn without_wrong_fields(mut self) -> Result<Self, Error> {
        let ops = [&[Op::Timing(Timing::STANDARD)], &self.ops[..]].concat();
        while let Err(failed_run) =
            self.harness
                .run(&ops, self.index..self.index + 1, 1, &mut None)?
            && let Some(field) = failed_run.field()
            && !self.harness.ignored.contains(&field)
        {
            self.harness = self.harness.ignoring(field);
        }
        Ok(self)
    }

    fn clocks(&self, nanos: u64) -> u64 {
        (nanos * self.harness.clock_hz).div_ceil(SECOND_NS)
    }

    fn nanos(&self, clocks: u64) -> u64 {
        clocks * SECOND_NS / self.harness.clock_hz
    }

    /// If all agrees, returns the slave's slowest answer in nanoseconds.
    fn run(&self, timing: Timing, spike: Option<Op>, slow_fall: u64) -> Result<Option<u64>, Error> {
        let mut ops = vec![Op::Timing(timing)];
        ops.extend(
            self.ops
                .iter()
                .flat_map(|&op| spike.into_iter().chain([op])),
        );
        let mut master = self.harness.master(self.index..self.index + 1, 1)?;
        master.slow_fall = slow_fall as u32;
        let agrees = play(&mut master, &ops).is_ok();
        Ok(agrees.then_some(master.slave.rtls[0].slowest_answer))
    }

    fn table(&self) -> Result<Option<TimingTable>, Error> {
        let (mode, slow) = (self.mode, Timing::STANDARD);
        // A slave that is too slow for its mode is measured at 100 kHz.
        let (timing, valid) = match (self.run(mode.usual, None, 0)?, self.run(slow, None, 0)?) {
            (Some(valid), Some(_)) => (mode.usual, valid),
            (None, Some(valid)) => (slow, valid),
            (_, None) => return Ok(None),
        };
        let most = self.clocks(LONGEST_TRIED);
        let edge = most_that_works(most, |clocks| self.run(timing, None, clocks))?;
        let spike = most_that_works(most, |clocks| {
            let [on_scl, on_sda] = [StepLine::Scl, StepLine::Sda]
                .map(|wire| self.run(slow, Some(Op::Spike(wire, self.nanos(clocks) as u32)), 0));
            Ok(on_scl?.and(on_sda?))
        })?;
        let longest = self.clocks((timing.low + timing.high).into()).max(2);
        let saved = most_that_works(longest - 2, |saved| {
            self.run(self.even_clock(longest - saved), None, 0)
        })?;
        let fastest = self.harness.clock_hz / (longest - saved) / 1000;
        let row = |name: &str, rule, unit: &str, measured, limit| Measurement {
            name: name.into(),
            rule,
            unit: unit.into(),
            measured,
            limit,
            met: if rule == Rule::DataValid {
                measured <= limit
            } else {
                measured >= limit
            },
        };
        let [edge, spike] = [edge, spike].map(|clocks| self.nanos(clocks));
        Ok(Some(TimingTable {
            rtl: self.harness.dut.wirings[self.index].name(),
            clock_hz: self.harness.clock_hz,
            mode: mode.mode.into(),
            rows: vec![
                row(
                    "data valid after SCL falls",
                    Rule::DataValid,
                    "ns",
                    valid,
                    mode.data_valid.into(),
                ),
                row(
                    "falling edge of SCL bridged",
                    Rule::FallingEdge,
                    "ns",
                    edge,
                    mode.falling_edge.into(),
                ),
                row(
                    "longest spike ignored",
                    Rule::Spikes,
                    "ns",
                    spike,
                    mode.spike.into(),
                ),
                row(
                    "fastest SCL",
                    Rule::BusTiming,
                    "kHz",
                    fastest,
                    mode.scl_hz / 1000,
                ),
            ],
        }))
    }

    /// A period of so many clocks, low for 55% of them.
    fn even_clock(&self, period: u64) -> Timing {
        let low = (period * 11).div_ceil(20).min(period - 1);
        let [low, high] = [low, period - low]
            .map(|clocks| (clocks * SECOND_NS).div_ceil(self.harness.clock_hz) as u32);
        Timing { low, high, hold: 0 }
    }
}

/// Searches from 0, which works, up to `most`.
fn most_that_works(
    most: u64,
    run: impl Fn(u64) -> Result<Option<u64>, Error>,
) -> Result<u64, Error> {
    let (mut works, mut fails) = (0, most + 1);
    while fails - works > 1 {
        let middle = works.midpoint(fails);
        match run(middle)? {
            Some(_) => works = middle,
            None => fails = middle,
        }
    }
    Ok(works)
}
