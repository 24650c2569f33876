//! `regtwin run --chip`.

use crate::common::{Ran, Scratch, root};

fn run(chip: &str, scenario: &str, options: &[&str]) -> (Scratch, Ran) {
    let scratch = Scratch::new();
    scratch.write("test.i2c", scenario);
    let ran = scratch.run(&[&["run", "test.i2c", "--chip", chip], options].concat());
    (scratch, ran)
}

fn ran(chip: &str, scenario: &str) -> Ran {
    run(chip, scenario, &[]).1
}

const FILES: [&str; 4] = ["--plot", "out.svg", "--csv", "out.csv"];

#[test]
fn every_chip_charges_a_cell_and_plots_it() {
    for (chip, start, volts) in [
        // Enables the charger, and stops the watchdog.
        (
            "gd30ws8663",
            "write 0x01 0xA4\nwrite 0x05 0x1A\nset vin",
            4.2,
        ),
        ("ws4538q", "set vin", 4.2),
        ("ws4538qb", "set vin", 4.35),
        ("WS4508S", "set vin", 4.2),
        ("lm3658", "set chg_in", 4.2),
        ("lm3658-a", "set usbpwr", 4.2),
        ("lm3658-b", "set chg_in", 4.2),
        ("jw3903", "set vin", 8.4),
    ] {
        let scenario = format!(
            "set battery 300mAh 20%\n{start} 5V\nwait 4h\n\
             expect state == done\nexpect vbat == {volts}V +- 1%\n"
        );
        let (scratch, ran) = run(chip, &scenario, &FILES);
        ran.exits(0).says("ok: ");
        let svg = scratch.read("out.svg");
        assert!(svg.starts_with("<svg") && !svg.contains("NaN"), "{chip}");
        for text in [
            ">Voltage (V)<",
            ">ibat<",
            ">cv<",
            ">done<",
            "battery 300mAh 20%",
        ] {
            assert!(svg.contains(text), "{chip}: {text}");
        }

        // The charge under the current's column is what the cell gained.
        let csv = scratch.read("out.csv");
        assert!(csv.starts_with("time_s,vin_v,iin_a,vbat_v,ibat_a,vsys_v,isys_a,soc_percent,"));
        let numbers = |row: &str| row.split(',').map(|n| n.parse().unwrap_or(0.0)).collect();
        let rows: Vec<Vec<f64>> = csv.lines().skip(1).map(numbers).collect();
        let slice = |pair: &[Vec<f64>]| (pair[1][0] - pair[0][0]) * (pair[0][4] + pair[1][4]) / 2.0;
        let gained = rows.windows(2).map(slice).sum::<f64>() / (0.3 * 36.0);
        let last = &rows[rows.len() - 1];
        assert!((20.0 + gained - last[7]).abs() < 0.05, "{chip}: {gained}");
        assert_eq!(last[0], 14400.0);
    }
}

#[test]
fn the_csv_totals_hold_the_retries_that_its_samples_miss() {
    // 200 mA for the 150 ms that over-current takes to trip, every 8.15 s: 1,000 times.
    let scenario = "set load 200mA\nwait 8149s\n";
    let (scratch, ran) = run("ws4538q", scenario, &FILES);
    ran.exits(0);
    let csv = scratch.read("out.csv");
    let last_column = |row: Option<&str>| row.unwrap().rsplit(',').next().unwrap().to_owned();
    assert_eq!(last_column(csv.lines().next()), "qsys_ah");
    assert_eq!(last_column(csv.lines().last()), "0.008333333333");
}

#[test]
fn the_examples_hold_and_the_manual_shows_the_real_plot() {
    for name in [
        "ws4538q-protector",
        "lm3658-sources",
        "jw3903-weak-adapter",
        "ws4508s-charge",
    ] {
        let (scratch, chip) = (Scratch::new(), name.split('-').next().unwrap());
        let path = root().join(format!("examples/{name}.i2c"));
        let args = [
            "run",
            path.to_str().unwrap(),
            "--chip",
            chip,
            "--plot",
            "out.svg",
        ];
        scratch.run(&args).exits(0);
        if chip == "ws4508s" {
            let shown = std::fs::read_to_string(root().join(format!("docs/img/{name}.svg")));
            assert!(
                shown.unwrap() == scratch.read("out.svg"),
                "plot {name} again"
            );
        }
    }
}

