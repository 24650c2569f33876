//! The datasheet's numbers, in volts, amps, ohms and °C. Most are from section 5.5.

use std::time::Duration;

use regtwin_power::Unit;
use regtwin_power::engine::{Component, Spec, ThermistorCircuit, Threshold};

/// Minimum, typical and maximum.
type MinTypMax = [f64; 3];
/// Some settings of a field, each with its minimum and maximum.
type Spread = &'static [(f64, [f64; 2])];

pub const SPEC: Spec = Spec {
    name: "gd30ws8663",
    supplies: &["vin"],
    max_supply: 36.0,
    max_battery: 7.0,
    theta_ja: 69.16,
    sensor: Some(ThermistorCircuit::Window(COLD, HOT)),
    sensor_in_pack: false,
    parts: &[Component {
        name: "immunity",
        unit: Unit::Seconds,
        default: Some(250e-6),
        ranges: &[(0.0, 10.0)],
        may_be_open: false,
    }],
    inputs: &[("int", true)],
    outputs: &["int", "sys_ok"],
    counters: &[("int_pulses", "int"), ("sys_cuts", "sys_ok")],
    states: &[
        "discharge",
        "idle",
        "pre-charge",
        "cc",
        "cv",
        "input-limit",
        "thermal-limit",
        "done",
        "supplement",
        "suspended",
        "timer-fault",
        "input-ovp",
        "battery-uvlo",
        "hiccup",
        "thermal-shutdown",
        "pcb-otp",
        "watchdog-reset",
        "system-reset",
        "shipping",
        "unpowered",
    ],
};

pub const VBUS_UVLO: MinTypMax = [3.62, 3.73, 3.82];
pub const VBUS_UVLO_HYSTERESIS: f64 = 0.17;
pub const VBUS_OVP: MinTypMax = [5.85, 6.0, 6.15];
pub const VBUS_OVP_HYSTERESIS: f64 = 0.34;
pub const HEADROOM: MinTypMax = [0.08, 0.13, 0.17];
pub const HEADROOM_HYSTERESIS: f64 = 0.065;

/// Added to the setting, for VBAT_UVLO and VBAT_PRE.
pub const THRESHOLD_ERROR: MinTypMax = [-0.1, 0.0, 0.1];
pub const VBAT_UVLO_HYSTERESIS: f64 = 0.19;
pub const VBAT_PRE_HYSTERESIS: f64 = 0.32;
/// Above VBAT_REG.
pub const VBAT_OVP: f64 = 0.13;
pub const VBAT_OVP_HYSTERESIS: f64 = 0.065;
pub const VRECH_ERROR: MinTypMax = [-0.045, 0.0, 0.045];

pub const VSYS_REG_RATIO: MinTypMax = [0.98, 1.0, 1.02];
pub const IBUS_LIM: Spread = &[
    (0.05, [0.04, 0.06]),
    (0.14, [0.125, 0.155]),
    (0.32, [0.295, 0.345]),
    (0.5, [0.455, 0.545]),
];
pub const IBUS_LIM_EXTRA: f64 = 0.2;
pub const VBUS_MIN: Spread = &[
    (3.88, [3.68, 4.18]),
    (4.6, [4.4, 4.75]),
    (5.08, [4.88, 5.35]),
];
/// The row for 4.35 V is left out: its minimum is above its typical value.
pub const VBAT_REG: Spread = &[
    (3.6, [3.582, 3.618]),
    (4.2, [4.188, 4.212]),
    (4.53, [4.522, 4.552]),
];
pub const ICC: Spread = &[(0.128, [0.113, 0.137]), (0.456, [0.424, 0.488])];
pub const PRE_CHARGE_SHARE: f64 = 0.05;
/// The settings, in mA, whose typical value is not the nominal one.
pub const ITERM: [(i32, f64); 2] = [(1, 0.95e-3), (3, 3.05e-3)];

pub const R_LDOFET: f64 = 0.29;
pub const R_BATFET: f64 = 0.1;
pub const V_FORWARD: f64 = 0.023;
/// Section 6.2.5: the ideal diode is enabled with SYS this far below BAT, and disabled this far above.
pub const SUPPLEMENT_ENTRY: f64 = 0.03;
pub const SUPPLEMENT_EXIT: f64 = 0.023;

pub const IBUS_Q_ENABLED: f64 = 2.1e-3;
pub const IBUS_Q_DISABLED: f64 = 1.9e-3;
pub const IBAT_Q_WITH_INPUT: f64 = 15e-6;
pub const IBAT_Q: MinTypMax = [6.5e-6, 6.5e-6, 8.5e-6];
pub const IBAT_Q_PCB_OTP: f64 = 22e-6;
pub const IBAT_Q_SHIPPING: f64 = 200e-9;

pub const TJ_SHUTDOWN: Threshold = Threshold::rising(150.0, 20.0);

pub const VCC: f64 = 3.3;
/// Shares of VCC.
pub const COLD: f64 = 0.76;
pub const COOL: f64 = 0.61;
pub const HOT: f64 = 0.3;
pub const COLD_HYSTERESIS: f64 = 0.06;
pub const HOT_HYSTERESIS: f64 = 0.07;
pub const PCB_HOT_HYSTERESIS: f64 = 0.09;

pub const SHORT_CURRENT: f64 = 3.7;
pub const SHORT_VOLTAGE: f64 = 1.5;
pub const OVER_CURRENT_DELAY: Duration = Duration::from_micros(60);
pub const HICCUP_INTERVAL: Duration = Duration::from_micros(800);

/// Assumed: the battery voltage down to which registers keep their values. It must lie below every
/// VBAT_UVLO, or a lock-out would undo the setting that caused it.
pub const RETENTION: f64 = 2.2;
/// Assumed: the delays to lock out and to release a battery that sags only under its load.
pub const SAG_DELAYS: [Duration; 2] = [Duration::from_micros(100), Duration::from_millis(1)];
/// Assumed: how long a supply that gave way under its load is left alone.
pub const BAD_SOURCE_RETRY: Duration = Duration::from_secs(1);
