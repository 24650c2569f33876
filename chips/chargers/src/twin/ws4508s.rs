//! The WS4508S: the PROG charger, with CE, a temperature window and a supply-to-battery lock-out.

use std::time::Duration;

use regtwin_power::Corner;
use regtwin_power::engine::{
    ChargePhase, ChargerLogic, Context, Lockout, OperatingPoint, Setup, Spec, ThermistorCircuit,
    Threshold, VoltageSource,
};

use super::prog::{ProgCharger, ProgTable};
use super::table::{ElectricalRow, resistor};

const SPEC: Spec = Spec {
    name: "ws4508s",
    supplies: &["vin"],
    max_supply: 8.0,
    max_battery: 8.0,
    // Not in the datasheet: a usual figure for an SOP-8 with its pad soldered.
    theta_ja: 50.0,
    sensor: Some(ThermistorCircuit::Window(0.8, 0.45)),
    sensor_in_pack: true,
    parts: &[resistor("rprog", Some(2e3), &[(1e3, 10e3)])],
    inputs: &[("ce", true)],
    outputs: &["chgb", "stdbyb"],
    counters: &[],
    states: &[
        "off",
        "trickle",
        "cc",
        "cv",
        "input-limit",
        "thermal-limit",
        "done",
        "shutdown",
        "suspended",
    ],
};

const TABLE: ProgTable = ProgTable {
    gain: 1000.0,
    currents: [(0.1, [0.08, 0.11]), (1.0, [0.9, 1.1])],
    trickle: [0.04, 0.1, 0.14],
    float: [4.158, 4.2, 4.242],
    uvlo_hysteresis: [0.25; 3],
    ohms: [0.2; 3],
    die_limit: 165.0,
    soft_start: Duration::from_micros(100),
};

const I_SPLY_CHRG: ElectricalRow = [170e-6, 240e-6, 2000e-6];
const I_SPLY_STBY: ElectricalRow = [140e-6, 140e-6, 500e-6];
const I_SPLY_LOCKED_OUT: ElectricalRow = [20e-6, 45e-6, 90e-6];
const I_SPLY_SHUT: ElectricalRow = [20e-6, 48e-6, 70e-6];
const I_BAT_STBY: ElectricalRow = [0.0, 2.5e-6, 6e-6];
const I_BAT_OFF: ElectricalRow = [0.05e-6, 0.05e-6, 1e-6];
/// The standby drain that makes 10 µF blink at the datasheet's 1 to 4 s. IBATSTBY would give 0.6 s.
const I_BAT_BLINKING: f64 = 0.75e-6;
/// Assumed: a recharge with no battery that lasts longer than this is not a blink.
const T_BLINK: Duration = Duration::from_millis(10);
/// These pairs of rows are the rising and the falling threshold.
const V_ASD: [ElectricalRow; 2] = [[0.12; 3], [0.005, 0.05, 0.05]];
const V_TEMP_EN: [ElectricalRow; 2] = [[0.29, 0.29, 0.32], [0.18, 0.2, 0.2]];
const V_TEMP_H: [ElectricalRow; 2] = [[0.8, 0.8, 0.82], [0.72, 0.735, 0.735]];
const V_TEMP_L: [ElectricalRow; 2] = [[0.485, 0.485, 0.5], [0.43, 0.45, 0.45]];

/// The three comparators on TEMP.
#[derive(Clone, Copy, Default, PartialEq)]
struct TemperatureWindow {
    in_use: bool,
    cold: bool,
    hot: bool,
}

impl TemperatureWindow {
    fn forbids(self) -> bool {
        self.in_use && (self.cold || self.hot)
    }
}

#[derive(Clone, PartialEq)]
pub struct Ws4508sLogic {
    charger: ProgCharger,
    no_headroom: Lockout,
    window: TemperatureWindow,
    no_battery: bool,
    /// There is no battery, and the capacitor is full or is being filled again briefly.
    blinking: bool,
}