/// A file `CHIP-TOPIC.i2c` holds on that chip and on each version of it that is listed here.
#[test]
fn the_datasheet_scenarios_hold() {
    let files = std::fs::read_dir(root().join("tests/scenarios/chips")).unwrap();
    let paths: Vec<_> = files.map(|file| file.unwrap().path()).collect();
    assert!(!paths.is_empty());
    for path in paths {
        let name = path.file_name().unwrap().to_str().unwrap();
        let chips = match name.rsplit_once('-').unwrap().0 {
            "ws4538q" => vec!["ws4538q", "ws4538qb"],
            "lm3658" => vec!["lm3658", "lm3658-a", "lm3658-b"],
            chip => vec![chip],
        };
        for chip in chips {
            let args = ["run", path.to_str().unwrap(), "--chip", chip];
            Scratch::new().run(&args).exits(0).says("ok: ");
        }
    }
}

#[test]
fn a_failed_expect_shows_its_line_and_both_values() {
    let scenario = "set vin 5V\nwait 90s\nexpect ibat == 128mA +- 2%  # too low\n\
                    expect chgb == hiz\nexpect soc == 5%\nexpect stdbyb == high\n";
    let (scratch, ran) = run("ws4508s", scenario, &FILES);
    assert_eq!(
        ran.exits(1).stdout,
        "test.i2c:3: expect ibat == 128mA +- 2%\n  \
         ibat is 500mA, expected 128mA (125.44mA to 130.56mA)\n  at 1min 30s\n\
         test.i2c:4: expect chgb == hiz\n  chgb is low, expected hiz\n  at 1min 30s\n\
         test.i2c:5: expect soc == 5%\n  \
         soc needs a cell, such as `set battery 200mAh 20%`\n  at 1min 30s\n\
         FAILED: 3 of 6 steps on the ws4508s; state cc after 1min 30s\n"
    );
    assert!(scratch.path("out.svg").exists() && scratch.path("out.csv").exists());
}

#[test]
fn tolerances_end_where_they_say() {
    for (expectation, code) in [
        ("ibat == 500mA", 0),
        ("ibat == 500.1mA", 1),
        ("ibat == 490 mA +- 10 mA", 0),
        ("ibat == 490mA +- 9.9mA", 1),
        ("ibat == 400mA +- 25%", 0),
        ("ibat == 400mA +- 24.9%", 1),
        ("SOC == 12% +- 2%", 0),
        ("soc == 12.1% +- 2%", 1),
        ("CE == HIGH", 0),
        ("ce != low", 0),
        ("state != cc", 1),
        ("state < cv", 2),
        ("ibat < 500mA", 1),
        ("ibat <= 500mA", 0),
        ("ibat > 499.9mA", 0),
        ("ibat >= 500.1mA", 1),
        ("ibat != 490mA +- 10mA", 1),
    ] {
        let scenario = format!("set battery 1Ah 10%\nset vin 5V\nwait 1ms\nexpect {expectation}");
        ran("ws4508s", &scenario).exits(code);
    }
}

/// 500 mA moves 10% of 1 Ah in 720 s.
#[test]
fn wait_until_stops_at_a_level_or_a_state() {
    let start = "set battery 1Ah 20%\nset vin 5V\nwait until";
    let time = |rest: &str, code| {
        let ran = run("ws4508s", &format!("{start} {rest}"), &["--json"]).1;
        ran.exits(code).json()["time_s"].as_f64().unwrap()
    };
    assert!((719.9..720.4).contains(&time("soc >= 30% within 1h", 0)));
    assert_eq!(time("state == done within 1h", 1), 3600.0);
    let done = time("state == done within 6h", 0);
    let around = format!(
        "state == cc within 1s\nwait {:.3}s\nexpect state == cv\nwait 20ms\nexpect state == done",
        done - 0.01
    );
    time(&around, 0);
}

#[test]
fn a_curve_is_found_beside_the_scenario_and_never_overwritten() {
    let (scratch, curve) = (Scratch::new(), "soc,volts\n0,3.0\n100,4.0\n");
    std::fs::create_dir(scratch.path("in")).unwrap();
    scratch.write("in/cell.csv", curve);
    scratch.write(
        "in/a.i2c",
        "set battery 1Ah 50% curve cell.csv\nexpect vbat == 3.5V +- 1mV",
    );
    let run = |csv| scratch.run(&["run", "in/a.i2c", "--chip", "ws4508s", "--csv", csv]);
    run("out.csv").exits(0);
    run("in/cell.csv").exits(2).says("the scenario reads");
    assert_eq!(scratch.read("in/cell.csv"), curve);
}

#[test]
fn json_and_corners() {
    let scenario = "set vin 5V\nwait 1s\nexpect ibat == 100mA +- 5%\n";
    let report = run("ws4538q", scenario, &["--json", "--corner", "min"])
        .1
        .exits(1)
        .json();
    assert_eq!(
        (&report["passed"], &report["corner"]),
        (&false.into(), &"min".into())
    );
    assert_eq!(report["failures"][0]["line"], 3);
    assert!((report["end"]["ibat"].as_f64().unwrap() - 0.09).abs() < 1e-9);
    assert_eq!(
        (&report["end"]["chgb"], &report["events"][1]["text"]),
        (&"low".into(), &"cc".into())
    );
    assert_eq!(
        run("ws4538q", scenario, &["--json"]).1.exits(0).json()["passed"],
        true
    );
}

