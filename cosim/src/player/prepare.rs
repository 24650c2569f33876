//! Checks a step against the map and the RTL, before anything runs.

use std::sync::Arc;
use std::time::Duration;

use regtwin_map::{Access, FieldId, Map};
use regtwin_scenario::{Names, Problem, Step, Word};

use crate::bus::{Action, Op};
use crate::wiring::Wiring;

/// The longest single wait on RTL with `tick`, and without. Each takes some seconds to simulate.
const LONGEST_WAITS: [Duration; 2] = [Duration::from_secs(24 * 3600), Duration::from_secs(200)];

/// A step with its names looked up.
#[derive(Clone, Debug)]
pub enum Task {
    /// The scenario's own runner does it.
    Bus,
    Op(Op),
    Wait(u64),
    Bits(Vec<(bool, Option<bool>)>),
    Expect(FieldId, u32),
    Fired(FieldId, u32),
}

pub fn task(
    map: &Map,
    names: &Names<'_>,
    rtl: Option<&Arc<Wiring>>,
    step: &Step,
) -> Result<Task, Problem> {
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
    Ok(match step {
        Step::Wait(time) => {
            let longest = rtl.map(|rtl| LONGEST_WAITS[usize::from(!rtl.library.has_tick())]);
            if let Some(longest) = longest.filter(|longest| time > longest) {
                let message = format!("this RTL waits at most {} s at once", longest.as_secs());
                return Err(Problem::new(
                    0..0,
                    message + "; split the wait, or run on the model",
                ));
            }
            Task::Wait(time.as_nanos() as u64)
        }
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
        Step::Expect {
            tolerance: Some(word),
            ..
        } => {
            return Err(Problem::at(
                word,
                "a field has an exact code; a tolerance needs `--chip`",
            ));
        }
        Step::Expect { name, value, .. } => {
            let (id, code) = names.code(name, value)?;
            if map.field(id).access == Access::WriteOnly {
                require(name, &|rtl| rtl.output(id).is_some())?;
            }
            Task::Expect(id, code)
        }
        Step::Fired { field, value } => {
            let (id, code) = names.pulse(field, value)?;
            require(field, &|rtl| rtl.pulse(id).is_some())?;
            Task::Fired(id, code)
        }
        Step::Set { .. } => {
            let advice = "run it with `--chip`, or `drive` the field's input";
            return Err(Problem::new(
                0..0,
                format!("`set` needs the bench of a whole chip; {advice}"),
            ));
        }
        Step::Bits(bits) => Task::Bits(bits.clone()),
        Step::Recover => Task::Op(Op::Recover),
        Step::Timing(timing) => Task::Op(Op::Timing(*timing)),
        Step::Spike { wire, nanos } => Task::Op(Op::Spike(*wire, *nanos)),
        Step::Write { .. } | Step::Read { .. } | Step::Probe { .. } | Step::Address(_) => Task::Bus,
        Step::Start | Step::Stop | Step::Send { .. } | Step::Recv { .. } => Task::Bus,
    })
}