impl Ws4508sLogic {
    pub fn new(corner: Corner) -> Self {
        Self {
            charger: ProgCharger::new(&TABLE, corner),
            no_headroom: Lockout::TRIPPED,
            window: TemperatureWindow::default(),
            no_battery: false,
            blinking: false,
        }
    }

    fn locked_out(&self) -> bool {
        self.charger.uvlo.tripped() || self.no_headroom.tripped()
    }

    fn threshold(&self, rows: [ElectricalRow; 2]) -> Threshold {
        Threshold::at(self.charger.corner, rows)
    }

    fn sense(&self, setup: &Setup, vcc: f64) -> TemperatureWindow {
        let (was, volts) = (self.window, setup.thermistor(vcc));
        let in_use = self.threshold(V_TEMP_EN).above(was.in_use, volts);
        TemperatureWindow {
            in_use,
            cold: self.threshold(V_TEMP_H).above(was.cold, volts / vcc),
            hot: in_use && !self.threshold(V_TEMP_L).above(!was.hot, volts / vcc),
        }
    }
}

impl ChargerLogic for Ws4508sLogic {
    fn spec(&self) -> &'static Spec {
        &SPEC
    }

    fn solve(&self, setup: &Setup, battery: VoltageSource, load: f64) -> OperatingPoint {
        let rows = match self.charger.phase {
            ChargePhase::Off if self.locked_out() => (I_SPLY_LOCKED_OUT, I_BAT_OFF),
            ChargePhase::Off => (I_SPLY_SHUT, I_BAT_OFF),
            _ if self.window.forbids() => (I_SPLY_SHUT, I_BAT_OFF),
            ChargePhase::Done if self.no_battery => (I_SPLY_STBY, [I_BAT_BLINKING; 3]),
            ChargePhase::Done => (I_SPLY_STBY, I_BAT_STBY),
            ChargePhase::Trickle | ChargePhase::Fast => (I_SPLY_CHRG, [0.0; 3]),
        };
        let corner = self.charger.corner;
        let (quiescent, leakage) = (corner.of(rows.0), corner.of(rows.1));
        let flow = (self.charger).flow(setup, battery.loaded(load + leakage), quiescent);
        flow.point(setup, battery, load, leakage)
    }

    fn react(&mut self, cx: &mut Context<'_>) {
        self.charger.watch_supply(cx);
        let headroom = self.threshold(V_ASD);
        self.no_headroom.watch_headroom(cx, "headroom", 0, headroom);
        let vcc = cx.point.vin[0];
        self.window = match self.locked_out() || vcc <= 0.0 {
            true => TemperatureWindow::default(),
            false => self.sense(cx.setup, vcc),
        };
        // Connecting a battery starts a new cycle.
        if self.no_battery && cx.setup.has_battery() && self.charger.phase == ChargePhase::Done {
            self.charger.phase = ChargePhase::Off;
        }
        self.no_battery = !cx.setup.has_battery();
        let enabled = cx.setup.is_high("ce") && !self.locked_out();
        self.charger.cycle(cx, enabled, self.window.forbids());
        self.blinking = self.no_battery
            && match self.charger.phase {
                ChargePhase::Off => false,
                ChargePhase::Done => true,
                ChargePhase::Trickle | ChargePhase::Fast => {
                    self.blinking && !cx.after("blink", true, T_BLINK)
                }
            };
    }

    fn state(&self, point: &OperatingPoint) -> &'static str {
        match self.charger.phase {
            ChargePhase::Off if self.locked_out() => "off",
            _ if self.window.forbids() => "suspended",
            ChargePhase::Off => "shutdown",
            phase => phase.name(point.limit),
        }
    }

    fn pulls_low(&self, output: usize) -> bool {
        let phase = self.charger.phase;
        // The truth table has STDBYb on throughout the blinking.
        let standby = phase == ChargePhase::Done || self.blinking;
        !self.window.forbids() && [phase.is_charging(), standby][output]
    }
}
