//! Trajectories against closed forms and plain integration, and the work that they take.

use std::time::Duration;

use pretty_assertions::assert_eq;
use regtwin_power::engine::{Digital, EventLog, OperatingPoint, Simulation};
use regtwin_power::prelude::*;

use crate::toy::{OFF, ON, Toy, near, toy, work};

const HOUR: Duration = Duration::from_hours(1);

/// 3 V to 4.2 V in a straight line: a capacitor of 300 F behind 1 Ω.
const LINEAR: &str = "battery 100mAh 0% 1ohm 0%:3V 100%:4.2V";

fn seconds_until(bench: &PowerBench, state: &str) -> f64 {
    assert!(bench.wait_for_state(state, HOUR * 1000).unwrap());
    bench.clock().now().as_secs_f64()
}

#[test]
fn constant_current_then_an_exponential() {
    let bench = toy(&format!("{LINEAR}, vin 5V"));
    let cv = 300.0 * 1.1 / 0.1;
    near(seconds_until(&bench, "cv"), cv, 1e-6);
    bench.wait(Duration::from_secs(300));
    near(bench.read().ibat.0, 0.1 / std::f64::consts::E, 1e-9);
    near(
        seconds_until(&bench, "done"),
        cv + 300.0 * 10_f64.ln() + 1.0,
        1e-6,
    );
}

#[test]
fn thermal_regulation_follows_its_differential_equation() {
    let bench = toy(&format!("{LINEAR}, ambient 90C, vin 5V"));
    let mut emf: f64 = 3.0;
    for _ in 0..2_000_000 {
        // (5 V − emf − 1 Ω·I)·I = 0.1 W
        let room = 5.0 - emf;
        emf += (room - (room * room - 0.4).sqrt()) / 2.0 * 1e-3 / 300.0;
    }
    bench.wait(Duration::from_secs(2000));
    assert_eq!(bench.state(), "thermal-limit");
    near(bench.read().tj.0, 100.0, 1e-9);
    near(
        bench.read().soc.unwrap().0,
        (emf - 3.0) / 1.2 * 100.0,
        0.005,
    );
}

#[test]
fn a_load_empties_a_cell_and_then_gets_nothing() {
    let bench = toy("battery 100mAh 50%, load 10mA");
    bench.wait(HOUR * 2);
    near(bench.read().soc.unwrap().0, 30.0, 1e-9);
    bench.wait(HOUR * 100);
    let reading = bench.read();
    near(reading.soc.unwrap().0, -2.0, 1e-6);
    near(reading.vbat.0 + reading.isys.0, 0.0, 1e-9);
    assert_eq!(bench.next_event(), None);
}

#[test]
fn long_stretches_take_little_work() {
    // Stepping every millisecond would solve 3,600,000 points an hour.
    assert!(work(&toy("battery 400mAh 0%, vin 5V"), HOUR * 5) < 1000);
    assert!(work(&toy("battery 400mAh 90%, load 10uA"), HOUR * 720) < 100);
    assert!(work(&toy("battery 400mAh 90%, load 2A"), HOUR) < 1000);
    assert!(work(&toy("load 2A"), HOUR * 24 * 365) < 100);
    assert!(work(&toy("battery 400mAh 20%, vin 5V 10mA"), HOUR) < 5000);
}

#[test]
fn hiccup_keeps_its_phase_its_count_and_its_charge() {
    let bench = toy("battery 400mAh 90%, load 2A");
    let (fault, periods) = (bench.pin("fault").unwrap(), 4_000_000);
    bench.wait((ON + OFF) * periods + ON - Duration::from_nanos(1));
    assert_eq!(
        (fault.falling_edges(), bench.read().isys),
        (periods.into(), Amps(2.0))
    );
    bench.wait(Duration::from_nanos(1));
    assert_eq!(bench.read().isys, Amps(0.0));
    let coulombs = 2.0 * ON.as_secs_f64() * f64::from(periods + 1);
    near(
        bench.read().soc.unwrap().0,
        90.0 - coulombs / 1440.0 * 100.0,
        1e-5,
    );
    assert!(
        bench.events().len() < 10,
        "one entry for all the bends of the curve"
    );
    let last = bench.events().pop().unwrap();
    assert_eq!(
        (last.kind, &*last.text),
        (EventKind::Repeats, "repeats every 860us")
    );
}

