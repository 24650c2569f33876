//! The LM3658: two inputs, top-off, safety timers that hold, and the -A and -B versions.

use std::time::Duration;

use regtwin_power::Corner;
use regtwin_power::engine::{
    ChargeFlow, ChargePhase, ChargerLogic, Context, LimitingLoop, Linear, Lockout, OperatingPoint,
    Profile, Rate, Setup, Spec, ThermistorCircuit, Threshold, VoltageSource,
};

use super::table::{ElectricalRow, resistor};

const SPEC: Spec = Spec {
    name: "lm3658",
    supplies: &["chg_in", "usbpwr"],
    max_supply: 6.5,
    max_battery: 6.5,
    theta_ja: 54.0,
    sensor: Some(ThermistorCircuit::Current(I_TSENSE[1])),
    sensor_in_pack: true,
    parts: &[resistor("riset", Some(5e3), &[(2.5e3, 50e3)])],
    inputs: &[("en_b", false), ("usb_sel", false)],
    outputs: &["stat1", "stat2"],
    counters: &[],
    states: &[
        "off",
        "trickle",
        "cc",
        "cv",
        "input-limit",
        "thermal-limit",
        "top-off",
        "done",
        "shutdown",
        "suspended",
        "thermal-shutdown",
        "bad-battery",
        "ldo",
    ],
};
const SPEC_A: Spec = Spec {
    name: "lm3658-a",
    ..SPEC
};
const SPEC_B: Spec = Spec {
    name: "lm3658-b",
    ..SPEC
};

const AC: usize = 0;
const USB: usize = 1;

const I_CC_PD: ElectricalRow = [1e-6, 1e-6, 5e-6];
const I_CC_STBY: ElectricalRow = [400e-6, 400e-6, 600e-6];
const I_BATT_PD: ElectricalRow = [0.01e-6, 0.01e-6, 2e-6];
const I_BATT_MAINT: ElectricalRow = [7e-6, 7e-6, 15e-6];
const V_OK_CHG: Threshold = Threshold::rising(0.2, 0.15);
const V_POR: f64 = 3.0;
const V_TERM: ElectricalRow = [4.2 * 0.9965, 4.2, 4.2 * 1.0035];
/// Each input's drop-out voltage over the current that it is given for.
const OHMS: [f64; 2] = [0.5 / 1.0, 0.25 / I_USB_H[1]];
const K_ISET: f64 = 2500.0;
const I_CHG: [(f64, [f64; 2]); 3] = [
    (K_ISET / 10e3, [0.22, 0.27]),
    (K_ISET / 5e3, [0.465, 0.535]),
    (K_ISET / 3.3e3, [0.7, 0.82]),
];
const I_USB_L: ElectricalRow = [0.08, 0.09, 0.1];
const I_USB_H: ElectricalRow = [0.4, 0.45, 0.5];
const I_PREQUAL: ElectricalRow = [0.035, 0.045, 0.055];
const V_FULL_RATE: ElectricalRow = [2.9, 3.0, 3.1];
const V_FULL_RATE_HYS: ElectricalRow = [0.05, 0.06, 0.07];
/// The end-of-charge and top-off currents are shares of the full-rate current.
const I_EOC: ElectricalRow = [0.07, 0.09, 0.11];
const I_TOPOFF: ElectricalRow = [0.0125, 0.025, 0.0375];
const V_RESTART: ElectricalRow = [3.94, 4.0, 4.07];
const V_TL: ElectricalRow = [0.46, 0.49, 0.52];
const V_TH: ElectricalRow = [2.44, 2.49, 2.54];
const I_TSENSE: ElectricalRow = [94e-6, 100e-6, 106e-6];
const T_REG: f64 = 120.0;
/// The hysteresis is not in the datasheet.
const T_SD: Threshold = Threshold::rising(165.0, 20.0);
const V_TLDO: ElectricalRow = [3.95, 4.0, 4.0];
const V_LDO: ElectricalRow = [4.2 * 0.97, 4.2, 4.2 * 1.03];
const I_LDO: f64 = 1.0;
/// Assumed: what is left for the capacitor while the LDO starts into a heavy load.
const I_LDO_START: f64 = 10e-3;
const T_POK_MS: [u64; 3] = [40, 60, 100];
/// TPQ_FULL, TFULL_PQ, TEOC and TITOPOFF.
const T_TRANSITION_MS: [u64; 3] = [270, 300, 330];
/// TBATTEMP and TDGL.
const T_PIN_MS: [u64; 3] = [20, 40, 80];
const T_PREQUAL_MIN: [u64; 3] = [27, 30, 33];
const T_CHG_MIN: [u64; 3] = [270, 300, 330];
const T_TOPOFF_MIN: [u64; 3] = [27, 30, 33];

