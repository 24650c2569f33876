//! Voltage sources. Numbers are in volts, amps and ohms.

/// Voltages closer than this are equal, so that 3.6 + 40 × 0.015 is 4.2.
const SAME_VOLTS: f64 = 1e-9;

/// A voltage behind a resistance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct VoltageSource {
    /// With no current.
    pub volts: f64,
    /// Zero for a held voltage.
    pub ohms: f64,
}

impl VoltageSource {
    /// The terminal voltage with `amps` flowing in (negative: out).
    pub fn volts_at(self, amps: f64) -> f64 {
        self.volts + self.ohms * amps
    }

    /// This source as seen past a load of `amps`.
    pub fn loaded(self, amps: f64) -> Self {
        let volts = self.volts_at(-amps);
        Self { volts, ..self }
    }

    /// This source behind more resistance.
    pub fn behind(self, ohms: f64) -> Self {
        let ohms = self.ohms + ohms;
        Self { ohms, ..self }
    }

    /// The most that can flow in before the terminal reaches `volts`.
    pub fn accepts(self, volts: f64) -> f64 {
        through(volts - self.volts, self.ohms)
    }

    /// The most that can flow out before the terminal falls to `volts`.
    pub fn gives(self, volts: f64) -> f64 {
        through(self.volts - volts, self.ohms)
    }
}

fn through(volts: f64, ohms: f64) -> f64 {
    match ohms > 0.0 {
        true => (volts / ohms).max(0.0),
        false if volts > SAME_VOLTS => f64::INFINITY,
        false => 0.0,
    }
}

/// A supply: a source with a current limit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LimitedSource {
    /// Its voltage and resistance.
    pub source: VoltageSource,
    /// Infinite if it has none.
    pub limit: f64,
}

impl LimitedSource {
    /// The most that it gives before its voltage falls to `volts`.
    pub fn gives(self, volts: f64) -> f64 {
        self.source.gives(volts).min(self.limit)
    }

    /// The voltage and current with a plain load of `amps`. Too much collapses it to 0 V.
    pub fn draw(self, amps: f64) -> (f64, f64) {
        match self.gives(0.0) {
            most if amps > most => (0.0, most),
            _ => (self.source.volts_at(-amps), amps),
        }
    }
}
/// The least positive x at which `slope·x − bend·x²` reaches `value`; infinite if it never does.
pub fn first_root(slope: f64, bend: f64, value: f64) -> f64 {
    if value <= 0.0 {
        return 0.0;
    }
    let below = slope + (slope * slope - 4.0 * bend * value).sqrt();
    match value.is_finite() && below > 0.0 {
        true => 2.0 * value / below,
        false => f64::INFINITY,
    }
}
