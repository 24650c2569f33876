//! INT as an output: section 6.2.6.

use std::time::Duration;

use embassy_futures::select::{Either, select};
use embedded_hal_async::delay::DelayNs;
use embedded_hal_async::digital::Wait;
use gd30ws8663::twin::{PinError, Volts, block_on};

use crate::rig::{charging, rig};

const ALL_MASKED: &str = "PG_INT_CONTROL=1; EOC_INT_CONTROL=1; CHG_STATUS_INT_CONTROL=1; \
    NTC_INT_CONTROL=1; BATOVP_INT_CONTROL=1";

#[test]
fn each_mask_lets_its_own_event_through() {
    for (mask, event) in [
        ("PG_INT_CONTROL", "vin 0V"),
        ("EOC_INT_CONTROL", "vbat 4.2V; wait 4s"),
        ("CHG_STATUS_INT_CONTROL", "CEB=1"),
        ("NTC_INT_CONTROL", "EN_PCB_OTP=1; ntc 80%"),
        ("BATOVP_INT_CONTROL", "vbat 4.4V"),
    ] {
        charging(ALL_MASKED).run(event).run("pulses == 0");
        charging(ALL_MASKED).run(&format!("{mask}=0; {event}; wait 1s; pulses == 1"));
    }
}

#[test]
fn four_faults_have_no_mask() {
    for fault in ["vin 7V", "tj 160C", "wait 6h", "WATCHDOG=1; wait 1min"] {
        charging(ALL_MASKED).run(fault).run("wait 1s; pulses == 1");
    }
}

#[test]
fn masked_status_stays_live() {
    charging(ALL_MASKED).run("vbat 4.2V; wait 4s; CHG_STAT == 3; vin 0V; PG_STAT == 0");
}

#[test]
fn regulation_and_a_cool_cell_are_no_events() {
    charging(
        "load 450mA; load 1A; load 0mA; tj 125C; EN_PCB_OTP=1; ntc 65%; vbat 4.2V; pulses == 0",
    );
}

#[test]
fn an_event_during_a_pulse_shares_it() {
    charging("CEB=1; wait 100us; vin 0V; width == 156e-6; wait 1s; pulses == 1");
}

#[test]
fn a_task_sleeps_until_the_pulse() {
    let rig = rig("");
    rig.at(Duration::from_secs(90)).plug(Volts(5.0)).unwrap();
    let mut int = rig.int();
    block_on(int.wait_for_falling_edge()).unwrap();
    assert_eq!(rig.clock().now(), Duration::from_micros(90_000_250));
    block_on(int.wait_for_high()).unwrap();
    assert_eq!(rig.clock().now(), Duration::from_micros(90_000_506));
    assert_eq!(block_on(int.wait_for_low()), Err(PinError::NeverCame));
}

#[test]
fn a_wait_races_a_delay() {
    let rig = charging("WATCHDOG=1");
    let (mut int, mut delay) = (rig.int(), rig.clock());
    let mut race = || block_on(select(int.wait_for_falling_edge(), delay.delay_ms(30_000)));
    assert!(matches!(race(), Either::Second(())));
    assert!(matches!(race(), Either::First(Ok(()))));
    assert_eq!(rig.clock().now(), Duration::from_millis(40_001));
}
