//! The WS4538Q and WS4538QB: the PROG charger, and a protector between the battery and VSYS.

use std::time::Duration;

use regtwin_power::Corner;
use regtwin_power::engine::{
    ChargePhase, ChargerLogic, Context, Lockout, OperatingPoint, Setup, Spec, Threshold,
    VoltageSource,
};

use super::prog::{ProgCharger, ProgTable};
use super::table::{ElectricalRow, resistor};

const SPEC: Spec = Spec {
    name: "ws4538q",
    supplies: &["vin"],
    max_supply: 28.0,
    max_battery: 6.5,
    theta_ja: 180.0,
    sensor: None,
    sensor_in_pack: false,
    parts: &[
        resistor("rprog", Some(1e3), &[(333.0, 20e3)]),
        resistor("rlimit", Some(5e6), &[(500e3, 100e6)]),
    ],
    inputs: &[],
    outputs: &["chgb"],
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
        "thermal-shutdown",
        "over-discharge",
        "over-current",
    ],
};
const SPEC_B: Spec = Spec {
    name: "ws4538qb",
    ..SPEC
};

const TABLE: ProgTable = ProgTable {
    gain: 100.0,
    currents: [(10e-3, [8.3e-3, 10.1e-3]), (0.1, [0.09, 0.11])],
    trickle: [0.078, 0.096, 0.114],
    float: [4.158, 4.2, 4.242],
    uvlo_hysteresis: [0.1, 0.25, 0.4],
    // RON1 and RON2.
    ohms: [0.55 + 0.6, 0.7 + 0.6, 0.86 + 0.6],
    die_limit: 140.0,
    soft_start: Duration::from_micros(200),
};
const TABLE_B: ProgTable = ProgTable {
    float: [4.307, 4.35, 4.394],
    ..TABLE
};

const R_ON3: ElectricalRow = [0.7, 1.0, 1.3];
const I_VIN_CHRG_1K: ElectricalRow = [100e-6, 250e-6, 500e-6];
const I_VIN_CHRG_10K: ElectricalRow = [100e-6, 150e-6, 400e-6];
const I_VIN_STBY: ElectricalRow = [40e-6, 120e-6, 310e-6];
const I_VIN_SHUTDOWN: f64 = 110e-6;
const I_BAT_STBY: ElectricalRow = [0.5e-6, 2.5e-6, 5.5e-6];
const I_BAT_SLEEP: ElectricalRow = [0.2e-6, 0.75e-6, 1e-6];
const I_ODCH: f64 = 0.45e-6;
const V_ODCH: ElectricalRow = [2.4, 2.5, 2.6];
const V_ODCH_HYS: f64 = 0.7;
const T_ODCH: Duration = Duration::from_millis(75);
/// The over-current threshold times RLIMIT, in volts.
const OCP_GAIN: f64 = 0.5e6;
const T_OCP: Duration = Duration::from_millis(150);
const T_OC_RETRY: Duration = Duration::from_secs(8);
/// As a multiple of the over-current threshold.
const I_SHORT: ElectricalRow = [2.4, 3.0, 3.6];
const T_SHORT: Duration = Duration::from_micros(50);
const T_OTP: Threshold = Threshold::rising(160.0, 20.0);

#[derive(Clone, PartialEq)]
pub struct Ws4538qLogic {
    is_b: bool,
    charger: ProgCharger,
    overheated: Lockout,
    over_discharged: bool,
    over_current: bool,
}

impl Ws4538qLogic {
    pub fn new(is_b: bool, corner: Corner) -> Self {
        Self {
            is_b,
            charger: ProgCharger::new(if is_b { &TABLE_B } else { &TABLE }, corner),
            overheated: Lockout::default(),
            over_discharged: false,
            over_current: false,
        }
    }

    /// What the chip itself draws from VIN and from BAT.
    fn quiescent(&self, setup: &Setup) -> (f64, f64) {
        let corner = self.charger.corner;
        match self.charger.phase {
            ChargePhase::Off if self.over_discharged => (I_VIN_SHUTDOWN, I_ODCH),
            ChargePhase::Off => (I_VIN_SHUTDOWN, corner.of(I_BAT_SLEEP)),
            ChargePhase::Done => (corner.of(I_VIN_STBY), corner.of(I_BAT_STBY)),
            ChargePhase::Trickle | ChargePhase::Fast => {
                let programmed = self.charger.programmed(setup).unwrap_or(0.0);
                let (low, high) = (corner.of(I_VIN_CHRG_10K), corner.of(I_VIN_CHRG_1K));
                (low + (high - low) * (programmed - 0.01) / 0.09, 0.0)
            }
        }
    }

    fn protect(&mut self, cx: &mut Context<'_>) {
        let (corner, OperatingPoint { vbat, isys, .. }) = (self.charger.corner, *cx.point);
        let threshold = Threshold::falling(corner.of(V_ODCH), V_ODCH_HYS);
        let empty = !threshold.above(!self.over_discharged, vbat);
        let times = [T_ODCH, Duration::ZERO];
        cx.deglitch("over-discharge", &mut self.over_discharged, empty, times);

        let limit = cx.setup.part("rlimit").map_or(0.0, |ohms| OCP_GAIN / ohms);
        self.over_current = if self.over_current {
            !cx.after("retry", true, T_OC_RETRY)
        } else {
            cx.after("short circuit", isys > limit * corner.of(I_SHORT), T_SHORT)
                || cx.after("over-current", isys > limit, T_OCP)
        };
    }
}

impl ChargerLogic for Ws4538qLogic {
    fn spec(&self) -> &'static Spec {
        if self.is_b { &SPEC_B } else { &SPEC }
    }

    fn solve(&self, setup: &Setup, battery: VoltageSource, load: f64) -> OperatingPoint {
        let (quiescent, leakage) = self.quiescent(setup);
        let connected = !self.over_discharged && !self.over_current;
        let load = if connected { load } else { 0.0 };
        let ohms = self.charger.corner.of(R_ON3);
        let flow = (self.charger).flow(setup, battery.loaded(load + leakage), quiescent);
        let mut point = flow.point(setup, battery, load, leakage);
        point.vsys = if connected {
            point.vbat - load * ohms
        } else {
            0.0
        };
        if point.vsys >= 0.0 {
            return point;
        }
        // VSYS has collapsed, so the protector's FET is all the load there is.
        let share = ohms / (ohms + battery.ohms);
        let shunted = VoltageSource {
            volts: battery.volts * share,
            ohms: battery.ohms * share,
        };
        let flow = self.charger.flow(setup, shunted, quiescent);
        let load = shunted.volts_at(flow.current) / ohms;
        OperatingPoint {
            vsys: 0.0,
            regime: 2,
            ..flow.point(setup, battery, load, leakage)
        }
    }

    fn react(&mut self, cx: &mut Context<'_>) {
        self.charger.watch_supply(cx);
        self.overheated.watch_die(cx, T_OTP);
        self.charger.cycle(cx, true, self.overheated.tripped());
        self.protect(cx);
    }

    fn state(&self, point: &OperatingPoint) -> &'static str {
        match self.charger.phase {
            _ if self.over_current => "over-current",
            ChargePhase::Off if self.over_discharged => "over-discharge",
            ChargePhase::Off if self.charger.uvlo.tripped() => "off",
            _ if self.overheated.tripped() => "thermal-shutdown",
            ChargePhase::Off => "shutdown",
            phase => phase.name(point.limit),
        }
    }

    fn pulls_low(&self, _: usize) -> bool {
        self.charger.phase.is_charging()
    }
}
