use pretty_assertions::assert_eq;
use regtwin_chargers::twin::{Corner, Lm3658, Lm3658A, Lm3658B};

use crate::measure::*;

fn at(corner: Corner, settings: &str) -> Lm3658 {
    chip_on_bench(Lm3658::at_corner, corner, settings)
}

fn typical(settings: &str) -> Lm3658 {
    at(Corner::Typ, settings)
}

#[test]
fn charge_currents() {
    for (corner, n) in CORNERS {
        let chip = at(corner, "vbat 3.5V");
        // The typical adapter currents are the equation's, where the table has 245 and 760 mA.
        for (settings, milliamps) in [
            ("usbpwr 5V", [80.0, 90.0, 100.0]),
            ("usb_sel high", [400.0, 450.0, 500.0]),
            ("chg_in 5V, riset 10k", [220.0, 250.0, 270.0]),
            ("riset 5k", [465.0, 500.0, 535.0]),
            ("riset 3.3k", [700.0, 757.58, 820.0]),
            ("vbat 2V", [35.0, 45.0, 55.0]),
            ("chg_in 0V", [35.0, 45.0, 55.0]),
        ] {
            same(chip.settle(settings).ibat() * 1e3, milliamps[n]);
        }
    }
    same(typical("chg_in 5V, riset 2.5k").ibat(), 1.0);
    same(typical("chg_in 5V, riset 50k").ibat(), 0.05);
}

#[test]
fn the_adapter_wins_while_it_is_above_the_battery() {
    let chip = typical("usbpwr 5.2V, chg_in 4.8V");
    same(chip.ibat(), 0.5);
    assert_eq!(chip.read().vin.0, 4.8);
    same(chip.apply("chg_in 3.6V").settle("").ibat(), 0.09);
    assert_eq!((chip.read().vin.0, chip.stat1().falling_edges()), (5.2, 1));
}

#[test]
fn power_ok_and_reset_thresholds() {
    for input in ["chg_in", "usbpwr"] {
        let chip = typical("vbat 4V");
        chip.trips(input, (4.2, "V"), 0.001, is_not("off"));
        chip.trips(input, (4.05, "V"), -0.001, is("off"));
        typical("vbat 2V").trips(input, (3.0, "V"), 0.001, is("trickle"));
    }
}

#[test]
fn drop_out_voltages() {
    same(typical("riset 2.5k, vbat 4V, chg_in 4.5V").ibat(), 1.0);
    same(typical("riset 2.5k, vbat 4V, chg_in 4.25V").ibat(), 0.5);
    same(typical("usb_sel high, vbat 4V, usbpwr 4.25V").ibat(), 0.45);
    same(
        typical("usb_sel high, vbat 4V, usbpwr 4.225V").ibat(),
        0.405,
    );
}

#[test]
fn full_rate_threshold() {
    for (corner, n) in CORNERS {
        let (chip, rising) = (at(corner, "vbat 2V, chg_in 5V"), [2.9, 3.0, 3.1][n]);
        chip.trips("vbat", (rising, "V"), 0.001, is("cc"));
        chip.trips(
            "vbat",
            (rising - [0.05, 0.06, 0.07][n], "V"),
            -0.001,
            is("trickle"),
        );
    }
}

#[test]
fn end_of_charge_top_off_and_restart() {
    for (corner, n) in CORNERS {
        let (chip, full) = (
            at(corner, "battery 1Ah 80%, chg_in 5V"),
            [0.465, 0.5, 0.535][n],
        );
        assert!(chip.wait_for_state("cv", mins(60)).unwrap());
        same(chip.read().vbat.0, 4.2 * [0.9965, 1.0, 1.0035][n]);
        // The current goes on falling during each deglitch.
        near(
            chip.current_before("top-off") / full,
            [0.07, 0.09, 0.11][n],
            3e-4,
        );
        near(
            chip.current_before("done") / full,
            [0.0125, 0.025, 0.0375][n],
            1e-4,
        );
        same(
            chip.apply("load 20mA").voltage_at_exit(),
            [3.94, 4.0, 4.07][n],
        );
        assert_eq!((chip.state(), &*chip.levels()), ("trickle", "low hiz"));
    }
}

