//! The charge cycle and its safety timers: sections 6.2.2, 6.2.3 and 6.2.9.

use gd30ws8663::twin::EventKind;
use pretty_assertions::assert_eq;

use crate::rig::{charging, rig};

const REPLUG: &str = "set vin 0V\nset vin 5V\nwait 1ms";
const TOGGLE_CEB: &str = "write REG01H 0xAC\nwrite REG01H 0xA4";
const TOGGLE_EN_HIZ: &str = "write REG01H 0xB4\nwrite REG01H 0xA4";

#[test]
fn nothing_charges_until_the_host_says_so() {
    rig("set vin 5V
        wait 1h
        expect state == idle
        expect CHG_STAT == 0
        expect ibat < 0mA
        expect vsys == 4.55V
        expect PG_STAT == 1");
}

#[test]
fn an_empty_cell_goes_through_every_phase_and_recharges() {
    let rig = rig("set battery 100mAh 0%
        write REG01H 0xA4  # CEB = 0
        set vin 5V
        wait 1ms
        expect CHG_STAT == 1
        expect ibat == 6.4mA");
    rig.run(
        "wait until state == cc within 1h
         expect CHG_STAT == 2
         expect ibat == 128mA
         wait until state == cv within 1h
         expect CHG_STAT == 2
         expect vbat == 4.2V",
    );
    rig.run(
        "wait until state == done within 1h
         expect CHG_STAT == 3
         expect soc > 99.5%
         expect soc < 100%",
    );
    rig.run(
        "set load 600mA
         wait 20min
         set load 0mA
         expect CHG_STAT == 2
         wait until state == done within 1h",
    );
    let states = rig
        .events()
        .into_iter()
        .filter(|event| event.kind == EventKind::State);
    let states: Vec<_> = states.map(|event| event.text).collect();
    let expected = [
        "battery-uvlo",
        "pre-charge",
        "cc",
        "cv",
        "done",
        "supplement",
        "cc",
        "cv",
        "done",
    ];
    assert_eq!(states, expected);
}

#[test]
fn termination_needs_an_unbroken_deglitch() {
    charging(
        "set vbat 4.2V
         wait 2.9s
         set vbat 4.1V
         wait 1ms
         set vbat 4.2V",
    )
    .reaches("done", 3.0);
}

#[test]
fn a_current_that_a_limit_holds_down_does_not_terminate() {
    charging(
        "write REG00H 0x90  # IBUS_LIM = 0
         set load 47mA
         expect ibat == 0.9mA
         wait 1min
         expect CHG_STAT == 2",
    );
    charging(
        "set tj 125C
         expect ibat == 0mA
         wait 1min
         expect CHG_STAT == 2
         expect THERM_STAT == 1",
    );
}

#[test]
fn a_new_cycle_starts_with_a_new_supply_or_a_new_enable() {
    for restart in [REPLUG, TOGGLE_CEB] {
        let rig = charging(
            "set vbat 4.2V
             wait 4s
             set vbat 4.1V
             wait 1h
             expect CHG_STAT == 3",
        );
        rig.run(restart).run(
            "expect CHG_STAT == 2
             expect ibat == 128mA",
        );
    }
}

#[test]
fn there_is_no_recharge_without_en_term() {
    charging(
        "set vbat 4.2V
         wait 4s
         write REG05H 0x0A  # EN_TERM = 0
         set vbat 3.9V
         expect CHG_STAT == 3
         write REG05H 0x1A  # EN_TERM = 1
         expect CHG_STAT == 2",
    );
}

#[test]
fn invalid_codes_act_as_on_sibling_chips() {
    charging(
        "write REG02H 0x3F  # ICC = 63
         expect ibat == 456mA
         expect ICC == 63",
    );
    rig("write REG03H 0x01  # IDSG = 0
        set load 200mA
        wait 1ms
        expect sys_cuts == 0
        set load 210mA")
    .reaches("hiccup", 60e-6);
}

#[test]
fn every_fast_charge_timer_runs_from_the_start_of_constant_current() {
    for (reg05h, hours) in [(0x18, 3.0), (0x1A, 5.0), (0x1C, 8.0), (0x1E, 12.0)] {
        let rig = charging(&format!(
            "write REG01H 0xAC  # CEB = 1
             write REG05H {reg05h}  # CHG_TMR
             set vbat 2.5V
             write REG01H 0xA4  # CEB = 0
             wait 50min
             set vbat 3.7V"
        ));
        rig.reaches("timer-fault", hours * 3600.0);
        rig.run(
            "expect CHG_STAT == 0
             expect ibat < 0mA
             read REG09H == 0x04/0x04  # STMR_FAULT = 1
             read REG09H == 0x04/0x04  # STMR_FAULT = 1
             expect vsys == 4.55V",
        );
    }
}

#[test]
fn three_things_restart_a_safety_timer_and_end_its_fault() {
    for restart in [TOGGLE_CEB, TOGGLE_EN_HIZ, REPLUG] {
        let rig = charging("wait 4h");
        rig.run(restart).reaches("timer-fault", 18000.0).run(
            "wait 1h
             expect state == timer-fault",
        );
        rig.run(restart).run(
            "expect ibat == 128mA
             read REG09H == 0x04/0x04  # STMR_FAULT = 1
             read REG09H == 0x00/0x04  # STMR_FAULT = 0",
        );
    }
}

#[test]
fn a_recharge_restarts_the_timer() {
    charging(
        "wait 4h
         set vbat 4.2V
         wait 4h
         expect state == done
         set vbat 3.7V",
    )
    .reaches("timer-fault", 18000.0);
}

#[test]
fn other_writes_do_not_restart_the_timer() {
    charging(
        "wait 4h
         write REG01H 0xA4  # CEB = 0
         write REG02H 0x14  # ICC = 20
         write REG02H 0x54  # WD_RST = 1",
    )
    .reaches("timer-fault", 3600.0);
}

#[test]
fn a_suspension_holds_the_timer() {
    charging(
        "write REG07H 0xB7  # EN_PCB_OTP = 1
         wait 4h
         set ntc 80%
         wait 9h
         set ntc 50%",
    )
    .reaches("timer-fault", 3600.0);
}

#[test]
fn only_the_time_in_ppm_counts_half() {
    charging(
        "set load 400mA
         expect PPM_STAT == 1
         wait 4h
         set load 0mA",
    )
    .reaches("timer-fault", 10800.0);
}

#[test]
fn the_timer_ends_a_cycle_that_never_terminates() {
    charging(
        "write REG05H 0x0A  # EN_TERM = 0
         set battery 100mAh 50%",
    )
    .reaches("timer-fault", 18000.0);
}
