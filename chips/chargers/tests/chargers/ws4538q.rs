use pretty_assertions::assert_eq;
use regtwin_chargers::twin::{Corner, Ohms, Ws4538q, Ws4538qB};

use crate::measure::*;

fn at(corner: Corner, settings: &str) -> Ws4538q {
    chip_on_bench(Ws4538q::at_corner, corner, settings)
}

fn typical(settings: &str) -> Ws4538q {
    at(Corner::Typ, settings)
}

#[test]
fn uvlo() {
    for (corner, n) in CORNERS {
        let (chip, rising) = (at(corner, "vbat 3V"), [3.6, 3.8, 4.0][n]);
        chip.trips("vin", (rising, "V"), 0.001, is_not("off"));
        chip.trips(
            "vin",
            (rising - [0.1, 0.25, 0.4][n], "V"),
            -0.001,
            is("off"),
        );
    }
}

#[test]
fn charge_and_trickle_currents() {
    for (corner, n) in CORNERS {
        let chip = at(corner, "vin 5V, rprog 1k");
        same(chip.ibat(), [0.09, 0.1, 0.11][n]);
        same(
            chip.settle("vbat 2.65V").ibat(),
            [7.8e-3, 9.6e-3, 11.4e-3][n],
        );
        // The equation's 10 mA, not the table's typical 9.2 mA.
        let low = chip.settle("vbat 3.7V, rprog 10k").ibat();
        same(low, [8.3e-3, 10e-3, 10.1e-3][n]);
    }
    same(typical("vin 5V, rprog 20k").ibat(), 5e-3);
    near(typical("vin 5V, rprog 333").ibat(), 0.3, 0.001);
}

#[test]
fn trickle_threshold() {
    for (corner, n) in CORNERS {
        let (chip, rising) = (at(corner, "vbat 2.65V, vin 5V"), [2.8, 2.9, 3.0][n]);
        chip.trips("vbat", (rising, "V"), 0.001, is("cc"));
        chip.trips("vbat", (rising - 0.1, "V"), -0.001, is("trickle"));
    }
}

#[test]
fn float_voltage_termination_and_recharge() {
    for (corner, n) in CORNERS {
        let settings = "battery 100mAh 90%, vin 5V";
        let (plain, b) = (
            at(corner, settings),
            chip_on_bench(Ws4538qB::at_corner, corner, settings),
        );
        for (chip, float) in [(&*plain, [4.158, 4.2, 4.242]), (&*b, [4.307, 4.35, 4.394])] {
            assert!(chip.wait_for_state("cv", mins(60)).unwrap());
            same(chip.read().vbat.0, float[n]);
            same(chip.current_before("done"), [9e-3, 10e-3, 11e-3][n]);
            chip.apply("load 10mA");
            same(chip.voltage_at_exit(), float[n] - [0.1, 0.15, 0.2][n]);
            assert_eq!(chip.state(), "cc");
        }
    }
}

#[test]
fn filter_and_soft_start_times() {
    let chip = typical("vin 5V");
    chip.apply("vbat 4.21V").wait(us(900));
    chip.settle("vbat 4.1V");
    assert_eq!(chip.state(), "cc", "a dip shorter than TTERM ends nothing");
    chip.apply("vbat 4.21V").becomes("done", ms(1));
    chip.apply("vbat 4V").becomes("cc", ms(2));
    chip.wait(us(199));
    assert!(chip.ibat() < 0.09);
    chip.wait(us(1));
    same(chip.ibat(), 0.1);
}

#[test]
fn chgb_truth_table() {
    let chip = typical("");
    for (settings, state, level) in [
        ("vin 0V", "off", "hiz"),
        ("vbat 2.7V, vin 5V", "trickle", "low"),
        ("vbat 3.7V", "cc", "low"),
        ("rprog open", "shutdown", "hiz"),
        ("rprog 1k, battery 100mAh 98%", "cv", "low"),
        ("vbat 4.2V", "done", "hiz"),
        ("vbat 4V", "cc", "low"),
        ("vin 3V", "off", "hiz"),
    ] {
        assert_eq!(
            (chip.settle(settings).state(), &*chip.levels()),
            (state, level)
        );
    }
}

#[test]
fn on_resistances() {
    for (corner, n) in CORNERS {
        let chip = at(corner, "vin 4.1V, vbat 4.05V");
        same(chip.ibat(), 0.05 / ([0.55, 0.7, 0.86][n] + 0.6));
        let drop = 4.05 - chip.settle("vin 0V, load 50mA").read().vsys.0;
        same(drop, 0.05 * [0.7, 1.0, 1.3][n]);
    }
}

