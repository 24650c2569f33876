//! The steps of a scenario that a board does in its own way.

use std::path::{Path, PathBuf};

use regtwin_map::FieldId;
use regtwin_power::Controls;
use regtwin_scenario::{Injection, NameResolver, PlacedWord, Problem, ScenarioStep};

use crate::allowed::Allowed;
use crate::expectation::Expectation;
use crate::{Board, PlacedChip};

/// A step that has been checked against its chip.
pub enum BoardAction {
    PowerCycle,
    Reset(usize),
    Drive(FieldId, u64),
    /// Drives an input for one clock.
    Race(FieldId, u64),
    Recover,
    /// A bench, the name of one of its settings, and the values joined.
    Set(Controls, String, String),
    /// The name of an input or a pin of a behaviour, and its value.
    SetInput(String, String),
    Expect(Expectation),
    Inject(Injection),
    Reconnect,
    Allow(Allowed),
    /// `speed`, `timing` or `spike`: bytes take no time, and a model filters every spike.
    Nothing,
}

impl BoardAction {
    /// `None` leaves the step to the runner. A file that the step names is in `folder`.
    pub fn new(
        step: &ScenarioStep,
        board: &Board,
        chip: &PlacedChip,
        names: Option<&NameResolver<'_>>,
        folder: &Path,
    ) -> Result<Option<Self>, Problem> {
        let registers =
            || names.ok_or_else(|| Problem::of_line(format!("the {} has no bus", chip.name())));
        if let ScenarioStep::Drive { .. }
        | ScenarioStep::Race { .. }
        | ScenarioStep::Reset(_)
        | ScenarioStep::Fired { .. } = step
        {
            drop(chip.hardware().map_err(Problem::of_line)?);
        }
        Ok(Some(match step {
            ScenarioStep::PowerCycle => Self::PowerCycle,
            ScenarioStep::Reset(domain) => Self::Reset(registers()?.hardware_domain(domain)?),
            ScenarioStep::Drive { field, value } => {
                let (id, code) = registers()?.input(field, value)?;
                Self::Drive(id, code)
            }
            ScenarioStep::Set { name, values } => Self::set(chip, folder, name, values)?,
            ScenarioStep::Expect(condition) | ScenarioStep::WaitUntil(condition, _) => {
                if is_field(chip, names, &condition.name)? {
                    return Ok(None);
                }
                Self::Expect(Expectation::new(chip, condition)?)
            }
            ScenarioStep::Inject(_) | ScenarioStep::Reconnect if board.bus().is_err() => {
                return Err(Problem::of_line("no chip of this board has a bus"));
            }
            ScenarioStep::Inject(injection) => Self::Inject(*injection),
            ScenarioStep::Reconnect => Self::Reconnect,
            ScenarioStep::Allow(finding) => {
                let allowed = Allowed::parse(&finding.text, board.chips());
                Self::Allow(allowed.map_err(|why| Problem::at(finding, why))?)
            }
            ScenarioStep::Wait(_) => return Ok(None),
            ScenarioStep::Timing(_) | ScenarioStep::Spike { .. } => {
                registers().map(|_| Self::Nothing)?
            }
            ScenarioStep::Recover => registers().map(|_| Self::Recover)?,
            ScenarioStep::Race { field, value, .. } => {
                let (id, code) = registers()?.input(field, value)?;
                Self::Race(id, code)
            }
            _ => return registers().map(|_| None),
        }))
    }

    /// The file that it reads, if any.
    pub fn file(&self) -> Option<PathBuf> {
        match self {
            Self::Set(bench, name, value) => bench.file_of_setting(name, value),
            _ => None,
        }
    }

    fn set(
        chip: &PlacedChip,
        folder: &Path,
        name: &PlacedWord,
        values: &[PlacedWord],
    ) -> Result<Self, Problem> {
        let value: Vec<_> = values.iter().map(|word| word.text.as_str()).collect();
        let value = value.join(" ");
        let problem = |is_known: bool, why: String| {
            let span = match (values.first(), values.last()) {
                (Some(first), Some(last)) if is_known => first.span.start..last.span.end,
                _ => name.span.clone(),
            };
            Problem::new(span, why)
        };
        let Ok(bench) = chip.bench() else {
            let checked = chip.check_setting(&name.text, &value);
            checked.map_err(|why| problem(chip.probe(&name.text).is_ok(), why))?;
            return Ok(Self::SetInput(name.text.clone(), value));
        };
        let bench = bench.in_folder(folder);
        bench.check_setting(&name.text, &value).map_err(|error| {
            let is_known = bench.settings().iter().any(|setting| name.is(setting));
            problem(is_known, error.to_string())
        })?;
        Ok(Self::Set(bench, name.text.clone(), value))
    }
}

/// Whether `name` is a field. A probe hides a field of the same name.
fn is_field(
    chip: &PlacedChip,
    names: Option<&NameResolver<'_>>,
    name: &PlacedWord,
) -> Result<bool, Problem> {
    let probes = chip.probes();
    let Some(names) = names.filter(|_| !probes.iter().any(|probe| name.is(probe))) else {
        return Ok(false);
    };
    names.field(name).map(|_| true).map_err(|mut problem| {
        if !probes.is_empty() {
            let owner = chip.bench().map_or("the chip also", |_| "the bench");
            let probes = format!("{owner} has {}", probes.join(", "));
            let help = problem.help.into_iter().chain([probes]);
            problem.help = Some(help.collect::<Vec<_>>().join("\n"));
        }
        problem
    })
}
