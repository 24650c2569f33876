//! Checks a step against the map and the RTL, before anything runs.

use std::sync::Arc;
use std::time::Duration;

use regtwin_map::{Access, Map};
use regtwin_scenario::{NameResolver, PlacedWord, Problem, ScenarioStep, StepCondition};

use crate::bus::{Op, SidebandAction};
use crate::wiring::Wiring;

/// The longest single wait on RTL with `tick`, and without. Each takes some seconds to simulate.
const LONGEST_WAITS: [Duration; 2] = [Duration::from_secs(24 * 3600), Duration::from_secs(200)];

/// A step that the runner leaves to the bit-level master.
#[derive(Clone, Debug)]
pub enum PinAction {
    Op(Op),
    /// `allow`, since only a board has findings.
    Nothing,
}

/// `None` leaves the step to the runner.
pub fn action(
    map: &Map,
    names: &NameResolver<'_>,
    rtl: Option<&Arc<Wiring>>,
    step: &ScenarioStep,
) -> Result<Option<PinAction>, Problem> {
    let require = |word: &PlacedWord, found: &dyn Fn(&Wiring) -> bool| match rtl {
        Some(rtl) if !found(rtl) => {
            let advice = "name it with `--port`, or drop the step";
            Err(Problem::at(
                word,
                format!("the {} has no free port for {word}; {advice}", rtl.name()),
            ))
        }
        _ => Ok(()),
    };
    let input = |field: &PlacedWord, value: &PlacedWord| {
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
        ScenarioStep::PowerCycle => PinAction::Op(Op::Act(SidebandAction::PowerCycle)),
        ScenarioStep::Reset(name) => {
            let domain = names.hardware_domain(name)?;
            require(name, &|rtl| rtl.reset(domain).is_some())?;
            PinAction::Op(Op::Act(SidebandAction::Reset(domain)))
        }
        ScenarioStep::Drive { field, value } => {
            let (id, code) = input(field, value)?;
            PinAction::Op(Op::Act(SidebandAction::Drive(id, code)))
        }
        ScenarioStep::Race {
            field,
            value,
            delay,
        } => {
            let (id, code) = input(field, value)?;
            PinAction::Op(Op::Race(id, code, *delay))
        }
        ScenarioStep::Expect(StepCondition { name, .. })
        | ScenarioStep::WaitUntil(StepCondition { name, .. }, _) => {
            let id = names.field(name)?;
            if map.field(id).access == Access::WriteOnly {
                require(name, &|rtl| rtl.output(id).is_some())?;
            }
            return Ok(None);
        }
        ScenarioStep::Fired { field, value } => {
            let (id, _) = names.pulse(field, value)?;
            require(field, &|rtl| rtl.pulse(id).is_some())?;
            return Ok(None);
        }
        ScenarioStep::Set { .. } => {
            let advice = "run it with `--chip`, or `drive` the field's input";
            return Err(Problem::of_line(format!(
                "`set` needs the bench of a whole chip; {advice}"
            )));
        }
        ScenarioStep::Allow(_) => PinAction::Nothing,
        ScenarioStep::Recover => PinAction::Op(Op::Recover),
        ScenarioStep::Timing(timing) => PinAction::Op(Op::Timing(*timing)),
        ScenarioStep::Spike { wire, nanos } => PinAction::Op(Op::Spike(*wire, *nanos)),
        _ => return Ok(None),
    }))
}
