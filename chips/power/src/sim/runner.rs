//! Follows a chip's course up to the clock, taking in what happens from outside.

use super::course::Course;
use super::moment::Moment;
use super::outside::{Outside, Wire};
use super::repeat::Repeat;
use super::{Digital, Logic};
use crate::log::{EventKind, Log};
use crate::reading::Reading;
use crate::setup::{Change, Setup};
use crate::trace::Sample;
use crate::units::Unit;

/// What a caller waits for.
#[derive(Clone, Copy)]
pub(crate) enum Watch {
    Wire(usize),
    State(&'static str),
}

/// A [`Runner`] of any chip.
pub(crate) trait Running {
    fn outside(&mut self) -> &mut Outside;
    fn run_to(&mut self, time: u64);
    fn reading(&self) -> Reading;
    fn apply(&mut self, change: &Change);
    fn power_cycle(&mut self);
    /// The next time that anything changes, or that the one thing watched may.
    fn next_event(&self, watch: Option<Watch>) -> Option<u64>;
    fn sample(&mut self);
}

pub(crate) struct Runner<L, D> {
    outside: Outside,
    pub digital: D,
    power_on: L,
    course: Course<L>,
    present: Moment<L>,
    /// Whether the log has said that the chip oscillates, and so leaves the periods out.
    repeating: bool,
}

impl<L: Logic, D: Digital<L>> Runner<L, D> {
    pub fn new(now: u64, logic: L, digital: D) -> Self {
        let setup = Setup::new(logic.spec());
        let present = Moment::new(now, logic.clone(), 0.0).settled(&setup);
        let mut runner = Self {
            course: Course::new(present.clone(), &setup),
            outside: Outside::new(setup, &present),
            digital,
            power_on: logic,
            present,
            repeating: false,
        };
        runner.sync();
        runner
    }

    pub fn logic(&self) -> &L {
        &self.present.logic
    }

    pub fn digital_and_log(&mut self) -> (&mut D, &mut Log) {
        (&mut self.digital, &mut self.outside.log)
    }

    /// Lets the registers and the logic tell each other their news.
    pub fn sync(&mut self) {
        // Settings change the status, which can clear a setting, and so on; but not for long.
        for _ in 0..16 {
            let Moment { at, point, .. } = self.present;
            let mut logic = self.present.logic.clone();
            (self.digital).sync(at, &mut logic, &point, &mut self.outside.log);
            if logic == self.present.logic {
                return;
            }
            self.sample();
            self.present.logic = logic;
            self.replan();
        }
    }

    /// Starts a new course, after something from outside has changed the present.
    fn replan(&mut self) {
        self.present = self.present.clone().settled(&self.outside.setup);
        self.course = Course::new(self.present.clone(), &self.outside.setup);
        self.repeating = false;
        self.report();
    }

    /// Brings the wires, the log and the trace up to date after an event.
    fn report(&mut self) {
        let (present, outside) = (&self.present, &mut self.outside);
        outside.state = present.logic.state(&present.point);
        debug_assert!(outside.setup.spec.states.contains(&outside.state));
        for wire in &mut outside.wires {
            wire.set(wire.is_low(&present.logic, &outside.setup));
        }
        if !self.repeating {
            for &note in &present.notes {
                outside.log.add(present.at, EventKind::Note, note.into());
            }
            outside.log_changes(present.at);
        }
        self.sample();
    }

    fn sample_of(moment: &Moment<L>, setup: &Setup, wires: &[Wire]) -> Sample {
        let outputs = wires.iter().filter(|wire| wire.output.is_some());
        let low = outputs.map(|wire| wire.is_low(&moment.logic, setup));
        let reading = Reading::new(&moment.point, setup, moment.charge);
        Sample::new(moment.at, reading, moment.logic.state(&moment.point), low)
    }

    /// Moves to a time before the next event, or to the same place in a later period.
    fn glide_to(&mut self, time: u64) {
        let (setup, wires) = (&self.outside.setup, &self.outside.wires);
        if let Some(trace) = &mut self.outside.trace {
            let sample = |at| Self::sample_of(&self.course.view(at, setup), setup, wires);
            trace.fill(self.present.at, time, sample);
        }
        if time > self.present.at {
            self.present = self.course.view(time, setup);
        }
    }

