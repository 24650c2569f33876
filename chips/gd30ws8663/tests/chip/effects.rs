//! Every writable field has an effect.

use std::collections::BTreeSet;

use regtwin_map::Access;

use crate::rig::{MAP, charging, near};

const NEVER: f64 = f64::INFINITY;

/// A write, the steps before and after it, a measurement, and its result without and with the
/// write. Each starts on a chip that charges a battery held at 3.7 V from 5 V.
#[rustfmt::skip]
const EFFECTS: &[(&str, &str, &str, &str, [f64; 2])] = &[
    ("VBUS_MIN=12", "vin 5V 4ohm", "", "vin", [4.6, 4.84]),
    ("IBUS_LIM=0", "", "", "iin", [0.1301, 0.05]),
    ("TRST_DGL=0", "", "int low", "to system-reset", [16.0, 8.0]),
    ("TRST_DUR=0", "", "COLD_RESET=1", "in system-reset", [4.0, 2.0]),
    ("EN_HIZ=1", "", "", "iin", [0.1301, 0.0]),
    ("CEB=1", "", "", "ibat", [0.128, -15e-6]),
    ("VBAT_UVLO=7", "vin 0V", "vbat 3.1V", "vsys", [3.1, 0.0]),
    ("REG_RST=1", "", "", "CHG_STAT", [2.0, 0.0]),
    ("WD_RST=1", "WATCHDOG=3; wait 100s", "", "to watchdog-reset", [60.0, 160.0]),
    ("ICC=56", "", "", "ibat", [0.128, 0.456]),
    ("IDSG=1", "vin 0V", "load 500mA; wait 1ms", "cuts", [0.0, 2.0]),
    ("ITERM=15", "battery 200mAh 99.5% 0.25ohm", "wait 4s", "CHG_STAT", [2.0, 3.0]),
    ("VBAT_REG=50", "EN_TERM=0; battery 200mAh 100%", "wait 2h", "vbat", [4.2, 4.35]),
    ("VBAT_PRE=0", "vbat 2.5V", "vbat 2.9V", "ibat", [0.0064, 0.128]),
    ("VRECH=0", "vbat 4.2V; wait 4s", "vbat 4.05V", "CHG_STAT", [3.0, 2.0]),
    ("EN_WD_DISCHG=1", "vin 0V; WATCHDOG=3", "", "to watchdog-reset", [NEVER, 160.0]),
    ("WATCHDOG=1", "", "", "to watchdog-reset", [NEVER, 40.0]),
    ("EN_TERM=0", "", "vbat 4.2V", "to done", [3.0, NEVER]),
    ("EN_TIMER=0", "", "", "to timer-fault", [18e3, NEVER]),
    ("CHG_TMR=3", "", "", "to timer-fault", [18e3, 43.2e3]),
    ("TERM_TMR=1", "", "vbat 4.2V; wait 1min", "CHG_STAT", [3.0, 2.0]),
    ("EN_NTC=0", "", "ntc 20%", "vsys", [0.0, 4.55]),
    ("TMR2X_EN=0", "IBUS_LIM=0", "", "to timer-fault", [36e3, 18e3]),
    ("FET_DIS=1", "vin 0V", "", "to shipping", [NEVER, 1.0]),
    ("PG_INT_CONTROL=1", "CEB=1; wait 1ms; pulses == 1", "vin 0V", "pulses", [1.0, 0.0]),
    ("EOC_INT_CONTROL=1", "", "vbat 4.2V; wait 4s", "pulses", [1.0, 0.0]),
    ("CHG_STATUS_INT_CONTROL=1", "", "vbat 2.5V", "pulses", [1.0, 0.0]),
    ("NTC_INT_CONTROL=1", "CHG_STATUS_INT_CONTROL=1", "ntc 20%", "pulses", [1.0, 0.0]),
    ("BATOVP_INT_CONTROL=1", "CHG_STATUS_INT_CONTROL=1", "vbat 4.4V", "pulses", [1.0, 0.0]),
    ("EN_PCB_OTP=1", "", "ntc 80%", "CHG_STAT", [2.0, 0.0]),
    ("EN_VBUSLOOP=1", "vin 5V 4ohm", "", "ibat", [0.0979, 0.128]),
    ("TJ_REG=0", "ICC=56", "", "tj", [66.0, 60.0]),
    ("VSYS_REG=0", "", "", "vsys", [4.55, 4.2]),
    ("NO_IN_ILIM=1", "load 600mA", "", "iin", [0.5, 0.7301]),
    ("ILIM_ADD200mA=1", "load 600mA", "", "iin", [0.5, 0.7]),
    ("EN_SHIPPING_DGL=3", "vin 0V", "FET_DIS=1", "to shipping", [1.0, 8.0]),
    ("ADDR=5", "", "", "acks", [1.0, 0.0]),
    ("INT_PULL_DOWN_TIME=1", "", "vin 0V", "width", [256e-6, 2.56e-3]),
    ("ITERMDEG=1", "", "vbat 4.2V", "to done", [3.0, 1.0]),
    ("PRETO=1", "", "vbat 2.5V", "to timer-fault", [3600.0, 7200.0]),
    ("DIS_SHIPINT=1", "vin 0V", "FET_DIS=1; wait 2s; int low", "in shipping", [2.0, NEVER]),
    ("INT100MS=1", "vin 0V", "FET_DIS=1; wait 2s; int low", "in shipping", [2.0, 0.1]),
    ("TRST_DUR_100MS=1", "", "COLD_RESET=1", "in system-reset", [4.0, 0.1]),
    ("EN_SHIPMD_0P1S=0", "vin 0V", "FET_DIS=1; wait 2s; vin 5V; wait 250us", "in shipping", [0.1, 2.0]),
    ("COLD_RESET=1", "vin 0V", "", "vsys", [3.7, 0.0]),
    ("DIS_VDD=1", "vin 0V", "", "vcc", [3.3, 0.0]),
    ("CC_FINE=1", "", "", "ibat", [0.128, 0.032]),
];

#[test]
fn each_field_changes_what_the_datasheet_says() {
    for &(write, before, after, measured, expected) in EFFECTS {
        assert!(!near(expected[0], expected[1]), "{write} shows nothing");
        let found =
            ["", write].map(|write| charging(before).run(write).run(after).measure(measured));
        let held = near(found[0], expected[0]) && near(found[1], expected[1]);
        assert!(held, "{write}: {measured} is {found:?}, not {expected:?}");
    }
}

#[test]
fn no_writable_field_is_left_out() {
    let fields = MAP.registers.iter().flat_map(|register| &register.fields);
    let writable: BTreeSet<_> = fields
        .filter(|field| field.access.is_setting() || field.access == Access::Pulse)
        .map(|field| field.name.as_str())
        .collect();
    let shown = EFFECTS.iter().filter_map(|row| row.0.split('=').next());
    assert_eq!(shown.collect::<BTreeSet<_>>(), writable);
}
