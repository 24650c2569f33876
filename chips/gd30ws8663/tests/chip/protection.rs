//! Protection: sections 6.2.7 and 6.2.8. The thresholds are in `electrical`.

use crate::rig::{charging, rig};

#[test]
fn an_input_must_last_for_the_immunity_time() {
    rig("vin 5V; wait 200us; vin 0V; vin 5V; wait 249us; PG_STAT == 0; wait 1us; PG_STAT == 1");
    rig("immunity 10ms; vin 5V; to idle == 0.01");
}

#[test]
fn over_voltage_opens_the_input_and_is_latched() {
    let rig = charging("vin 36V; state == input-ovp; iin == 0; vsys == 3.7; CHG_STAT == 0");
    rig.run("VBUS_FAULT == 1; VBUS_FAULT == 1; vin 5V; wait 1ms; ibat == 0.128");
    rig.run("VBUS_FAULT == 1; VBUS_FAULT == 0");
}

#[test]
fn unplugging_is_no_fault() {
    assert_eq!(charging("vin 0V").byte(0x09), Some(0x02));
}

#[test]
fn battery_over_voltage_suspends_charging_even_when_masked() {
    charging("vbat 4.4V; state == suspended; vbat 3.7V; BAT_FAULT == 1; BAT_FAULT == 0");
    charging("BATOVP_INT_CONTROL=1; vbat 4.4V; state == suspended; BAT_FAULT == 0");
}

#[test]
fn a_load_runs_a_cell_down_to_the_lock_out_and_no_further() {
    let rig = rig("battery 100mAh 50%; load 50mA; wait 2h; state == battery-uvlo; cuts == 1");
    rig.run("vsys == 0; vbat > 2.85; vbat < 2.9; vin 5V; wait 1ms; vsys == 4.55");
}

#[test]
fn over_current_hiccups() {
    let rig = rig("load 2.5A; to hiccup == 60e-6; vsys == 0; in hiccup == 800e-6; isys == 2.5");
    rig.run("to hiccup == 60e-6; cuts == 2; load 1A; wait 1ms; vsys == 3.6; wait 1s; cuts == 2");
}

#[test]
fn a_brief_overload_is_let_through() {
    rig("load 3A; wait 59us; load 1A; wait 1ms; cuts == 0");
}

#[test]
fn the_fixed_limit_acts_at_once() {
    rig("IDSG=15; load 3.8A; state == hiccup; isys == 0");
    rig(
        "battery 200mAh 50%; load short; state == hiccup; wait 1h; soc > 49.9; load 0mA; to discharge < 801e-6",
    );
}

#[test]
fn a_short_turns_both_fets_off() {
    charging("load short; state == hiccup; iin < 0.003; load 0mA; wait 1ms; ibat == 0.128");
}

#[test]
fn a_short_on_the_input_alone_hiccups_at_the_input_limit() {
    let rig = rig("vin 5V; wait 1ms; vbat 2V; load short; iin == 0.5; vsys == 0");
    rig.run("to hiccup == 60e-6; in hiccup == 800e-6");
}

#[test]
fn a_collapsed_sys_halves_the_discharge_limit() {
    // 1.5 A is within the 2 A limit, but leaves only 1.4 V.
    rig("battery 200mAh 100% 1.77ohm; load 1.5A; to hiccup == 60e-6");
}

#[test]
fn thermal_regulation_cuts_the_charge_current() {
    // 35 °C of headroom, at 69.16 °C/W and 1.3 V across the chip.
    charging("ICC=56; ambient 85C; tj == 120; ibat == 0.3893; THERM_STAT == 1; PPM_STAT == 0");
    for (code, celsius) in [(0, 60), (1, 80), (2, 100)] {
        charging(&format!(
            "ICC=56; ambient 59C; vin 5.5V; TJ_REG={code}; tj == {celsius}"
        ));
    }
}

#[test]
fn thermal_shutdown_turns_both_fets_off() {
    let rig = charging("ambient 155C; state == thermal-shutdown; vsys == 0; cuts == 1");
    rig.run("ambient 25C; ibat == 0.128; THEM_SD == 1; THEM_SD == 0");
}

#[test]
fn the_battery_thermistor_stops_only_charging() {
    let rig = charging("EN_PCB_OTP=1; ntc 10C; NTC_STATE == 1; ibat == 0.128");
    rig.run("ntc -1C; NTC_STATE == 0; CHG_STAT == 0; vsys == 4.55");
    rig.run("ntc 44C; NTC_STATE == 2; ibat == 0.128; ntc 46C; NTC_STATE == 3; CHG_STAT == 0");
    rig.run("vin 0V; vsys == 3.7; cuts == 0");
}

#[test]
fn a_hot_board_turns_both_fets_off() {
    charging("ntc 25%; state == pcb-otp; vsys == 0; NTC_STATE == 3; ntc 50%; ibat == 0.128");
    rig("ntc 25%; vsys == 0; EN_NTC=0; vsys == 3.7; NTC_STATE == 2");
}
