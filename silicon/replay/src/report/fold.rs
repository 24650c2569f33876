//! Lists the first few mismatches of each cause, and counts the rest.

use crate::check::{Mismatch, MismatchCause};

/// How many of one cause are listed.
const EACH: u64 = 3;
/// How many causes are told apart.
const CAUSES: usize = 20;

#[derive(Default)]
pub(super) struct Fold {
    /// Each cause, with the message of its first mismatch and how often it has come.
    causes: Vec<(MismatchCause, String, u64)>,
    others: u64,
}

impl Fold {
    pub fn would_list(&self, mismatch: &Mismatch) -> bool {
        let known = self.causes.iter().find(|known| known.0 == mismatch.cause);
        known.map_or(self.causes.len() < CAUSES, |known| known.2 < EACH)
    }

    /// Counts mismatches, and gives those to list.
    pub fn take<'a>(&mut self, all: impl IntoIterator<Item = &'a Mismatch>) -> Vec<&'a Mismatch> {
        let mut listed = Vec::new();
        for mismatch in all {
            let is_listed = self.would_list(mismatch);
            listed.extend(is_listed.then_some(mismatch));
            match self
                .causes
                .iter_mut()
                .find(|known| known.0 == mismatch.cause)
            {
                Some(known) => known.2 += 1,
                None if is_listed => {
                    self.causes
                        .push((mismatch.cause, mismatch.message.clone(), 1))
                }
                None => self.others += 1,
            }
        }
        listed
    }

    /// A line for each cause of which some were not listed.
    pub fn left_out(&self) -> impl Iterator<Item = String> {
        let folded = self.causes.iter().filter(|known| known.2 > EACH);
        let lines = folded.map(|(_, first, count)| format!("{} more like: {first}", count - EACH));
        lines.chain((self.others > 0).then(|| format!("{} more in other places", self.others)))
    }
}