#[test]
fn quiescent_currents() {
    for (corner, n) in CORNERS {
        let chip = at(corner, "");
        let own = |settings| (chip.settle(settings).read().iin.0 - chip.ibat()) * 1e6;
        same(-chip.ibat() * 1e6, [0.2, 0.75, 1.0][n]);
        same(own("vin 5V, rprog 1k"), [100.0, 250.0, 500.0][n]);
        same(own("rprog 10k"), [100.0, 150.0, 400.0][n]);
        same(
            chip.settle("vbat 4.3V").read().iin.0 * 1e6,
            [40.0, 120.0, 310.0][n],
        );
        same(-chip.ibat() * 1e6, [0.5, 2.5, 5.5][n]);
        same(chip.settle("rprog open").read().iin.0, 110e-6);
        same(-chip.settle("vin 0V, vbat 2V").ibat(), 0.45e-6);
    }
}

#[test]
fn thermal_regulation_at_28_volts() {
    let chip = typical("vin 28V");
    assert_eq!(chip.state(), "thermal-limit");
    same(chip.read().tj.0, 140.0);
    same(chip.ibat(), (140.0 - 25.0) / 180.0 / (28.0 - 3.7));
    chip.settle("ambient 139C");
    assert_eq!(
        chip.levels(),
        "low",
        "a small current is no end of charge here"
    );
    assert!(chip.set("vin", "28.1V").is_err());
}

#[test]
fn thermal_shutdown() {
    let chip = typical("vin 5V");
    chip.trips("ambient", (160.0, "C"), 0.1, is("thermal-shutdown"));
    assert_eq!(chip.levels(), "hiz");
    chip.trips("ambient", (140.0, "C"), -0.1, is_not("thermal-shutdown"));
}

#[test]
fn over_discharge() {
    for (corner, n) in CORNERS {
        let (chip, falling) = (at(corner, "load 10mA"), [2.4, 2.5, 2.6][n]);
        chip.trips("vbat", (falling, "V"), -0.001, |b| b.read().vsys.0 == 0.0);
        chip.trips("vbat", (falling + 0.7, "V"), 0.001, |b| {
            b.read().isys.0 == 0.01
        });
        chip.apply("vbat 2V").becomes("over-discharge", ms(75));
    }
}

#[test]
fn a_drained_cell_is_cut_off_and_comes_back_on_charge() {
    let chip = typical("battery 40mAh 10%, load 20mA");
    near(chip.voltage_at_exit(), 2.5, 0.002);
    chip.wait(mins(600));
    assert_eq!((chip.state(), chip.read().isys.0), ("over-discharge", 0.0));
    chip.settle("vin 5V");
    assert_eq!((chip.state(), chip.read().vsys.0), ("trickle", 0.0));
    chip.wait(mins(10));
    same(chip.read().isys.0, 0.02);
}

#[test]
fn over_current_and_its_retry() {
    for (rlimit, milliamps) in [("5M", 100.0), ("10M", 50.0), ("2.5M", 200.0)] {
        let chip = typical(&format!("rlimit {rlimit}"));
        chip.trips("load", (milliamps, "mA"), 0.1, is("over-current"));
    }
    let chip = typical("");
    chip.apply("load 150mA").becomes("over-current", ms(150));
    assert_eq!(chip.read().vsys.0, 0.0);
    chip.becomes("off", ms(8000));
    chip.becomes("over-current", ms(150));
    chip.apply("load 50mA").becomes("off", ms(8000));
    same(chip.settle("").read().isys.0, 0.05);
}

#[test]
fn short_circuit() {
    for (corner, n) in CORNERS {
        let threshold = [240, 300, 360][n];
        for (load, time) in [(threshold - 1, ms(150)), (threshold + 1, us(50))] {
            let chip = at(corner, "");
            chip.apply(&format!("load {load}mA"))
                .becomes("over-current", time);
        }
    }
    let chip = typical("");
    same(chip.apply("load short").read().isys.0, 3.7 / 1.0);
    chip.becomes("over-current", us(50));
    chip.becomes("off", ms(8000));
}

#[test]
fn a_month_of_retries_takes_the_charge_that_their_duty_says() {
    let chip = typical("battery 5Ah 90%");
    chip.apply("load 200mA").wait(mins(30 * 24 * 60));
    let amp_hours = 720.0 * (0.2 * 0.15 / 8.15 + 0.75e-6);
    near(
        chip.read().soc.unwrap().0,
        90.0 - amp_hours / 5.0 * 100.0,
        1e-3,
    );
    assert!(chip.events().len() < 100, "{:#?}", chip.events());
}

#[test]
fn resistors_outside_their_range_are_refused() {
    let chip = typical("vin 5V");
    let error = chip.set_resistor("rprog", Ohms(300.0)).unwrap_err();
    assert_eq!(
        error.to_string(),
        "rprog of 300ohm is outside the range of the ws4538q: 333ohm to 20kohm, or open"
    );
    assert!(chip.set("rprog", "21k").is_err() && chip.set("rlimit", "5k").is_err());
    assert!(chip.set("ntc", "50%").is_err());
    same(chip.ibat(), 0.1);
}
