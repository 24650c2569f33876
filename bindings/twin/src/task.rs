//! Checks the steps of a scenario against a twin, and does those that are not on the bus.

use regtwin_chip_run::Action;
use regtwin_map::{Diagnostics, FieldId};
use regtwin_scenario::{Failure, Names, Problem, Scenario, Step, describe_code};

use crate::Twin;

/// A step with its names looked up.
pub enum Task {
    /// Nothing but what the script's runner and clock do.
    Plain,
    Chip(Action),
    PowerCycle,
    Reset(usize),
    Drive(FieldId, u32),
    Expect(FieldId, u32),
    Fired(FieldId, u32),
}

/// A task for each line, or all the problems.
pub fn prepare(scenario: &Scenario, twin: &Twin) -> Result<Vec<Task>, Diagnostics> {
    scenario.prepare(None, whole_transactions)?;
    if let Some(chip) = twin.chip() {
        let actions = regtwin_chip_run::prepare(scenario, chip)?;
        return Ok(actions.into_iter().map(Task::Chip).collect());
    }
    let map = twin.map().expect("a twin is a chip or a map");
    let names = Names::new(map);
    scenario.prepare(Some(map), |step| Task::on_map(step, twin, &names))
}

/// The bus has another master, which must never find it in the middle of a transaction.
fn whole_transactions(step: &Step) -> Result<(), Problem> {
    use Step::*;
    match step {
        Start
        | Stop
        | Send { .. }
        | Recv { .. }
        | Bits(_)
        | Recover
        | Spike { .. }
        | Race { .. }
        | Timing(_) => Err(Problem::new(
            0..0,
            "this bus carries whole transactions only; use `write`, `read` or `probe`",
        )),
        _ => Ok(()),
    }
}

impl Task {
    fn on_map(step: &Step, twin: &Twin, names: &Names<'_>) -> Result<Self, Problem> {
        Ok(match step {
            Step::PowerCycle => Self::PowerCycle,
            Step::Reset(name) => Self::Reset(names.hardware_domain(name)?),
            Step::Drive { field, value } => {
                let (id, code) = names.input(field, value)?;
                Self::Drive(id, code)
            }
            Step::Expect {
                tolerance: Some(word),
                ..
            } => {
                let why = "a field has an exact code, so it takes no tolerance";
                return Err(Problem::at(word, why));
            }
            Step::Expect { name, value, .. } => {
                let (id, code) = names.code(name, value)?;
                Self::Expect(id, code)
            }
            Step::Fired { field, value } => {
                let (id, code) = names.pulse(field, value)?;
                Self::Fired(id, code)
            }
            Step::Set { .. } => {
                twin.bench().map_err(|why| Problem::new(0..0, why))?;
                Self::Plain
            }
            _ => Self::Plain,
        })
    }

    pub fn perform(&self, twin: &Twin) -> Result<(), Failure> {
        let hardware = || twin.hardware().map_err(Failure::new);
        let (id, verb, expected, found) = match *self {
            Self::Expect(id, code) => (id, "is", code, hardware()?.get(id)),
            Self::Fired(id, code) => (id, "fired", code, hardware()?.take_pulses(id)),
            Self::Drive(id, code) => return hardware().map(|mut model| model.drive(id, code)),
            Self::Reset(domain) => return hardware().map(|mut model| model.reset_domain(domain)),
            Self::PowerCycle => return hardware().map(|mut model| model.power_cycle()),
            Self::Chip(ref action) => return twin.chip().map_or(Ok(()), |c| action.perform(c)),
            Self::Plain => return Ok(()),
        };
        if found == expected {
            return Ok(());
        }
        let field = twin.map().map_err(Failure::new)?.field(id);
        let [found, expected] = [found, expected].map(|code| describe_code(field, code));
        let name = &field.name;
        Err(Failure::new(format!(
            "{name} {verb} {found}, expected {expected}"
        )))
    }
}
