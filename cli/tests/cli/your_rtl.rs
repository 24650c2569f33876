//! `verify` and `run` on RTL that a user brings.

use std::fs;

use crate::common::{Ran, Scratch, finish, root};

const FILES: [&str; 6] = [
    "fan.yaml",
    "fan.f",
    "fan.i2c",
    "fan_ctrl.sv",
    "i2c_target.sv",
    "include/fan_regs.svh",
];

/// A copy of the example, with one piece of its text replaced.
fn example(from: &str, to: &str) -> Scratch {
    let scratch = Scratch::new();
    fs::create_dir(scratch.path("include")).unwrap();
    let texts =
        FILES.map(|name| fs::read_to_string(root().join("examples/rtl").join(name)).unwrap());
    assert!(texts.iter().any(|text| text.contains(from)), "{from}");
    for (name, text) in FILES.iter().zip(texts) {
        scratch.write(name, text.replace(from, to));
    }
    scratch
}

fn unchanged() -> Scratch {
    example("", "")
}

fn regtwin(scratch: &Scratch, line: &str) -> Ran {
    let mut command = scratch.command(&line.split_whitespace().collect::<Vec<_>>());
    finish(command.env(
        "REGTWIN_CACHE",
        concat!(env!("CARGO_TARGET_TMPDIR"), "/rtl-cache"),
    ))
}

fn verify(scratch: &Scratch, options: &str) -> Ran {
    regtwin(
        scratch,
        &format!("verify fan.yaml --quick --clock 12MHz {options}"),
    )
}

fn run(scratch: &Scratch, options: &str) -> Ran {
    let usual = "run fan.i2c --map fan.yaml --on rtl --clock 12MHz --port spinning=tach_ok";
    regtwin(scratch, &format!("{usual} {options}"))
}

#[test]
fn the_example_passes_alike_with_and_without_skipping() {
    let options = "-f fan.f --port spinning=tach_ok";
    let skipping = verify(&unchanged(), options).exits(0).says("rst=reset");
    assert!(!skipping.stdout.contains("SPINNING"), "{}", skipping.stdout);
    let table = |ran: &Ran| {
        let rows = ran
            .stdout
            .lines()
            .take_while(|line| !line.starts_with("not checked"));
        rows.map(str::to_owned).collect::<Vec<_>>()
    };
    let plodding = verify(&unchanged(), &format!("{options} --no-skip")).exits(0);
    assert_eq!(table(&skipping), table(&plodding));
    run(&unchanged(), "-f fan.f").exits(0);
}

#[test]
fn a_port_that_is_not_matched_is_listed_as_not_checked() {
    verify(&unchanged(), "-f fan.f --tie tach_ok=1")
        .exits(0)
        .says("not checked: the bits of SPINNING")
        .says("`tach_ok` is not in the map and is held at 1");
}

#[test]
fn files_includes_defines_and_parameters_reach_the_rtl() {
    let files = "--rtl i2c_target.sv fan_ctrl.sv --top fan_ctrl";
    verify(&unchanged(), files)
        .exits(2)
        .says("fan_ctrl.sv:4")
        .says("with -I");
    let options = format!("{files} -I include -DFAN_DUTY_RESET=65 -G ADDRESS=0x2D");
    let moved = example("address: 0x2C", "address: 0x2D");
    verify(&moved, &options).exits(1).says("DUTY");
}

#[test]
fn a_register_that_misses_its_reset_is_caught() {
    verify(
        &example("      duty_o <= `FAN_DUTY_RESET;\n", ""),
        "-f fan.f",
    )
    .exits(1)
    .says("DUTY");
}

#[test]
fn a_stuck_clock_ends_in_a_diagnosis() {
    let stuck = example("if (hold_scl) stretch <= stretch - 1;", "");
    verify(&stuck, "-f fan.f").exits(1).says("held SCL low for");
}

