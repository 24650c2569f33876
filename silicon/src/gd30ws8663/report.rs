//! The kit's result, in a form to paste into a bug report.

use std::fmt::{self, Display, Formatter};

use serde::Serialize;

/// What became of an assumption.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    /// Silicon does as the twin does.
    Confirmed,
    /// It does not.
    Contradicted,
    /// This run could not tell.
    NotSettled,
}

/// One assumption.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Assumption {
    /// A short, stable name.
    pub name: &'static str,
    /// What the twin does.
    pub assumption: &'static str,
    /// What became of it.
    pub verdict: Verdict,
    /// What silicon showed, or why it showed nothing.
    pub evidence: String,
}

/// All that a run found.
#[derive(Debug, Default, Serialize)]
#[non_exhaustive]
pub struct ConformanceReport {
    /// The registers as they were found, from 0x00.
    pub registers: Vec<u8>,
    /// The assumptions.
    pub results: Vec<Assumption>,
    /// How many are contradicted.
    pub contradicted: usize,
    /// How the chip was left.
    pub state: String,
    /// Why the run ended early.
    pub error: Option<String>,
}

impl ConformanceReport {
    pub(super) fn add(
        &mut self,
        name: &'static str,
        assumption: &'static str,
        verdict: Verdict,
        evidence: String,
    ) {
        self.contradicted += usize::from(verdict == Verdict::Contradicted);
        self.results.push(Assumption {
            name,
            assumption,
            verdict,
            evidence,
        });
    }
}

impl Display for ConformanceReport {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let registers: String = self.registers.iter().map(|r| format!(" {r:02x}")).collect();
        writeln!(
            f,
            "```text\nGD30WS8663 conformance, regtwin {}",
            env!("CARGO_PKG_VERSION")
        )?;
        writeln!(f, "registers as found:{registers}\n")?;
        for Assumption {
            name,
            assumption,
            verdict,
            evidence,
        } in &self.results
        {
            let verdict = match verdict {
                Verdict::Confirmed => "confirmed",
                Verdict::Contradicted => "CONTRADICTED",
                Verdict::NotSettled => "not settled",
            };
            writeln!(f, "{verdict:12}  {name}: {assumption}")?;
            if !evidence.is_empty() {
                writeln!(f, "{:14}  {evidence}", "")?;
            }
        }
        let count = |verdict| self.results.iter().filter(|r| r.verdict == verdict).count();
        let (confirmed, open) = (count(Verdict::Confirmed), count(Verdict::NotSettled));
        writeln!(
            f,
            "\n{confirmed} confirmed, {} contradicted, {open} not settled",
            self.contradicted
        )?;
        if let Some(error) = &self.error {
            writeln!(f, "ended early: {error}")?;
        }
        writeln!(f, "the chip is {}\n```", self.state)
    }
}
