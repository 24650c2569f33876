//! One pass over a capture that lists, checks and records it.

use std::io::{Read, Seek, Write};

use crate::capture::{CaptureOptions, read};
use crate::check::Checker;
use crate::error::{CaptureError, CaptureResult};
use crate::record::ScenarioRecorder;
use crate::report::Listing;
use crate::transaction::CaptureTotals;

/// Where the transactions of a capture go.
pub struct Replay<'a, 'b, W> {
    /// Lists them, and then the totals.
    pub report: Listing<W>,
    /// Compares them with a model.
    pub checker: Option<&'a mut Checker>,
    /// Saves them as a scenario.
    pub recorder: Option<ScenarioRecorder<'b>>,
}

impl<W: Write> Replay<'_, '_, W> {
    /// Reads a whole capture, and finishes the report.
    pub fn run(
        mut self,
        capture: impl Read + Seek,
        options: &CaptureOptions,
    ) -> CaptureResult<CaptureTotals> {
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
        finished.map(|()| totals).map_err(CaptureError::Output)
    }
}
