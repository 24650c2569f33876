//! The typed accessors, unchanged, over RTL.

use embedded_hal::delay::DelayNs;
use embedded_hal::i2c::{I2c, Operation};
use gd30ws8663::{Driver, fields};
use regtwin_cosim::{Bench, Bus, BusError, Outcome, Rtl};

use crate::seeded::faulty;
use crate::{assert_says, gd30ws8663, test_map};

#[test]
fn the_driver_runs_on_both_rtls_at_both_speeds() {
    let map = gd30ws8663();
    for (rtl, slow) in [
        (Rtl::generated(&map), true),
        (Rtl::reference(&map).unwrap(), false),
    ] {
        let mut bus = Bus::new(&map, rtl).unwrap();
        if slow {
            bus.standard_mode();
        }
        let mut chip = Driver::new(bus.clone());
        bus.drive("PG_STAT", 1).unwrap();
        chip.set(fields::ICC, fields::ICC.max()).unwrap();
        chip.set(fields::ADDR, 3).unwrap();
        // 456 mA is code 56, and the watchdog starts out at 160 s.
        bus.delay_us(159_999_999);
        assert_eq!(bus.output("ICC").unwrap(), 56);
        assert!(!chip.get(fields::WATCHDOG_FAULT).unwrap());
        bus.delay_us(1);
        assert_eq!(bus.output("ICC").unwrap(), 15);
        assert!(chip.get(fields::WATCHDOG_FAULT).unwrap());
        assert_eq!(bus.write(7, &[0]), Err(BusError::AddressNack));
        assert_eq!(bus.write(3, &[0x0D]), Err(BusError::DataNack));
    }
}

#[test]
fn adjacent_operations_share_a_transfer() {
    let map = test_map("wide");
    let mut bus = Bus::new(&map, Rtl::generated(&map)).unwrap();
    let (mut low, mut high, mut next) = ([0], [0], [0xFF]);
    let mut operations = [
        Operation::Write(&[0x00]),
        Operation::Write(&[0x41, 0x92]),
        Operation::Read(&mut next),
        Operation::Write(&[0x00]),
        Operation::Read(&mut low),
        Operation::Read(&mut []),
        Operation::Read(&mut high),
    ];
    bus.transaction(0x1D, &mut operations).unwrap();
    assert_eq!([low, high, next], [[0x41], [0x92], [0x00]]);
    assert_eq!(bus.write(0x9D, &[]), Err(BusError::InvalidAddress));
}

#[test]
fn the_bus_gives_what_the_rtl_answers_and_keeps_its_fault() {
    let (map, mut byte) = (gd30ws8663(), [0]);
    Bus::new(&map, faulty(1))
        .unwrap()
        .write_read(7, &[4], &mut byte)
        .unwrap();
    assert_eq!(byte, [0xB3]);
    let mut bus = Bus::new(&map, faulty(17)).unwrap();
    assert_eq!(bus.write(7, &[2, 0]), Err(BusError::Bus));
    assert_says(bus.fault().unwrap(), "ended the simulation");
}

fn only_own_suites(bug: u64) -> Bench {
    let bench = Bench::new(&gd30ws8663()).rtl(faulty(bug));
    Bench::SUITES.iter().copied().fold(bench, Bench::skip)
}

#[test]
fn a_suite_of_the_callers_runs_in_lock_step() {
    let suite = |bus| {
        let mut chip = Driver::new(bus);
        chip.get(fields::ICC)?;
        chip.get(fields::VBAT_REG).unwrap();
        Ok(())
    };
    let report = only_own_suites(0)
        .suite("driver", "two reads", suite)
        .run()
        .unwrap();
    assert_eq!(
        (report.suites[0].outcome, report.transactions),
        (Outcome::Passed, 2)
    );

    let report = only_own_suites(1)
        .suite("driver", "two reads", suite)
        .run()
        .unwrap();
    assert_eq!(report.failure.unwrap().scenario, "read REG04H == 0xA3\n");

    let report = only_own_suites(0)
        .suite("own", "", |_| Err("a <b> & c".into()))
        .run()
        .unwrap();
    assert_says(report.junit(), "<failure message=\"a &lt;b&gt; &amp; c\">");
}

#[test]
fn the_accessor_test_passes_right_rtl_and_fails_wrong_rtl() {
    let walk = |bug| only_own_suites(bug).quick().accessors::<gd30ws8663::Chip>();
    let report = walk(0).run().unwrap();
    assert_eq!(report.suites[0].outcome, Outcome::Passed);
    assert!(report.transactions > 1000);
    let failure = walk(1).run().unwrap().failure.unwrap();
    assert_eq!(failure.scenario, "read REG04H == 0xA3\n");
}
