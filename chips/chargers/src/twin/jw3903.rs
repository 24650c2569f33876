//! The JW3903: a boost charger for two or three cells, with one safety timer.

use std::time::Duration;

use regtwin_power::engine::{
    ChargeFlow, ChargePhase, ChargerLogic, Component, Context, Lockout, OperatingPoint, Profile,
    Rate, Setup, Spec, ThermistorCircuit, Threshold, VoltageSource,
};
use regtwin_power::{Corner, Unit};

use super::boost::Boost;
use super::table::{ElectricalRow, resistor};

const SPEC: Spec = Spec {
    name: "jw3903",
    supplies: &["vin"],
    max_supply: 20.0,
    max_battery: 20.0,
    theta_ja: 48.0,
    sensor: Some(ThermistorCircuit::PullUp(10e3)),
    sensor_in_pack: false,
    parts: &[
        resistor("richg", Some(10e3), &[(4e3, 50e3)]),
        resistor("rvset", None, &RVSET_BANDS),
        resistor("rtimer", Some(100e3), &[(1e3, 10e6)]),
        Component {
            name: "vdpm",
            unit: Unit::Volts,
            default: None,
            ranges: &[(1.1, 5.5)],
            may_be_open: true,
        },
        Component {
            name: "efficiency",
            unit: Unit::Percent,
            default: Some(90.0),
            ranges: &[(50.0, 100.0)],
            may_be_open: false,
        },
    ],
    inputs: &[("en", true)],
    outputs: &["stat", "fchg"],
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
        "thermal-shutdown",
        "input-ovp",
        "battery-ovp",
        "timeout",
    ],
};

const RVSET_BANDS: [(f64, f64); 4] = [
    (0.0, 5e3),
    (13.5e3, 16.5e3),
    (22.5e3, 27.5e3),
    (35e3, f64::INFINITY),
];
/// The full voltage of the battery for each of [`RVSET_BANDS`].
const V_BAT_FULL: [ElectricalRow; 4] = [
    [8.657, 8.7, 8.743],
    [12.985, 13.05, 13.115],
    [12.537, 12.6, 12.663],
    [8.358, 8.4, 8.442],
];

/// Pairs of rows are the rising and the falling threshold.
const V_IN_UVLO: [ElectricalRow; 2] = [[3.5, 3.65, 3.8], [3.4, 3.55, 3.7]];
const V_IN_OVP: [ElectricalRow; 2] = [[5.75, 6.05, 6.35], [5.5, 5.75, 6.0]];
const V_NTC_COLD: [ElectricalRow; 2] = [[0.722, 0.732, 0.742], [0.678, 0.688, 0.698]];
const V_NTC_HOT: [ElectricalRow; 2] = [[0.358, 0.368, 0.378], [0.319, 0.329, 0.339]];
const V_BAT_OVP: [ElectricalRow; 2] = [[1.02, 1.04, 1.06], [1.0, 1.02, 1.04]];
const T_UVLO: [Duration; 2] = [Duration::from_millis(256), Duration::from_millis(30)];
const T_OV_FAULT: Duration = Duration::from_millis(1);
/// tOV_REL, tNTC, tNTC_RE and tBAT_OVP.
const T_FAULT_MS: [u64; 3] = [27, 30, 33];
const T_FULL_MS: [u64; 3] = [450, 500, 550];
const I_Q_BAT_SHUTDOWN: ElectricalRow = [0.6e-6, 0.6e-6, 1e-6];
const I_Q_BAT: ElectricalRow = [50e-6, 50e-6, 100e-6];
const I_Q_IN_IDLE: ElectricalRow = [0.8e-3, 0.8e-3, 1e-3];
const I_Q_IN: ElectricalRow = [3e-3, 3e-3, 5e-3];
const V_VSEN_REF: ElectricalRow = [1.045, 1.1, 1.155];
/// The charge current times RICHG, in volts.
const ICHG_GAIN: f64 = 10e3;
const I_CC: [(f64, [f64; 2]); 2] = [(0.2, [0.15, 0.25]), (1.0, [0.9, 1.1])];
const V_RECHG: f64 = 0.2;
const I_TERM: ElectricalRow = [0.05, 0.1, 0.15];
const I_PRE: ElectricalRow = [0.05, 0.1, 0.15];
/// For two and for three cells: VBAT_PRE rising, its hysteresis, and BD during pre-charge.
const PRE_CHARGE: [(ElectricalRow, f64, f64); 2] =
    [([5.4, 5.6, 5.8], 0.2, 6.0), ([8.1, 8.4, 8.7], 0.4, 8.4)];
