//! A linear charger's operating point. Numbers are in volts, amps, ohms, watts and °C.

use crate::point::{LimitingLoop, OperatingPoint};
use crate::setup::Setup;
use crate::source::{LimitedSource, VoltageSource, first_root};

/// A linear charger's loops. Whichever allows the least current is in control.
#[derive(Clone, Copy, Debug)]
pub struct Linear {
    /// The programmed current.
    pub current: f64,
    /// The float voltage.
    pub voltage: f64,
    /// From the supply pin to the battery pin, when fully on.
    pub ohms: f64,
    /// The die temperature that thermal regulation holds.
    pub die_limit: f64,
    /// The limit on all that is drawn from the supply.
    pub input_limit: f64,
    /// The lowest voltage to which the chip pulls its supply.
    pub input_floor: f64,
    /// What is drawn from the supply besides: quiescent current, a power path's load.
    pub other_current: f64,
    /// What heats the die besides.
    pub other_power: f64,
}

/// What a charger's loops settle on.
#[derive(Clone, Copy, Debug)]
pub struct ChargeFlow {
    /// Out of the charger.
    pub current: f64,
    /// The loop in control.
    pub limit: LimitingLoop,
    /// At the supply pin.
    pub vin: f64,
    /// Into the supply pin.
    pub iin: f64,
    /// Dissipated in the die.
    pub power: f64,
}

impl ChargeFlow {
    /// A charger that is off and draws only `quiescent` amps.
    pub fn off(supply: LimitedSource, quiescent: f64) -> Self {
        let (vin, iin) = supply.draw(quiescent);
        Self {
            current: 0.0,
            limit: LimitingLoop::Off,
            vin,
            iin,
            power: 0.0,
        }
    }

    /// The point of a chip on its first supply, with `load` and `leakage` on the battery pin.
    ///
    /// A load that the battery and charger cannot carry gets what there is, at 0 V.
    pub fn point(
        self,
        setup: &Setup,
        battery: VoltageSource,
        load: f64,
        leakage: f64,
    ) -> OperatingPoint {
        let most = self.current + battery.gives(0.0);
        let drawn = (load + leakage).min(most);
        let ibat = self.current - drawn;
        let vbat = battery.volts_at(ibat).max(0.0);
        OperatingPoint {
            vin: [self.vin, 0.0],
            iin: [self.iin, 0.0],
            vbat,
            ibat,
            icharge: self.current,
            vsys: vbat,
            isys: load.min(drawn),
            tj: setup.die(self.power),
            limit: self.limit,
            regime: u8::from(drawn < load + leakage),
            starved: false,
        }
    }
}

impl Linear {
    /// A charger with no input loops, which draws nothing else.
    pub fn new(current: f64, voltage: f64, ohms: f64, die_limit: f64) -> Self {
        Self {
            current,
            voltage,
            ohms,
            die_limit,
            input_limit: f64::INFINITY,
            input_floor: 0.0,
            other_current: 0.0,
            other_power: 0.0,
        }
    }

    /// Charges `battery` (as seen past any load on its pin) from `supply`.
    pub fn solve(
        &self,
        setup: &Setup,
        supply: LimitedSource,
        battery: VoltageSource,
    ) -> ChargeFlow {
        let other = self.other_current;
        let input = supply.source.loaded(other);
        let path = battery.behind(self.ohms + input.ohms);
        let into_short = input.behind(self.ohms).gives(0.0);
        let fully_on = path.accepts(input.volts).min(into_short);
        let at_floor = match self.input_floor > 0.0 {
            true => supply.gives(self.input_floor) - other,
            false => f64::INFINITY,
        };
        let loops = [
            (battery.accepts(self.voltage), LimitingLoop::Voltage),
            (self.current, LimitingLoop::Current),
            (self.input_limit - other, LimitingLoop::InputCurrent),
            (at_floor, LimitingLoop::InputVoltage),
            (fully_on.min(supply.limit - other), LimitingLoop::Dropout),
        ];
        let (current, limit) = LimitingLoop::least(loops);
        let flow = |current: f64, limit| {
            let vbat = battery.volts_at(current).max(0.0);
            let (unlimited, iin) = supply.draw((current + other).min(supply.limit));
            let vin = match limit {
                _ if other > supply.limit => 0.0,
                // A supply at its current limit falls until the chip stops pulling it down.
                LimitingLoop::InputVoltage | LimitingLoop::Dropout => (vbat + current * self.ohms)
                    .max(self.input_floor)
                    .min(unlimited),
                _ => unlimited,
            };
            let power = (vin - vbat).max(0.0) * current + self.other_power;
            ChargeFlow {
                current,
                limit,
                vin,
                iin,
                power,
            }
        };
        let cool = flow(current.max(0.0), limit);
        let budget = setup.power_budget(self.die_limit);
        if cool.power <= budget || cool.current == 0.0 {
            return cool;
        }
        let spare = budget - self.other_power;
        let hot = first_root(
            input.volts - battery.volts,
            input.ohms + battery.ohms,
            spare,
        );
        let hot = match battery.volts_at(hot) < 0.0 {
            true => first_root(input.volts, input.ohms, spare),
            false => hot,
        };
        flow(hot.min(cool.current), LimitingLoop::Thermal)
    }
}
