//! Follows the planned steps up to the clock's time, and applies changes from outside.

use std::time::Duration;

use super::bench_state::BenchState;
use super::logic::{ChargerLogic, Digital};
use super::moment::Moment;
use super::plan_step::PlanStep;
use super::planner::Planner;
use crate::log::{EventKind, EventLog};
use crate::reading::{ChargeTotals, Reading};
use crate::setup::{Setup, SetupChange};
use crate::units::Unit;

/// The number of events between two calls of the progress hook.
const PROGRESS_EVENTS: u32 = 1024;

/// What a caller waits for.
#[derive(Clone, Copy)]
pub(crate) enum Watch {
    Pin(usize),
    State(&'static str),
}

/// A pin's level and counts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PinHistory {
    pub low: bool,
    pub falls: u64,
    /// How often the chip, rather than the host, has begun to pull it low.
    pub pulls: u64,
}

/// A [`ChargerSimulator`] of any chip.
pub(crate) trait AnyChargerSimulator: Send {
    fn bench(&mut self) -> &mut BenchState;
    fn run_to(&mut self, time: u64);
    fn state(&self) -> &'static str;
    fn reading(&self) -> Reading;
    fn charge_totals(&self) -> ChargeTotals;
    fn pin_history(&self, pin: usize) -> PinHistory;
    fn apply(&mut self, change: &SetupChange);
    fn power_cycle(&mut self);
    /// The next time that anything changes, or that the one thing watched may.
    fn next_event(&self, watch: Option<Watch>) -> Option<u64>;
    fn sample(&mut self);
}

pub(crate) struct ChargerSimulator<L, D> {
    bench: BenchState,
    digital: D,
    /// The logic as it is at power-on.
    power_on: L,
    planner: Planner<L>,
    present: Moment<L>,
    /// The level of the oscillation that the log has announced, and whose periods it leaves out.
    announced_level: Option<usize>,
}

impl<L: ChargerLogic, D: Digital<L>> ChargerSimulator<L, D> {
    pub fn new(now: u64, logic: L, digital: D) -> Self {
        let setup = Setup::new(logic.spec());
        let present = Moment::first(now, logic.clone(), &setup);
        let mut simulator = Self {
            planner: Planner::new(present.clone(), &setup),
            bench: BenchState::new(setup, &present),
            digital,
            power_on: logic,
            present,
            announced_level: None,
        };
        simulator.sync();
        simulator
    }

    pub fn parts(&mut self) -> (&L, &mut D, &mut EventLog) {
        (&self.present.logic, &mut self.digital, &mut self.bench.log)
    }

    /// Passes the logic's status to the registers, and their settings to the logic.
    pub fn sync(&mut self) {
        // Settings change the status, which can clear a setting, and so on; but not for long.
        for _ in 0..16 {
            let Moment { at, point, .. } = self.present;
            let mut logic = self.present.logic.clone();
            (self.digital).sync(at, &mut logic, &point, &mut self.bench.log);
            if logic == self.present.logic {
                return;
            }
            self.sample();
            self.present.logic = logic;
            self.replan();
        }
    }

    /// Starts a new plan, after something from outside has changed the present.
    fn replan(&mut self) {
        self.present.settle(&self.bench.setup);
        self.planner.restart(&self.present, &self.bench.setup);
        self.announced_level = None;
        self.report();
    }

    /// Brings the log and the trace up to date after an event.
    fn report(&mut self) {
        if self.announced_level.is_none() {
            for &note in &self.present.notes {
                (self.bench.log).add(self.present.at, EventKind::Note, note.into());
            }
            self.bench.log_changes(&self.present);
        }
        self.sample();
    }

    /// Moves to a time before the next event, or to the same place in a later period.
    fn move_to(&mut self, time: u64) {
        let (setup, step) = (&self.bench.setup, &self.planner.step);
        if let Some(trace) = &mut self.bench.trace {
            let sample = |at| step.moment_at(at, setup).sample(setup);
            trace.fill(self.present.at, time, sample);
        }
        if time > self.present.at {
            self.present = step.moment_at(time, setup);
        }
    }

    /// Moves to the next event, at `time`. That ends the current step, or lies within an oscillation.
    fn take_event(&mut self, time: u64) {
        if self.bench.trace.is_some() {
            self.move_to(time - 1);
            self.sample();
        }
        if self.planner.step.end() == Some(time) {
            self.next_step();
        } else {
            self.present = self.planner.step.moment_at(time, &self.bench.setup);
            self.sample();
        }
        self.sync();
    }

    /// Starts the next step of the plan, and logs an oscillation that begins there.
    fn next_step(&mut self) {
        let finished = self.planner.advance(&self.bench.setup);
        self.present = self.planner.step.from().clone();
        if let (Some((PlanStep::Oscillation(ended), _)), PlanStep::Segment(_)) =
            (&finished, &self.planner.step)
        {
            let resumes = ended.pattern.level == 0
                && Planner::resumes(ended, &self.present, &self.bench.setup);
            self.announced_level = resumes.then_some(0);
        }
        self.report();
        if let PlanStep::Oscillation(oscillation) = &self.planner.step
            && self.announced_level < Some(oscillation.pattern.level)
        {
            let period = Unit::Seconds.show(oscillation.period as f64 / 1e9);
            let text = format!("repeats every {period}");
            self.bench
                .log
                .add(self.present.at, EventKind::Repeats, text);
            self.announced_level = Some(oscillation.pattern.level);
        }
    }

