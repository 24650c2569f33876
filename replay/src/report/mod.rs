//! Prints transactions and findings as they come, so that nothing piles up in memory.

mod json;
mod text;

use std::io::{self, Write};

use regtwin_map::{Field, Map, Register};

use crate::check::Visit;
use crate::{Checker, Findings, Totals, Transaction};

/// Whom a report is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// People.
    Text,
    /// Programs: one JSON object.
    Json,
}

/// The listing of a capture, and its totals.
pub struct Report<W> {
    out: W,
    format: Format,
    listed: u64,
}

impl<W: Write> Report<W> {
    /// Prints nothing yet, so that an unusable capture leaves the output empty.
    pub fn new(out: W, format: Format) -> Self {
        Self {
            out,
            format,
            listed: 0,
        }
    }

    /// Lists a transaction, with the map and the findings of its transfers if it was replayed.
    pub fn add(
        &mut self,
        transaction: &Transaction,
        replayed: Option<(&Map, &[Findings])>,
    ) -> io::Result<()> {
        self.listed += 1;
        match self.format {
            Format::Text => text::transaction(&mut self.out, transaction, replayed),
            Format::Json => {
                json::transaction(&mut self.out, transaction, replayed, self.listed == 1)
            }
        }
    }

    /// Ends with the totals.
    pub fn finish(mut self, totals: Totals, checker: Option<&Checker>) -> io::Result<()> {
        match self.format {
            Format::Text => text::totals(&mut self.out, totals, checker, self.listed > 0)?,
            Format::Json => json::totals(&mut self.out, totals, checker, self.listed > 0)?,
        }
        self.out.flush()
    }
}

/// The fields that a visit covers whole.
fn fields_seen<'a>(
    register: &'a Register,
    visit: &Visit,
) -> impl Iterator<Item = &'a Field> + use<'a> {
    let seen = visit.seen;
    let is_shown = move |field: &&Field| {
        field.mask() & !seen == 0 && field.access != regtwin_map::Access::Reserved
    };
    register.fields.iter().filter(is_shown)
}