#[test]
fn a_threshold_is_not_jumped_over_during_hiccup() {
    // The hiccup ends for good when 2 A pulls the terminal to 3 V: at 3.2 V open-circuit.
    let bench = toy("battery 100mAh 50% 0.1ohm 0%:3V 100%:4.2V, load 2A");
    bench.wait(HOUR);
    let periods = (3.6 - 3.2) * 300.0 / (2.0 * ON.as_secs_f64());
    near(
        bench.pin("fault").unwrap().falling_edges() as f64,
        periods,
        1.5,
    );
}

#[test]
fn a_timer_runs_on_through_hiccup_to_the_nanosecond() {
    let bench = toy("vin 5V, load 2A");
    assert_eq!(seconds_until(&bench, "timeout"), 36000.0);
    bench.power_cycle();
    assert_eq!(seconds_until(&bench, "timeout"), 72000.0);
}

#[test]
fn the_end_of_time_is_no_hang() {
    for settings in ["load 2A", "battery 1Ah 50%, load 1uA", "vin 5V 10mA"] {
        let bench = toy(settings);
        bench.wait(Duration::MAX);
        assert!(bench.read().vbat.0.is_finite());
        assert_eq!(bench.next_event(), None);
    }
}

#[test]
fn scheduled_changes_come_at_their_time_and_in_order() {
    let bench = toy("battery 1Ah 10%");
    bench.at(HOUR * 3).unplug().unwrap();
    bench.after(HOUR).plug(Volts(3.0)).unwrap();
    bench.after(HOUR).plug(Volts(5.0)).unwrap();
    assert!(bench.at(HOUR * 2).set_load(Amps(-1.0)).is_err());
    assert_eq!((bench.state(), bench.next_event()), ("off", Some(HOUR)));
    bench.wait(HOUR * 10);
    near(bench.read().soc.unwrap().0, 30.0, 1e-9);
    let log: Vec<_> = bench.events().iter().map(Event::to_string).collect();
    assert_eq!(log[2], "  1:00:00.000000  set    vin 5V");
    assert_eq!(log[3], "  1:00:00.000000  state  cc");
}

#[test]
fn the_log_and_the_recording_are_bounded() {
    let bench = toy("vin 5V");
    bench.record();
    for step in 0..30_000 {
        bench.set_pin("en", step % 2 == 1).unwrap();
        bench.wait(Duration::from_millis(7));
    }
    assert_eq!(
        (bench.events().len(), bench.events_dropped()),
        (1024, 90_003 - 1024)
    );
    let samples = bench.samples();
    assert!((1000..=16_384).contains(&samples.len()));
    assert_eq!(samples.last().unwrap().at, bench.clock().now());
    assert_eq!((bench.take_events().len(), bench.events().len()), (1024, 0));
}

/// Latches the hiccup, and halts the charge at a set time.
#[derive(Default)]
struct Registers {
    latched: bool,
    halt_at: Option<u64>,
}

impl Digital<Toy> for Registers {
    fn sync(&mut self, now: u64, logic: &mut Toy, _: &OperatingPoint, _: &mut EventLog) {
        self.latched |= logic.hiccup;
        logic.halted = self.halt_at.is_some_and(|at| now >= at);
    }

    fn next_event(&self) -> Option<u64> {
        self.halt_at
    }

    fn power_cycle(&mut self) {
        *self = Self::default();
    }
}

#[test]
fn registers_see_a_skipped_oscillation_and_act_on_time() {
    let twin = Simulation::new(&Clock::new(), Toy::default(), Registers::default());
    let bench = twin.bench();
    bench.plug(Volts(5.0)).unwrap();
    bench.set_load(Amps(2.0)).unwrap();
    for _ in 0..3 {
        twin.access(|registers, _| registers.latched = false);
        bench.wait((ON + OFF) * 1_000_000);
        assert!(twin.inspect(|logic, registers| registers.latched && !logic.hiccup));
    }
    twin.access(|registers, _| registers.halt_at = Some(5_000_000_000_123));
    bench.wait(HOUR);
    let halt = bench.events().into_iter().find(|event| event.text == "off");
    assert_eq!(halt.unwrap().at.as_nanos(), 5_000_000_000_123);
    bench.power_cycle();
    assert_eq!(bench.state(), "cc");
}
