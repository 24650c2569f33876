//! What must hold for every chip on any bench, however unreasonable.

use std::time::Duration;

use fastrand::Rng;
use pretty_assertions::assert_eq;
use regtwin_chargers::twin::*;

fn build(seed: u64) -> PowerBench {
    let (clock, corner) = (&Clock::new(), Corner::ALL[(seed / 7 % 3) as usize]);
    match seed % 7 {
        0 => PowerBench::clone(&Ws4538q::at_corner(clock, corner)),
        1 => PowerBench::clone(&Ws4538qB::at_corner(clock, corner)),
        2 => PowerBench::clone(&Ws4508s::at_corner(clock, corner)),
        3 => PowerBench::clone(&Lm3658::at_corner(clock, corner)),
        4 => PowerBench::clone(&Lm3658A::at_corner(clock, corner)),
        5 => PowerBench::clone(&Lm3658B::at_corner(clock, corner)),
        _ => PowerBench::clone(&Jw3903::at_corner(clock, corner)),
    }
}

/// Evenly spread over the decades from `low` to `high`.
fn decades(rng: &mut Rng, low: f64, high: f64) -> f64 {
    low * (high / low).powf(rng.f64())
}

fn value_for(name: &str, rng: &mut Rng) -> String {
    let odd = rng.u8(..4) == 0;
    match name {
        "vin" | "chg_in" | "usbpwr" => format!(
            "{}V {}ohm {}A",
            if odd { rng.f64() * 6.5 } else { 5.0 },
            decades(rng, 1e-3, 30.0),
            decades(rng, 1e-2, 10.0),
        ),
        "battery" if odd => "none".into(),
        "battery" => format!(
            "{}Ah {}% {}ohm",
            decades(rng, 1e-3, 5.0),
            decades(rng, 0.3, 100.0),
            decades(rng, 1e-2, 30.0),
        ),
        "vbat" => format!("{}V", rng.f64() * 6.0),
        "load" if odd => ["short", "0A"][rng.usize(..2)].into(),
        "load" if rng.u8(..4) == 0 => format!("{}W", decades(rng, 1e-4, 5.0)),
        "load" if rng.u8(..4) == 0 => format!(
            "1mA pulse {}A for {}ms every {}s",
            decades(rng, 1e-2, 2.0),
            rng.u16(1..900),
            rng.u16(100..1000),
        ),
        "load" => format!("{}A", decades(rng, 1e-5, 2.0)),
        "ambient" => format!("{}C", rng.f64() * 180.0),
        "tj" => "auto".into(),
        "theta_ja" => format!("{}C/W", decades(rng, 10.0, 1e3)),
        "ntc" | "ts" => ["gnd", "open", "25C", "1V", "55%"][rng.usize(..5)].into(),
        "vdpm" => format!("{}V", 3.0 + rng.f64() * 2.0),
        "efficiency" => format!("{}%", rng.u8(50..=100)),
        "ce" | "en" | "en_b" | "usb_sel" => ["low", "high"][rng.usize(..2)].into(),
        _ if odd && rng.bool() => "open".into(),
        _ => format!("{}ohm", decades(rng, 300.0, 1e7)),
    }
}

/// A chip with random changes scheduled, and the time by which they are over.
fn story(seed: u64) -> (PowerBench, Duration) {
    let (bench, rng) = (build(seed), &mut Rng::with_seed(seed));
    let (names, mut time) = (bench.settings(), Duration::ZERO);
    for step in 0..12 {
        let first = [names[0], "battery", "load"].get(step).copied();
        let name = first.unwrap_or(names[rng.usize(..names.len())]);
        let taken = (0..200).any(|_| bench.at(time).set(name, &value_for(name, rng)).is_ok());
        assert!(taken, "{name}");
        time += Duration::from_secs_f64(decades(rng, 1e-3, 1e4));
    }
    (bench, time)
}

fn edges(bench: &PowerBench) -> Vec<u64> {
    let count = |pin: &&str| bench.pin(pin).unwrap().falling_edges();
    bench.outputs().iter().map(count).collect()
}

/// `REGTWIN_SEEDS` asks for a longer run.
fn seeds() -> std::ops::Range<u64> {
    let count = std::env::var("REGTWIN_SEEDS").map_or(147, |count| count.parse().unwrap());
    0..count
}

