//! What changed between two versions of a map, and who will notice.
//!
//! Each struct of the map is taken apart without `..`, so that a new fact in it does not compile
//! until it is compared. `regtwin_codegen::diff` adds the changes that only generated names show.

mod change;
mod comparison;
mod derived;
mod device;
mod field;
mod new_field;
mod pairing;
mod register;
mod value;

use crate::Map;

pub use change::{Impact, MapChange};
use comparison::Diff;
use pairing::Matches;

/// Every difference, sorted by impact. There are none exactly when the maps are equal.
pub fn compare(old: &Map, new: &Map) -> Vec<MapChange> {
    let matches = Matches::new(old, new);
    let mut diff = Diff {
        old,
        new,
        matches: &matches,
        subject: String::new(),
        changes: Vec::new(),
    };
    diff.device();
    diff.registers();
    diff.derived();
    diff.changes.sort_by_key(|change| change.impact);
    diff.changes
}