#[derive(Clone, Copy, PartialEq)]
pub enum Version {
    Plain,
    A,
    B,
}

#[derive(Clone, Copy, PartialEq)]
enum Lm3658Mode {
    PowerDown,
    Disabled,
    Overheated,
    Ldo,
    Suspended,
    BadBattery,
    Running,
}

#[derive(Clone, PartialEq)]
pub struct Lm3658Logic {
    version: Version,
    corner: Corner,
    /// For each input: below the power-on reset, and too near the battery.
    lockouts: [[Lockout; 2]; 2],
    /// The input in use.
    source: Option<usize>,
    disabled: bool,
    usb_high: bool,
    ts_outside: bool,
    ts_floats: bool,
    overheated: Lockout,
    bad_battery: bool,
    /// Stays as it is while the charge is interrupted.
    phase: ChargePhase,
    /// The first part of [`ChargePhase::Done`].
    topping_off: bool,
}

impl Lm3658Logic {
    pub fn new(version: Version, corner: Corner) -> Self {
        Self {
            version,
            corner,
            lockouts: [[Lockout::TRIPPED; 2]; 2],
            source: None,
            disabled: false,
            usb_high: false,
            ts_outside: false,
            ts_floats: false,
            overheated: Lockout::default(),
            bad_battery: false,
            phase: ChargePhase::Off,
            topping_off: false,
        }
    }

    fn mode(&self) -> Lm3658Mode {
        match self.source {
            None => Lm3658Mode::PowerDown,
            _ if self.disabled => Lm3658Mode::Disabled,
            _ if self.overheated.tripped() => Lm3658Mode::Overheated,
            Some(AC) if self.ts_floats && self.version == Version::B => Lm3658Mode::Ldo,
            _ if self.ts_outside => Lm3658Mode::Suspended,
            _ if self.bad_battery => Lm3658Mode::BadBattery,
            _ => Lm3658Mode::Running,
        }
    }

    fn is_full(&self) -> bool {
        self.mode() == Lm3658Mode::Running && self.phase == ChargePhase::Done && !self.topping_off
    }

    fn profile(&self, setup: &Setup) -> Profile {
        let corner = self.corner;
        let by_resistor = setup.part("riset").map_or(0.0, |ohms| K_ISET / ohms);
        let fast_current = match self.source {
            Some(USB) => corner.of(if self.usb_high { I_USB_H } else { I_USB_L }),
            _ => corner.spread(by_resistor, &I_CHG),
        };
        let deglitch = Duration::from_millis(corner.of(T_TRANSITION_MS));
        Profile {
            trickle_current: corner.of(I_PREQUAL),
            fast_above: Threshold::rising(corner.of(V_FULL_RATE), corner.of(V_FULL_RATE_HYS)),
            fast_deglitch: deglitch,
            fast_current,
            voltage: corner.of(V_TERM),
            end_current: fast_current * corner.of(I_EOC),
            end_deglitch: deglitch,
            recharge_below: corner.of(V_RESTART),
            recharge_deglitch: Duration::ZERO,
        }
    }

