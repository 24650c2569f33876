//! `regtwin replay`.

#[path = "../../../silicon/replay/tests/replay/wave.rs"]
mod wave;

use std::fmt::Write;

use crate::common::Scratch;
use regtwin_map::{FieldId, Map};
use regtwin_model::{Device, Model};
use serde_json::json;
use wave::Wave;

fn with_capture(traffic: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("bus.vcd", Wave::of(traffic).vcd());
    scratch
}

#[test]
fn lists_transactions_as_text_and_json() {
    let scratch = with_capture("S D0 00 S D1 30 35- P S 42- P S D0 07");
    let ran = scratch.run(&["replay", "bus.vcd"]).exits(0);
    ran.says("0.000004  S 0x68 write 00  Sr 0x68 read 30 35 NACK  P\n")
        .says("2 frames, 4 data bytes; 1 more frame cut short");
    let json = scratch
        .run(&["replay", "bus.vcd", "--json"])
        .exits(0)
        .json();
    assert_eq!(
        (&json["frames"], &json["data_bytes"]),
        (&json!(2), &json!(4))
    );
    assert_eq!(
        json["transactions"][0]["transfers"][1],
        json!({"address": 0x68, "read": true, "ack": true, "data": [0x30, 0x35], "acks": [true, false]})
    );
    let json = scratch
        .run(&["replay", "bus.vcd", "--json", "--summary"])
        .json();
    assert_eq!(
        (&json["frames"], &json["transactions"]),
        (&json!(2), &json!([]))
    );
}

#[test]
fn a_mismatch_exits_1_and_fails_the_saved_scenario() {
    let scratch = with_capture("S 80 00 19 9F P S 81 11 9F- P");
    let args = [
        "replay",
        "bus.vcd",
        "--map",
        "ina219",
        "--json",
        "--summary",
        "--save",
        "bus.i2c",
    ];
    let json = scratch.run(&args).exits(1).json();
    assert_eq!(
        (&json["mismatches"], &json["passed"]),
        (&json!(1), &json!(false))
    );
    let register = &json["transactions"][0]["transfers"][0]["registers"][0];
    assert_eq!(register["differs"], 0x0800);
    assert_eq!(
        register["fields"][2],
        json!({"name": "PG", "code": 2, "value": "160 mV"})
    );
    scratch.run(&["run", "bus.i2c", "--map", "ina219"]).exits(1);
}

#[test]
fn no_traffic_for_the_device_is_no_pass() {
    let scratch = with_capture("S 82 05 10 00 S 83 10 00- P");
    let args = ["replay", "bus.vcd", "--map", "ina219", "--save", "bus.i2c"];
    scratch
        .run(&args)
        .exits(2)
        .says("went to 0x41")
        .says("--address");
    assert!(!scratch.path("bus.i2c").exists());
    scratch
        .run(&[&args[..], &["--address", "0x41"]].concat())
        .exits(0);
    scratch.run(&["run", "bus.i2c", "--map", "ina219"]).exits(0);
    scratch
        .run(&[&args[..], &["--address", "0x82"]].concat())
        .exits(2)
        .says("it is 0x41");
}

#[test]
fn a_chip_adds_its_behaviour_and_takes_an_address() {
    let scratch = with_capture("S D2 00 S D3 10- P +3000 S D2 00 S D3 10- P");
    let replay = |flag, chip| scratch.run(&["replay", "bus.vcd", flag, chip]);
    replay("--map", "ds1307@0x69").exits(0);
    replay("--chip", "ds1307@0x69")
        .exits(1)
        .says("SECONDS, is 0x10 on silicon");
    replay("--chip", "ws4538q").exits(2).says("no I2C bus");
    scratch.write("bench.logicdata", [0x7F, 0, 0xFF]);
    scratch
        .run(&["replay", "bench.logicdata"])
        .exits(2)
        .says("Logic 1 session");
}

#[test]
fn unusable_input_exits_2_and_prints_no_result() {
    let scratch = with_capture("S 80 P");
    scratch
        .run(&["replay", "absent.sr"])
        .exits(2)
        .says("cannot read absent.sr");
    let ran = scratch
        .run(&["replay", "bus.vcd", "--scl", "clock", "--json"])
        .exits(2);
    assert_eq!(
        ran.says("bus.vcd: --scl: no channel is named `clock`")
            .stdout,
        ""
    );
    scratch
        .run(&[
            "replay",
            "bus.vcd",
            "--map",
            "ina219",
            "--save",
            "./bus.vcd",
        ])
        .exits(2)
        .says("overwrite");
}

