use pretty_assertions::assert_eq;
use regtwin_chargers::twin::{Corner, Jw3903};

use crate::measure::*;

fn at(corner: Corner, settings: &str) -> Jw3903 {
    chip_on_bench(Jw3903::at_corner, corner, settings)
}

fn typical(settings: &str) -> Jw3903 {
    at(Corner::Typ, settings)
}

#[test]
fn charge_currents() {
    for (corner, n) in CORNERS {
        let chip = at(corner, "vin 5V, richg 10k");
        same(chip.ibat(), [0.9, 1.0, 1.1][n]);
        same(chip.settle("richg 50k").ibat(), [0.15, 0.2, 0.25][n]);
        same(chip.settle("vbat 5V").ibat(), [0.05, 0.1, 0.15][n]);
    }
    same(typical("vin 5V, richg 4k").ibat(), 2.5);
}

#[test]
fn charge_voltages_termination_and_recharge() {
    for (corner, n) in CORNERS {
        for (rvset, volts) in [
            ("open", [8.358, 8.4, 8.442]),
            ("36k", [8.358, 8.4, 8.442]),
            ("0", [8.657, 8.7, 8.743]),
            ("4.7k", [8.657, 8.7, 8.743]),
            ("25k", [12.537, 12.6, 12.663]),
            ("15k", [12.985, 13.05, 13.115]),
        ] {
            let chip = at(corner, &format!("rvset {rvset}, battery 2Ah 80%, vin 5V"));
            assert!(chip.wait_for_state("cv", mins(120)).unwrap());
            same(chip.read().vbat.0, volts[n]);
            near(chip.current_before("done"), [0.05, 0.1, 0.15][n], 6e-4);
            same(chip.apply("load 50mA").voltage_at_exit(), volts[n] - 0.2);
        }
    }
}

#[test]
fn rvset_is_read_before_a_cycle_and_sets_the_number_of_cells() {
    same(typical("").read().vbat.0, 7.4);
    same(typical("rvset 25k").read().vbat.0, 11.1);
    let chip = typical("vbat 8V, vin 5V");
    assert_eq!(chip.settle("rvset 25k").state(), "cc");
    assert_eq!(chip.settle("en low").settle("en high").state(), "trickle");
    let too_many = typical("battery 2Ah 50% 3s, vin 5V");
    assert_eq!(too_many.state(), "battery-ovp");
}

#[test]
fn pre_charge_thresholds() {
    for (corner, n) in CORNERS {
        for (rvset, rising, hysteresis) in [
            ("open", [5.4, 5.6, 5.8], 0.2),
            ("25k", [8.1, 8.4, 8.7], 0.4),
        ] {
            let chip = at(corner, &format!("rvset {rvset}, vbat 4V, vin 5V"));
            chip.trips("vbat", (rising[n], "V"), 0.001, is("cc"));
            chip.trips("vbat", (rising[n] - hysteresis, "V"), -0.001, is("trickle"));
        }
    }
}

#[test]
fn input_power_pays_for_the_charge() {
    let chip = typical("vin 5V");
    same(chip.read().iin.0, 7.4 * 1.0 / 0.9 / 5.0 + 3e-3);
    same(chip.read().tj.0, 25.0 + 48.0 * (7.4 / 0.9 - 7.4));
    let sagging = chip.settle("vin 5V 0.2ohm, efficiency 100%").read();
    same(sagging.vin.0, 5.0 - 0.2 * sagging.iin.0);
    same(sagging.vin.0 * (sagging.iin.0 - 3e-3), 7.4);
    // In pre-charge the converter makes 6 V or 8.4 V, whatever the battery's voltage.
    let low = "efficiency 100%, vbat 3V, vin 5V";
    same(typical(low).read().iin.0, 6.0 * 0.1 / 5.0 + 3e-3);
    same(
        typical("rvset 25k").settle(low).read().iin.0,
        8.4 * 0.1 / 5.0 + 3e-3,
    );
}

