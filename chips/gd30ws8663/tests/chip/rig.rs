//! A chip that runs scenario steps, and the measurements that no step can make.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use embedded_hal::digital::InputPin;
use embedded_hal::i2c::I2c;
use gd30ws8663::twin::{Corner, Value};
use gd30ws8663::{ADDRESS, Twin};
use regtwin_board::{Board, Charger, TimedScenario};
use regtwin_map::Map;

pub static MAP: LazyLock<Arc<Map>> =
    LazyLock::new(|| regtwin_map::bundled("gd30ws8663").unwrap().into());

pub const HOUR: Duration = Duration::from_secs(3600);

/// The seconds until something that does not happen within two days.
pub const NEVER: f64 = f64::INFINITY;

pub type Condition = fn(&Twin) -> bool;

pub struct Rig {
    chip: Twin,
    board: Board,
}

impl std::ops::Deref for Rig {
    type Target = Twin;

    fn deref(&self) -> &Twin {
        &self.chip
    }
}

/// A typical chip whose watchdog is off, after `steps`.
#[track_caller]
pub fn rig(steps: &str) -> Rig {
    rig_at(Corner::Typ, steps)
}

#[track_caller]
pub fn rig_at(corner: Corner, steps: &str) -> Rig {
    let chip = Twin::at_corner(corner);
    let mut board = Board::with_clock(chip.clock());
    let charger = Charger::new(chip.clone(), Some(MAP.clone()));
    board.add(Box::new(charger), None).unwrap();
    let rig = Rig { chip, board };
    rig.run("write REG05H 0x1A  # WATCHDOG = 0").run(steps);
    rig
}

/// A chip that has been told to charge from 5 V and is past its first INT pulse, after `steps`.
#[track_caller]
pub fn charging(steps: &str) -> Rig {
    let rig = rig("set vin 5V
        write REG01H 0xA4  # CEB = 0
        wait 1ms
        expect int_pulses == 1");
    rig.run(steps);
    rig
}

/// Equal to 1 part in 1,000.
pub fn near(found: f64, expected: f64) -> bool {
    found == expected
        || expected.is_finite() && (found - expected).abs() <= expected.abs() / 1e3 + 1e-12
}

#[derive(Clone, Copy, Debug)]
pub enum Measure {
    /// A meter or a count of the bench.
    Probe(&'static str),
    /// The seconds until a state begins.
    Until(&'static str),
    /// The seconds until a state ends.
    While(&'static str),
    /// The seconds until INT rises.
    PulseWidth,
    /// The code of CHG_STAT, read over the bus.
    ChargeStatus,
    Vcc,
    /// 1 if the chip answers at its power-on address.
    Acks,
}

impl Rig {
    /// Runs the steps of a scenario, which must all hold.
    #[track_caller]
    pub fn run(&self, steps: &str) -> &Self {
        if !steps.is_empty()
            && let Err(failures) = TimedScenario::run_text(&self.board, steps)
        {
            panic!("{failures}\non {:#?}\n{}", self.chip, self.log());
        }
        self
    }

    /// Waits for `state`, which must first begin after so many seconds.
    #[track_caller]
    pub fn reaches(&self, state: &'static str, seconds: f64) -> &Self {
        self.expect(Measure::Until(state), seconds)
    }

    /// Waits for the end of `state`, which must come after so many seconds.
    #[track_caller]
    pub fn leaves(&self, state: &'static str, seconds: f64) -> &Self {
        self.expect(Measure::While(state), seconds)
    }

    #[track_caller]
    fn expect(&self, what: Measure, expected: f64) -> &Self {
        let found = self.measure(what);
        assert!(near(found, expected), "{what:?} is {found}\n{}", self.log());
        self
    }

    /// Reads a register over the bus; `None` is a NACK.
    pub fn byte(&self, register: u8) -> Option<u8> {
        let mut byte = [0];
        let read = self.bus().write_read(ADDRESS, &[register], &mut byte);
        read.ok().map(|()| byte[0])
    }

    pub fn measure(&self, what: Measure) -> f64 {
        match what {
            Measure::Probe(name) => match self.probe(name) {
                Ok(Value::Number(number, _)) => number,
                other => panic!("{name} is {other:?}"),
            },
            Measure::Until(state) => self.time_until(|| self.state() == state),
            Measure::While(state) => self.time_until(|| self.state() != state),
            Measure::PulseWidth => self.time_until(|| self.int().is_high().unwrap()),
            Measure::ChargeStatus => ((self.byte(0x08).unwrap() >> 3) & 3).into(),
            Measure::Vcc => self.vcc().0,
            Measure::Acks => self.byte(0).is_some().into(),
        }
    }

    fn time_until(&self, came: impl Fn() -> bool) -> f64 {
        let start = self.clock().now();
        while !came() {
            match self.next_event().filter(|&next| next < start + 48 * HOUR) {
                Some(next) => self.wait(next - self.clock().now()),
                None => return NEVER,
            }
        }
        (self.clock().now() - start).as_secs_f64()
    }

    /// Sweeps a voltage of the bench to the first millivolt at which `until` holds.
    #[track_caller]
    pub fn sweep(&self, name: &str, from: f64, to: f64, until: Condition) -> f64 {
        let steps = ((to - from).abs() * 1e3) as u32;
        let volts = |step| from + f64::from(step).copysign(to - from) / 1e3;
        let found = (0..steps).map(volts).find(|volts| {
            self.set(name, &format!("{volts}V")).unwrap();
            self.wait(Duration::from_millis(1));
            until(self)
        });
        found.unwrap_or_else(|| panic!("nothing changed with {name} from {from} V to {to} V"))
    }
}

#[test]
fn each_check_can_fail() {
    let checks: [fn(&Rig) -> &Rig; 6] = [
        |rig| rig.run("expect ibat == 128.3mA"),
        |rig| rig.run("expect ibat < 128mA"),
        |rig| rig.run("expect CHG_STAT > 2"),
        |rig| rig.run("expect state == cv"),
        |rig| rig.reaches("cv", 1.0),
        |rig| rig.leaves("cv", NEVER),
    ];
    for (place, check) in checks.into_iter().enumerate() {
        let rig = charging("");
        let outcome = catch_unwind(AssertUnwindSafe(|| _ = check(&rig)));
        assert!(outcome.is_err(), "check {place}");
    }
}