    fn take_event(&mut self, time: u64) {
        if self.outside.trace.is_some() {
            self.glide_to(time - 1);
            self.sample();
        }
        let before = self.course.repeat().map(|repeat| repeat.period);
        self.present = self.course.arrive(time, &self.outside.setup);
        let period = self.course.repeat().map(|repeat| repeat.period);
        if let (Some(before), None) = (before, period) {
            self.repeating = Course::resumes(&self.present, before, &self.outside.setup);
        }
        self.report();
        if let Some(period) = period.filter(|_| !self.repeating) {
            let text = format!("repeats every {}", Unit::Seconds.show(period as f64 / 1e9));
            self.outside.log.add(time, EventKind::Repeats, text);
            self.repeating = true;
        }
        self.sync();
    }

    /// The number of times that a wire falls in a period of the present oscillation.
    fn falls_a_period(&self, wire: &Wire) -> u64 {
        let steps = self.course.repeat().map_or(&[][..], |repeat| &repeat.steps);
        let low =
            |step: usize| wire.is_low(&steps[step % steps.len()].0.logic, &self.outside.setup);
        (0..steps.len()).filter(|&s| !low(s) && low(s + 1)).count() as u64
    }

    /// Jumps over whole periods, and leaves one before `stop` for the registers to see.
    fn skip_periods(&mut self, stop: u64) {
        let Some(repeat) = self.course.repeat() else {
            return;
        };
        let room = stop.min(repeat.end()).saturating_sub(self.present.at);
        let periods = (room / repeat.period).saturating_sub(2);
        let time = self.present.at + periods * repeat.period;
        for place in 0..self.outside.wires.len() {
            let edges = periods * self.falls_a_period(&self.outside.wires[place]);
            self.outside.wires[place].falls += edges;
            self.outside.wires[place].rises += edges;
        }
        self.glide_to(time);
    }

    fn next_from_outside(&self) -> Option<u64> {
        let digital = self.digital.next_event().filter(|&at| at > self.present.at);
        let scheduled = self.outside.schedule.front().map(|entry| entry.0);
        digital.into_iter().chain(scheduled).min()
    }
}

impl<L: Logic, D: Digital<L>> Running for Runner<L, D> {
    fn outside(&mut self) -> &mut Outside {
        &mut self.outside
    }

    fn run_to(&mut self, time: u64) {
        let mut seen = 0;
        while self.present.at < time {
            let stop = self.next_from_outside().map_or(time, |at| at.min(time));
            if (self.course.repeat()).is_some_and(|repeat| seen > repeat.steps.len()) {
                self.skip_periods(stop);
                seen = 0;
            }
            match self.course.next_after(self.present.at) {
                Some(event) if event <= stop => {
                    self.take_event(event);
                    seen = self.course.repeat().map_or(0, |_| seen + 1);
                }
                _ => {
                    self.glide_to(stop);
                    self.sync();
                }
            }
            let now = self.present.at;
            while let Some((_, change)) = self.outside.schedule.pop_front_if(|due| due.0 <= now) {
                self.apply(&change);
            }
        }
    }

    fn reading(&self) -> Reading {
        let present = &self.present;
        Reading::new(&present.point, &self.outside.setup, present.charge)
    }

    fn apply(&mut self, change: &Change) {
        self.sample();
        if !change.apply(&mut self.outside.setup) {
            return;
        }
        // The log may have left out the way to the state that this change meets.
        self.outside.log_changes(self.present.at);
        let Outside { setup, log, .. } = &mut self.outside;
        if let Change::Battery(battery) = change {
            self.present.charge = battery.first_charge(self.present.point.vbat);
        }
        log.add(self.present.at, EventKind::Set, change.describe(setup.spec));
        self.replan();
        self.sync();
    }

    fn power_cycle(&mut self) {
        self.sample();
        let Moment { at, charge, .. } = self.present;
        (self.outside.log).add(at, EventKind::Set, "power-cycle".into());
        self.present = Moment::new(at, self.power_on.clone(), charge);
        self.digital.power_cycle();
        self.replan();
        self.sync();
    }

    fn next_event(&self, watch: Option<Watch>) -> Option<u64> {
        let takes_part = |repeat: &Repeat<L>| match watch {
            Some(Watch::Wire(wire)) => self.falls_a_period(&self.outside.wires[wire]) > 0,
            Some(Watch::State(state)) => {
                (repeat.steps.iter()).any(|(moment, _)| moment.logic.state(&moment.point) == state)
            }
            None => true,
        };
        let own = match self.course.repeat() {
            Some(repeat) if !takes_part(repeat) => Some(repeat.end()),
            _ => self.course.next_after(self.present.at),
        };
        own.into_iter().chain(self.next_from_outside()).min()
    }

    fn sample(&mut self) {
        let (setup, wires) = (&self.outside.setup, &self.outside.wires);
        if let Some(trace) = &mut self.outside.trace {
            trace.add(Self::sample_of(&self.present, setup, wires));
        }
    }
}
