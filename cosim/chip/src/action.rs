//! What each step of a scenario means for a whole chip.

use std::time::Duration;

use regtwin_map::Diagnostics;
use regtwin_power::{Bench, Chip};
use regtwin_scenario::{Failure, Names, Problem, Scenario, Step};

use crate::Expectation;

/// A step that has been checked against a chip.
#[derive(Clone, Debug)]
pub enum Action {
    /// `set`, with its values joined.
    Set {
        /// The part of the bench.
        name: String,
        /// Its new value.
        value: String,
    },
    /// `expect`.
    Expect(Expectation),
    /// `wait`.
    Wait(Duration),
    /// `power-cycle`.
    PowerCycle,
    /// A step for `regtwin_scenario::Runner`.
    Bus,
}

/// Checks every step before any runs. Gives an action for each line, or all the problems.
pub fn prepare(scenario: &Scenario, chip: &dyn Chip) -> Result<Vec<Action>, Diagnostics> {
    let map = chip.with_model(|model| model.map().clone());
    let fields = map.as_deref().map(Names::new);
    let check = |step: &Step| Action::new(step, chip.bench(), fields.as_ref());
    scenario.prepare(map.as_deref(), check)
}

impl Action {
    fn new(step: &Step, bench: &Bench, fields: Option<&Names<'_>>) -> Result<Self, Problem> {
        let refuse = |why: &str| Err(Problem::new(0..0, why));
        match step {
            Step::Set { name, values } => {
                let value: Vec<_> = values.iter().map(|word| word.text.as_str()).collect();
                let value = value.join(" ");
                bench.check_setting(&name.text, &value).map_err(|error| {
                    let known = bench.settings().iter().any(|setting| name.is(setting));
                    let span = match (values.first(), values.last()) {
                        (Some(first), Some(last)) if known => first.span.start..last.span.end,
                        _ => name.span.clone(),
                    };
                    Problem::new(span, error.to_string())
                })?;
                let name = name.text.clone();
                Ok(Self::Set { name, value })
            }
            Step::Expect {
                name,
                value,
                tolerance,
            } => {
                Expectation::new(bench, fields, (name, value, tolerance.as_ref())).map(Self::Expect)
            }
            Step::Wait(time) => Ok(Self::Wait(*time)),
            Step::PowerCycle => Ok(Self::PowerCycle),
            Step::Drive { .. } | Step::Race { .. } | Step::Reset(_) | Step::Fired { .. } => refuse(
                "in a whole chip, the chip works its registers' hardware side; \
                 change the bench with `set`, or run with --map",
            ),
            _ if fields.is_none() => refuse(&format!("the {} has no bus", bench.name())),
            Step::Bits(_) | Step::Recover | Step::Spike { .. } => refuse(
                "a whole chip's bus carries whole bytes; run this step with --map and --on pins",
            ),
            _ => Ok(Self::Bus),
        }
    }

    /// Does it. [`Action::Bus`] does nothing here.
    pub fn perform(&self, chip: &dyn Chip) -> Result<(), Failure> {
        let bench = chip.bench();
        match self {
            Self::Set { name, value } => {
                (bench.set(name, value)).map_err(|error| Failure::new(error.to_string()))?;
            }
            Self::Expect(expectation) => expectation.check(chip)?,
            Self::Wait(time) => bench.wait(*time),
            Self::PowerCycle => bench.power_cycle(),
            Self::Bus => {}
        }
        Ok(())
    }
}
