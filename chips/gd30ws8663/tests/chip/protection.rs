//! Protection: sections 6.2.7 and 6.2.8. The thresholds are in `electrical`.

use crate::rig::{charging, rig};

#[test]
fn an_input_must_last_for_the_immunity_time() {
    rig("set vin 5V
        wait 200us
        set vin 0V
        set vin 5V
        wait 249us
        expect PG_STAT == 0
        wait 1us
        expect PG_STAT == 1");
    rig("set immunity 10ms
        set vin 5V")
    .reaches("idle", 0.01);
}

#[test]
fn over_voltage_opens_the_input_and_is_latched() {
    let rig = charging(
        "set vin 36V
         expect state == input-ovp
         expect iin == 0mA
         expect vsys == 3.7V
         expect CHG_STAT == 0",
    );
    rig.run(
        "read REG09H == 0x20/0x20  # VBUS_FAULT = 1
         read REG09H == 0x20/0x20  # VBUS_FAULT = 1
         set vin 5V
         wait 1ms
         expect ibat == 128mA",
    );
    rig.run(
        "read REG09H == 0x20/0x20  # VBUS_FAULT = 1
         read REG09H == 0x00/0x20  # VBUS_FAULT = 0",
    );
}

#[test]
fn unplugging_is_no_fault() {
    assert_eq!(charging("set vin 0V").byte(0x09), Some(0x02));
}

#[test]
fn battery_over_voltage_suspends_charging_even_when_masked() {
    charging(
        "set vbat 4.4V
         expect state == suspended
         set vbat 3.7V
         read REG09H == 0x08/0x08  # BAT_FAULT = 1
         read REG09H == 0x00/0x08  # BAT_FAULT = 0",
    );
    charging(
        "write REG06H 0xC1  # BATOVP_INT_CONTROL = 1
         set vbat 4.4V
         expect state == suspended
         read REG09H == 0x00/0x08  # BAT_FAULT = 0",
    );
}

#[test]
fn a_load_runs_a_cell_down_to_the_lock_out_and_no_further() {
    let rig = rig("set battery 100mAh 50%
        set load 50mA
        wait 2h
        expect state == battery-uvlo
        expect sys_cuts == 1");
    rig.run(
        "expect vsys == 0V
         expect vbat > 2.85V
         expect vbat < 2.9V
         set vin 5V
         wait 1ms
         expect vsys == 4.55V",
    );
}

#[test]
fn over_current_hiccups() {
    let rig = rig("set load 2.5A");
    rig.reaches("hiccup", 60e-6)
        .run("expect vsys == 0V")
        .leaves("hiccup", 800e-6)
        .run("expect isys == 2500mA");
    rig.reaches("hiccup", 60e-6).run(
        "expect sys_cuts == 2
         set load 1A
         wait 1ms
         expect vsys == 3.6V
         wait 1s
         expect sys_cuts == 2",
    );
}

#[test]
fn a_brief_overload_is_let_through() {
    rig("set load 3A
        wait 59us
        set load 1A
        wait 1ms
        expect sys_cuts == 0");
}

#[test]
fn the_fixed_limit_acts_at_once() {
    rig("write REG03H 0xF1  # IDSG = 15
        set load 3.8A
        expect state == hiccup
        expect isys == 0mA");
    rig("set battery 200mAh 50%
        set load short
        expect state == hiccup
        wait 1h
        expect soc > 49.9%
        set load 0mA
        wait until state == discharge within 801us");
}

#[test]
fn a_short_turns_both_fets_off() {
    charging(
        "set load short
         expect state == hiccup
         expect iin < 3mA
         set load 0mA
         wait 1ms
         expect ibat == 128mA",
    );
}

#[test]
fn a_short_on_the_input_alone_hiccups_at_the_input_limit() {
    let rig = rig("set vin 5V
        wait 1ms
        set vbat 2V
        set load short
        expect iin == 500mA
        expect vsys == 0V");
    rig.reaches("hiccup", 60e-6).leaves("hiccup", 800e-6);
}

#[test]
fn a_collapsed_sys_halves_the_discharge_limit() {
    // 1.5 A is within the 2 A limit, but leaves only 1.4 V.
    rig("set battery 200mAh 100% 1.77ohm
        set load 1.5A")
    .reaches("hiccup", 60e-6);
}

#[test]
fn thermal_regulation_cuts_the_charge_current() {
    // 35 °C of headroom, at 69.16 °C/W and 1.3 V across the chip.
    charging(
        "write REG02H 0x38  # ICC = 56
         set ambient 85C
         expect tj == 120C
         expect ibat == 389.3mA +- 0.1%
         expect THERM_STAT == 1
         expect PPM_STAT == 0",
    );
    for (reg07h, celsius) in [(0x07, 60), (0x17, 80), (0x27, 100)] {
        charging(&format!(
            "write REG02H 0x38  # ICC = 56
             set ambient 59C
             set vin 5.5V
             write REG07H {reg07h}  # TJ_REG
             expect tj == {celsius}C"
        ));
    }
}

#[test]
fn thermal_shutdown_turns_both_fets_off() {
    let rig = charging(
        "set ambient 155C
         expect state == thermal-shutdown
         expect vsys == 0V
         expect sys_cuts == 1",
    );
    rig.run(
        "set ambient 25C
         expect ibat == 128mA
         read REG09H == 0x10/0x10  # THEM_SD = 1
         read REG09H == 0x00/0x10  # THEM_SD = 0",
    );
}

#[test]
fn the_battery_thermistor_stops_only_charging() {
    let rig = charging(
        "write REG07H 0xB7  # EN_PCB_OTP = 1
         set ntc 10C
         expect NTC_STATE == 1
         expect ibat == 128mA",
    );
    rig.run(
        "set ntc -1C
         expect NTC_STATE == 0
         expect CHG_STAT == 0
         expect vsys == 4.55V",
    );
    rig.run(
        "set ntc 44C
         expect NTC_STATE == 2
         expect ibat == 128mA
         set ntc 46C
         expect NTC_STATE == 3
         expect CHG_STAT == 0",
    );
    rig.run(
        "set vin 0V
         expect vsys == 3.7V
         expect sys_cuts == 0",
    );
}

#[test]
fn a_hot_board_turns_both_fets_off() {
    charging(
        "set ntc 25%
         expect state == pcb-otp
         expect vsys == 0V
         expect NTC_STATE == 3
         set ntc 50%
         expect ibat == 128mA",
    );
    rig("set ntc 25%
        expect vsys == 0V
        write REG06H 0x40  # EN_NTC = 0
        expect vsys == 3.7V
        expect NTC_STATE == 2");
}
