//! The status pins of the JW3903.

/// What STAT and FCHG say.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Status {
    /// A charge cycle is under way.
    Charging,
    /// The charge has ended.
    Full,
    /// No good supply, disabled, or any fault.
    Inactive,
    /// Both pins are low, which the chip never shows: suspect the pull-ups.
    Invalid,
}

crate::pair::status_pins!(stat, fchg, {
    (true, false) => Charging,
    (false, true) => Full,
    (false, false) => Inactive,
    (true, true) => Invalid,
});