#[test]
fn unusable_steps_are_all_reported_before_any_runs() {
    let scenario = "set rprog 100\nset vim 5V\nexpect ibat == 5V\nexpect chgb == on\n\
                    write 0x02 0x4F\ndrive PG_STAT 1\nexpect state == cc +- 1%\nexpect volts == 1V\n";
    let (scratch, ran) = run("ws4508s", scenario, &FILES);
    let ran = ran
        .exits(2)
        .says("test.i2c:1:11")
        .says("rprog of 100ohm is outside the range of the ws4508s: 1kohm to 10kohm")
        .says("no setting `vim`")
        .says("expected a current such as 50mA, found `5V`")
        .says("use one of: low, hiz")
        .says("the ws4508s has no bus")
        .says("run with --map")
        .says("takes no tolerance")
        .says("no probe `volts`");
    assert!(ran.stdout.is_empty() && !scratch.path("out.svg").exists());
}

#[test]
fn unusable_arguments() {
    ran("tp4056", "wait 1s").exits(2).says("ws4508s");
    let options = ["--plot", "missing/out.svg"];
    run("ws4508s", "wait 1s", &options)
        .1
        .exits(2)
        .says("cannot write missing/out.svg");
    let scratch = Scratch::new();
    scratch
        .run(&["run", "none.i2c", "--chip", "jw3903"])
        .exits(2)
        .says("none.i2c");
}

#[test]
fn bus_steps_and_fields_reach_the_registers() {
    let scenario = "read REG02H == 0x0F\nread 0x0D nack\nset vin 5V\nwait 1s\nexpect PG_STAT == 1\n\
                    write 0x02 0x1F\nexpect ICC == 256mA\npower-cycle\nexpect ICC == 256mA\n";
    ran("gd30ws8663", scenario)
        .exits(1)
        .says("test.i2c:9: expect ICC == 256mA\n  ICC is 15 (128 mA), expected 31 (256 mA)")
        .says("FAILED: 1 of 9 steps");
    ran("gd30ws8663", "expect PG_STATE == 1")
        .exits(2)
        .says("PG_STAT`")
        .says("the bench has vin");
}

#[test]
fn plots_of_odd_runs_are_small_and_well_formed() {
    for scenario in [
        "set vin 5V",
        "set ntc gnd\nset battery none\nset vin 5V\nwait 720h",
        "set battery 2Ah 1%\nset vin 5V 200mA\nwait 10h\nset vbat 3V\nwait 1h",
    ] {
        let scratch = Scratch::new();
        scratch.write("a<b>&.i2c", scenario);
        scratch
            .run(&["run", "a<b>&.i2c", "--chip", "ws4508s", "--plot", "out.svg"])
            .exits(0);
        let svg = scratch.read("out.svg");
        assert!(
            svg.contains("a&lt;b&gt;&amp;.i2c") && !svg.contains("NaN") && !svg.contains("inf")
        );
        assert!(svg.len() < 1_000_000, "{}", svg.len());
    }
}

#[test]
fn steps_mean_the_first_chip_of_the_command_line_until_an_address_is_given() {
    let scratch = Scratch::new();
    let text = "read 0 == 0x39 0x9F\naddress 0x17\nset vin 5V\nwait 1s\nexpect PG_STAT == 1
        address 0x30\nwrite 0 nack";
    scratch.write("a.i2c", text);
    let board = "run a.i2c --map ina219@0x41 --chip gd30ws8663@0x17";
    let run = |more| {
        scratch.run(&Vec::from_iter(
            format!("{board} {more}").split_whitespace(),
        ))
    };
    let report = run("--json").exits(0).json();
    assert_eq!(report["findings"][0], "no chip has the address 0x30");
    assert_eq!(report["chips"][1]["address"], 0x17);
    run("--strict").exits(1).says("--allow no-device:0x30");
    run("--strict --allow no-device").exits(0);
    run("--top slave").exits(2).says("one map alone");
}

#[test]
fn one_map_takes_faults_and_shows_its_warnings() {
    let scratch = Scratch::new();
    let map = std::fs::read_to_string(root().join("regmap/maps/gd30ws8663.yaml")).unwrap();
    scratch.write("mine@2.yaml", map);
    scratch.write("a.i2c", "inject nack\nprobe nack\nprobe");
    let run = |on| scratch.run(&["run", "a.i2c", "--map", "mine@2.yaml", "--on", on]);
    assert!(run("model").exits(0).stderr.contains("reserves address"));
    run("pins").exits(2).says("needs the virtual bus");
}
