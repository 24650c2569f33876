//! `regtwin verify` and `regtwin mutate`.

use crate::common::{Scratch, finish, root};

#[test]
fn the_main_job_passes_with_every_point_covered() {
    let scratch = Scratch::new();
    // With no random traffic, so that coverage owes nothing to luck.
    let args = [
        "verify",
        "--transactions",
        "0",
        "--json",
        "--junit",
        "a.xml",
    ];
    let report = scratch.run(&args).exits(0).json();
    let compared = [
        "byte-level model",
        "pin-level model",
        "generated RTL",
        "reference RTL",
    ];
    assert_eq!(report["compared"], serde_json::json!(compared));
    assert_eq!(report["coverage"]["covered"], report["coverage"]["total"]);
    assert_eq!(report["not_checked"], serde_json::json!([]));
    let suites = report["suites"].as_array().unwrap();
    let count =
        |name| suites.iter().find(|suite| suite["name"] == name).unwrap()["transactions"].as_u64();
    // A write and a read of each value in each register.
    assert!(count("values") >= Some(2 * 256 * 13));
    assert_eq!(
        scratch.read("a.xml").matches("<testcase ").count(),
        suites.len()
    );
    assert!(count("accessors") > Some(0));
    assert_eq!(count("c-accessors"), count("accessors"));
    assert!(
        scratch
            .read("a.xml")
            .contains("failures=\"0\" errors=\"0\"")
    );
}

/// The reference RTL is the only one that can contradict a wrong map.
#[test]
fn a_wrong_map_is_caught_saved_and_reproduced() {
    let scratch = Scratch::new();
    let map = std::fs::read_to_string(root().join("regmap/maps/gd30ws8663.yaml")).unwrap();
    let wrong = map.replace(
        "reset: 4.55V, reset_by: [REG_RST, WTD]",
        "reset: 4.55V, reset_by: [WTD]",
    );
    assert_ne!(map, wrong);
    scratch.write("my map.yaml", wrong);
    for file in ["gd30ws8663.v", "gd30ws8663_bus.v"] {
        scratch.write(
            file,
            std::fs::read(root().join("cosim/rtl").join(file)).unwrap(),
        );
    }
    let rtl = [
        "my map.yaml",
        "--rtl",
        "gd30ws8663.v",
        "gd30ws8663_bus.v",
        "--top",
        "gd30ws8663",
    ];
    let ran = scratch.run(&[&["verify", "--json", "--junit", "a.xml"], &rtl[..]].concat());
    let report = ran.exits(1).json();
    assert_eq!(report["failure"]["register"], "REG07H");
    assert_eq!(report["failure"]["field"], "VSYS_REG");
    assert_eq!(report["not_checked"], serde_json::json!([]));
    assert!(scratch.read("a.xml").contains("<failure message=\"REG07H"));
    let saved = |what: &str| report["saved"][what].as_str().unwrap();
    assert!(scratch.read(saved("waveform")).contains("model_sda"));
    scratch
        .run(&["replay", saved("waveform"), "--map", "my map.yaml"])
        .exits(0)
        .says("REG07H");
    assert!(scratch.read(saved("scenario")).lines().count() <= 6);

    let mut shell = std::process::Command::new("sh");
    let again = saved("command").replacen("regtwin", "\"$0\"", 1);
    shell
        .args(["-c", &again, env!("CARGO_BIN_EXE_regtwin")])
        .current_dir(scratch.path(""));
    finish(&mut shell).exits(1).says("VSYS_REG is 7 (4.55 V)");
    scratch
        .run(&["run", saved("scenario"), "--map", "my map.yaml"])
        .exits(0);

    scratch
        .run(&[&["mutate"], &rtl[..]].concat())
        .exits(1)
        .says("must pass first");
}

#[test]
fn mutate_exits_1_on_a_survivor() {
    let scratch = Scratch::new();
    let report = scratch
        .run(&["mutate", "tca6408a", "--quick", "--json"])
        .exits(0)
        .json();
    assert!(report["killed"].as_u64() > Some(50) && report["survived"] == 0);
    let weak = "fields,pointers,addresses,bursts,values,interruptions,races,timing,spikes,random";
    scratch
        .run(&["mutate", "tca6408a", "--skip", weak])
        .exits(1)
        .says("SURVIVED: a burst is single");
}

#[test]
fn unusable_input_exits_2() {
    let scratch = Scratch::new();
    scratch
        .run(&["verify", "nothing.yaml"])
        .exits(2)
        .says("there is no file or bundled map");
    scratch
        .run(&["verify", "--shard", "0/2"])
        .exits(2)
        .says("from 1 to N");
    scratch
        .run(&["verify", "--top", "slave"])
        .exits(2)
        .says("give its files with --rtl");
    scratch
        .run(&["verify", "ds1307", "--reference"])
        .exits(2)
        .says("no reference RTL for DS1307");
    scratch.write("bad.v", "module bad(input clk;");
    scratch
        .run(&["verify", "--rtl", "bad.v"])
        .exits(2)
        .says("bad.v:1");
}

#[test]
fn without_verilator_it_says_how_to_get_it() {
    let scratch = Scratch::new();
    let mut command = scratch.command(&["verify"]);
    command
        .env("PATH", scratch.path(""))
        .env_remove("VERILATOR_ROOT")
        .env_remove("VERILATOR");
    finish(&mut command).exits(2).says("install verilator");
}

#[test]
fn the_c_driver_of_a_users_map_is_walked_or_the_report_says_why_not() {
    let map = root().join("examples/thermometer.yaml");
    let verify = ["verify", map.to_str().unwrap(), "--quick"];
    let scratch = Scratch::new();
    let ran = scratch.run(&verify).exits(0);
    ran.says("c-accessors").says("assert_accessors");
    let ran = scratch.run(&[&verify[..], &["--skip", "resets"]].concat());
    ran.exits(0).says("the C driver on the model alone");
    let ran = finish(scratch.command(&verify).env("CC", scratch.path("missing")));
    let ran = ran
        .exits(0)
        .says("the C driver: the C compiler in CC does not work here");
    assert!(!ran.stdout.contains("c-accessors"));
}
