//! The part of a running chip that does not depend on which chip it is.

use std::collections::VecDeque;
use std::time::Duration;

use super::logic::ChargerLogic;
use super::moment::Moment;
use crate::log::{EventKind, EventLog};
use crate::setup::{Setup, SetupChange};
use crate::trace::SampleTrace;

/// Is told the time that the chip has reached, and the time that it is running to.
pub(crate) type ProgressHook = Box<dyn FnMut(Duration, Duration) + Send>;

pub(crate) struct BenchState {
    pub setup: Setup,
    pub log: EventLog,
    pub trace: Option<SampleTrace>,
    /// The changes to the bench that are still to come, each with its time in ns, earliest first.
    pub schedule: VecDeque<(u64, SetupChange)>,
    pub on_progress: Option<ProgressHook>,
    logged_state: &'static str,
    /// For each output, whether the log last showed it low.
    logged_low: Vec<bool>,
}

impl BenchState {
    pub(super) fn new<L: ChargerLogic>(setup: Setup, first: &Moment<L>) -> Self {
        let outputs = 0..setup.spec.outputs.len();
        Self {
            setup,
            log: EventLog::default(),
            trace: None,
            schedule: VecDeque::new(),
            on_progress: None,
            logged_state: first.state(),
            logged_low: outputs.map(|pin| first.is_low(pin)).collect(),
        }
    }

    /// Logs the state and the outputs, where they are not as the log last showed them.
    pub(super) fn log_changes<L: ChargerLogic>(&mut self, now: &Moment<L>) {
        let state = now.state();
        debug_assert!(self.setup.spec.states.contains(&state));
        if std::mem::replace(&mut self.logged_state, state) != state {
            self.log.add(now.at, EventKind::State, state.into());
        }
        for (pin, name) in self.setup.spec.outputs.iter().enumerate() {
            let low = now.is_low(pin);
            if std::mem::replace(&mut self.logged_low[pin], low) != low {
                let level = if low { "low" } else { "hiz" };
                (self.log).add(now.at, EventKind::Pin, format!("{name} {level}"));
            }
        }
    }
}