#[test]
fn input_dpm() {
    for (corner, n) in CORNERS {
        let chip = at(corner, "vdpm 4.4V, vin 5V 1ohm");
        let held = 4.0 * [1.045, 1.1, 1.155][n];
        assert_eq!((chip.state(), &*chip.levels()), ("input-limit", "low hiz"));
        same(chip.read().vin.0, held);
        same(chip.read().iin.0, 5.0 - held);
    }
    let chip = typical("");
    chip.apply("vdpm 4.4V, vbat 8.35V, vin 5V 50mA")
        .wait(ms(256));
    same(chip.ibat(), 4.4 * 0.047 * 0.9 / 8.35);
    // Below ITERM, but DPM disables termination and leaves the timer at its rate.
    chip.becomes("timeout", mins(270));
}

#[test]
fn without_dpm_a_weak_supply_collapses_and_restarts() {
    let chip = typical("");
    chip.apply("vin 5V 500mA").becomes("input-limit", ms(256));
    chip.becomes("off", ms(30));
    chip.wait(mins(60));
    near(chip.stat().falling_edges() as f64, 3600.0 / 0.286, 2.0);
}

#[test]
fn input_thresholds() {
    for (corner, n) in CORNERS {
        let chip = at(corner, "");
        chip.trips("vin", ([3.5, 3.65, 3.8][n], "V"), 0.001, is("cc"));
        chip.trips("vin", ([3.4, 3.55, 3.7][n], "V"), -0.001, is("off"));
        chip.trips("vin", ([5.75, 6.05, 6.35][n], "V"), 0.001, is("input-ovp"));
        chip.trips("vin", ([5.5, 5.75, 6.0][n], "V"), -0.001, is("cc"));
    }
}

#[test]
fn battery_ovp_and_ntc_thresholds() {
    for (corner, n) in CORNERS {
        let (chip, full) = (at(corner, "vin 5V"), [8.358, 8.4, 8.442][n]);
        chip.trips("ntc", ([72.2, 73.2, 74.2][n], "%"), 0.01, is("suspended"));
        chip.trips("ntc", ([67.8, 68.8, 69.8][n], "%"), -0.01, is("cc"));
        chip.trips("ntc", ([31.9, 32.9, 33.9][n], "%"), -0.01, is("suspended"));
        chip.trips("ntc", ([35.8, 36.8, 37.8][n], "%"), 0.01, is("cc"));
        chip.trips(
            "vbat",
            (full * [1.02, 1.04, 1.06][n], "V"),
            0.001,
            is("battery-ovp"),
        );
        chip.trips(
            "vbat",
            (full * [1.0, 1.02, 1.04][n], "V"),
            -0.001,
            is_not("battery-ovp"),
        );
    }
    // A 103AT under 10 kΩ puts the window at about 0 °C to 45 °C.
    typical("vin 5V").trips("ntc", (45.0, "C"), 1.0, is("suspended"));
    typical("vin 5V").trips("ntc", (0.0, "C"), -2.0, is("suspended"));
}

#[test]
fn deglitch_times() {
    for (corner, n) in CORNERS {
        let (chip, fault) = (at(corner, ""), ms([27, 30, 33][n]));
        chip.apply("vin 5V").becomes("cc", ms(256));
        assert!(
            chip.apply("vin 7V").ibat() <= 0.0,
            "switching stops at once"
        );
        chip.becomes("input-ovp", ms(1));
        chip.apply("vin 5V").becomes("cc", fault);
        chip.apply("ntc 20%").becomes("suspended", fault);
        chip.apply("ntc 50%").becomes("cc", fault);
        chip.apply("vbat 9V").becomes("battery-ovp", fault);
        chip.apply("vbat 8V, vbat 8.5V")
            .becomes("done", ms([450, 500, 550][n]));
        chip.apply("vin 3V").becomes("off", ms(30));
    }
}

#[test]
fn quiescent_currents() {
    for (corner, n) in CORNERS {
        let chip = at(corner, "vbat 8V");
        same(-chip.settle("en low").ibat() * 1e6, [0.6, 0.6, 1.0][n]);
        same(-chip.settle("en high").ibat() * 1e6, [50.0, 50.0, 100.0][n]);
        same(
            chip.settle("en low, vin 5V").read().iin.0 * 1e3,
            [0.8, 0.8, 1.0][n],
        );
        same(
            -chip.settle("en high, vbat 8.5V").ibat() * 1e6,
            [50.0, 50.0, 100.0][n],
        );
        same(chip.read().iin.0 * 1e3, [3.0, 3.0, 5.0][n]);
    }
}