#[test]
fn deglitch_times() {
    for (corner, n) in CORNERS {
        let (chip, long, short) = (at(corner, ""), ms([270, 300, 330][n]), ms([20, 40, 80][n]));
        chip.apply("chg_in 5V")
            .becomes("trickle", ms([40, 60, 100][n]));
        chip.becomes("cc", long);
        chip.apply("vbat 2.5V").becomes("trickle", long);
        chip.settle("vbat 3.7V")
            .apply("en_b high")
            .becomes("shutdown", short);
        chip.apply("en_b low").becomes("cc", short);
        chip.apply("ts 0.3V").becomes("suspended", short);
        chip.apply("ts 1V").becomes("cc", short);
        chip.apply("vbat 4.25V").becomes("top-off", long);
        chip.becomes("done", long);

        let chip = at(corner, "usbpwr 5V");
        chip.apply("usb_sel high").wait(short - us(1));
        assert!(chip.ibat() < 0.11);
        chip.wait(us(1));
        assert!(chip.ibat() > 0.39);
    }
}

#[test]
fn quiescent_currents() {
    for (corner, n) in CORNERS {
        let chip = at(corner, "chg_in 3.5V");
        same(chip.read().iin.0 * 1e6, [1.0, 1.0, 5.0][n]);
        same(-chip.ibat() * 1e6, [0.01, 0.01, 2.0][n]);
        let standby = chip.settle("chg_in 5V, en_b high").read().iin.0;
        same(standby * 1e6, [400.0, 400.0, 600.0][n]);
        chip.settle("vbat 4.25V, en_b low").settle("");
        same(-chip.ibat() * 1e6, [7.0, 7.0, 15.0][n]);
    }
}

#[test]
fn ts_window() {
    for (corner, n) in CORNERS {
        let chip = at(corner, "chg_in 5V");
        chip.trips("ts", ([0.46, 0.49, 0.52][n], "V"), -0.001, is("suspended"));
        chip.trips("ts", ([2.44, 2.49, 2.54][n], "V"), 0.001, is("suspended"));
        // The temperature at which the sense current drops VTL across the thermistor.
        let ohms: f64 = [0.46 / 94e-6, 0.49 / 100e-6, 0.52 / 106e-6][n];
        let celsius = 1.0 / (1.0 / 298.15 + (ohms / 10e3).ln() / 3435.0) - 273.15;
        chip.trips("ts", (celsius, "C"), 0.01, is("suspended"));
    }
}

#[test]
fn thermal_regulation_and_shutdown() {
    let chip = typical("riset 2.5k, chg_in 6V, vbat 3.5V, ambient 50C");
    same(chip.ibat(), (120.0 - 50.0) / (54.0 * (6.0 - 3.5)));
    chip.trips("tj", (165.0, "C"), 0.1, is("thermal-shutdown"));
    assert_eq!(chip.levels(), "hiz hiz");
    assert_eq!(chip.settle("tj auto").state(), "thermal-limit");
}

/// A load that holds the charger's current between the top-off and end-of-charge levels.
const TOPPING_OFF: &str = "battery 100mAh 99%, load 25mA, chg_in 5V";

#[test]
fn safety_timers() {
    for (corner, n) in CORNERS {
        let (short, long) = (mins([27, 30, 33][n]), mins([270, 300, 330][n]));
        for usb_sel in ["usb_sel low", "usb_sel high"] {
            let plain = chip_on_bench(Lm3658::at_corner, corner, usb_sel);
            let a = chip_on_bench(Lm3658A::at_corner, corner, usb_sel);
            let b = chip_on_bench(Lm3658B::at_corner, corner, usb_sel);
            let a_factor = if usb_sel.ends_with("low") { 2 } else { 1 };
            for (chip, factor) in [(&*plain, 1), (&*a, a_factor), (&*b, 1)] {
                for (settings, from, to, time) in [
                    ("vbat 2V, chg_in 5V", "trickle", "bad-battery", short),
                    ("vbat 3.7V, chg_in 5V", "cc", "bad-battery", long * factor),
                    ("usbpwr 5V", "cc", "bad-battery", long * factor),
                    (TOPPING_OFF, "top-off", "done", short * factor),
                ] {
                    chip.settle("chg_in 0V, usbpwr 0V").apply(settings);
                    assert!(chip.wait_for_state(from, mins(60)).unwrap());
                    chip.becomes(to, time);
                }
            }
        }
    }
}

#[test]
fn timers_hold_during_a_suspend() {
    for (stop, resume) in [("en_b high", "en_b low"), ("ts 3V", "ts 1V")] {
        for (settings, from, to, time) in [
            ("vbat 2V, chg_in 5V", "trickle", "bad-battery", mins(30)),
            ("chg_in 5V", "cc", "bad-battery", mins(300)),
            (TOPPING_OFF, "top-off", "done", mins(30)),
        ] {
            let chip = typical("");
            assert!(chip.apply(settings).wait_for_state(from, mins(60)).unwrap());
            chip.wait(mins(10));
            chip.apply(stop).wait(ms(40));
            chip.apply("load 0mA").wait(mins(1000));
            chip.apply(resume).wait(ms(40));
            chip.apply("load 25mA")
                .becomes(to, time - mins(10) - ms(40));
        }
    }
}

