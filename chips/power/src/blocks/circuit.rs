//! Operating points. Numbers are in volts, amps, ohms, watts and °C.

use crate::setup::Setup;

/// Voltages closer than this are equal, so that 3.6 + 40 × 0.015 is 4.2.
const SAME_VOLTS: f64 = 1e-9;

/// Which loop sets the charge current.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Limit {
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

impl Limit {
    /// Of the currents that each loop would allow, the least. The first wins a tie.
    pub fn least<const N: usize>(loops: [(f64, Self); N]) -> (f64, Self) {
        let least = |a: (f64, Self), b: (f64, Self)| if b.0 < a.0 { b } else { a };
        loops.into_iter().fold((f64::INFINITY, Self::Off), least)
    }
}

/// Every voltage and current at one instant.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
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
    pub limit: Limit,
    /// A chip's own number for the equations in force (supplement, say). A change is an event.
    pub regime: u8,
}

/// A voltage behind a resistance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Source {
    /// With no current.
    pub volts: f64,
    /// Zero for a held voltage.
    pub ohms: f64,
}

impl Source {
    /// The terminal voltage with `amps` flowing in (negative: out).
    pub fn volts_at(self, amps: f64) -> f64 {
        self.volts + self.ohms * amps
    }

    /// The same source as seen past a load of `amps`.
    pub fn loaded(self, amps: f64) -> Self {
        let volts = self.volts_at(-amps);
        Self { volts, ..self }
    }

    /// The same source behind more resistance.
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
pub struct Feed {
    /// Its voltage and resistance.
    pub source: Source,
    /// Infinite if it has none.
    pub limit: f64,
}

impl Feed {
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
pub struct Flow {
    /// Out of the charger.
    pub current: f64,
    /// The loop in control.
    pub limit: Limit,
    /// At the supply pin.
    pub vin: f64,
    /// Into the supply pin.
    pub iin: f64,
    /// Dissipated in the die.
    pub power: f64,
}

impl Flow {
    /// A charger that is off and draws only `quiescent` amps.
    pub fn off(supply: Feed, quiescent: f64) -> Self {
        let (vin, iin) = supply.draw(quiescent);
        Self {
            current: 0.0,
            limit: Limit::Off,
            vin,
            iin,
            power: 0.0,
        }
    }

    /// The point of a chip on its first supply, with `load` and `leakage` on the battery pin.
    ///
    /// A load that the battery and charger cannot carry gets what there is, at 0 V.
    pub fn point(self, setup: &Setup, battery: Source, load: f64, leakage: f64) -> Point {
        let most = self.current + battery.gives(0.0);
        let drawn = (load + leakage).min(most);
        let ibat = self.current - drawn;
        let vbat = battery.volts_at(ibat).max(0.0);
        Point {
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
    pub fn solve(&self, setup: &Setup, supply: Feed, battery: Source) -> Flow {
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
            (battery.accepts(self.voltage), Limit::Voltage),
            (self.current, Limit::Current),
            (self.input_limit - other, Limit::InputCurrent),
            (at_floor, Limit::InputVoltage),
            (fully_on.min(supply.limit - other), Limit::Dropout),
        ];
        let (current, limit) = Limit::least(loops);
        let flow = |current: f64, limit| {
            let vbat = battery.volts_at(current).max(0.0);
            let (unlimited, iin) = supply.draw((current + other).min(supply.limit));
            let vin = match limit {
                _ if other > supply.limit => 0.0,
                // A supply at its current limit falls until the chip stops pulling it down.
                Limit::InputVoltage | Limit::Dropout => (vbat + current * self.ohms)
                    .max(self.input_floor)
                    .min(unlimited),
                _ => unlimited,
            };
            let power = (vin - vbat).max(0.0) * current + self.other_power;
            Flow {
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
        flow(hot.min(cool.current), Limit::Thermal)
    }
}
