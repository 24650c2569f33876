//! A report as text for a terminal.

use std::fmt::{self, Display, Formatter};

use super::{Outcome, Report, percent};
use crate::words::grouped;
use crate::{Coverage, Rule, Tally};

/// How many holes of one kind the text names; the data has more.
const SHOWN_HOLES: usize = 12;

fn write_holes(f: &mut Formatter<'_>, tally: &Tally) -> fmt::Result {
    for hole in tally.holes.iter().take(SHOWN_HOLES) {
        writeln!(f, "  hole: {hole}")?;
    }
    match tally
        .total
        .saturating_sub(tally.covered)
        .saturating_sub(SHOWN_HOLES as u64)
    {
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
        for table in &self.timing {
            writeln!(f, "{table}")?;
        }
        self.coverage
            .iter()
            .filter(|_| self.failures.is_empty())
            .try_for_each(|coverage| coverage.fmt(f))?;
        self.not_checked
            .iter()
            .try_for_each(|gap| writeln!(f, "not checked: {gap}"))?;
        for waiver in &self.waivers {
            writeln!(f, "{waiver}")?;
        }
        for warning in &self.warnings {
            writeln!(f, "warning: {warning}")?;
        }
        for port in &self.wrong_ports {
            writeln!(f, "FAILED: {port} (rule `{}`)", Rule::PortShape)?;
        }
        for failure in &self.failures {
            match self.kept_going {
                true => writeln!(f, "\nFAILED: {failure}\n  seen in {}", failure.count())?,
                false => writeln!(f, "FAILED: {failure}")?,
            }
        }
        match (self.passed, self.kept_going) {
            (true, _) => writeln!(f, "{}", self.verdict()),
            (false, true) => writeln!(f, "\n{}", self.verdict()),
            (false, false) => Ok(()),
        }
    }
}
