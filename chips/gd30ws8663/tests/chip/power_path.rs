//! The power path: section 6.2.5.

use crate::rig::{charging, rig};

#[test]
fn sys_is_regulated_with_a_flat_or_missing_battery() {
    rig("vin 5V; wait 1ms; load 100mA; vbat 0V; vsys == 4.55; isys == 0.1");
    charging("load 100mA; battery none; wait 1h; vsys == 4.55; cuts == 0");
}

#[test]
fn a_rising_load_takes_the_charge_current_and_then_the_battery() {
    let rig = charging("load 300mA; ibat == 0.128; iin == 0.4301; PPM_STAT == 0");
    rig.run("load 450mA; ibat == 0.0479; iin == 0.5; PPM_STAT == 1; vsys == 4.55");
    rig.run("load 600mA; state == supplement; ibat == -0.1021; iin == 0.5; vsys == 3.677");
    // The BATFET is fully on once 100 mΩ drops more than 23 mV.
    rig.run("load 1.5A; ibat == -1.0021; vsys == 3.5998; PPM_STAT == 1");
    rig.run("load 0mA; ibat == 0.128; vsys == 4.55; PPM_STAT == 0; cuts == 0");
}

#[test]
fn a_weak_supply_is_held_at_vbus_min() {
    charging("vin 5V 0ohm 80mA; vin == 4.6; iin == 0.08; ibat == 0.0779; PPM_STAT == 1");
    charging("vin 5V 10ohm; load 100mA; vin == 4.6; iin == 0.04; ibat == -0.0621; PPM_STAT == 1");
}

#[test]
fn a_supply_below_vbus_min_gives_nothing() {
    charging("vin 4.4V; ibat == 0; PG_STAT == 1; PPM_STAT == 1; VBUS_MIN=0; ibat == 0.128");
}

#[test]
fn without_its_loop_a_weak_supply_collapses_and_is_a_bad_source() {
    for vbat in ["vbat 3.2V", "vbat 4V"] {
        let rig = charging(vbat);
        rig.run("EN_VBUSLOOP=1; vin 5V 0ohm 80mA; wait 1ms; VBUS_FAULT == 1; PG_STAT == 0");
        rig.run("EN_VBUSLOOP=0; in discharge == 1; PG_STAT == 1; iin == 0.08");
    }
}

#[test]
fn a_low_supply_passes_straight_through() {
    // 290 mΩ to SYS, and 100 mΩ more to the battery.
    let rig = charging("VBUS_MIN=0; vin 4.3V; load 100mA; vsys == 4.2339");
    rig.run("ICC=56; load 0mA; vbat 4.183V; ibat == 0.3; vsys == 4.213; PPM_STAT == 0");
}

#[test]
fn the_battery_is_never_charged_above_sys() {
    charging("VSYS_REG=0; VBAT_REG=50; battery 50mAh 90%; wait 3h; vbat == 4.2");
}

#[test]
fn a_battery_above_vsys_reg_carries_the_load() {
    rig("VSYS_REG=0; vin 5V; wait 1ms; vbat 4.3V; load 50mA; vsys == 4.277; iin == 0.0019");
}

#[test]
fn supplement_starts_30_mv_below_the_battery_and_ends_23_mv_above_it() {
    let rig = rig("VSYS_REG=0; vin 5V; wait 1ms; load 50mA");
    rig.run("vbat 4.229V; state == idle; vsys == 4.2");
    rig.run("vbat 4.231V; state == supplement; vsys == 4.208");
    rig.run("vbat 4.178V; vsys == 4.2; vbat 4.229V; state == supplement; vsys == 4.206");
    rig.run("vbat 4.176V; vbat 4.229V; state == idle; vsys == 4.2");
}

#[test]
fn high_impedance_mode_runs_on_the_battery() {
    charging("load 100mA; EN_HIZ=1; iin == 0; vsys == 3.69; CHG_STAT == 0; PG_STAT == 1");
}

#[test]
fn plugging_and_unplugging_never_cut_sys() {
    rig("load 100mA; vin 5V; wait 1s; vin 0V; vsys == 3.69; vin 7V; wait 1s; cuts == 0");
}

#[test]
fn without_vcc_the_thermistor_is_blind() {
    let rig = rig("DIS_VDD=1; ntc 20%; vsys == 3.7; NTC_STATE == 2; ibat == -6.5e-6");
    rig.run("vin 5V; wait 1ms; vcc == 3.3; state == pcb-otp");
}
