//! INT as an output: section 6.2.6.

use std::time::Duration;

use embassy_futures::select::{Either, select};
use embedded_hal_async::delay::DelayNs;
use embedded_hal_async::digital::Wait;
use gd30ws8663::twin::{PinError, Volts, block_on};

use crate::rig::Measure::PulseWidth;
use crate::rig::{charging, near, rig};

/// The five masks are bits 4:0.
const ALL_MASKED: &str = "write REG06H 0xDF";

#[test]
fn each_mask_lets_its_own_event_through() {
    for (mask, event) in [
        (0x10, "set vin 0V"),
        (0x08, "set vbat 4.2V\nwait 4s"),
        (0x04, "write REG01H 0xAC  # CEB = 1"),
        (0x02, "write REG07H 0xB7  # EN_PCB_OTP = 1\nset ntc 80%"),
        (0x01, "set vbat 4.4V"),
    ] {
        charging(ALL_MASKED)
            .run(event)
            .run("expect int_pulses == 1");
        let unmask = format!("write REG06H {}", 0xDF & !mask);
        charging(ALL_MASKED).run(&unmask).run(event).run(
            "wait 1s
             expect int_pulses == 2",
        );
    }
}

#[test]
fn four_faults_have_no_mask() {
    let watchdog = "write REG05H 0x3A  # WATCHDOG = 1\nwait 1min";
    for fault in ["set vin 7V", "set tj 160C", "wait 6h", watchdog] {
        charging(ALL_MASKED).run(fault).run(
            "wait 1s
             expect int_pulses == 2",
        );
    }
}

#[test]
fn masked_status_stays_live() {
    charging(ALL_MASKED).run(
        "set vbat 4.2V
         wait 4s
         expect CHG_STAT == 3
         set vin 0V
         expect PG_STAT == 0",
    );
}

#[test]
fn regulation_and_a_cool_cell_are_no_events() {
    charging(
        "set load 450mA
         set load 1A
         set load 0mA
         set tj 125C
         write REG07H 0xB7  # EN_PCB_OTP = 1
         set ntc 65%
         set vbat 4.2V
         expect int_pulses == 1",
    );
}

#[test]
fn an_event_during_a_pulse_shares_it() {
    let rig = charging(
        "write REG01H 0xAC  # CEB = 1
         wait 100us
         set vin 0V",
    );
    assert!(near(rig.measure(PulseWidth), 156e-6));
    rig.run(
        "wait 1s
         expect int_pulses == 2",
    );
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
    let rig = charging("write REG05H 0x3A  # WATCHDOG = 1");
    let (mut int, mut delay) = (rig.int(), rig.clock());
    let mut race = || block_on(select(int.wait_for_falling_edge(), delay.delay_ms(30_000)));
    assert!(matches!(race(), Either::Second(())));
    assert!(matches!(race(), Either::First(Ok(()))));
    assert_eq!(rig.clock().now(), Duration::from_millis(40_001));
}
