//! The manager's tests, as a firmware team would write them.

use std::time::Duration;

use gd30ws8663::enums::{ChgStat, NtcState};
use gd30ws8663::fields::ICC;
use gd30ws8663::twin::{
    AmpHours, Bus, Cell, Celsius, Clock, Corner, Fault, Percent, Pin, Point, Volts, block_on,
};
use gd30ws8663::{Milliamps, Twin};
use pretty_assertions::assert_eq;

use crate::manager::{Manager, Report};

const MINUTE: Duration = Duration::from_secs(60);

struct Board {
    chip: Twin,
    manager: Manager<Bus, Pin, Clock>,
}

impl Board {
    fn plugged_in(corner: Corner) -> Self {
        let chip = Twin::at_corner(corner);
        chip.attach(Cell::new(AmpHours::milli(200.0), Percent(20.0)))
            .unwrap();
        chip.plug(Volts(5.0)).unwrap();
        let manager = Manager::new(chip.bus(), chip.int(), chip.clock());
        Self { chip, manager }
    }

    /// Runs the firmware, and gives the rounds that went through, each with its time.
    fn run(&mut self, time: Duration) -> Vec<(Duration, Report)> {
        let (clock, mut reports) = (self.chip.clock(), Vec::new());
        let end = clock.now() + time;
        while clock.now() < end {
            let report = block_on(self.manager.service());
            reports.extend(report.map(|report| (clock.now(), report)));
            block_on(self.manager.sleep());
        }
        reports
    }

    #[track_caller]
    fn assert_undisturbed(&self) {
        assert_eq!(self.chip.sys_cuts(), 0, "{}", self.chip.log());
        assert_eq!(self.chip.findings(), []);
    }
}

#[test]
fn charges_a_cell_at_every_corner() {
    for corner in Corner::ALL {
        let mut board = Board::plugged_in(corner);
        let reports = board.run(90 * MINUTE);
        assert_eq!(reports.last().unwrap().1.status.charge, ChgStat::ChargeDone);
        assert!(reports.iter().all(|(_, report)| !report.faults.any()));
        assert_eq!(
            reports
                .iter()
                .filter(|(_, report)| report.configured)
                .count(),
            1
        );
        assert!(board.chip.read().soc > Some(Percent(98.0)));
        board.assert_undisturbed();
    }
}

#[test]
fn hears_of_a_hot_cell_at_once() {
    let (mut board, when) = (Board::plugged_in(Corner::Typ), Duration::from_secs(33));
    board.chip.at(when).set_thermistor(Celsius(50.0)).unwrap();
    let reports = board.run(MINUTE);
    let hot = reports
        .iter()
        .find(|(_, report)| report.faults.thermistor == NtcState::Hot);
    let (time, report) = hot.unwrap();
    assert_eq!((*time, report.status.charge), (when, ChgStat::NotCharging));
}

#[test]
fn reports_a_surge_that_is_already_over() {
    let mut board = Board::plugged_in(Corner::Typ);
    board.run(MINUTE);
    board.chip.plug(Volts(12.0)).unwrap();
    board.chip.plug(Volts(5.0)).unwrap();
    assert_eq!(
        board
            .run(MINUTE)
            .iter()
            .filter(|(_, report)| report.faults.input)
            .count(),
        1
    );
}

#[test]
fn charges_through_a_noisy_bus() {
    for seed in 0..4 {
        let mut board = Board::plugged_in(Corner::Typ);
        let faults = [Fault::Nack, Fault::ArbitrationLoss, Fault::BusError];
        board.chip.bus().inject_randomly(seed, 60, &faults);
        board.run(90 * MINUTE);
        assert!(board.chip.bus().faults_struck() > 100);
        assert_eq!(board.chip.state(), "done");
        board.assert_undisturbed();
    }
}

#[test]
fn repairs_a_current_that_was_corrupted_on_the_wire() {
    let mut board = Board::plugged_in(Corner::Typ);
    board.run(MINUTE);
    // The data byte of the write that feeds the watchdog, which shares its register with ICC.
    board
        .chip
        .bus()
        .inject(Fault::FlipBit(5), Point::transaction(0).byte(2));
    assert!(board.run(MINUTE)[0].1.configured);
    assert!(board.chip.log().contains("ICC = 456"));
    assert_eq!(board.chip.get(ICC), Milliamps(200));
}

#[test]
fn recovers_from_a_watchdog_reset() {
    let mut board = Board::plugged_in(Corner::Typ);
    board.run(MINUTE);
    board
        .chip
        .bus()
        .inject(Fault::DeviceGone, Point::transaction(0));
    assert_eq!(board.run(MINUTE), []);
    assert_eq!((board.chip.sys_cuts(), board.chip.state()), (1, "idle"));

    board.chip.bus().reconnect();
    let reports = board.run(MINUTE);
    assert_eq!(
        reports
            .iter()
            .filter(|(_, report)| report.configured)
            .count(),
        1
    );
    assert_eq!(board.chip.read().ibat.to_string(), "200mA");
    assert_eq!(board.chip.sys_cuts(), 1);
}

#[test]
fn recovers_from_a_power_on_reset() {
    let mut board = Board::plugged_in(Corner::Typ);
    board.run(MINUTE);
    board.chip.power_cycle();
    board.run(MINUTE);
    assert_eq!(board.chip.read().ibat.to_string(), "200mA");
}

#[test]
fn the_demonstration_runs() {
    crate::main().unwrap();
}
