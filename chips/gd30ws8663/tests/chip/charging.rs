//! The charge cycle and its safety timers: sections 6.2.2, 6.2.3 and 6.2.9.

use gd30ws8663::twin::EventKind;

use crate::rig::{charging, rig};

#[test]
fn nothing_charges_until_the_host_says_so() {
    rig("vin 5V; wait 1h; state == idle; CHG_STAT == 0; ibat < 0; vsys == 4.55; PG_STAT == 1");
}

#[test]
fn an_empty_cell_goes_through_every_phase_and_recharges() {
    let rig = rig("battery 100mAh 0%; CEB=0; vin 5V; wait 1ms; CHG_STAT == 1; ibat == 0.0064");
    rig.run("to cc < 3600; CHG_STAT == 2; ibat == 0.128; to cv < 3600; CHG_STAT == 2; vbat == 4.2");
    rig.run("to done < 3600; CHG_STAT == 3; soc > 99.5; soc < 100");
    rig.run("load 600mA; wait 20min; load 0mA; CHG_STAT == 2; to done < 3600");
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
    charging("vbat 4.2V; wait 2.9s; vbat 4.1V; wait 1ms; vbat 4.2V; to done == 3");
}

#[test]
fn a_current_that_a_limit_holds_down_does_not_terminate() {
    charging("IBUS_LIM=0; load 47mA; ibat == 0.0009; wait 1min; CHG_STAT == 2");
    charging("tj 125C; ibat == 0; wait 1min; CHG_STAT == 2; THERM_STAT == 1");
}

#[test]
fn a_new_cycle_starts_with_a_new_supply_or_a_new_enable() {
    for restart in ["vin 0V; vin 5V; wait 1ms", "CEB=1; CEB=0"] {
        let rig = charging("vbat 4.2V; wait 4s; vbat 4.1V; wait 1h; CHG_STAT == 3");
        rig.run(restart).run("CHG_STAT == 2; ibat == 0.128");
    }
}

#[test]
fn there_is_no_recharge_without_en_term() {
    charging("vbat 4.2V; wait 4s; EN_TERM=0; vbat 3.9V; CHG_STAT == 3; EN_TERM=1; CHG_STAT == 2");
}

#[test]
fn invalid_codes_act_as_on_sibling_chips() {
    charging("ICC=63; ibat == 0.456; ICC == 63");
    rig("IDSG=0; load 200mA; wait 1ms; cuts == 0; load 210mA; to hiccup == 60e-6");
}

#[test]
fn every_fast_charge_timer_runs_from_the_start_of_constant_current() {
    for (code, hours) in [(0, 3), (1, 5), (2, 8), (3, 12)] {
        let rig = charging(&format!(
            "CEB=1; CHG_TMR={code}; vbat 2.5V; CEB=0; wait 50min; vbat 3.7V"
        ));
        rig.run(&format!("to timer-fault == {}", hours * 3600));
        rig.run("CHG_STAT == 0; ibat < 0; STMR_FAULT == 1; STMR_FAULT == 1; vsys == 4.55");
    }
}

#[test]
fn three_things_restart_a_safety_timer_and_end_its_fault() {
    for restart in [
        "CEB=1; CEB=0",
        "EN_HIZ=1; EN_HIZ=0",
        "vin 0V; vin 5V; wait 1ms",
    ] {
        let rig = charging("wait 4h");
        rig.run(restart)
            .run("to timer-fault == 18000; wait 1h; state == timer-fault");
        rig.run(restart)
            .run("ibat == 0.128; STMR_FAULT == 1; STMR_FAULT == 0");
    }
}

#[test]
fn a_recharge_restarts_the_timer() {
    charging("wait 4h; vbat 4.2V; wait 4h; state == done; vbat 3.7V; to timer-fault == 18000");
}

#[test]
fn other_writes_do_not_restart_the_timer() {
    charging("wait 4h; CEB=0; ICC=20; WD_RST=1; to timer-fault == 3600");
}

#[test]
fn a_suspension_holds_the_timer() {
    charging("EN_PCB_OTP=1; wait 4h; ntc 80%; wait 9h; ntc 50%; to timer-fault == 3600");
}

#[test]
fn only_the_time_in_ppm_counts_half() {
    charging("load 400mA; PPM_STAT == 1; wait 4h; load 0mA; to timer-fault == 10800");
}

#[test]
fn the_timer_ends_a_cycle_that_never_terminates() {
    charging("EN_TERM=0; battery 100mAh 50%; to timer-fault == 18000");
}
