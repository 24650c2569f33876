//! Checks a step against the map and the RTL, before anything runs.

use std::sync::Arc;
use std::time::Duration;

use regtwin_map::{Access, Map};
use regtwin_scenario::{Condition, Names, Problem, Step, Word};

use crate::bus::{Action, Op};
use crate::wiring::Wiring;

/// The longest single wait on RTL with `tick`, and without. Each takes some seconds to simulate.
const LONGEST_WAITS: [Duration; 2] = [Duration::from_secs(24 * 3600), Duration::from_secs(200)];

/// A step that the runner leaves to the bit-level master.
#[derive(Clone, Debug)]
pub enum Task {
    Op(Op),
    Bits(Vec<(bool, Option<bool>)>),
}

/// `None` leaves the step to the runner.
pub fn action(
    map: &Map,
    names: &Names<'_>,
    rtl: Option<&Arc<Wiring>>,
    step: &Step,
) -> Result<Option<Task>, Problem> {
    let require = |word: &Word, found: &dyn Fn(&Wiring) -> bool| match rtl {
        Some(rtl) if !found(rtl) => {
            let advice = "name it with `--port`, or drop the step";
            Err(Problem::at(
                word,
                format!("the {} has no free port for {word}; {advice}", rtl.name()),
            ))
        }
        _ => Ok(()),
    };
    let input = |field: &Word, value: &Word| {
        let (id, code) = names.input(field, value)?;
        require(field, &|rtl| rtl.input(id).is_some()).map(|()| (id, code))
    };
    let longest = rtl.map(|rtl| LONGEST_WAITS[usize::from(!rtl.library.has_tick())]);
    if let Some(longest) = longest.filter(|longest| step.longest_wait() > *longest) {
        let message = format!("this RTL waits at most {} s at once", longest.as_secs());
        return Err(Problem::of_line(
            message + "; split the wait, or run on the model",
        ));
    }
    Ok(Some(match step {
        Step::PowerCycle => Task::Op(Op::Act(Action::PowerCycle)),
        Step::Reset(name) => {
            let domain = names.hardware_domain(name)?;
            require(name, &|rtl| rtl.reset(domain).is_some())?;
            Task::Op(Op::Act(Action::Reset(domain)))
        }
        Step::Drive { field, value } => {
            let (id, code) = input(field, value)?;
            Task::Op(Op::Act(Action::Drive(id, code)))
        }
        Step::Race {
            field,
            value,
            delay,
        } => {
            let (id, code) = input(field, value)?;
            Task::Op(Op::Race(id, code, *delay))
        }
        Step::Expect(Condition { name, .. }) | Step::WaitUntil(Condition { name, .. }, _) => {
            let id = names.field(name)?;
            if map.field(id).access == Access::WriteOnly {
                require(name, &|rtl| rtl.output(id).is_some())?;
            }
            return Ok(None);
        }
        Step::Fired { field, value } => {
            let (id, _) = names.pulse(field, value)?;
            require(field, &|rtl| rtl.pulse(id).is_some())?;
            return Ok(None);
        }
        Step::Set { .. } => {
            let advice = "run it with `--chip`, or `drive` the field's input";
            return Err(Problem::of_line(format!(
                "`set` needs the bench of a whole chip; {advice}"
            )));
        }
        Step::Bits(bits) => Task::Bits(bits.clone()),
        Step::Recover => Task::Op(Op::Recover),
        Step::Timing(timing) => Task::Op(Op::Timing(*timing)),
        Step::Spike { wire, nanos } => Task::Op(Op::Spike(*wire, *nanos)),
        _ => return Ok(None),
    }))
}
