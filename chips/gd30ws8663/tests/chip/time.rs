//! Virtual time: slicing changes nothing, charge is conserved, and long waits take few steps.

use std::time::Duration;

use gd30ws8663::registers::{REG01H, REG08H, REG09H};
use gd30ws8663::twin::{Corner, EventKind, Milliamps, Reading};
use pretty_assertions::assert_eq;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::rig::Measure::Probe;
use crate::rig::{HOUR, Rig, charging, near, rig, rig_at};

const START: &str = "set battery 100mAh 30%\nset vin 5V\nwrite REG01H 0xA4  # CEB = 0";

#[rustfmt::skip]
const BENCH: &[&str] = &[
    "vin 0V", "vin 5V 0ohm", "vin 5V 6ohm", "vin 4.3V 1ohm", "vin 5V 0ohm 70mA", "vin 7V",
    "load 0mA", "load 30mA", "load 700mA", "load 2.5A", "load short",
    "battery 50mAh 0%", "battery 200mAh 60%", "battery 20mAh 99%", "battery none", "vbat 4.4V", "vbat 2.5V",
    "ambient 25C", "ambient 110C", "ambient 149C", "ntc 25C", "ntc 60C", "ntc -10C", "int low", "int high",
];

#[rustfmt::skip]
const WRITES: &[[u8; 2]] = &[
    [0x01, 0xA4], [0x01, 0xA4], [0x01, 0xB7], [0x00, 0x00], [0x02, 0x78], [0x02, 0x80], [0x03, 0x1F],
    [0x04, 0xC8], [0x05, 0xBA], [0x05, 0x09], [0x06, 0xE0], [0x07, 0xC0], [0x08, 0x40], [0x0C, 0x0D],
];

/// A change of the bench, a write, and a wait in µs of any order from 1 µs to about an hour.
fn steps() -> impl Strategy<Value = Vec<(&'static str, [u8; 2], u64)>> {
    let wait = (0..32u32, 0..u64::MAX).prop_map(|(order, bits)| (1 << order) + bits % (1 << order));
    prop::collection::vec((select(BENCH), select(WRITES), wait), 1..8)
}

fn act(rig: &Rig, setting: &str, write: [u8; 2]) {
    // A chip that has no power or is shipped refuses the write, which is as good a case as any.
    _ = embedded_hal::i2c::I2c::write(&mut rig.run(&format!("set {setting}")).bus(), 7, &write);
}

fn outcome(rig: &Rig) -> impl PartialEq + std::fmt::Debug + use<> {
    let registers = (rig.peek(REG01H), rig.peek(REG08H), rig.peek(REG09H));
    let counts = (rig.sys_cuts(), rig.int().falling_edges(), rig.expiries());
    (
        rig.read(),
        rig.charge_totals(),
        registers,
        counts,
        rig.events(),
        rig.findings(),
    )
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 150,
        rng_seed: RngSeed::Fixed(8663),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn slicing_changes_nothing(steps in steps(), slices in 2..30u32) {
        let (whole, sliced) = (rig(START), rig(START));
        for (setting, write, micros) in steps {
            let wait = Duration::from_micros(micros);
            act(&whole, setting, write);
            act(&sliced, setting, write);
            whole.wait(wait);
            for _ in 0..slices {
                sliced.wait(wait / slices);
                sliced.read();
            }
            sliced.wait(whole.clock().now() - sliced.clock().now());
            prop_assert_eq!(outcome(&whole), outcome(&sliced));
        }
    }

    #[test]
    fn currents_add_up_and_no_energy_is_made(steps in steps(), corner in select(&Corner::ALL[..])) {
        let rig = rig_at(corner, START);
        for (setting, write, micros) in steps {
            act(&rig, setting, write);
            rig.wait(Duration::from_micros(micros));
            let Reading { vin, iin, vbat, ibat, vsys, isys, .. } = rig.read();
            // All that may be missing is the chip's own 2.1 mA and 15 µA.
            let own = iin.0 - ibat.0 - isys.0;
            prop_assert!((-1e-9..2.116e-3).contains(&own), "{:?}", *rig);
            let lost = vin.0 * iin.0 - vbat.0 * ibat.0 - vsys.0 * isys.0;
            prop_assert!(lost > -1e-9, "{:?}", *rig);
        }
    }
}

#[test]
fn the_cell_gains_the_charge_that_flowed_into_it() {
    let rig = charging(
        "set battery 50mAh 0%
         write REG02H 0x1E  # ICC = 30
         set ambient 100C",
    );
    let mut coulombs = 0.0;
    for load in [0, 400, 560, 20] {
        rig.set_load(Milliamps(load)).unwrap();
        for _ in 0..3000 {
            rig.wait(Duration::from_millis(250));
            coulombs += rig.read().ibat.0 * 0.5;
            rig.wait(Duration::from_millis(250));
        }
        let stored = rig.measure(Probe("soc")) / 100.0 * 0.05 * 3600.0;
        assert!(
            (coulombs - stored).abs() < 0.3,
            "{coulombs} C flowed, {stored} C stored"
        );
    }
}

/// How many steps the engine takes for `time`.
fn steps_in(rig: &Rig, time: Duration) -> usize {
    let end = rig.clock().now() + time;
    let step = || {
        let next = rig.next_event().filter(|&next| next < end);
        rig.wait(next.unwrap_or(end) - rig.clock().now());
        next
    };
    std::iter::from_fn(step).count()
}

#[test]
fn a_five_hour_charge_is_a_few_steps() {
    let rig = charging("set battery 550mAh 1%");
    assert!(steps_in(&rig, 5 * HOUR) < 30);
    rig.run("expect state == done");
}

#[test]
fn a_month_on_the_shelf_is_a_few_steps() {
    // 22 µA or 200 nA for 720 h, from 100 mAh.
    for (mode, soc) in [("", 34.16), ("write REG06H 0xE0  # FET_DIS = 1", 49.856)] {
        let rig = rig("set battery 100mAh 50%");
        assert!(steps_in(rig.run(mode), 720 * HOUR) < 10);
        assert!(near(rig.measure(Probe("soc")), soc));
    }
}

#[test]
fn an_hour_of_hiccup_is_counted_and_not_stepped() {
    let rig = rig("set battery 1Ah 90%
        set load 2.5A
        wait 1h");
    // 60 µs on in every 860 µs, at 2.5 A.
    assert_eq!(rig.sys_cuts(), 4_186_047);
    assert!(near(rig.measure(Probe("soc")), 90.0 - 17.444));
    let events = rig.events();
    assert!(events.len() < 100 && events.iter().any(|event| event.kind == EventKind::Repeats));
}

#[test]
fn hiccup_on_a_bad_source_is_counted_and_not_stepped() {
    let rig = rig("write REG07H 0x77  # EN_VBUSLOOP = 1
        set vin 5V 20ohm
        set load 2.9A");
    // Following each retry of the supply would call the hook thousands of times.
    rig.on_progress(|reached, _| panic!("still at {reached:?}"));
    // 86,400 s is 100,465,116.3 periods of 860 µs, and each gives the load 2.9 A for 60 µs.
    rig.run(
        "wait 1d
         expect sys_cuts == 100465117
         expect qsys == 4.8558Ah
         read REG09H == 0x20/0x20  # VBUS_FAULT = 1",
    );
}
