//! Bounds on what references and repeats can make of a small file.

use std::cell::Cell;
use std::ops::Range;

use regtwin_map::SourceFile;
use regtwin_map::limits::{DEPTH, FILE_BYTES};

use crate::Result;

/// The size of one register, in bytes.
pub const REGISTER_BYTES: i128 = 1 << 16;

/// What an object or a field counts as, beside its text.
const OVERHEAD: usize = 64;

/// Counts the size that a manifest would have with every reference and repeat written out.
pub struct Budget<'a> {
    source: &'a SourceFile,
    spent: Cell<usize>,
}

impl<'a> Budget<'a> {
    pub fn new(source: &'a SourceFile) -> Self {
        let spent = Cell::new(0);
        Self { source, spent }
    }

    /// Counts one more part, which has this much text.
    pub fn spend(&self, span: &Range<usize>, bytes: usize) -> Result<()> {
        self.spent.set(self.spent.get() + bytes + OVERHEAD);
        if self.spent.get() <= FILE_BYTES {
            return Ok(());
        }
        let message = format!(
            "with its references and repeats written out, the manifest passes the limit of {} MiB",
            FILE_BYTES >> 20
        );
        Err(self.source.error(span.clone(), message).into())
    }
}

pub fn check_depth(source: &SourceFile, span: &Range<usize>, depth: usize) -> Result<()> {
    if depth <= DEPTH {
        return Ok(());
    }
    let message = format!("this is nested more than {DEPTH} levels deep, or refers to itself");
    Err(source.error(span.clone(), message).into())
}
