//! Short scripts, so that a test reads like a lab procedure.
//!
//! Steps end with `;`. `CEB=0` writes a code to a field over the bus, `wait 3s` lets time pass,
//! `vin 5V` sets the bench, and `ibat == 0.128` (or `<`, `>`) asserts what [`Rig::measure`] gives.

use std::cell::Cell;
use std::sync::LazyLock;
use std::time::Duration;

use embedded_hal::digital::InputPin;
use embedded_hal::i2c::I2c;
use gd30ws8663::twin::{Corner, Unit, Value};
use gd30ws8663::{ADDRESS, Twin};
use regtwin_map::{Field, Map};

pub static MAP: LazyLock<Map> = LazyLock::new(|| regtwin_map::bundled("gd30ws8663").unwrap());

pub const HOUR: Duration = Duration::from_secs(3600);

pub struct Rig {
    chip: Twin,
    pulses_seen: Cell<u64>,
}

impl std::ops::Deref for Rig {
    type Target = Twin;

    fn deref(&self) -> &Twin {
        &self.chip
    }
}

/// A typical chip whose watchdog is off, after `script`.
#[track_caller]
pub fn rig(script: &str) -> Rig {
    rig_at(Corner::Typ, script)
}

#[track_caller]
pub fn rig_at(corner: Corner, script: &str) -> Rig {
    let (chip, pulses_seen) = (Twin::at_corner(corner), Cell::new(0));
    let rig = Rig { chip, pulses_seen };
    rig.run("WATCHDOG=0").run(script);
    rig
}

/// A chip that has been told to charge from 5 V and is past its INT pulse, after `script`.
#[track_caller]
pub fn charging(script: &str) -> Rig {
    let rig = rig("vin 5V; CEB=0; wait 1ms; pulses == 1");
    rig.run(script);
    rig
}

/// Equal to 1 part in 1,000.
pub fn near(found: f64, expected: f64) -> bool {
    found == expected
        || expected.is_finite() && (found - expected).abs() <= expected.abs() / 1e3 + 1e-12
}

fn field(name: &str) -> Option<(u8, &'static Field)> {
    MAP.registers.iter().find_map(|register| {
        let field = register.fields.iter().find(|field| field.name == name)?;
        Some((register.address as u8, field))
    })
}

fn duration(text: &str) -> Duration {
    let scaled =
        |suffix, seconds: f64| Some(text.strip_suffix(suffix)?.parse::<f64>().ok()? * seconds);
    let long = scaled("h", 3600.0).or_else(|| scaled("min", 60.0));
    Duration::from_secs_f64(long.unwrap_or_else(|| Unit::Seconds.parse(text).unwrap()))
}

impl Rig {
    #[track_caller]
    pub fn run(&self, script: &str) -> &Self {
        for step in script.split(';').map(str::trim).filter(|s| !s.is_empty()) {
            assert!(
                self.step(step),
                "`{step}` failed on {:#?}\n{}",
                self.chip,
                self.log()
            );
        }
        self
    }

    fn step(&self, step: &str) -> bool {
        for relation in [" == ", " < ", " > "] {
            let Some((what, expected)) = step.split_once(relation) else {
                continue;
            };
            if what == "state" {
                return self.state() == expected;
            }
            let (found, expected) = (self.measure(what), expected.parse().unwrap());
            return match relation {
                " == " => near(found, expected),
                " < " => found < expected,
                _ => found > expected,
            };
        }
        match (step.split_once('='), step.split_once(' ')) {
            (Some((name, code)), _) => self.write_field(name, code.parse().unwrap()),
            (_, Some(("wait", time))) => self.wait(duration(time)),
            (_, Some((name, value))) => self.set(name, value).unwrap(),
            _ => return false,
        }
        true
    }

    fn write_field(&self, name: &str, code: u8) {
        let (register, field) = field(name).expect(name);
        let mask = (0xFFu8 >> (8 - field.width)) << field.lsb;
        let byte = self.byte(register).unwrap() & !mask | code << field.lsb;
        self.bus().write(ADDRESS, &[register, byte]).unwrap();
    }

    /// Reads a register over the bus; `None` is a NACK.
    pub fn byte(&self, register: u8) -> Option<u8> {
        let mut byte = [0];
        let read = self.bus().write_read(ADDRESS, &[register], &mut byte);
        read.ok().map(|()| byte[0])
    }

    /// A meter in volts, amps or °C; a field's code, read over the bus; the seconds `to` a state or
    /// still to go `in` it; or one of the names below.
    pub fn measure(&self, what: &str) -> f64 {
        match (what, what.split_once(' ')) {
            // Since the last time that this was asked.
            ("pulses", _) => {
                let all = self.int().falling_edges();
                (all - self.pulses_seen.replace(all)) as f64
            }
            ("width", _) => self.time_until(|| self.int().is_high().unwrap()),
            ("cuts", _) => self.sys_cuts() as f64,
            ("vcc", _) => self.vcc().0,
            ("acks", _) => self.byte(0).is_some().into(),
            (_, Some(("to", state))) => self.time_until(|| self.state() == state),
            (_, Some(("in", state))) => self.time_until(|| self.state() != state),
            _ => match (field(what), self.probe(what)) {
                (Some((register, field)), _) => {
                    field.extract(self.byte(register).unwrap().into()) as f64
                }
                (_, Ok(Value::Number(number, _))) => number,
                _ => panic!("cannot measure `{what}`"),
            },
        }
    }

    /// Infinite if it does not come within two days.
    fn time_until(&self, came: impl Fn() -> bool) -> f64 {
        let start = self.clock().now();
        while !came() {
            match self.next_event().filter(|&next| next < start + 48 * HOUR) {
                Some(next) => self.wait(next - self.clock().now()),
                None => return f64::INFINITY,
            }
        }
        (self.clock().now() - start).as_secs_f64()
    }

    /// Sweeps a voltage of the bench to the first millivolt at which the assertion `until` holds.
    #[track_caller]
    pub fn sweep(&self, name: &str, from: f64, to: f64, until: &str) -> f64 {
        let steps = ((to - from).abs() * 1e3) as u32;
        let volts = |step| from + f64::from(step).copysign(to - from) / 1e3;
        let found = (0..steps).map(volts).find(|volts| {
            self.run(&format!("{name} {volts}V; wait 1ms"));
            self.step(until)
        });
        found.unwrap_or_else(|| panic!("`{until}` never held from {from} V to {to} V"))
    }
}

#[test]
fn a_script_can_fail() {
    let rig = charging("");
    for step in [
        "ibat == 0.1283",
        "ibat < 0.128",
        "CHG_STAT > 2",
        "state == cv",
        "to cv == 1",
        "in cv == inf",
    ] {
        assert!(!rig.step(step), "{step}");
    }
}
