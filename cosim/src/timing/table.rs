//! The measured timing of an RTL, as a report holds it.

use std::fmt::{self, Display, Formatter};

use serde::{Deserialize, Serialize};

use crate::Rule;
use crate::words::grouped;

/// One row of a [`TimingTable`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Measurement {
    /// What was measured.
    pub name: String,
    /// The rule that it belongs to.
    pub rule: Rule,
    /// `ns` or `kHz`.
    pub unit: String,
    /// The figure.
    pub measured: u64,
    /// The specification's limit: the most for `data-valid`, and the least for the others.
    pub limit: u64,
    /// Whether the figure is within the limit.
    pub met: bool,
}

/// The timing of one RTL. Pads and rise times are not in it. `Display` gives a table for people.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TimingTable {
    /// The RTL.
    pub rtl: String,
    /// The rate of its clock.
    pub clock_hz: u64,
    /// The speed mode whose limits apply.
    pub mode: String,
    /// The figures.
    pub rows: Vec<Measurement>,
}

impl Measurement {
    /// The figure, the limit and the result, in words.
    pub(crate) fn cells(&self) -> [String; 3] {
        let bound = if self.rule == Rule::DataValid {
            "at most"
        } else {
            "at least"
        };
        let [measured, limit] =
            [self.measured, self.limit].map(|n| format!("{} {}", grouped(n), self.unit));
        let limit = if self.limit == 0 {
            "none".into()
        } else {
            format!("{bound} {limit}")
        };
        [
            measured,
            limit,
            if self.met { "ok" } else { "NOT MET" }.into(),
        ]
    }
}

impl TimingTable {
    pub(crate) fn title(&self) -> String {
        format!("{} at {} MHz", self.rtl, self.clock_hz as f64 / 1e6)
    }
}

impl Display for TimingTable {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "timing of the {}, and the limits of {}:",
            self.title(),
            self.mode
        )?;
        for row in &self.rows {
            let [measured, limit, result] = row.cells();
            writeln!(f, "  {:28}{measured:>10}  {limit:20}{result}", row.name)?;
        }
        Ok(())
    }
}