    /// Picks the source, and gives the voltage of the best input that is awake.
    fn watch_inputs(&mut self, cx: &mut Context<'_>) -> Option<f64> {
        const NAMES: [[&str; 3]; 2] = [
            ["ac reset", "ac headroom", "ac ok"],
            ["usb reset", "usb headroom", "usb ok"],
        ];
        let deglitch = Duration::from_millis(self.corner.of(T_POK_MS));
        let mut awake = None;
        self.source = None;
        for input in [USB, AC] {
            let ([reset, headroom], names) = (&mut self.lockouts[input], NAMES[input]);
            reset.watch_supply(cx, names[0], input, Threshold::rising(V_POR, 0.0));
            headroom.watch_headroom(cx, names[1], input, V_OK_CHG);
            let good = !reset.tripped() && !headroom.tripped();
            awake = good
                .then_some(cx.setup.supply(input).source.volts)
                .or(awake);
            if cx.after(names[2], good, deglitch) {
                self.source = Some(input);
            }
        }
        awake
    }

    fn watch_pins(&mut self, cx: &mut Context<'_>, vcc: Option<f64>) {
        let (corner, setup) = (self.corner, cx.setup);
        let times = [Duration::from_millis(corner.of(T_PIN_MS)); 2];
        cx.deglitch("en_b", &mut self.disabled, setup.is_high("en_b"), times);
        cx.deglitch(
            "usb_sel",
            &mut self.usb_high,
            setup.is_high("usb_sel"),
            times,
        );
        let ts = vcc
            .map(|vcc| setup.thermistor_on(ThermistorCircuit::Current(corner.of(I_TSENSE)), vcc));
        let outside = ts.is_some_and(|ts| ts < corner.of(V_TL) || ts > corner.of(V_TH));
        let floats = ts.is_some_and(|ts| ts > corner.of(V_TLDO));
        cx.deglitch("ts", &mut self.ts_outside, outside, times);
        cx.deglitch("ts floats", &mut self.ts_floats, floats, times);
    }

    fn run_timer(&mut self, cx: &mut Context<'_>) {
        let stretch = 1 + u64::from(self.version == Version::A && !self.usb_high);
        let (name, minutes) = match self.phase {
            ChargePhase::Trickle => ("prequal timer", self.corner.of(T_PREQUAL_MIN)),
            ChargePhase::Fast => ("charge timer", self.corner.of(T_CHG_MIN) * stretch),
            ChargePhase::Done if self.topping_off => {
                ("top-off timer", self.corner.of(T_TOPOFF_MIN) * stretch)
            }
            ChargePhase::Off | ChargePhase::Done => return,
        };
        let rate = match self.mode() {
            Lm3658Mode::Running => Rate::NORMAL,
            _ => Rate::HOLD,
        };
        if cx.timer(name, rate, Duration::from_mins(minutes)) {
            self.bad_battery |= !self.topping_off;
            self.topping_off = false;
        }
    }

    fn run_cycle(&mut self, cx: &mut Context<'_>) {
        let (profile, before) = (self.profile(cx.setup), self.phase);
        self.phase.react(cx, true, &profile);
        let least = profile.fast_current * self.corner.of(I_TOPOFF);
        let tapered = cx.point.limit == LimitingLoop::Voltage && cx.point.icharge < least;
        self.topping_off = self.phase == ChargePhase::Done
            && (before == ChargePhase::Fast
                || self.topping_off && !cx.after("topped off", tapered, profile.end_deglitch));
    }
}

