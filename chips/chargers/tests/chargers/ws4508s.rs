use embedded_hal_async::digital::Wait;
use pretty_assertions::assert_eq;
use regtwin_chargers::twin::{Corner, Ws4508s, block_on};

use crate::measure::*;

fn at(corner: Corner, settings: &str) -> Ws4508s {
    chip_on_bench(Ws4508s::at_corner, corner, settings)
}

fn typical(settings: &str) -> Ws4508s {
    at(Corner::Typ, settings)
}

#[test]
fn charge_and_trickle_currents() {
    for (corner, n) in CORNERS {
        let chip = at(corner, "vin 5V, rprog 1k");
        same(chip.ibat(), [0.9, 1.0, 1.1][n]);
        same(chip.settle("vbat 2.5V").ibat(), [0.04, 0.1, 0.14][n]);
        // The equation's 100 mA, not the table's typical 93 mA.
        same(
            chip.settle("vbat 3.7V, rprog 10k").ibat(),
            [0.08, 0.1, 0.11][n],
        );
    }
}

#[test]
fn trickle_threshold() {
    for (corner, n) in CORNERS {
        let (chip, rising) = (at(corner, "vbat 2V, vin 5V"), [2.8, 2.9, 3.0][n]);
        chip.trips("vbat", (rising, "V"), 0.001, is("cc"));
        chip.trips("vbat", (rising - 0.1, "V"), -0.001, is("trickle"));
    }
}

#[test]
fn float_voltage_termination_and_recharge() {
    for (corner, n) in CORNERS {
        let chip = at(corner, "rprog 1k, battery 1Ah 80%, vin 5V");
        let float = [4.158, 4.2, 4.242][n];
        assert!(chip.wait_for_state("cv", mins(60)).unwrap());
        same(chip.read().vbat.0, float);
        same(chip.current_before("done"), [0.09, 0.1, 0.11][n]);
        same(
            chip.apply("load 50mA").voltage_at_exit(),
            float - [0.1, 0.15, 0.2][n],
        );
    }
}

#[test]
fn a_load_above_the_termination_current_keeps_the_cycle_going() {
    let chip = typical("battery 1Ah 80%, vin 5V, load 60mA");
    chip.wait(mins(365 * 24 * 60));
    assert_eq!((chip.state(), chip.next_event()), ("cv", None));
    near(chip.read().soc.unwrap().0, 100.0, 1e-6);
    near(chip.ibat(), 0.0, 1e-9);
}

#[test]
fn filter_and_soft_start_times() {
    let chip = typical("vin 5V");
    chip.apply("vbat 4.21V").becomes("done", ms(1));
    chip.apply("vbat 4V").becomes("cc", ms(2));
    chip.wait(us(99));
    assert!(chip.ibat() < 0.4);
    chip.wait(us(1));
    same(chip.ibat(), 0.5);
}

#[test]
fn uvlo() {
    for (corner, n) in CORNERS {
        let (chip, rising) = (at(corner, "vbat 3V"), [3.6, 3.8, 4.0][n]);
        chip.trips("vin", (rising, "V"), 0.001, is_not("off"));
        chip.trips("vin", (rising - 0.25, "V"), -0.001, is("off"));
    }
}

#[test]
fn supply_to_battery_lock_out() {
    for (corner, n) in CORNERS {
        let chip = at(corner, "vbat 4V");
        chip.trips("vin", (4.12, "V"), 0.001, is_not("off"));
        chip.trips(
            "vin",
            (4.0 + [0.005, 0.05, 0.05][n], "V"),
            -0.001,
            is("off"),
        );
    }
}

#[test]
fn on_resistance_and_a_limited_supply() {
    let chip = typical("rprog 1k, vbat 4V, vin 4.15V");
    same(chip.ibat(), 0.15 / 0.2);
    let reading = chip.settle("vin 5V 500mA").read();
    assert_eq!(chip.state(), "input-limit");
    same(reading.iin.0, 0.5);
    same(reading.vin.0, 4.0 + 0.5 * 0.2);
}

