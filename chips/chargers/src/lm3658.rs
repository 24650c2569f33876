//! The status pins of the LM3658, LM3658-A and LM3658-B.

/// What STAT1 and STAT2 say.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Status {
    /// Pre-qualification, full-rate charge or top-off.
    Charging,
    /// The charge has ended.
    Full,
    /// No good supply, disabled, or suspended by temperature.
    Inactive,
    /// A safety timer has expired, or the LM3658-B is a regulator because TS floats.
    BadBatteryOrLdo,
}

crate::pair::status_pins!(stat1, stat2, {
    (true, false) => Charging,
    (false, true) => Full,
    (false, false) => Inactive,
    (true, true) => BadBatteryOrLdo,
});
