//! Scales with round ticks.

/// A range of values laid over a range of pixels.
pub struct Axis {
    low: f64,
    high: f64,
    step: f64,
    pixels: (f64, f64),
}

impl Axis {
    /// From exactly `low` to exactly `high`, with about `ticks` ticks.
    pub fn exact(low: f64, high: f64, ticks: f64, pixels: (f64, f64)) -> Self {
        let rough = (high - low) / ticks;
        let decade = 10_f64.powf(rough.log10().floor());
        let mut steps = [1.0, 2.0, 5.0].into_iter().map(|step| step * decade);
        let step = steps.find(|&step| step >= rough).unwrap_or(10.0 * decade);
        Self {
            low,
            high,
            step,
            pixels,
        }
    }

    /// Around `values`, from tick to tick, and no narrower than `least`.
    pub fn around(values: impl Iterator<Item = f64>, least: f64, pixels: (f64, f64)) -> Self {
        let widen = |(low, high): (f64, f64), value: f64| (low.min(value), high.max(value));
        let (low, high) = values.fold((f64::INFINITY, f64::NEG_INFINITY), widen);
        let high = high.max(low + least);
        let ticks = ((pixels.0 - pixels.1).abs() / 26.0).max(2.0);
        let mut axis = Self::exact(low, high, ticks, pixels);
        // A few microamps past a tick do not deserve another.
        axis.low = (low / axis.step + 0.02).floor() * axis.step;
        axis.high = (high / axis.step - 0.02).ceil() * axis.step;
        axis
    }

    pub fn pixel(&self, value: f64) -> f64 {
        let share = (value - self.low) / (self.high - self.low);
        self.pixels.0 + share * (self.pixels.1 - self.pixels.0)
    }

    /// Each tick's pixel and label.
    pub fn ticks(&self) -> impl Iterator<Item = (f64, String)> {
        let decimals = (-self.step.log10() - 1e-9).ceil().max(0.0) as usize;
        let first = (self.low / self.step - 1e-6).ceil() as i64;
        (first..=(self.high / self.step + 1e-6).floor() as i64).map(move |tick| {
            let value = tick as f64 * self.step;
            (self.pixel(value), format!("{value:.decimals$}"))
        })
    }
}
