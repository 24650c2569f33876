//! Measures a twin from outside, as one would a chip.

use std::time::Duration;

use regtwin_chargers::twin::{Clock, Corner, PowerBench};

/// Each corner, with its column in a row of minimum, typical and maximum.
pub const CORNERS: [(Corner, usize); 3] = [(Corner::Min, 0), (Corner::Typ, 1), (Corner::Max, 2)];

pub const fn us(count: u64) -> Duration {
    Duration::from_micros(count)
}

pub const fn ms(count: u64) -> Duration {
    Duration::from_millis(count)
}

pub const fn mins(count: u64) -> Duration {
    Duration::from_secs(count * 60)
}

/// A chip at a corner, a second after `settings`.
pub fn chip_on_bench<C>(build: fn(&Clock, Corner) -> C, corner: Corner, settings: &str) -> C
where
    C: std::ops::Deref<Target = PowerBench>,
{
    let chip = build(&Clock::new(), corner);
    chip.settle(settings);
    chip
}

#[track_caller]
pub fn near(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance,
        "{found} is not {expected} ± {tolerance}"
    );
}

/// Equal to a part in ten thousand.
#[track_caller]
pub fn same(found: f64, expected: f64) {
    near(found, expected, expected.abs() * 1e-4);
}

pub trait Measure {
    /// Applies settings such as `vin 5V, rprog 2k`.
    fn apply(&self, settings: &str) -> &Self;
    /// Applies the settings, and waits a second.
    fn settle(&self, settings: &str) -> &Self;
    /// The outputs, such as `low hiz`.
    fn levels(&self) -> String;
    fn ibat(&self) -> f64;
    /// Asserts that `state` comes after `time`, and not a microsecond sooner.
    fn becomes(&self, state: &str, time: Duration);
    /// Asserts that as `name` passes `threshold`, in a step of twice `margin` (negative for a falling
    /// threshold), `test` turns true.
    fn trips(
        &self,
        name: &str,
        threshold: (f64, &str),
        margin: f64,
        test: impl Fn(&PowerBench) -> bool,
    );
    /// The battery current just before the chip enters `state`.
    fn current_before(&self, state: &str) -> f64;
    /// The battery voltage just before the chip leaves its state.
    fn voltage_at_exit(&self) -> f64;
}

impl Measure for PowerBench {
    #[track_caller]
    fn apply(&self, settings: &str) -> &Self {
        for (name, value) in settings.split(", ").filter_map(|s| s.split_once(' ')) {
            self.set(name, value).unwrap();
        }
        self
    }

    #[track_caller]
    fn settle(&self, settings: &str) -> &Self {
        self.apply(settings).wait(ms(1000));
        self
    }

    fn levels(&self) -> String {
        let level = |pin: &&str| self.probe(pin).unwrap().to_string();
        self.outputs()
            .iter()
            .map(level)
            .collect::<Vec<_>>()
            .join(" ")
    }

    fn ibat(&self) -> f64 {
        self.read().ibat.0
    }

    #[track_caller]
    fn becomes(&self, state: &str, time: Duration) {
        let start = self.clock().now();
        assert!(self.wait_for_state(state, time * 2).unwrap(), "{self:?}");
        let took = self.clock().now() - start;
        assert!(took.abs_diff(time) < us(1), "{state} came after {took:?}");
    }

    #[track_caller]
    fn trips(
        &self,
        name: &str,
        (at, unit): (f64, &str),
        margin: f64,
        test: impl Fn(&PowerBench) -> bool,
    ) {
        self.settle(&format!("{name} {}{unit}", at - margin));
        assert!(!test(self), "tripped before {name} {at}{unit}: {self:?}");
        self.settle(&format!("{name} {}{unit}", at + margin));
        assert!(test(self), "not tripped after {name} {at}{unit}: {self:?}");
    }

    #[track_caller]
    fn current_before(&self, state: &str) -> f64 {
        self.record();
        assert!(self.wait_for_state(state, mins(6000)).unwrap(), "{self:?}");
        let before = self.samples().into_iter().rfind(|s| s.state != state);
        before.unwrap().reading.ibat.0
    }

    fn voltage_at_exit(&self) -> f64 {
        let (state, mut voltage) = (self.state(), 0.0);
        while self.state() == state {
            self.wait(self.next_event().unwrap() - self.clock().now() - Duration::from_nanos(1));
            voltage = self.read().vbat.0;
            self.wait(Duration::from_nanos(1));
        }
        voltage
    }
}

pub fn is(state: &'static str) -> impl Fn(&PowerBench) -> bool {
    move |bench| bench.state() == state
}

pub fn is_not(state: &'static str) -> impl Fn(&PowerBench) -> bool {
    move |bench| bench.state() != state
}

#[test]
#[should_panic(expected = "not tripped after vin 3.7V")]
fn the_rig_notices_a_wrong_threshold() {
    let chip = chip_on_bench(regtwin_chargers::twin::Ws4538q::at_corner, Corner::Typ, "");
    chip.trips("vin", (3.7, "V"), 0.001, is_not("off"));
}

#[test]
#[should_panic(expected = "came after 60ms")]
fn the_rig_notices_a_wrong_time() {
    let chip = chip_on_bench(regtwin_chargers::twin::Lm3658::at_corner, Corner::Typ, "");
    chip.apply("chg_in 5V").becomes("trickle", ms(61));
}