#[test]
fn a_timer_starts_over_if_the_charge_resumes_in_another_mode() {
    let chip = typical("chg_in 5V");
    chip.wait(mins(200));
    chip.settle("en_b high").apply("vbat 2V, en_b low");
    chip.becomes("trickle", ms(340));
    chip.apply("vbat 3.7V")
        .becomes("bad-battery", mins(300) + ms(300));
}

#[test]
fn only_removing_the_supply_clears_a_bad_battery() {
    let chip = typical("vbat 2V, chg_in 5V");
    chip.wait(mins(31));
    chip.settle("vbat 3.7V, en_b high").settle("en_b low");
    assert_eq!((chip.state(), &*chip.levels()), ("bad-battery", "low low"));
    assert!(chip.ibat() <= 0.0);
    assert_eq!(chip.settle("chg_in 0V").settle("chg_in 5V").state(), "cc");
}

#[test]
fn truth_table() {
    let chip = typical("");
    for (settings, state, levels) in [
        ("chg_in 0V", "off", "hiz hiz"),
        ("vbat 2V, chg_in 5V", "trickle", "low hiz"),
        ("vbat 3.7V", "cc", "low hiz"),
        ("en_b high", "shutdown", "hiz hiz"),
        ("en_b low, ts 0.4V", "suspended", "hiz hiz"),
        ("ts open", "suspended", "hiz hiz"),
        ("ts 25C, battery 1Ah 99%", "cv", "low hiz"),
        ("battery 1Ah 99.85%", "top-off", "low hiz"),
        ("vbat 4.2V", "done", "hiz low"),
        ("battery none", "suspended", "hiz hiz"),
    ] {
        assert_eq!(
            (chip.settle(settings).state(), &*chip.levels()),
            (state, levels)
        );
    }
}

#[test]
fn ldo_mode_of_the_b_version() {
    for (corner, n) in CORNERS {
        let chip = chip_on_bench(Lm3658B::at_corner, corner, "chg_in 5V, battery none");
        chip.settle("load 100mA");
        assert_eq!((chip.state(), &*chip.levels()), ("ldo", "low low"));
        same(chip.read().vbat.0, 4.2 * [0.97, 1.0, 1.03][n]);
        same(
            chip.settle("load 990mA").read().vbat.0,
            4.2 * [0.97, 1.0, 1.03][n],
        );
        assert!(chip.settle("load 1010mA").read().vbat.0 < 3.5);
        chip.apply("load 0mA");
        chip.trips("ts", ([3.95, 4.0, 4.0][n], "V"), 0.001, is("ldo"));
        chip.wait(mins(6000));
        assert_eq!(chip.state(), "ldo", "no timer runs");
        assert_eq!(chip.settle("ts 25C, vbat 3.7V").state(), "cc");
    }
    let on_usb = chip_on_bench(Lm3658B::at_corner, Corner::Typ, "usbpwr 5V, ts open");
    let other_version = chip_on_bench(Lm3658A::at_corner, Corner::Typ, "chg_in 5V, ts open");
    assert_eq!([on_usb.state(), other_version.state()], ["suspended"; 2]);
}

#[test]
fn the_ldo_starts_into_any_load_that_it_can_carry() {
    for milliamps in [100, 400, 600, 1000] {
        let bench = format!("chg_in 5V, load {milliamps}mA");
        let chip = chip_on_bench(Lm3658B::at_corner, Corner::Typ, &bench);
        let reading = chip.settle("battery none").read();
        same(reading.vbat.0, 4.2);
        same(reading.tj.0, 25.0 + 54.0 * 0.8 * f64::from(milliamps) / 1e3);
    }
    // 1.8 V at 900 mA is too much for the die at 85 °C, but not at 25 °C.
    let bench = "chg_in 6V, ambient 85C, load 900mA, battery none";
    let chip = chip_on_bench(Lm3658B::at_corner, Corner::Typ, bench);
    assert!(chip.read().vbat.0 < 1.0);
    same(chip.settle("ambient 25C").read().vbat.0, 4.2);
}

#[test]
fn resistors_outside_their_range_are_refused() {
    for value in ["2.4k", "51k"] {
        let error = typical("").set("riset", value).unwrap_err().to_string();
        assert!(error.contains("2.5kohm to 50kohm"), "{error}");
    }
    let error = typical("").set("vin", "5V").unwrap_err().to_string();
    assert!(error.contains("it has chg_in, usbpwr"), "{error}");
}