#[test]
fn thermal_regulation_and_shutdown() {
    let chip = typical("vin 5V, richg 4k, ambient 85C");
    assert_eq!(chip.state(), "thermal-limit");
    same(chip.read().tj.0, 145.0);
    same(chip.settle("vbat 1V, ambient 130C").read().tj.0, 145.0);
    chip.trips("ambient", (165.0, "C"), 0.1, is("thermal-shutdown"));
    chip.trips("ambient", (145.0, "C"), -0.1, is_not("thermal-shutdown"));
}

#[test]
fn safety_timer() {
    for (corner, n) in CORNERS {
        let minutes = [240, 270, 300][n];
        for (settings, time) in [
            ("rtimer 100k", mins(minutes)),
            ("rtimer 200k", mins(2 * minutes)),
            ("vbat 4V", mins(minutes / 5)),
        ] {
            let chip = at(corner, settings);
            chip.apply("vin 5V").becomes("timeout", time + ms(256));
        }
    }
}

#[test]
fn what_restarts_the_timer() {
    for (away, back, restarts) in [
        ("en low", "en high", Some(ms(0))),
        ("vin 0V", "vin 5V", Some(ms(256))),
        ("vbat 8.45V", "vbat 7.4V", Some(ms(0))),
        ("vbat 4V", "vbat 7.4V", Some(ms(0))),
        ("ntc 10%", "ntc 50%", None),
        ("vin 7V", "vin 5V", None),
        ("vbat 9V", "vbat 7.4V", None),
        ("tj 170C", "tj auto", None),
    ] {
        let chip = typical("");
        chip.apply("vin 5V").wait(ms(256) + mins(100));
        let left = restarts.map_or(mins(170) - ms(1000), |delay| mins(270) + delay);
        chip.settle(away).apply(back).becomes("timeout", left);
    }
}

#[test]
fn truth_table() {
    for (fault, state) in [
        ("vin 3V", "off"),
        ("vin 7V", "input-ovp"),
        ("vbat 9V", "battery-ovp"),
        ("tj 170C", "thermal-shutdown"),
        ("ntc 80%", "suspended"),
        ("ntc 20%", "suspended"),
        ("en low", "shutdown"),
    ] {
        for (before, levels) in [
            ("vbat 4V", "low hiz"),
            ("", "low hiz"),
            ("vbat 8.4V", "hiz low"),
        ] {
            let chip = typical("vin 5V");
            assert_eq!(chip.settle(before).levels(), levels);
            assert_eq!(
                (chip.settle(fault).state(), &*chip.levels()),
                (state, "hiz hiz")
            );
        }
    }
    for (away, back) in [("en low", "en high"), ("vin 0V", "vin 5V")] {
        let chip = typical("vin 5V");
        chip.wait(mins(271));
        assert_eq!(
            (chip.settle("vbat 4V").state(), &*chip.levels()),
            ("timeout", "hiz hiz")
        );
        assert_eq!(chip.settle(away).settle(back).levels(), "low hiz");
    }
}

#[test]
fn toggling_en_starts_a_new_cycle() {
    let chip = typical("vin 5V, vbat 8.4V");
    assert_eq!(chip.settle("vbat 8.3V").state(), "done");
    assert_eq!(chip.settle("en low").settle("en high").state(), "cc");
}

#[test]
fn resistors_outside_their_range_are_refused() {
    let chip = typical("");
    for (name, value) in [
        ("richg", "3.9k"),
        ("richg", "51k"),
        ("rvset", "30k"),
        ("rtimer", "0"),
    ] {
        assert!(chip.set(name, value).is_err(), "{name} {value}");
    }
    assert_eq!(
        chip.set("rvset", "10k").unwrap_err().to_string(),
        "rvset of 10kohm is outside the range of the jw3903: 0ohm to 5kohm, or 13.5kohm to \
         16.5kohm, or 22.5kohm to 27.5kohm, or 35kohm and above, or open"
    );
}
