//! The status pins of the WS4508S.

/// What CHGb and STDBYb say.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Status {
    /// A charge cycle is under way.
    Charging,
    /// The charge has ended.
    Full,
    /// No good supply, shut down, or the battery is too hot, too cold or missing.
    Inactive,
    /// No battery, on a board that grounds TEMP. This shows only while CHGb blinks, and reads as
    /// [`Status::Full`] between blinks: read on CHGb's falling edge to catch it.
    NoBattery,
}

crate::pair::status_pins!(chgb, stdbyb, {
    (true, false) => Charging,
    (false, true) => Full,
    (false, false) => Inactive,
    (true, true) => NoBattery,
});
