//! Ports, pins and the state before reset.

use regtwin_verilator::{PortDirection, RESET_CLOCKS};

use crate::{assert_says, fixture, get, id, set, start};

#[test]
fn ports_keep_their_names_directions_and_widths() {
    let library = fixture("ports.sv").build().unwrap();
    assert_eq!(library.top(), "ports");
    assert!(library.has_tick() && library.can_stretch());
    let shape = |name| library.port(name).map(|port| (port.direction, port.width));
    assert_eq!(shape("WIDE_IN"), Some((PortDirection::Input, 100)));
    assert_eq!(shape("speed"), Some((PortDirection::Input, 2)));
    assert_eq!(shape("speed.copy"), Some((PortDirection::Output, 2)));
    assert_eq!(shape("delete"), Some((PortDirection::Output, 16)));
    assert_eq!(shape("never__reset"), Some((PortDirection::Output, 32)));
    assert_eq!(shape("fire"), Some((PortDirection::Input, 10)));
    assert_eq!(shape("clk"), None);
    assert_says(
        &library.notes().join("\n"),
        &["`table_in` is left open", "delays are ignored"],
    );
}

#[test]
fn wide_ports_are_reached_by_bit_range() {
    let mut rtl = start(&fixture("ports.sv"));
    let (input, output) = (id(&rtl, "wide_in"), id(&rtl, "wide_out"));
    rtl.set_bits(input, 29, 64, 0x0123_4567_89AB_CDEF);
    rtl.set_bits(input, 96, 4, 0xF5);
    rtl.idle(1);
    assert_eq!(rtl.get_bits(output, 29, 64), 0xFEDC_BA98_7654_3210);
    assert_eq!(rtl.get_bits(output, 0, 29), 0x1FFF_FFFF);
    assert_eq!(rtl.get_bits(output, 93, 7), 0b101_0111);
}

#[test]
#[should_panic(expected = "`wide_in` has no 8 bits from bit 96")]
fn bits_beyond_a_port_are_refused() {
    let mut rtl = start(&fixture("ports.sv"));
    rtl.set_bits(id(&rtl, "wide_in"), 96, 8, 0);
}

#[test]
fn each_line_is_low_if_either_side_pulls() {
    let mut rtl = start(&fixture("ports.sv"));
    for case in 0..16 {
        let [scl, sda, hold, pull] = [1, 2, 4, 8].map(|bit| case & bit != 0);
        set(&mut rtl, "hold", hold.into());
        set(&mut rtl, "pull", pull.into());
        let pins = rtl.step(scl, sda, 1);
        assert_eq!((pins.scl_pulled(), pins.sda_pulled()), (hold, pull));
        assert_eq!(get(&rtl, "scl_seen") == 1, scl && !hold);
        assert_eq!(get(&rtl, "sda_seen") == 1, sda && !pull);
    }
}

#[test]
fn the_monitor_flags_sda_moving_only_while_scl_is_high() {
    let mut rtl = start(&fixture("ports.sv"));
    let mut moves = |pull, hold, scl| {
        set(&mut rtl, "pull", pull);
        set(&mut rtl, "hold", hold);
        let pins = rtl.step(scl, true, 3);
        (pins.sda_moved(), pins.sda_moved_while_scl_high())
    };
    assert_eq!(moves(1, 0, false), (true, false));
    assert_eq!(moves(1, 0, true), (false, false));
    assert_eq!(moves(0, 0, true), (true, true));
    assert_eq!(moves(1, 1, true), (true, false), "a stretched clock is low");
}

#[test]
fn registers_start_random_and_a_seed_repeats_them_on_any_thread() {
    let library = fixture("ports.sv").build().unwrap();
    let unreset = |seed| get(&library.instantiate(seed).unwrap(), "never__reset");
    let values: Vec<_> = (0..50).map(unreset).collect();
    assert_eq!(std::collections::BTreeSet::from_iter(&values).len(), 50);
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| assert_eq!((0..50).map(unreset).collect::<Vec<_>>(), values));
        }
    });
}

#[test]
fn ticks_and_clocks_are_counted() {
    let mut rtl = start(&fixture("ports.sv").clock_hz(12_000_000));
    rtl.ticks(1000);
    rtl.set_tick(true);
    rtl.idle(2);
    assert_eq!(get(&rtl, "ticks"), 1002);
    assert_eq!(rtl.clocks(), RESET_CLOCKS + 2002);
    assert_eq!(rtl.time_ns(), 167_500);
}

#[test]
fn pulses_are_counted_by_bit_and_changes_are_noticed() {
    let mut rtl = start(&fixture("ports.sv"));
    let fired = id(&rtl, "fired");
    rtl.count_pulses(fired);
    rtl.outputs_changed();
    rtl.idle(5);
    assert!(!rtl.any_pulses() && !rtl.outputs_changed());
    for (value, clocks) in [(0x202, 1), (0x200, 2), (0, 9)] {
        set(&mut rtl, "fire", value);
        rtl.idle(clocks);
        assert!(rtl.any_pulses() && rtl.outputs_changed());
    }
    assert_eq!([0, 1, 9].map(|bit| rtl.take_pulses(fired, bit)), [0, 1, 3]);
    assert!(!rtl.any_pulses() && !rtl.outputs_changed());
}

#[test]
fn a_tied_input_starts_at_its_value() {
    let rtl = start(&fixture("ports.sv").tie("speed", 2));
    assert_eq!(get(&rtl, "speed.copy"), 2);
    let error = |name, value| {
        fixture("ports.sv")
            .tie(name, value)
            .build()
            .unwrap_err()
            .to_string()
    };
    assert_says(&error("speed", 4), &["--tie speed=4", "2 bit"]);
    assert_says(&error("fired", 1), &["no free input `fired`"]);
}