/// The LDO with only a capacitor on its output.
///
/// A real die takes far longer to heat than the capacitor to fill. This one has no thermal mass,
/// and would throttle at 0 V for ever, so start-up is judged by the heat that remains afterwards.
fn regulate(mut linear: Linear, setup: &Setup, capacitor: VoltageSource, load: f64) -> ChargeFlow {
    let supply = setup.supply(AC);
    let flow = linear.solve(setup, supply, capacitor);
    let (vin, _) = supply.draw(load + linear.other_current);
    let power = (vin - linear.voltage).max(load * linear.ohms) * load;
    let starved = flow.limit != LimitingLoop::Voltage && flow.current < load + I_LDO_START;
    if !starved || load > linear.current || power > setup.power_budget(linear.die_limit) {
        return flow;
    }
    (linear.current, linear.die_limit) = (load + I_LDO_START, f64::INFINITY);
    ChargeFlow {
        power,
        ..linear.solve(setup, supply, capacitor)
    }
}

impl ChargerLogic for Lm3658Logic {
    fn spec(&self) -> &'static Spec {
        match self.version {
            Version::Plain => &SPEC,
            Version::A => &SPEC_A,
            Version::B => &SPEC_B,
        }
    }

    fn solve(&self, setup: &Setup, battery: VoltageSource, load: f64) -> OperatingPoint {
        let (corner, profile) = (self.corner, self.profile(setup));
        let output = match self.mode() {
            Lm3658Mode::Ldo => Some((I_LDO, corner.of(V_LDO))),
            Lm3658Mode::Running if self.topping_off => {
                Some((profile.fast_current, profile.voltage))
            }
            Lm3658Mode::Running => {
                (self.phase.current(&profile)).map(|amps| (amps, profile.voltage))
            }
            _ => None,
        };
        let leakage = match output {
            Some(_) => 0.0,
            None if self.is_full() => corner.of(I_BATT_MAINT),
            None => corner.of(I_BATT_PD),
        };
        let flows = [AC, USB].map(|input| match output {
            _ if self.source != Some(input) => {
                ChargeFlow::off(setup.supply(input), corner.of(I_CC_PD))
            }
            None => ChargeFlow::off(setup.supply(input), corner.of(I_CC_STBY)),
            Some((current, voltage)) => {
                let mut linear = Linear::new(current, voltage, OHMS[input], T_REG);
                linear.other_current = corner.of(I_CC_STBY);
                let battery = battery.loaded(load + leakage);
                match self.mode() == Lm3658Mode::Ldo && !setup.has_battery() {
                    true => regulate(linear, setup, battery, load),
                    false => linear.solve(setup, setup.supply(input), battery),
                }
            }
        });
        OperatingPoint {
            vin: flows.map(|flow| flow.vin),
            iin: flows.map(|flow| flow.iin),
            ..flows[self.source.unwrap_or(AC)].point(setup, battery, load, leakage)
        }
    }

    fn react(&mut self, cx: &mut Context<'_>) {
        let vcc = self.watch_inputs(cx);
        self.watch_pins(cx, vcc);
        self.overheated.watch_die(cx, T_SD);
        match self.mode() {
            Lm3658Mode::Running => self.run_cycle(cx),
            Lm3658Mode::PowerDown | Lm3658Mode::Ldo => {
                (self.phase, self.topping_off) = (ChargePhase::Off, false)
            }
            _ => {}
        }
        self.run_timer(cx);
        self.bad_battery &= self.source.is_some();
    }

    fn state(&self, point: &OperatingPoint) -> &'static str {
        match self.mode() {
            Lm3658Mode::PowerDown => "off",
            Lm3658Mode::Disabled => "shutdown",
            Lm3658Mode::Overheated => "thermal-shutdown",
            Lm3658Mode::Ldo => "ldo",
            Lm3658Mode::Suspended => "suspended",
            Lm3658Mode::BadBattery => "bad-battery",
            Lm3658Mode::Running if self.topping_off => "top-off",
            Lm3658Mode::Running => self.phase.name(point.limit),
        }
    }

    fn pulls_low(&self, output: usize) -> bool {
        match self.mode() {
            Lm3658Mode::Ldo | Lm3658Mode::BadBattery => true,
            Lm3658Mode::Running => [!self.is_full(), self.is_full()][output],
            _ => false,
        }
    }
}
