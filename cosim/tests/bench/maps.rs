//! Every kind of map agrees with its generated RTL, and runs are reproducible.

use regtwin_cosim::{CCompiler, Design, Outcome, Player, Report, Rtl, Testbench};
use regtwin_model::{Device, Model};

use crate::{assert_says, gd30ws8663, test_map};

/// These have banks, commands, check bytes and FIFOs. `make verify-maps` runs every bundled map.
#[test]
fn the_bundled_maps_with_the_most_addressing_pass() {
    for name in ["mcp23017", "sht31", "lis3dh"] {
        let map = regtwin_map::bundled(name).unwrap();
        Testbench::new(&map).quick().run().unwrap().assert_passed();
    }
}

#[test]
fn wide_registers_arrays_and_every_access_kind_are_covered_in_full() {
    for name in ["wide", "every_access"] {
        let report = Testbench::new(&test_map(name))
            .transactions(2000)
            .run()
            .unwrap();
        report.assert_passed();
        assert_says(&report, "map coverage: 100%");
        assert_eq!(report.not_checked, [""; 0]);
    }
}

#[test]
fn a_large_map_is_sampled_and_the_report_says_so() {
    let report = Testbench::new(&test_map("eeprom")).quick().run().unwrap();
    report.assert_passed();
    assert_says(&report, " of 65536 pointers");
    assert_says(&report, "not checked: 769 of 1025 registers");
}

/// The expected bytes follow from the maps by docs/reference/semantics.md, not from any model.
#[test]
fn byte_order_and_page_wrap_are_as_the_map_says() {
    let wide = "read LIMIT == 0xC5 0x48\ndrive COUNT.COUNT 0x12345\nread COUNT == 0x01 0x23 0x45\n\
                write CHANNEL[1] 0x34 0xF2\nexpect CHANNEL[1].LEVEL == 0x234\n\
                drive FLAGS[1].READY 1\nexpect FLAGS[1].READY == 1\nread 0x07 == 0x03 0xC5\n\
                write EVENTS 0x02 0 0 0\nfired TRIGGER == 2\nfired TRIGGER == 0";
    let eeprom = "write 0x011F 1 2\nread 0x0100 == 2\nread 0x011F == 1 0xFF\n\
                  write 0x0000 7\nread 0x03FF == 0xFF 7\nread 0x8001 == 0x5A\nread 0x0400 nack";
    let domains = "write CONTROL 0x1C\nreset brown_out\nexpect RUN == 0\ndrive PIN 1\n\
                   probe nack\naddress 0x29\nread 0x01 == 0xEE 0xEE";
    for (name, text) in [
        ("wide", wide),
        ("eeprom", eeprom),
        ("every_access", domains),
    ] {
        let map = test_map(name);
        for player in [
            Player::model(&map),
            Player::pins(&map),
            Player::rtl(&map, Rtl::generated(&map)),
        ] {
            player.run(text).unwrap().assert_passed();
        }
    }
}

#[test]
fn another_clock_rate_reaches_the_generated_rtl() {
    let map = test_map("every_access");
    let rtl = Rtl::generated_with(&map, Design::new().clock_hz(48_000_000));
    let bench = Testbench::new(&map).rtl(rtl).quick().transactions(100);
    bench.skip("interruptions").run().unwrap().assert_passed();
}

fn bench() -> Testbench {
    Testbench::new(&test_map("every_access"))
        .quick()
        .transactions(2500)
}

fn json(report: &Report) -> String {
    serde_json::to_string(report).unwrap()
}

#[test]
fn only_the_seed_changes_a_run() {
    let map = test_map("every_access");
    let whole = bench().jobs(1).run().unwrap();
    assert_eq!(json(&whole), json(&bench().jobs(5).run().unwrap()));
    assert_ne!(whole.suites, bench().seed(2).run().unwrap().suites);
    assert_eq!(whole.suites.last().unwrap().transactions, 2500);

    let every_clock = Rtl::generated_with(&map, Design::new().skip_rest(false));
    assert_eq!(json(&whole), json(&bench().rtl(every_clock).run().unwrap()));

    let shards = [1, 2, 3].map(|index| bench().shard(index, 3).jobs(index as usize).run().unwrap());
    for (index, suite) in whole.suites.iter().enumerate() {
        let parts = shards.iter().map(|shard| &shard.suites[index]);
        let sum = parts.fold([0; 3], |[cases, bits, ports], part| {
            [cases + part.cases, bits + part.bits, ports + part.ports]
        });
        assert_eq!(
            sum,
            [suite.cases, suite.bits, suite.ports],
            "{}",
            suite.name
        );
    }
}