const T_J_REG: f64 = 145.0;
const T_SHUT: Threshold = Threshold::rising(165.0, 20.0);
/// With 100 kΩ.
const T_CHG_HOURS: ElectricalRow = [4.0, 4.5, 5.0];
const TRICKLE_RATE: Rate = Rate::times(5);

/// The place of RVSET in [`RVSET_BANDS`].
fn band(setup: &Setup) -> usize {
    let ohms = setup.part("rvset").unwrap_or(f64::INFINITY);
    RVSET_BANDS.partition_point(|band| band.1 < ohms)
}

fn is_three_cells(band: usize) -> bool {
    V_BAT_FULL[band][1] > 9.0
}

#[derive(Clone, Default, PartialEq)]
pub struct Jw3903Logic {
    corner: Corner,
    /// RVSET as it was before the cycle started.
    band: usize,
    above_uvlo: bool,
    /// `above_uvlo` after its deglitch.
    present: bool,
    above_ovp: bool,
    /// `above_ovp` after its deglitch.
    input_ovp: bool,
    battery_ovp: bool,
    cold: bool,
    hot: bool,
    overheated: Lockout,
    timed_out: bool,
    /// Goes on through a fault, as the timer does.
    phase: ChargePhase,
}

impl Jw3903Logic {
    pub fn new(corner: Corner) -> Self {
        Self {
            corner,
            ..Self::default()
        }
    }

    fn fault(&self) -> Option<&'static str> {
        let faults = [
            (self.timed_out, "timeout"),
            (self.input_ovp, "input-ovp"),
            (self.battery_ovp, "battery-ovp"),
            (self.overheated.tripped(), "thermal-shutdown"),
            (self.cold || self.hot, "suspended"),
        ];
        faults.iter().find(|fault| fault.0).map(|fault| fault.1)
    }

    fn pre_charge(&self) -> (ElectricalRow, f64, f64) {
        PRE_CHARGE[usize::from(is_three_cells(self.band))]
    }

    fn profile(&self, setup: &Setup) -> Profile {
        let (corner, (threshold, hysteresis, _)) = (self.corner, self.pre_charge());
        let programmed = setup.part("richg").map_or(0.0, |ohms| ICHG_GAIN / ohms);
        let voltage = corner.of(V_BAT_FULL[self.band]);
        Profile {
            trickle_current: corner.of(I_PRE),
            fast_above: Threshold::rising(corner.of(threshold), hysteresis),
            fast_deglitch: Duration::ZERO,
            fast_current: corner.spread(programmed, &I_CC),
            voltage,
            end_current: corner.of(I_TERM),
            end_deglitch: Duration::from_millis(corner.of(T_FULL_MS)),
            recharge_below: voltage - V_RECHG,
            recharge_deglitch: Duration::ZERO,
        }
    }

    fn watch(&mut self, cx: &mut Context<'_>, float: f64) {
        let (corner, vin) = (self.corner, cx.point.vin[0]);
        let above = |rows, was, value| Threshold::at(corner, rows).above(was, value);
        let slow = Duration::from_millis(corner.of(T_FAULT_MS));

        self.above_uvlo = above(V_IN_UVLO, self.above_uvlo, vin);
        cx.deglitch("uvlo", &mut self.present, self.above_uvlo, T_UVLO);
        self.above_ovp = above(V_IN_OVP, self.above_ovp, vin);
        let times = [T_OV_FAULT, slow];
        cx.deglitch("input ovp", &mut self.input_ovp, self.above_ovp, times);

        let over = above(V_BAT_OVP, self.battery_ovp, cx.point.vbat / float);
        let times = [slow, Duration::ZERO];
        cx.deglitch("battery ovp", &mut self.battery_ovp, over, times);

        // The divider hangs from VIN, so it says nothing without one.
        let share = self.above_uvlo.then(|| cx.setup.thermistor(vin) / vin);
        let cold = share.is_some_and(|share| above(V_NTC_COLD, self.cold, share));
        let hot = share.is_some_and(|share| !above(V_NTC_HOT, !self.hot, share));
        cx.deglitch("cold", &mut self.cold, cold, [slow; 2]);
        cx.deglitch("hot", &mut self.hot, hot, [slow; 2]);
        self.overheated.watch_die(cx, T_SHUT);
    }

    /// Whether the safety timer has expired. Each phase has its own name, so a change restarts it.
    fn timer_expired(&self, cx: &mut Context<'_>) -> bool {
        let (name, rate) = match self.phase {
            ChargePhase::Trickle => ("trickle timer", TRICKLE_RATE),
            ChargePhase::Fast => ("fast timer", Rate::NORMAL),
            ChargePhase::Off | ChargePhase::Done => return false,
        };
        cx.setup.part("rtimer").is_some_and(|ohms| {
            let hours = self.corner.of(T_CHG_HOURS) * ohms / 100e3;
            cx.timer(name, rate, Duration::from_secs_f64(hours * 3600.0))
        })
    }
}