#[test]
fn quiescent_currents() {
    for (corner, n) in CORNERS {
        let chip = at(corner, "rprog 10k, vin 5V");
        same(
            (chip.read().iin.0 - chip.ibat()) * 1e6,
            [170.0, 240.0, 2000.0][n],
        );
        for (settings, supply, battery) in [
            ("vbat 4.3V", [140.0, 140.0, 500.0], [0.0, 2.5, 6.0]),
            ("vin 4.1V", [20.0, 45.0, 90.0], [0.05, 0.05, 1.0]),
            ("vbat 3V, vin 3.3V", [20.0, 45.0, 90.0], [0.05, 0.05, 1.0]),
            ("vin 5V, rprog open", [20.0, 48.0, 70.0], [0.05, 0.05, 1.0]),
            ("vin 0V", [0.0; 3], [0.05, 0.05, 1.0]),
        ] {
            same(chip.settle(settings).read().iin.0 * 1e6, supply[n]);
            same(-chip.ibat() * 1e6, battery[n]);
        }
    }
}

#[test]
fn thermal_regulation() {
    let chip = typical("rprog 1k, vin 8V, theta_ja 60C/W");
    same(chip.read().tj.0, 165.0);
    same(chip.ibat(), (165.0 - 25.0) / 60.0 / (8.0 - 3.7));
    chip.settle("ambient 160C");
    assert_eq!(chip.state(), "thermal-limit", "termination is disabled");
}

#[test]
fn temp_window() {
    for (corner, n) in CORNERS {
        let chip = at(corner, "vin 5V");
        chip.trips("ntc", ([80.0, 80.0, 82.0][n], "%"), 0.01, is("suspended"));
        chip.trips("ntc", ([72.0, 73.5, 73.5][n], "%"), -0.01, is("cc"));
        chip.trips("ntc", ([43.0, 45.0, 45.0][n], "%"), -0.01, is("suspended"));
        chip.trips("ntc", ([48.5, 48.5, 50.0][n], "%"), 0.01, is("cc"));
        chip.trips("ntc", ([0.18, 0.2, 0.2][n], "V"), -0.001, is("cc"));
        chip.trips("ntc", ([0.29, 0.29, 0.32][n], "V"), 0.001, is("suspended"));
    }
    typical("vin 5V").trips("ntc", (45.0, "C"), 0.1, is("suspended"));
    typical("vin 5V").trips("ntc", (0.0, "C"), -0.1, is("suspended"));
}

#[test]
fn truth_table() {
    let chip = typical("");
    for (settings, levels) in [
        ("vin 3V", "hiz hiz"),
        ("vbat 2.5V, vin 5V", "low hiz"),
        ("vbat 3.7V", "low hiz"),
        ("ce low", "hiz hiz"),
        ("ce high, rprog open", "hiz hiz"),
        ("rprog 2k, ntc 25%", "hiz hiz"),
        ("ntc 90%", "hiz hiz"),
        ("ntc gnd", "low hiz"),
        ("vbat 4.2V", "hiz low"),
        ("ntc 25%", "hiz hiz"),
        ("ntc 25C", "hiz low"),
        ("ce low", "hiz hiz"),
        ("ce high, battery none", "hiz hiz"),
    ] {
        assert_eq!(chip.settle(settings).levels(), levels, "{settings}");
    }
}

#[test]
fn chgb_blinks_with_no_battery() {
    for (corner, _) in CORNERS {
        let chip = at(corner, "ntc gnd, battery none, vin 5V");
        let (mut chgb, stdbyb) = (chip.chgb(), chip.stdbyb());
        let mut blink = || {
            block_on(chgb.wait_for_falling_edge()).unwrap();
            assert_eq!(chip.levels(), "low low");
            chip.clock().now()
        };
        let (first, second) = (blink(), blink());
        let period = (second - first).as_secs_f64();
        assert!((1.0..=4.0).contains(&period), "{period}");

        let before = chgb.falling_edges();
        chip.wait(mins(24 * 60));
        near(
            (chgb.falling_edges() - before) as f64,
            86400.0 / period,
            1.0,
        );
        assert_eq!(stdbyb.falling_edges(), 1);
        assert!(chip.events().len() < 40);
    }
}

#[test]
fn a_weak_supply_chatters_and_still_charges() {
    let chip = typical("battery 1Ah 2%, vin 5V 300mA");
    let edges = chip.chgb().falling_edges();
    assert!(edges > 1000, "{edges}");
    assert!(chip.wait_for_state("done", mins(600)).unwrap());
    assert!(chip.events().len() < 200, "{:#?}", chip.events());
}

#[test]
fn resistors_outside_their_range_are_refused() {
    for value in ["990", "10.1k", "0", "-2k"] {
        let error = typical("").set("rprog", value).unwrap_err().to_string();
        assert!(error.ends_with("1kohm to 10kohm, or open"), "{error}");
    }
}
