//! A boost charger's operating point, from the balance of power.

use regtwin_power::engine::{
    ChargeFlow, LimitedSource, LimitingLoop, Setup, VoltageSource, first_root,
};

/// A boost converter, and a FET from its output to the battery.
pub struct Boost {
    /// The programmed current.
    pub current: f64,
    /// The float voltage.
    pub voltage: f64,
    /// The converter's lowest output. Below it, the FET drops the difference.
    pub least_output: f64,
    /// From 0 to 1. All that is lost heats the die.
    pub efficiency: f64,
    pub die_limit: f64,
    /// The input voltage that DPM holds; 0 without it.
    pub input_floor: f64,
    pub quiescent: f64,
}

impl Boost {
    /// Charges `battery`, as seen past its load.
    pub fn solve(
        &self,
        setup: &Setup,
        supply: LimitedSource,
        battery: VoltageSource,
    ) -> ChargeFlow {
        let (least, efficiency) = (self.least_output, self.efficiency);
        let vbat = |current: f64| battery.volts_at(current).max(0.0);
        let power_in = |current: f64| vbat(current).max(least) * current / efficiency;

        // The loss is the greater of that with the FET dropping voltage and that with it fully on.
        let (budget, waste) = (setup.power_budget(self.die_limit), 1.0 / efficiency - 1.0);
        let dropping = first_root(least / efficiency - battery.volts, battery.ohms, budget)
            .max(budget / (least / efficiency));
        let fully_on = first_root(battery.volts * waste, -battery.ohms * waste, budget);
        let (mut current, mut limit) = LimitingLoop::least([
            (battery.accepts(self.voltage), LimitingLoop::Voltage),
            (self.current, LimitingLoop::Current),
            (dropping.min(fully_on), LimitingLoop::Thermal),
        ]);

        let input = supply.source.loaded(self.quiescent);
        let mut iin = first_root(input.volts, input.ohms, power_in(current)) + self.quiescent;
        let mut vin = supply.source.volts_at(-iin);
        if iin.is_infinite() || iin > supply.limit || vin < self.input_floor {
            // A converter draws more as its input sags, so the input falls until DPM holds it.
            (vin, iin) = match supply.gives(self.input_floor) {
                most if most > self.quiescent => (self.input_floor, most),
                _ => supply.draw(self.quiescent),
            };
            let power = vin * (iin - self.quiescent).max(0.0) * efficiency;
            let carried = first_root(battery.volts, -battery.ohms, power).min(power / least);
            (current, limit) = (current.min(carried), LimitingLoop::InputVoltage);
        }
        ChargeFlow {
            current,
            limit,
            vin,
            iin,
            power: power_in(current) - vbat(current) * current,
        }
    }
}
