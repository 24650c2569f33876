//! Pulsed and constant-power loads, oscillations inside oscillations, and the charge totals.

use std::sync::mpsc;
use std::time::Duration;

use pretty_assertions::assert_eq;
use regtwin_power::prelude::*;

use crate::toy::{near, toy, work};

const SECOND: Duration = Duration::from_secs(1);
const DAY: Duration = Duration::from_hours(24);

/// The charge from the supply, into the battery and into the load.
fn coulombs(bench: &PowerBench) -> [f64; 3] {
    let totals = bench.charge_totals();
    [totals.qin, totals.qbat, totals.qsys].map(|total| total.0 * 3600.0)
}

fn count(bench: &PowerBench, name: &str) -> f64 {
    match bench.probe(name) {
        Ok(Value::Number(count, Unit::Count)) => count,
        other => panic!("{name} is {other:?}"),
    }
}

#[test]
fn pulses_keep_their_phase_and_their_charge_for_a_year() {
    let bench = toy("battery 10Ah 90%, load 10uA pulse 80mA for 5ms every 1s");
    assert!(work(&bench, DAY * 365) < 10_000);
    assert_eq!(bench.read().isys, Milliamps(80));
    let drawn = (0.08 * 0.005 + 10e-6 * 0.995) * 365.0 * 86_400.0;
    near(coulombs(&bench)[2], drawn, drawn * 1e-9);
    near(bench.read().soc.unwrap().0, 90.0 - drawn / 360.0, 1e-4);
    bench.wait(Duration::from_millis(2));
    bench.power_cycle();
    bench.wait(Duration::from_millis(3));
    assert_eq!(bench.read().isys, units::Microamps(10));
}

#[test]
fn slow_pulses_are_skipped_too() {
    let bench = toy("load 0A pulse 0.5A for 2s every 10min");
    assert!(work(&bench, DAY * 365) < 1000);
    near(coulombs(&bench)[1], -144.0 * 365.0, 1e-6);
}

#[test]
fn a_constant_power_empties_a_cell_as_its_energy_says() {
    // 300 F from 4.2 V: ½·C·(4.2² − V²) = P·t.
    let bench = toy("battery 100mAh 100% 0.1mohm 0%:3V 100%:4.2V, load 200mW");
    bench.wait(SECOND * 5000);
    let reading = bench.read();
    near(reading.vsys.0 * reading.isys.0, 0.2, 1e-12);
    let volts = (4.2_f64.powi(2) - 2.0 * 0.2 * 5000.0 / 300.0).sqrt();
    near(reading.vbat.0, volts, 1e-4);
    near(coulombs(&bench)[2], (4.2 - volts) * 300.0, 0.03);
}

#[test]
fn a_constant_power_takes_the_lower_of_two_currents_or_collapses() {
    // (4 V − 10 Ω·I)·I = 0.3 W at 0.1 A and at 0.3 A. No current gives more than 0.4 W.
    let bench = toy("battery 1Ah 100% 10ohm 0%:3V 100%:4V, load 0.3W");
    near(bench.read().isys.0, 0.1, 1e-12);
    bench.set_load(Watts(0.5)).unwrap();
    assert_eq!(bench.read().vsys, Millivolts(0));
}

#[test]
fn hiccup_inside_pulses_is_counted_and_not_stepped() {
    // A pulse of 100 ms trips the switch at 60 µs and then every 860 µs: 117 times.
    for battery in ["vbat 3.7V", "battery 100Ah 100%"] {
        let bench = toy(&format!("{battery}, load 0A pulse 2A for 100ms every 1s"));
        assert!(work(&bench, DAY * 200) < 20_000, "{battery}");
        let trips = 117.0 * 200.0 * 86_400.0;
        assert_eq!(count(&bench, "faults"), trips);
        let [_, qbat, qsys] = coulombs(&bench);
        near(qsys, trips * 60e-6 * 2.0, 1e-3);
        near(qbat, -qsys, 0.1);
    }
}

