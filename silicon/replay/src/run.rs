//! One pass over a capture that lists, checks and records it.

use std::io::{Read, Seek, Write};

use crate::capture::{Options, read};
use crate::check::Checker;
use crate::error::{Error, Result};
use crate::record::Recorder;
use crate::report::Report;
use crate::transaction::Totals;

/// Where the transactions of a capture go.
pub struct Replay<'a, 'b, W> {
    /// Lists them, and then the totals.
    pub report: Report<W>,
    /// Compares them with a model.
    pub checker: Option<&'a mut Checker>,
    /// Saves them as a scenario.
    pub recorder: Option<Recorder<'b>>,
}

impl<W: Write> Replay<'_, '_, W> {
    /// Reads a whole capture, and finishes the report.
    pub fn run(mut self, capture: impl Read + Seek, options: &Options) -> Result<Totals> {
        let totals = read(capture, options, |transaction| {
            let findings = self.checker.as_mut().map(|c| c.check(transaction));
            let findings = findings.unwrap_or_default();
            let replayed = self.checker.as_ref().map(|c| (c.map(), &findings[..]));
            self.report.add(transaction, replayed)?;
            match &mut self.recorder {
                Some(recorder) => recorder.add(transaction, &findings),
                None => Ok(()),
            }
        })?;
        let finished = self.report.finish(&totals, self.checker.as_deref());
        finished.map(|()| totals).map_err(Error::Output)
    }
}
