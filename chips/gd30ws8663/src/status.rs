//! What the chip reports.

use crate::enums::{ChgStat, NtcState};

/// The status, from one read of REG08H.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Status {
    /// The phase of the charge cycle.
    pub charge: ChgStat,
    /// The input supply is good.
    pub power_good: bool,
    /// The input's current limit or voltage floor is holding the current down.
    pub input_limited: bool,
    /// The die's temperature is holding the charge current down.
    pub thermally_limited: bool,
    /// The watchdog has expired and undone most settings. The chip reports it until the next
    /// write, and once more after that.
    pub watchdog_expired: bool,
}

/// The faults, from one read of REG09H. A flag tells of a fault that holds now, or that has held
/// at any time since the read before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Faults {
    /// Input over-voltage, or a bad source.
    pub input: bool,
    /// Thermal shutdown.
    pub thermal_shutdown: bool,
    /// Battery over-voltage.
    pub battery_over_voltage: bool,
    /// A safety timer ran out.
    pub safety_timer: bool,
    /// The thermistor's zone at this moment.
    pub thermistor: NtcState,
}

impl Faults {
    /// Whether any flag is set, or the thermistor is cold or hot.
    pub const fn any(self) -> bool {
        self.input
            || self.thermal_shutdown
            || self.battery_over_voltage
            || self.safety_timer
            || matches!(self.thermistor, NtcState::Cold | NtcState::Hot)
    }
}
