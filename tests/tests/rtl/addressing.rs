//! The keys of docs/addressing.md, against the literal bytes of tests/addressing.

use regtwin_codegen::verilog::{emit, ports};
use regtwin_cosim::{Player, Rtl};
use regtwin_tests::tools::root;

use crate::source::all_tools_take;
use crate::{addressing_map, map};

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
