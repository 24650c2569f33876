//! The operating point. Numbers are in volts, amps and °C.

/// Which loop sets the charge current.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum LimitingLoop {
    /// The charger is off.
    #[default]
    Off,
    /// The programmed current flows.
    Current,
    /// The battery is held at the float voltage.
    Voltage,
    /// The chip's input current limit.
    InputCurrent,
    /// The chip holds its input at the lowest voltage allowed.
    InputVoltage,
    /// The pass element is fully on: the supply has no more voltage or current to give.
    Dropout,
    /// The die is held at its regulation temperature.
    Thermal,
}

impl LimitingLoop {
    /// The least of the currents that the loops would allow, and its loop. The first wins a tie.
    pub fn least<const N: usize>(loops: [(f64, Self); N]) -> (f64, Self) {
        let least = |a: (f64, Self), b: (f64, Self)| if b.0 < a.0 { b } else { a };
        loops.into_iter().fold((f64::INFINITY, Self::Off), least)
    }
}

/// Every voltage and current at one instant.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct OperatingPoint {
    /// The voltage at each supply pin.
    pub vin: [f64; 2],
    /// The current into each supply pin.
    pub iin: [f64; 2],
    /// The voltage at the battery pin.
    pub vbat: f64,
    /// The current into the battery, after the load and leakage.
    pub ibat: f64,
    /// The current out of the charger.
    pub icharge: f64,
    /// The voltage at the load.
    pub vsys: f64,
    /// The current that the load gets.
    pub isys: f64,
    /// The die's temperature.
    pub tj: f64,
    /// What sets `icharge`.
    pub limit: LimitingLoop,
    /// A chip's own number for the equations in force (supplement, say). A change is an event.
    pub regime: u8,
    /// Whether a constant-power load has too little voltage to get its power. The engine sets it.
    pub starved: bool,
}

impl OperatingPoint {
    /// Equal for two points that follow from the same equations.
    pub(crate) fn equations(&self) -> (LimitingLoop, u8, bool) {
        (self.limit, self.regime, self.starved)
    }
}
