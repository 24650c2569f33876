//! What a lock-step run found.

use std::fmt::{self, Display, Formatter};

use serde::Serialize;

use crate::{Coverage, Failure, Rule, Tally};

/// How many holes of one kind the text names; the data has more.
const SHOWN_HOLES: usize = 12;

/// How a suite ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Outcome {
    /// All agreed.
    Passed,
    /// It found the run's failure.
    Failed,
    /// An earlier suite failed, or its cases belong to other shards.
    NotRun,
}

/// One suite of a run. The counts are zero unless it passed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct SuiteReport {
    /// Its name.
    pub name: String,
    /// What it does.
    pub what: String,
    /// How it ended.
    pub outcome: Outcome,
    /// Runs from power-on.
    pub cases: u64,
    /// Transactions, each ended by a STOP.
    pub transactions: u64,
    /// Clocks of SCL in which SDA was compared.
    pub bits: u64,
    /// Comparisons of one output port.
    pub ports: u64,
}

/// The result of [`Testbench::run`](crate::Testbench::run). `Display` gives a table for people.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
#[must_use = "a report may hold a failure"]
pub struct Report {
    /// Whether all that was compared agreed.
    pub passed: bool,
    /// The name of the device.
    pub map: String,
    /// Who took part.
    pub compared: Vec<String>,
    /// The seed of the run.
    pub seed: u64,
    /// Which part of how many this is.
    pub shard: (u64, u64),
    /// The transactions of all suites that passed.
    pub transactions: u64,
    /// Each suite, in order.
    pub suites: Vec<SuiteReport>,
    /// Ports whose direction or width contradicts the map. Any fails the run.
    pub wrong_ports: Vec<String>,
    /// What the run says nothing about, and why.
    pub not_checked: Vec<String>,
    /// How the RTL was connected, where that took a guess.
    pub notes: Vec<String>,
    /// What was covered, if no suite failed.
    pub coverage: Option<Coverage>,
    /// The first disagreement.
    pub failure: Option<Failure>,
}

impl Report {
    /// For tests.
    ///
    /// # Panics
    /// With the whole report, unless it passed.
    #[track_caller]
    pub fn assert_passed(&self) {
        assert!(self.passed, "\n{self}");
    }
}

/// `a, b and 3 more`.
pub(crate) fn some_of(names: &[&str], most: usize) -> String {
    match names.split_at_checked(most) {
        Some((shown, rest @ [_, ..])) => format!("{} and {} more", shown.join(", "), rest.len()),
        _ => names.join(", "),
    }
}

/// `12,345`.
pub(crate) fn grouped(number: u64) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

/// Rounded down, so that 100% means all.
fn percent(covered: u64, total: u64) -> String {
    let tenths = (covered * 1000).checked_div(total).unwrap_or(1000);
    format!("{}% ({covered} of {total} points)", tenths as f64 / 10.0)
}

fn write_holes(f: &mut Formatter<'_>, tally: &Tally) -> fmt::Result {
    for hole in tally.holes.iter().take(SHOWN_HOLES) {
        writeln!(f, "  hole: {hole}")?;
    }
    match (tally.total - tally.covered).saturating_sub(SHOWN_HOLES as u64) {
        0 => Ok(()),
        more => writeln!(f, "  and {more} more holes in {}", tally.name),
    }
}

impl Display for Coverage {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let part = |tally: &Tally| format!("{} {}/{}", tally.name, tally.covered, tally.total);
        let parts: Vec<_> = self.map.iter().map(part).collect();
        writeln!(f, "map coverage: {}", percent(self.covered, self.total))?;
        writeln!(f, "  {}", parts.join(", "))?;
        self.map
            .iter()
            .try_for_each(|tally| write_holes(f, tally))?;
        for tally in &self.lines {
            writeln!(
                f,
                "line coverage of the {}: {}",
                tally.name,
                percent(tally.covered, tally.total)
            )?;
            write_holes(f, tally)?;
        }
        Ok(())
    }
}

impl Display for Report {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{} in lock-step: {}", self.map, self.compared.join(", "))?;
        if let (index, count @ 2..) = self.shard {
            write!(f, " (shard {index}/{count})")?;
        }
        writeln!(f)?;
        let width = self
            .suites
            .iter()
            .map(|suite| suite.name.chars().count())
            .max()
            .unwrap_or(0);
        let mut row = |cells: [&str; 5]| {
            let [name, result, transactions, bits, what] = cells;
            write!(
                f,
                "\n{name:width$}  {result:7}  {transactions:>12}  {bits:>11}  {what}"
            )
        };
        row(["suite", "result", "transactions", "SDA bits", "stimulus"])?;
        for suite in &self.suites {
            let (result, counts) = match suite.outcome {
                Outcome::Passed => ("ok", [suite.transactions, suite.bits].map(grouped)),
                Outcome::Failed => ("FAILED", Default::default()),
                Outcome::NotRun => ("not run", Default::default()),
            };
            row([&suite.name, result, &counts[0], &counts[1], &suite.what])?;
        }
        f.write_str("\n\n")?;
        self.coverage
            .iter()
            .try_for_each(|coverage| coverage.fmt(f))?;
        self.not_checked
            .iter()
            .try_for_each(|gap| writeln!(f, "not checked: {gap}"))?;
        self.wrong_ports
            .iter()
            .try_for_each(|port| writeln!(f, "FAILED: {port} (rule `{}`)", Rule::PortShape))?;
        self.failure
            .iter()
            .try_for_each(|failure| writeln!(f, "FAILED: {failure}"))?;
        if self.passed {
            let sum = |count: fn(&SuiteReport) -> u64| grouped(self.suites.iter().map(count).sum());
            let [frames, bits, ports] =
                [sum(|s| s.transactions), sum(|s| s.bits), sum(|s| s.ports)];
            let but = if self.not_checked.is_empty() {
                ""
            } else {
                " in what was checked"
            };
            writeln!(
                f,
                "PASSED: no mismatch{but}: {frames} transactions, {bits} SDA bits, {ports} port values"
            )?;
        }
        Ok(())
    }
}