#[test]
fn a_saved_scenario_sets_up_what_was_learned() {
    let scratch = with_capture("S 0E 04 S 0F 63- P +20 S 0E 09 S 0F 21- P S 0E 0D- P");
    scratch
        .run(&["replay", "bus.vcd", "--map", "gd30ws8663", "-o", "bus.i2c"])
        .exits(0);
    let saved = scratch.read("bus.i2c");
    let steps: Vec<_> = saved
        .lines()
        .filter(|line| !line.starts_with('#'))
        .collect();
    let expected = [
        "write REG04H 0x63  # not in the capture",
        "read REG04H == 0x63",
        "wait 20ms",
        "drive VBUS_FAULT 1",
        "drive VBUS_FAULT 0",
        "drive NTC_STATE 1",
        "read REG09H == 0x21",
        "write 0x0D nack",
    ];
    assert_eq!(steps, expected);
    scratch
        .run(&["run", "bus.i2c", "--map", "gd30ws8663"])
        .exits(0);
}

#[test]
fn a_scenario_of_nothing_but_unplaced_reads_still_runs() {
    let scratch = with_capture("S 81 00 00- P");
    scratch
        .run(&["replay", "bus.vcd", "--map", "ina219", "-o", "bus.i2c"])
        .exits(0)
        .says("the pointer is unknown");
    scratch.run(&["run", "bus.i2c", "--map", "ina219"]).exits(0);
}

/// A model that stands in for silicon, with inputs and resets that a capture does not show.
struct Silicon<'a> {
    map: &'a Map,
    model: Model,
    random: fastrand::Rng,
    script: String,
}

impl Silicon<'_> {
    /// Lets time pass, and hardware act on everything but the bus address.
    fn meanwhile(&mut self) {
        let millis = [0, 0, 1, 5, 20, 90][self.random.usize(..6)];
        write!(self.script, "+{millis} ").unwrap();
        self.model.advance(millis * 1_000_000);
        for (id, field) in self.map.fields() {
            let is_strap = self.map.address_field.is_some_and(|part| part.field == id);
            if !is_strap && self.random.u8(..4) == 0 {
                let element = self.random.u32(..self.map.registers[id.register].count);
                self.model.drive(
                    FieldId { element, ..id },
                    self.random.u64(..) & field.max_code(),
                );
            }
        }
        for (index, domain) in self.map.domains.iter().enumerate() {
            if domain.hardware && self.random.u8(..20) == 0 {
                self.model.reset_domain(index);
            }
        }
    }

    /// Adds a byte, which takes 18 µs in a wave of two samples a bit.
    fn byte(&mut self, value: u8, ack: bool) -> bool {
        write!(self.script, "{value:02X}{} ", if ack { "" } else { "-" }).unwrap();
        self.model.advance(18_000);
        ack
    }

    fn start(&mut self, read: bool) {
        self.script += "S ";
        let address = self.model.address();
        let ack = self.model.start(address, read);
        self.byte(address << 1 | u8::from(read), ack);
    }

    fn transaction(&mut self) {
        self.meanwhile();
        let kind = self.random.u8(..5);
        if kind > 0 {
            let register = &self.map.registers[self.random.usize(..self.map.registers.len())];
            let pointer = register.address_of(self.random.u32(..register.count.min(3)));
            let mut bytes =
                pointer.to_be_bytes()[usize::from(self.map.pointer_bits == 8)..].to_vec();
            let count = if kind > 2 { self.random.usize(1..6) } else { 0 };
            bytes.extend((0..count).map(|_| self.random.u8(..)));
            self.start(false);
            for byte in bytes {
                let ack = self.model.write(byte);
                if !self.byte(byte, ack) {
                    break;
                }
            }
        }
        if kind <= 2 {
            self.start(true);
            for left in (0..self.random.usize(1..9)).rev() {
                let byte = self.model.read();
                self.byte(byte, left > 0);
            }
        }
        self.model.stop();
        self.script += "P ";
    }
}

#[test]
fn a_true_map_replays_cleanly_from_any_state_and_its_scenario_passes() {
    let maps = std::env::var("REGTWIN_REPLAY_MAPS").map_or(60, |count| count.parse().unwrap());
    let scratch = Scratch::new();
    let mut compared = 0;
    for seed in 0..maps {
        let yaml = regtwin_tests::random_map::random_map(seed);
        let map = regtwin_map::parse("map", yaml.as_bytes()).unwrap().map;
        let mut silicon = Silicon {
            map: &map,
            model: Model::new(map.clone()),
            random: fastrand::Rng::with_seed(seed),
            script: String::new(),
        };
        (0..20).for_each(|_| silicon.transaction());
        silicon.script.clear();
        let address = silicon.model.address().to_string();
        (0..100).for_each(|_| silicon.transaction());

        println!("seed {seed}");
        scratch
            .write("map.yaml", yaml)
            .write("bus.csv", Wave::timed(&silicon.script, 0, 1).csv());
        let args = [
            "replay",
            "bus.csv",
            "--map",
            "map.yaml",
            "--address",
            &address,
            "-o",
            "bus.i2c",
            "--json",
            "--summary",
        ];
        let json = scratch.run(&args).exits(0).json();
        compared += json["bits_compared"].as_u64().unwrap();
        scratch
            .run(&["run", "bus.i2c", "--map", "map.yaml"])
            .exits(0);
    }
    assert!(compared > 500 * maps, "only {compared} bits were compared");
}