#[test]
fn finish_ends_in_a_diagnosis_and_display_leaves_json_whole() {
    let chatty = "spin_up_o <= 1'b0; if (write) begin $display(\"bye\"); $finish; end";
    let ran = verify(&example("spin_up_o <= 1'b0;", chatty), "-f fan.f --json");
    let ran = ran
        .exits(1)
        .says("fan_ctrl.sv:46: the RTL called $finish")
        .says("bye");
    assert_eq!(ran.json()["passed"], false);
}

#[test]
fn unusable_rtl_and_options_exit_2() {
    let broken = example("endcase", "");
    verify(&broken, "-f fan.f")
        .exits(2)
        .says("fan_ctrl.sv:")
        .says("syntax error");
    verify(&example("clk_12m", "ck"), "-f fan.f")
        .exits(2)
        .says("--port clk=NAME")
        .says("inputs: ck, reset");
    for (options, cause) in [
        ("--rtl gone.v", "cannot read gone.v"),
        ("-f fan.f --port clk", "joined by `=`"),
        ("-f fan.f --port tick=ms", "no port `ms`"),
        ("-f fan.f --tie tach_ok=high", "expected a number"),
        ("-f fan.f -G SPEED=1", "SPEED"),
    ] {
        verify(&unchanged(), options).exits(2).says(cause);
    }
    regtwin(&unchanged(), "verify fan.yaml --clock 12")
        .exits(2)
        .says("such as 12MHz");
}

#[test]
fn without_verilator_it_says_how_to_get_it() {
    let scratch = unchanged();
    let mut command = scratch.command(&["verify", "fan.yaml", "-f", "fan.f"]);
    let ran = finish(command.env("PATH", "").env_remove("VERILATOR_ROOT"));
    ran.exits(2).says("apt install verilator");
}

#[test]
fn one_run_lists_every_fault_with_its_files_and_the_waivers() {
    let scratch = example("read_data = 8'hA5", "read_data = 8'hA4");
    let map = scratch.read("fan.yaml");
    scratch.write(
        "fan.yaml",
        map.replace("0x2C", "0x2C\n  pointer_rest: {stop: zero}"),
    );
    scratch.write("known.txt", "spikes: the pads filter them\n");
    let options = "-f fan.f --keep-going --waivers known.txt --html r.html --junit j.xml --json";
    let report = verify(&scratch, options).exits(1).json();
    assert_eq!(
        report["failures"].as_array().unwrap().len(),
        2,
        "{report:#}"
    );
    for saved in report["all_saved"].as_array().unwrap() {
        assert!(
            scratch
                .read(saved["waveform"].as_str().unwrap())
                .contains("model_sda")
        );
    }
    for text in [scratch.read("r.html"), scratch.read("j.xml")] {
        assert!(text.contains("the pads filter them") && text.contains("pointer_rest"));
        assert!(!text.to_lowercase().contains("gd30"));
    }

    verify(&scratch, "-f fan.f --waivers known.txt --html known.txt").exits(2);
    verify(&scratch, "-f fan.f --waive bus-lock --html r.html").exits(2);
    assert!(scratch.read("r.html").contains("No verdict"));
}

#[test]
fn vhdl_gets_one_line() {
    let scratch = unchanged();
    scratch.write("fan.vhd", "entity fan is end;");
    let ran = verify(&scratch, "--rtl fan.vhd")
        .exits(2)
        .says("it is VHDL");
    assert_eq!(ran.stderr.lines().count(), 1);
}

#[test]
fn mutants_of_the_source_survive_only_where_nothing_looks() {
    let line = "mutate fan.yaml -f fan.f --clock 12MHz --port spinning=tach_ok --quick --source";
    let ran = regtwin(&unchanged(), &format!("{line} --only power-on,fields")).exits(1);
    // These two suites send no undefined pointer.
    let ran = ran.says("fan_ctrl.sv:37: `8'hFF` becomes `8'hFE`");
    let registers = ran
        .stdout
        .lines()
        .filter(|line| line.contains("fan_ctrl.sv"));
    assert!(registers.count() < 4, "{}", ran.stdout);
}
