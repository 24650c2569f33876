//! A 100 mA charger with a 10 hour timer, and a load switch that hiccups above 1 A.

use std::cell::Cell;
use std::time::Duration;

use regtwin_power::engine::*;
use regtwin_power::prelude::{Clock, PowerBench, Unit};

thread_local! {
    /// Operating points solved: a measure of work that does not depend on the machine.
    static SOLVED: Cell<u64> = const { Cell::new(0) };
}

const SPEC: Spec = Spec {
    name: "toy",
    supplies: &["vin"],
    max_supply: 10.0,
    max_battery: 6.0,
    theta_ja: 100.0,
    sensor: Some(ThermistorCircuit::PullUp(10e3)),
    sensor_in_pack: false,
    parts: &[Component {
        name: "rset",
        unit: Unit::Ohms,
        default: Some(1e3),
        ranges: &[(100.0, 10e3)],
        may_be_open: false,
    }],
    inputs: &[("en", true), ("int", true)],
    outputs: &["chg", "fault", "int"],
    counters: &[("faults", "fault"), ("int_pulses", "int")],
    states: &[
        "off",
        "trickle",
        "cc",
        "cv",
        "done",
        "input-limit",
        "thermal-limit",
        "timeout",
    ],
};

pub const ON: Duration = Duration::from_micros(60);
pub const OFF: Duration = Duration::from_micros(800);

#[derive(Clone, Default, PartialEq)]
pub struct Toy {
    /// No filter and no hysteresis, so a weak supply makes a loop that takes no time.
    powered: bool,
    phase: ChargePhase,
    timed_out: bool,
    pub hiccup: bool,
    pub halted: bool,
}

fn profile(setup: &Setup) -> Profile {
    Profile {
        trickle_current: 0.01,
        fast_above: Threshold::rising(2.9, 0.1),
        fast_deglitch: Duration::ZERO,
        fast_current: 100.0 / setup.part("rset").unwrap(),
        voltage: 4.2,
        end_current: 0.01,
        end_deglitch: Duration::from_secs(1),
        recharge_below: 4.0,
        recharge_deglitch: Duration::ZERO,
    }
}

impl ChargerLogic for Toy {
    fn spec(&self) -> &'static Spec {
        &SPEC
    }

    fn solve(&self, setup: &Setup, battery: VoltageSource, load: f64) -> OperatingPoint {
        SOLVED.set(SOLVED.get() + 1);
        let load = if self.hiccup { 0.0 } else { load };
        let flow = match self.phase.current(&profile(setup)) {
            Some(current) => Linear::new(current, 4.2, 0.5, 100.0).solve(
                setup,
                setup.supply(0),
                battery.loaded(load),
            ),
            None => ChargeFlow::off(setup.supply(0), 0.0),
        };
        flow.point(setup, battery, load, 0.0)
    }

    fn react(&mut self, cx: &mut Context<'_>) {
        self.powered = cx.point.vin[0] > 4.5;
        let allowed = self.powered && cx.setup.is_high("en") && !self.timed_out && !self.halted;
        self.phase.react(cx, allowed, &profile(cx.setup));
        self.timed_out |=
            self.phase.is_charging() && cx.timer("safety", Rate::HALF, Duration::from_hours(5));
        self.hiccup = match self.hiccup {
            true => !cx.after("off", true, OFF),
            false => cx.after("on", cx.point.isys > 1.0 && cx.point.vbat > 3.0, ON),
        };
    }

    fn state(&self, point: &OperatingPoint) -> &'static str {
        if self.timed_out {
            "timeout"
        } else {
            self.phase.name(point.limit)
        }
    }

    fn pulls_low(&self, output: usize) -> bool {
        [self.phase.is_charging(), self.hiccup, false][output]
    }
}

/// A toy after settings such as `vin 5V, load 1mA`.
pub fn toy(settings: &str) -> PowerBench {
    let bench = Simulation::new(&Clock::new(), Toy::default(), ())
        .bench()
        .clone();
    for (name, value) in settings.split(", ").filter_map(|s| s.split_once(' ')) {
        bench.set(name, value).unwrap();
    }
    bench
}

#[track_caller]
pub fn near(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance,
        "{found} is not {expected} ± {tolerance}"
    );
}

/// The number of operating points that it takes to wait for `time`.
pub fn work(bench: &PowerBench, time: Duration) -> u64 {
    SOLVED.set(0);
    bench.wait(time);
    bench.read();
    SOLVED.get()
}
