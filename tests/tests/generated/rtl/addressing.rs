//! The keys of docs/reference/addressing.md, against the literal bytes of tests/addressing.

use regtwin_codegen::verilog::{emit, ports};
use regtwin_cosim::{Player, Rtl};
use regtwin_tests::tools::root;

use super::source::all_tools_take;
use super::{addressing_map, map};

/// The names of all maps there.
fn names() -> Vec<String> {
    let files = root().join("tests/addressing").read_dir().unwrap();
    let files = files.map(|file| file.unwrap().file_name().into_string().unwrap());
    let names =
        Vec::from_iter(files.filter_map(|file| Some(file.strip_suffix(".yaml")?.to_owned())));
    assert!(names.len() >= 9, "{names:?}");
    names
}

#[test]
fn each_scenario_passes_on_the_pins_and_on_rtl() {
    for name in names() {
        let map = addressing_map(&name);
        let scenario = root().join(format!("tests/addressing/{name}.i2c"));
        for player in [Player::pins(&map), Player::rtl(&map, Rtl::generated(&map))] {
            player.run_file(&scenario, None).unwrap().assert_passed();
        }
    }
}

#[test]
fn a_map_of_many_registers_reaches_each() {
    let addresses = Vec::from_iter((0..70u16).map(|n| n * 0x3A7));
    let mut yaml = "format: 1\n\
                    device: {name: many, address: 0x20, pointer: 16, burst: hold, undefined: nack}\n\
                    registers:\n"
        .to_owned();
    let (mut writes, mut reads) = (String::new(), String::new());
    for (n, address) in addresses.iter().enumerate() {
        yaml += &format!("  R{n}: {{address: {address}, access: rw, reset: 0xFF}}\n");
        writes += &format!("write {address} {n}\n");
        reads += &format!("read {address} == {n}\nread {} nack\n", address + 0x10);
    }
    let map = regtwin_map::parse("many.yaml", yaml.as_bytes())
        .unwrap()
        .map;
    all_tools_take(&emit(&map));
    let player = Player::rtl(&map, Rtl::generated(&map));
    player.run(&(writes + &reads)).unwrap().assert_passed();
}

#[test]
fn expect_tells_apart_the_cells_at_one_address() {
    let yaml = "format: 1
device: {name: shared, address: 0x2C, burst: increment, undefined: nack}
registers:
  CTRL: {address: 0, fields: {PAGE: {bits: 0, access: rw, reset: 0}}}
  RAW: {address: 1, count: 2, stride: 0, access: ro}
  A: {address: 2, when: {PAGE: 0}, access: ro}
  B: {address: 2, when: {PAGE: 1}, access: ro}
  ROW: {address: 4, count: 2, access: ro, aliases: [8]}";
    let map = regtwin_map::parse("shared.yaml", yaml.as_bytes());
    let map = map.unwrap().map;
    for player in [Player::model(&map), Player::rtl(&map, Rtl::generated(&map))] {
        for (one, select, other) in [
            ("RAW[0]", "", "RAW[1]"),
            ("ROW[0]", "", "ROW[1]"),
            ("A", "write CTRL 1", "B"),
        ] {
            let first = format!("drive {one} 0x11\ndrive {other} 0x22\nexpect {one} == 0x11");
            let wrong = player.run(&format!("{first}\nexpect {other} == 0x11"));
            let lines = Vec::from_iter(wrong.unwrap().failures.iter().map(|step| step.line));
            assert_eq!(lines, [4], "{other}");
            let right = player.run(&format!("{first}\n{select}\nexpect {other} == 0x22"));
            right.unwrap().assert_passed();
        }
    }
}

#[test]
fn each_map_is_clean() {
    for name in names() {
        all_tools_take(&emit(&addressing_map(&name)));
    }
}

#[test]
fn a_fifo_has_the_ports_of_its_hardware_side() {
    let map = map("queues");
    let names = Vec::from_iter(ports(&map).into_iter().map(|port| port.name));
    assert_eq!(
        names.join(" "),
        "flush samples sent samples_push sent_valid sent_pop"
    );
    all_tools_take(&emit(&map));
}