/// Pulses that are set one by one leave the engine no slow oscillation to find.
#[test]
fn skipping_nested_periods_gives_what_following_them_gives() {
    let cell = "battery 10mAh 20% 0.1ohm, vin 5V";
    let skipped = toy(&format!("{cell}, load 50mA pulse 2A for 100ms every 1s"));
    let followed = toy(cell);
    for second in 0..=1000 {
        let (start, end) = (SECOND * second, SECOND * second + SECOND / 10);
        followed.at(start).set_load(Amps(2.0)).unwrap();
        followed.at(end).set_load(Milliamps(50)).unwrap();
    }
    let time = SECOND * 1000 + SECOND / 2;
    assert!(work(&skipped, time) < work(&followed, time));
    assert_eq!(count(&skipped, "faults"), count(&followed, "faults"));
    assert_eq!(skipped.state(), followed.state());
    for (skipped, followed) in coulombs(&skipped).into_iter().zip(coulombs(&followed)) {
        near(skipped, followed, followed * 1e-4);
    }
}

#[test]
fn totals_follow_an_exponential_and_outlast_the_battery() {
    let bench = toy("battery 100mAh 0% 1ohm 0%:3V 100%:4.2V, vin 5V");
    // 330 C at constant current, then 0.1 A decays with a time constant of 300 s.
    bench.wait(SECOND * 3600);
    let charged = 330.0 + 30.0 * (1.0 - (-1.0_f64).exp());
    bench.set("vbat", "3.5V").unwrap();
    bench.wait(SECOND * 100);
    bench.set("battery", "1Ah 50%").unwrap();
    let [qin, qbat, qsys] = coulombs(&bench);
    near(qin, charged + 10.0, 1e-6);
    near(qbat, charged + 10.0, 1e-6);
    near(qsys, 0.0, 0.0);
}

#[test]
fn a_counter_leaves_out_what_the_host_does_to_its_pin() {
    let bench = toy("int low, int high");
    assert_eq!(bench.pin("int").unwrap().falling_edges(), 1);
    assert_eq!(count(&bench, "int_pulses"), 0.0);
    assert_eq!(Unit::Count.show(4_186_047.0), "4186047");
}

#[test]
fn a_long_run_reports_its_progress() {
    // Recharging every few hours is followed event by event.
    let bench = toy("battery 10mAh 50%, vin 5V, load 1mA");
    let (sender, reports) = mpsc::channel();
    bench.on_progress(move |reached, end| sender.send((reached, end)).unwrap());
    work(&bench, DAY * 100);
    let reports: Vec<_> = reports.try_iter().collect();
    assert!(reports.len() > 1 && reports.is_sorted(), "{reports:?}");
    assert!(
        reports
            .iter()
            .all(|&(at, end)| at <= end && end == DAY * 100)
    );
}

#[test]
fn bad_loads_are_refused() {
    for (load, reason) in [
        ("5V", "a power such as 200mW, found `5V`"),
        ("-1W", "must be from 0W"),
        ("1mA pulse 2mA", "`1mA pulse 80mA for 5ms every 1s`"),
        ("0 pulse 2mA for 1s every 1s", "shorter than its period"),
        ("0 pulse 2mA for 0s every 1s", "width of a pulse must be"),
        ("0 pulse 2mA for -1s every 1s", "not a length of time"),
    ] {
        let error = toy("").set("load", load).unwrap_err().to_string();
        assert!(error.contains(reason), "{load}: {error}");
    }
}

#[test]
fn pulses_do_not_hide_a_new_state_from_the_log() {
    let bench = toy("battery 100mAh 50%, vin 5V, load 0A pulse 1mA for 1ms every 1s");
    bench.wait(DAY);
    let logged = |state| bench.events().iter().any(|event| event.text == state);
    assert!(logged("cc") && logged("cv") && logged("done"));
}