#[test]
fn slicing_and_watching_change_nothing() {
    for seed in seeds() {
        let ((whole, end), (sliced, _)) = (story(seed), story(seed));
        whole.wait(end);
        sliced.record();
        let rng = &mut Rng::with_seed(!seed);
        while sliced.clock().now() < end {
            let slice = end.mul_f64(decades(rng, 1e-9, 0.3));
            sliced.wait(slice.min(end - sliced.clock().now()));
            sliced.read();
        }
        assert_eq!(whole.read(), sliced.read(), "seed {seed}");
        assert_eq!(whole.events(), sliced.events(), "seed {seed}");
        assert_eq!(whole.charge_totals(), sliced.charge_totals(), "seed {seed}");
        assert_eq!(edges(&whole), edges(&sliced), "seed {seed}");
    }
}

#[test]
fn no_meter_breaks_physics() {
    for seed in seeds() {
        let (bench, end) = story(seed);
        bench.record();
        bench.wait(end);
        let samples = bench.samples();
        assert!(samples.is_sorted_by_key(|sample| sample.at), "seed {seed}");
        for Sample { reading: r, .. } in samples {
            let positive = [r.vin.0, r.iin.0, r.vbat.0, r.vsys.0, r.isys.0, r.tj.0];
            let sane = positive.iter().all(|value| (0.0..1e5).contains(value));
            let (taken, given) = (r.vin.0 * r.iin.0, r.vbat.0 * r.ibat.0 + r.vsys.0 * r.isys.0);
            assert!(sane && given <= taken + 1e-6, "seed {seed}: {r:?}");
            assert!(r.soc.is_none_or(|soc| soc.0 > -2.001), "seed {seed}: {r:?}");
        }
    }
}

#[test]
fn the_cell_gains_what_the_ammeter_shows() {
    for seed in 0..7 {
        let bench = build(seed);
        bench.set("battery", "300mAh 0%").unwrap();
        bench.set("ambient", "85C").unwrap();
        bench.set("load", "4mA").unwrap();
        bench
            .plug(Supply::new(Volts(5.7)).with_resistance(Ohms(0.2)))
            .unwrap();
        let (mut coulombs, mut drawn, step) = (0.0, 0.0, Duration::from_millis(250));
        for _ in 0..4 * 3600 * 4 {
            bench.wait(step / 2);
            let reading = bench.read();
            coulombs += reading.ibat.0 * step.as_secs_f64();
            drawn += reading.iin.0 * step.as_secs_f64();
            bench.wait(step / 2);
        }
        let soc = bench.read().soc.unwrap().0;
        assert!(soc > 60.0, "{bench:?}");
        crate::measure::near(coulombs / (0.3 * 3600.0) * 100.0, soc, 0.04);
        crate::measure::near(bench.charge_totals().qin.0 * 3600.0, drawn, drawn * 5e-4);
    }
}

#[test]
fn a_year_of_chatter_inside_a_slower_cycle_takes_few_events() {
    for (seed, settings) in [
        (
            9,
            [
                ("battery", "200mAh 50%"),
                ("load", "20mA"),
                ("vin", "5V 100mA"),
            ],
        ),
        (
            7,
            [
                ("battery", "none"),
                ("vin", "4.3V 100ohm"),
                ("load", "short"),
            ],
        ),
    ] {
        let bench = build(seed);
        for (name, value) in settings {
            bench.set(name, value).unwrap();
        }
        // The hook is called once in 1,024 events.
        let mut calls = 0;
        bench.on_progress(move |reached, _| {
            calls += 1;
            assert!(calls < 20, "still at {reached:?}");
        });
        bench.wait(Duration::from_hours(8760));
        // What the supply gave went to the battery, the load or the chip's own 250 µA at most.
        let ChargeTotals {
            qin, qbat, qsys, ..
        } = bench.charge_totals();
        let own = (qin.0 - qbat.0 - qsys.0) / 8760.0;
        assert!((45e-6..250e-6).contains(&own), "{own} A");
        assert!(edges(&bench)[0] > 10_000_000_000);
    }
}
