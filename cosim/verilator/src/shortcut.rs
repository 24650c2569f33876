//! The ways in which a library may be faster than Verilator's own model.

use serde::{Deserialize, Serialize};

/// Work that is left out since it changes nothing. Each relies on the form of Verilator's C++, so
/// none is taken on a release that is not known.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Shortcut {
    /// Clocks at rest are counted, not simulated.
    Rest,
    /// Outputs that only rearrange bits are computed when they are read.
    LazyOutputs,
    /// The scheduler is called without Verilator's public `eval`.
    DirectEval,
    /// A falling edge is left out while the inputs stay.
    RisingEdge,
    /// The compiler is told which branches are rare.
    RareBranches,
}