    /// Jumps over whole periods of the slowest oscillation that allows it. The registers must see
    /// one period after the time `since`, and at least one before `stop`.
    fn skip_periods(&mut self, since: u64, stop: u64) {
        let now = self.present.at;
        let jump = self
            .planner
            .step
            .steps_under_way(now)
            .find_map(|(step, delay)| {
                let oscillation = step.as_oscillation()?;
                let seen = now - since.max(oscillation.from.at + delay);
                let room = stop.min(step.end()? + delay).saturating_sub(now);
                let periods = (room / oscillation.period).saturating_sub(2);
                (seen >= oscillation.period && periods > 0).then(|| periods * oscillation.period)
            });
        if let Some(jump) = jump {
            self.move_to(now + jump);
        }
    }

    /// The time of the next planned event. Oscillations that do not change `watch` are passed over.
    fn next_planned(&self, watch: Option<Watch>) -> Option<u64> {
        let look_inside = |step: &PlanStep<L>| match (step.as_oscillation(), watch) {
            (None, _) => false,
            (Some(_), None) => true,
            (Some(oscillation), Some(Watch::Pin(pin))) => oscillation.totals.falls[pin] > 0,
            (Some(_), Some(Watch::State(state))) => step.any(&|moment| moment.state() == state),
        };
        let mut steps = self.planner.step.steps_under_way(self.present.at);
        let (step, delay) = steps.find(|(step, _)| !look_inside(step))?;
        step.end()?.checked_add(delay)
    }

    /// The time of the next change that the plan does not know: of the registers, or of the bench.
    fn next_from_outside(&self) -> Option<u64> {
        let digital = self.digital.next_event().filter(|&at| at > self.present.at);
        let scheduled = self.bench.schedule.front().map(|entry| entry.0);
        digital.into_iter().chain(scheduled).min()
    }
}

impl<L: ChargerLogic, D: Digital<L>> AnyChargerSimulator for ChargerSimulator<L, D> {
    fn bench(&mut self) -> &mut BenchState {
        &mut self.bench
    }

    fn run_to(&mut self, time: u64) {
        let (since, mut events) = (self.present.at, 0);
        while self.present.at < time {
            let stop = self.next_from_outside().map_or(time, |at| at.min(time));
            self.skip_periods(since, stop);
            match self.next_planned(None) {
                Some(event) if event <= stop => self.take_event(event),
                _ => {
                    self.move_to(stop);
                    self.sync();
                }
            }
            let now = self.present.at;
            while let Some((_, change)) = self.bench.schedule.pop_front_if(|due| due.0 <= now) {
                self.apply(&change);
            }
            events = (events + 1) % PROGRESS_EVENTS;
            if let (0, Some(hook)) = (events, &mut self.bench.on_progress) {
                hook(Duration::from_nanos(now), Duration::from_nanos(time));
            }
        }
    }

    fn state(&self) -> &'static str {
        self.present.state()
    }

    fn reading(&self) -> Reading {
        Reading::new(&self.present.point, &self.bench.setup, self.present.charge)
    }

    fn charge_totals(&self) -> ChargeTotals {
        self.present.charge_totals()
    }

    fn pin_history(&self, pin: usize) -> PinHistory {
        PinHistory {
            low: self.present.is_low(pin),
            falls: self.present.totals.falls[pin],
            pulls: self.present.totals.pulls[pin],
        }
    }

    fn apply(&mut self, change: &SetupChange) {
        self.sample();
        if !change.apply(&mut self.bench.setup) {
            return;
        }
        // During an oscillation the log may lack the state that this change applies to.
        self.bench.log_changes(&self.present);
        match change {
            SetupChange::Battery(battery) => self.present.swap_battery(battery),
            SetupChange::Load(_) => self.present.restart_load(),
            _ => {}
        }
        let text = change.describe(self.bench.setup.spec);
        self.bench.log.add(self.present.at, EventKind::Set, text);
        self.replan();
        self.sync();
    }

    fn power_cycle(&mut self) {
        self.sample();
        (self.bench.log).add(self.present.at, EventKind::Set, "power-cycle".into());
        self.present.power_cycle(self.power_on.clone());
        self.digital.power_cycle();
        self.replan();
        self.sync();
    }

    fn next_event(&self, watch: Option<Watch>) -> Option<u64> {
        let planned = self.next_planned(watch);
        planned.into_iter().chain(self.next_from_outside()).min()
    }

    fn sample(&mut self) {
        if let Some(trace) = &mut self.bench.trace {
            trace.add(self.present.sample(&self.bench.setup));
        }
    }
}
