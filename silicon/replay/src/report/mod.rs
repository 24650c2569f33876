//! Prints transactions and findings as they come, so that nothing piles up in memory.

mod dump;
mod fields;
mod fold;
mod json;
mod text;

use std::io::{self, Write};

use regtwin_map::Map;

use crate::check::{Checker, TransferFindings};
use crate::transaction::{CaptureTotals, CapturedTransaction};
use dump::DumpListing;
use fold::Fold;

/// Whom a report is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ListingFormat {
    /// People.
    Text,
    /// Programs: one JSON object.
    Json,
}

/// The listing of a capture, and its totals.
pub struct Listing<W> {
    out: W,
    format: ListingFormat,
    listed: u64,
    /// Only in a summary.
    fold: Option<Fold>,
    dump: DumpListing,
}

impl<W: Write> Listing<W> {
    /// Prints nothing yet, so that an unusable capture leaves the output empty.
    pub fn new(out: W, format: ListingFormat) -> Self {
        Self {
            out,
            format,
            listed: 0,
            fold: None,
            dump: DumpListing::default(),
        }
    }

    /// Whether to list only transactions with a mismatch. As text, those that repeat are folded.
    pub fn summary(mut self, summary: bool) -> Self {
        self.fold = summary.then(Fold::default);
        self
    }

    /// Lists a transaction, with the map and the findings of its transfers if it was replayed.
    pub fn add(
        &mut self,
        transaction: &CapturedTransaction,
        replayed: Option<(&Map, &[TransferFindings])>,
    ) -> io::Result<()> {
        let findings = replayed.map_or(&[][..], |(_, findings)| findings);
        let mismatches = || findings.iter().flat_map(|findings| &findings.mismatches);
        if let Some(fold) = &mut self.fold {
            let is_listed =
                |mismatch| self.format == ListingFormat::Json || fold.would_list(mismatch);
            if !mismatches().any(is_listed) {
                fold.take(mismatches());
                return Ok(());
            }
        }
        self.listed += 1;
        let out = &mut self.out;
        match (self.format, replayed) {
            (ListingFormat::Json, _) => {
                json::transaction(out, transaction, replayed, self.listed == 1)
            }
            (ListingFormat::Text, Some((map, findings)))
                if transaction.is_dump && self.fold.is_none() =>
            {
                self.dump.add(out, map, transaction, findings)
            }
            (ListingFormat::Text, _) => {
                text::transaction(out, transaction, replayed, self.fold.as_mut())
            }
        }
    }

    /// Ends with the totals.
    pub fn finish(mut self, totals: &CaptureTotals, checker: Option<&Checker>) -> io::Result<()> {
        let out = &mut self.out;
        if self.format == ListingFormat::Json {
            json::totals(out, totals, checker, self.listed > 0)?;
            return out.flush();
        }
        if let Some(checker) = checker {
            self.dump.finish(out, checker.map())?;
        }
        for line in self.fold.iter().flat_map(Fold::left_out) {
            writeln!(out, "{line}")?;
        }
        text::totals(out, totals, checker, self.listed > 0)?;
        out.flush()
    }
}