#[test]
fn coverage_names_what_a_smaller_run_leaves_out() {
    let map = gd30ws8663();
    let kept = ["power-on", "fields"];
    let skipped = Testbench::SUITES
        .iter()
        .copied()
        .filter(|name| !kept.contains(name));
    let report = skipped
        .fold(Testbench::new(&map), Testbench::skip)
        .run()
        .unwrap();
    assert!(
        report
            .suites
            .iter()
            .all(|suite| suite.outcome == Outcome::Passed)
    );
    assert_says(&report, "not checked: the suite `watchdog`: skipped");
    let tallies = report.coverage.unwrap().map;
    let holes: Vec<_> = tallies.iter().flat_map(|tally| &tally.holes).collect();
    for hole in [
        "REG02H.ICC at code 3",
        "REG00H.VBUS_MIN reset by REG_RST",
        "the end of the period of 80000 ms",
        "a spike on SCL",
        "STOP in clock 5 of a written byte",
    ] {
        assert!(
            holes.iter().any(|found| *found == hole),
            "{hole} is not among {holes:#?}"
        );
    }
    assert!(!holes.iter().any(|hole| hole.contains("THEM_SD cleared")));
}

#[test]
fn unusable_settings_are_errors() {
    assert_says(
        bench().skip("spike").run().unwrap_err(),
        "there is no suite `spike`",
    );
    assert_says(bench().shard(0, 2).run().unwrap_err(), "count from 1");
    assert_says(
        bench().shard(9000, 9000).run().unwrap_err(),
        "nothing to run",
    );
}

#[test]
fn fields_with_two_roles_and_unknown_bits_pass() {
    let bench = Testbench::new(&test_map("roles")).c_accessors(CCompiler::find().unwrap());
    bench.quick().run().unwrap().assert_passed();
}

#[test]
fn flags_behind_other_registers_are_raced() {
    let bench = Testbench::new(&test_map("late_flags"));
    bench.quick().run().unwrap().assert_passed();
}

#[test]
fn a_shared_count_shows_the_fifo_that_changed_last() {
    let map = test_map("roles");
    let text = "expect LEVEL == 0\ndrive X 1\ndrive X 2\nexpect LEVEL == 2\n\
                drive Y 3\nexpect LEVEL == 1\ndrive X 4\nexpect LEVEL == 2\n\
                read Y == 3\nexpect LEVEL == 0";
    for player in [Player::model(&map), Player::rtl(&map, Rtl::generated(&map))] {
        player.run(text).unwrap().assert_passed();
    }
}

/// The bits of each byte of a read that the bench would not compare.
fn unknown_bits(model: &mut Model, pointer: u8, bytes: usize) -> Vec<u8> {
    assert!(model.start(0x40, false) && model.write(pointer) && model.start(0x40, true));
    let unknown = Vec::from_iter((0..bytes).map(|_| {
        model.read();
        model.last_byte().unknown
    }));
    model.stop();
    unknown
}

#[test]
fn a_sample_and_its_check_byte_stay_unknown_until_it_is_released() {
    let map = test_map("roles");
    let [trim, events] = ["TRIM", "EVENTS"].map(|name| map.find_field(name).unwrap());
    let mut model = Model::new(map);
    assert_eq!(unknown_bits(&mut model, 5, 1), [0xFC]);
    model.load(trim, 1);
    model.load(events, 0);
    assert_eq!(unknown_bits(&mut model, 5, 4), [0xFC, 0x03, 0xF0, 0xFF]);
    assert_eq!(unknown_bits(&mut model, 5, 4), [0; 4]);
}
