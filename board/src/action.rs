//! The steps of a scenario that a board does in its own way.

use std::path::{Path, PathBuf};

use regtwin_map::FieldId;
use regtwin_power::{Controls, PowerBench};
use regtwin_scenario::{Names, Problem, Step, Word};

use crate::PlacedChip;
use crate::expectation::Expectation;

/// A step that has been checked against its chip.
pub enum Action {
    PowerCycle,
    Reset(usize),
    Drive(FieldId, u64),
    /// A bench, the name of one of its settings, and the values joined.
    Set(Controls, String, String),
    Expect(Expectation),
    /// `speed` or `timing`, which change nothing since the bytes take no time.
    Nothing,
}

impl Action {
    /// `None` leaves the step to the runner. A file that the step names is in `folder`.
    pub fn new(
        step: &Step,
        chip: &PlacedChip,
        names: Option<&Names<'_>>,
        folder: &Path,
    ) -> Result<Option<Self>, Problem> {
        let registers =
            || names.ok_or_else(|| Problem::of_line(format!("the {} has no bus", chip.name())));
        if let Step::Drive { .. } | Step::Race { .. } | Step::Reset(_) | Step::Fired { .. } = step {
            drop(chip.hardware().map_err(Problem::of_line)?);
        }
        Ok(Some(match step {
            Step::PowerCycle => Self::PowerCycle,
            Step::Reset(domain) => Self::Reset(registers()?.hardware_domain(domain)?),
            Step::Drive { field, value } => {
                let (id, code) = registers()?.input(field, value)?;
                Self::Drive(id, code)
            }
            Step::Set { name, values } => {
                let bench = chip.bench().map_err(Problem::of_line)?;
                Self::set(bench.in_folder(folder), name, values)?
            }
            Step::Expect(condition) | Step::WaitUntil(condition, _) => match chip.bench() {
                Ok(bench) if !is_field(bench, names, &condition.name)? => {
                    Self::Expect(Expectation::new(bench, condition)?)
                }
                _ => return Ok(None),
            },
            Step::Wait(_) => return Ok(None),
            Step::Timing(_) => registers().map(|_| Self::Nothing)?,
            Step::Bits(_) | Step::Recover | Step::Spike { .. } | Step::Race { .. } => {
                registers()?;
                let why = "this bus carries whole bytes; run this step with --map and --on pins";
                return Err(Problem::of_line(why));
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

    fn set(bench: Controls, name: &Word, values: &[Word]) -> Result<Self, Problem> {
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
        Ok(Self::Set(bench, name.text.clone(), value))
    }
}

/// Whether `name` is a field. A probe of the bench hides a field of the same name.
fn is_field(bench: &PowerBench, names: Option<&Names<'_>>, name: &Word) -> Result<bool, Problem> {
    let probes = bench.probes();
    let Some(names) = names.filter(|_| !probes.iter().any(|probe| name.is(probe))) else {
        return Ok(false);
    };
    names.field(name).map(|_| true).map_err(|mut problem| {
        let probes = format!("the bench has {}", probes.join(", "));
        let help = problem.help.into_iter().chain([probes]);
        problem.help = Some(help.collect::<Vec<_>>().join("\n"));
        problem
    })
}