impl ChargerLogic for Jw3903Logic {
    fn spec(&self) -> &'static Spec {
        &SPEC
    }

    fn cells(&self, setup: &Setup) -> u8 {
        2 + u8::from(is_three_cells(band(setup)))
    }

    fn solve(&self, setup: &Setup, battery: VoltageSource, load: f64) -> OperatingPoint {
        let (corner, profile) = (self.corner, self.profile(setup));
        let (supply, enabled) = (setup.supply(0), setup.is_high("en"));
        let quiescent = corner.of(if enabled { I_Q_IN } else { I_Q_IN_IDLE });
        let switching = self.fault().is_none() && !self.above_ovp;
        let Some(current) = self.phase.current(&profile).filter(|_| switching) else {
            let asleep = !enabled && !self.present;
            let leakage = corner.of(if asleep { I_Q_BAT_SHUTDOWN } else { I_Q_BAT });
            return ChargeFlow::off(supply, quiescent).point(setup, battery, load, leakage);
        };
        let bd = match self.phase {
            ChargePhase::Trickle => self.pre_charge().2,
            _ => profile.fast_above.falling,
        };
        let boost = Boost {
            current,
            voltage: profile.voltage,
            // A boost converter cannot go below its input.
            least_output: bd.max(supply.source.volts),
            efficiency: setup
                .part("efficiency")
                .map_or(1.0, |percent| percent / 100.0),
            die_limit: T_J_REG,
            input_floor: setup.part("vdpm").unwrap_or(0.0) * corner.ratio(V_VSEN_REF),
            quiescent,
        };
        let flow = boost.solve(setup, supply, battery.loaded(load));
        flow.point(setup, battery, load, 0.0)
    }

    fn react(&mut self, cx: &mut Context<'_>) {
        if !self.phase.is_charging() {
            self.band = band(cx.setup);
        }
        let profile = self.profile(cx.setup);
        self.watch(cx, profile.voltage);
        let on = self.present && cx.setup.is_high("en");
        self.phase.react(cx, on && !self.timed_out, &profile);
        self.timed_out = on && (self.timed_out || self.timer_expired(cx));
    }

    fn state(&self, point: &OperatingPoint) -> &'static str {
        match (self.fault(), self.phase) {
            _ if !self.present => "off",
            (_, ChargePhase::Off) if !self.timed_out => "shutdown",
            (Some(fault), _) => fault,
            (None, phase) => phase.name(point.limit),
        }
    }

    fn pulls_low(&self, output: usize) -> bool {
        self.fault().is_none()
            && [self.phase.is_charging(), self.phase == ChargePhase::Done][output]
    }
}
