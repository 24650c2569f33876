//! The power path: section 6.2.5.

use gd30ws8663::Millivolts;

use crate::rig::{charging, rig};

#[test]
fn sys_is_regulated_with_a_flat_or_missing_battery() {
    rig("set vin 5V
        wait 1ms
        set load 100mA
        set vbat 0V
        expect vsys == 4.55V
        expect isys == 100mA");
    charging(
        "set load 100mA
         set battery none
         wait 1h
         expect vsys == 4.55V
         expect sys_cuts == 0",
    );
}

#[test]
fn a_rising_load_takes_the_charge_current_and_then_the_battery() {
    let rig = charging(
        "set load 300mA
         expect ibat == 128mA
         expect iin == 430.1mA
         expect PPM_STAT == 0",
    );
    rig.run(
        "set load 450mA
         expect ibat == 47.9mA
         expect iin == 500mA
         expect PPM_STAT == 1
         expect vsys == 4.55V",
    );
    rig.run(
        "set load 600mA
         expect state == supplement
         expect ibat == -102.1mA +- 0.1%
         expect iin == 500mA
         expect vsys == 3.677V",
    );
    // The BATFET is fully on once 100 mΩ drops more than 23 mV.
    rig.run(
        "set load 1.5A
         expect ibat == -1002.1mA
         expect vsys == 3.5998V
         expect PPM_STAT == 1",
    );
    rig.run(
        "set load 0mA
         expect ibat == 128mA
         expect vsys == 4.55V
         expect PPM_STAT == 0
         expect sys_cuts == 0",
    );
}

#[test]
fn a_weak_supply_is_held_at_vbus_min() {
    charging(
        "set vin 5V 0ohm 80mA
         expect vin == 4.6V
         expect iin == 80mA
         expect ibat == 77.9mA
         expect PPM_STAT == 1",
    );
    charging(
        "set vin 5V 10ohm
         set load 100mA
         expect vin == 4.6V
         expect iin == 40mA
         expect ibat == -62.1mA +- 0.1%
         expect PPM_STAT == 1",
    );
}

#[test]
fn a_supply_below_vbus_min_gives_nothing() {
    charging(
        "set vin 4.4V
         expect ibat == 0mA
         expect PG_STAT == 1
         expect PPM_STAT == 1
         write REG00H 0x0F  # VBUS_MIN = 0
         expect ibat == 128mA",
    );
}

#[test]
fn without_its_loop_a_weak_supply_collapses_and_is_a_bad_source() {
    for vbat in ["set vbat 3.2V", "set vbat 4V"] {
        let rig = charging(vbat);
        rig.run(
            "write REG07H 0x77  # EN_VBUSLOOP = 1
             set vin 5V 0ohm 80mA
             wait 1ms
             read REG09H == 0x20/0x20  # VBUS_FAULT = 1
             expect PG_STAT == 0",
        );
        rig.run("write REG07H 0x37  # EN_VBUSLOOP = 0")
            .leaves("discharge", 1.0)
            .run(
                "expect PG_STAT == 1
                 expect iin == 80mA",
            );
    }
}

#[test]
fn a_low_supply_passes_straight_through() {
    // 290 mΩ to SYS, and 100 mΩ more to the battery.
    let rig = charging(
        "write REG00H 0x0F  # VBUS_MIN = 0
         set vin 4.3V
         set load 100mA
         expect vsys == 4.2339V",
    );
    rig.run(
        "write REG02H 0x38  # ICC = 56
         set load 0mA
         set vbat 4.183V
         expect ibat == 300mA
         expect vsys == 4.213V
         expect PPM_STAT == 0",
    );
}

#[test]
fn the_battery_is_never_charged_above_sys() {
    charging(
        "write REG07H 0x30  # VSYS_REG = 0
         write REG04H 0xCB  # VBAT_REG = 50
         set battery 50mAh 90%
         wait 3h
         expect vbat == 4.2V",
    );
}

#[test]
fn a_battery_above_vsys_reg_carries_the_load() {
    rig("write REG07H 0x30  # VSYS_REG = 0
        set vin 5V
        wait 1ms
        set vbat 4.3V
        set load 50mA
        expect vsys == 4.277V
        expect iin == 1.9mA");
}

#[test]
fn supplement_starts_30_mv_below_the_battery_and_ends_23_mv_above_it() {
    let rig = rig("write REG07H 0x30  # VSYS_REG = 0
        set vin 5V
        wait 1ms
        set load 50mA");
    rig.run(
        "set vbat 4.229V
         expect state == idle
         expect vsys == 4.2V",
    );
    rig.run(
        "set vbat 4.231V
         expect state == supplement
         expect vsys == 4.208V",
    );
    rig.run(
        "set vbat 4.178V
         expect vsys == 4.2V
         set vbat 4.229V
         expect state == supplement
         expect vsys == 4.206V",
    );
    rig.run(
        "set vbat 4.176V
         set vbat 4.229V
         expect state == idle
         expect vsys == 4.2V",
    );
}

#[test]
fn high_impedance_mode_runs_on_the_battery() {
    charging(
        "set load 100mA
         write REG01H 0xB4  # EN_HIZ = 1
         expect iin == 0mA
         expect vsys == 3.69V
         expect CHG_STAT == 0
         expect PG_STAT == 1",
    );
}

#[test]
fn plugging_and_unplugging_never_cut_sys() {
    rig("set load 100mA
        set vin 5V
        wait 1s
        set vin 0V
        expect vsys == 3.69V
        set vin 7V
        wait 1s
        expect sys_cuts == 0");
}

#[test]
fn without_vcc_the_thermistor_is_blind() {
    let rig = rig("write REG0CH 0x04  # DIS_VDD = 1
        set ntc 20%
        expect vsys == 3.7V
        expect NTC_STATE == 2
        expect ibat == -6.5uA");
    rig.run(
        "set vin 5V
         wait 1ms
         expect state == pcb-otp",
    );
    assert_eq!(rig.vcc(), Millivolts(3300));
}
