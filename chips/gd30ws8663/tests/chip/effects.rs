//! Every writable field has an effect.

use std::collections::BTreeSet;

use pretty_assertions::assert_eq;
use regtwin_map::Access;

use crate::rig::Measure::{self, *};
use crate::rig::{MAP, NEVER, charging, near};

/// A field, a write that changes it, the steps before and after that, a measurement, and its result
/// without and with the write.
type Effect = (
    &'static str,
    &'static str,
    &'static str,
    &'static str,
    Measure,
    [f64; 2],
);

/// Each starts on a chip that charges a battery held at 3.7 V from 5 V, and has pulsed INT once.
#[rustfmt::skip]
const EFFECTS: &[Effect] = &[
    ("VBUS_MIN", "write REG00H 0xCF", "set vin 5V 4ohm", "", Probe("vin"), [4.6, 4.84]),
    ("IBUS_LIM", "write REG00H 0x90", "", "", Probe("iin"), [0.1301, 0.05]),
    ("TRST_DGL", "write REG01H 0x24", "", "set int low", Until("system-reset"), [16.0, 8.0]),
    ("TRST_DUR", "write REG01H 0x84", "", "write REG0CH 0x08", While("system-reset"), [4.0, 2.0]),
    ("EN_HIZ", "write REG01H 0xB4", "", "", Probe("iin"), [0.1301, 0.0]),
    ("CEB", "write REG01H 0xAC", "", "", Probe("ibat"), [0.128, -15e-6]),
    ("VBAT_UVLO", "write REG01H 0xA7", "set vin 0V", "set vbat 3.1V", Probe("vsys"), [3.1, 0.0]),
    ("REG_RST", "write REG02H 0x8F", "", "", ChargeStatus, [2.0, 0.0]),
    ("WD_RST", "write REG02H 0x4F", "write REG05H 0x7A\nwait 100s", "", Until("watchdog-reset"), [60.0, 160.0]),
    ("ICC", "write REG02H 0x38", "", "", Probe("ibat"), [0.128, 0.456]),
    ("IDSG", "write REG03H 0x11", "set vin 0V", "set load 500mA\nwait 1ms", Probe("sys_cuts"), [0.0, 2.0]),
    ("ITERM", "write REG03H 0x9F", "set battery 200mAh 99.5% 0.25ohm", "wait 4s", ChargeStatus, [2.0, 3.0]),
    ("VBAT_REG", "write REG04H 0xCB", "write REG05H 0x0A\nset battery 200mAh 100%", "wait 2h", Probe("vbat"), [4.2, 4.35]),
    ("VBAT_PRE", "write REG04H 0xA1", "set vbat 2.5V", "set vbat 2.9V", Probe("ibat"), [0.0064, 0.128]),
    ("VRECH", "write REG04H 0xA2", "set vbat 4.2V\nwait 4s", "set vbat 4.05V", ChargeStatus, [3.0, 2.0]),
    ("EN_WD_DISCHG", "write REG05H 0xFA", "set vin 0V\nwrite REG05H 0x7A", "", Until("watchdog-reset"), [NEVER, 160.0]),
    ("WATCHDOG", "write REG05H 0x3A", "", "", Until("watchdog-reset"), [NEVER, 40.0]),
    ("EN_TERM", "write REG05H 0x0A", "", "set vbat 4.2V", Until("done"), [3.0, NEVER]),
    ("EN_TIMER", "write REG05H 0x12", "", "", Until("timer-fault"), [18e3, NEVER]),
    ("CHG_TMR", "write REG05H 0x1E", "", "", Until("timer-fault"), [18e3, 43.2e3]),
    ("TERM_TMR", "write REG05H 0x1B", "", "set vbat 4.2V\nwait 1min", ChargeStatus, [3.0, 2.0]),
    ("EN_NTC", "write REG06H 0x40", "", "set ntc 20%", Probe("vsys"), [0.0, 4.55]),
    ("TMR2X_EN", "write REG06H 0x80", "write REG00H 0x90", "", Until("timer-fault"), [36e3, 18e3]),
    ("FET_DIS", "write REG06H 0xE0", "set vin 0V", "", Until("shipping"), [NEVER, 1.0]),
    ("PG_INT_CONTROL", "write REG06H 0xD0", "write REG01H 0xAC\nwait 1ms\nexpect int_pulses == 2", "set vin 0V", Probe("int_pulses"), [3.0, 2.0]),
    ("EOC_INT_CONTROL", "write REG06H 0xC8", "", "set vbat 4.2V\nwait 4s", Probe("int_pulses"), [2.0, 1.0]),
    ("CHG_STATUS_INT_CONTROL", "write REG06H 0xC4", "", "set vbat 2.5V", Probe("int_pulses"), [2.0, 1.0]),
    ("NTC_INT_CONTROL", "write REG06H 0xC6", "write REG06H 0xC4", "set ntc 20%", Probe("int_pulses"), [2.0, 1.0]),
    ("BATOVP_INT_CONTROL", "write REG06H 0xC5", "write REG06H 0xC4", "set vbat 4.4V", Probe("int_pulses"), [2.0, 1.0]),
    ("EN_PCB_OTP", "write REG07H 0xB7", "", "set ntc 80%", ChargeStatus, [2.0, 0.0]),
    ("EN_VBUSLOOP", "write REG07H 0x77", "set vin 5V 4ohm", "", Probe("ibat"), [0.0979, 0.128]),
    ("TJ_REG", "write REG07H 0x07", "write REG02H 0x38", "", Probe("tj"), [66.0, 60.0]),
    ("VSYS_REG", "write REG07H 0x30", "", "", Probe("vsys"), [4.55, 4.2]),
    ("NO_IN_ILIM", "write REG08H 0x40", "set load 600mA", "", Probe("iin"), [0.5, 0.7301]),
    ("ILIM_ADD200mA", "write REG08H 0x20", "set load 600mA", "", Probe("iin"), [0.5, 0.7]),
    ("EN_SHIPPING_DGL", "write REG09H 0xC0", "set vin 0V", "write REG06H 0xE0", Until("shipping"), [1.0, 8.0]),
    ("ADDR", "write REG0AH 0xA0", "", "", Acks, [1.0, 0.0]),
    ("INT_PULL_DOWN_TIME", "write REG0BH 0x81", "", "set vin 0V", PulseWidth, [256e-6, 2.56e-3]),
    ("ITERMDEG", "write REG0BH 0x41", "", "set vbat 4.2V", Until("done"), [3.0, 1.0]),
    ("PRETO", "write REG0BH 0x21", "", "set vbat 2.5V", Until("timer-fault"), [3600.0, 7200.0]),
    ("DIS_SHIPINT", "write REG0BH 0x11", "set vin 0V", "write REG06H 0xE0\nwait 2s\nset int low", While("shipping"), [2.0, NEVER]),
    ("INT100MS", "write REG0BH 0x05", "set vin 0V", "write REG06H 0xE0\nwait 2s\nset int low", While("shipping"), [2.0, 0.1]),
    ("TRST_DUR_100MS", "write REG0BH 0x03", "", "write REG0CH 0x08", While("system-reset"), [4.0, 0.1]),
    ("EN_SHIPMD_0P1S", "write REG0BH 0x00", "set vin 0V", "write REG06H 0xE0\nwait 2s\nset vin 5V\nwait 250us", While("shipping"), [0.1, 2.0]),
    ("COLD_RESET", "write REG0CH 0x08", "set vin 0V", "", Probe("vsys"), [3.7, 0.0]),
    ("DIS_VDD", "write REG0CH 0x04", "set vin 0V", "", Vcc, [3.3, 0.0]),
    ("CC_FINE", "write REG0CH 0x01", "", "", Probe("ibat"), [0.128, 0.032]),
];

#[test]
fn each_field_changes_what_the_datasheet_says() {
    for &(field, write, before, after, measured, expected) in EFFECTS {
        assert!(!near(expected[0], expected[1]), "{field} shows nothing");
        let found =
            ["", write].map(|write| charging(before).run(write).run(after).measure(measured));
        let held = near(found[0], expected[0]) && near(found[1], expected[1]);
        assert!(held, "{field}: {measured:?} is {found:?}, not {expected:?}");
    }
}

#[test]
fn no_writable_field_is_left_out() {
    let fields = MAP.registers.iter().flat_map(|register| &register.fields);
    let writable: BTreeSet<_> = fields
        .filter(|field| field.access.is_setting() || field.access == Access::Pulse)
        .map(|field| field.name.as_str())
        .collect();
    let shown = EFFECTS.iter().map(|row| row.0);
    assert_eq!(shown.collect::<BTreeSet<_>>(), writable);
}
