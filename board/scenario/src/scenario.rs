//! A whole file, and messages that point into it.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::Duration;

use regtwin_map::{Diagnostic, Diagnostics, SourceFile};

use crate::{Problem, ScenarioStep, grammar, limits};

/// A step and its place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ScenarioLine {
    /// The line, from 1.
    pub number: usize,
    /// Its bytes in [`Scenario::text`], without the comment.
    pub span: Range<usize>,
    /// What it says.
    pub step: ScenarioStep,
}

/// The steps of one file.
#[derive(Clone, Debug)]
pub struct Scenario {
    source: SourceFile,
    folder: PathBuf,
    lines: Vec<ScenarioLine>,
    /// Indices into `lines` in the order in which they run, so with each `repeat` written out.
    order: Vec<usize>,
}

impl Scenario {
    /// Reads a file, and reports every line that is wrong.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Diagnostics> {
        let folder = path.as_ref().parent().map(Path::to_owned);
        Self::of(SourceFile::read(path)?, folder.unwrap_or_default())
    }

    /// Reads a file's contents, and reports every line that is wrong. `name` only labels messages.
    pub fn parse(name: &str, contents: impl AsRef<[u8]>) -> Result<Self, Diagnostics> {
        Self::of(SourceFile::decode(name, contents.as_ref())?, PathBuf::new())
    }

    fn of(source: SourceFile, folder: PathBuf) -> Result<Self, Diagnostics> {
        let (text, mut errors) = (source.text(), Diagnostics::new());
        let (mut lines, mut start) = (Vec::new(), 0);
        for (index, line) in text.split_inclusive('\n').enumerate() {
            let whole = start..start + line.len();
            start = whole.end;
            if line.len() > limits::LINE_BYTES {
                errors.push_error_with(|| source.error(whole, "the line is longer than 1 MiB"));
                continue;
            }
            let code = line.split_once('#').map_or(line, |(code, _)| code);
            let indent = code.len() - code.trim_start().len();
            let (code, offset) = (code.trim(), whole.start + indent);
            if code.is_empty() {
                continue;
            }
            let span = offset..offset + code.len();
            if lines.len() + errors.errors() == limits::STEPS {
                let message = format!("there are more than {} steps", limits::STEPS);
                errors.push(source.error(span, message).with_help("split the scenario"));
                break;
            }
            match grammar::step(code, offset) {
                Ok(step) => {
                    let number = index + 1;
                    lines.push(ScenarioLine { number, span, step });
                }
                Err(problem) => errors.push_error_with(|| render(&source, span, problem)),
            }
        }
        if !errors.is_empty() {
            return Err(errors);
        }
        match run_order(&lines) {
            Ok(order) if !order.is_empty() => {
                return Ok(Self {
                    source,
                    folder,
                    lines,
                    order,
                });
            }
            // Nothing checked must not look like a pass.
            Ok(_) => {
                let message = format!("`{}` has no steps", source.name());
                errors.push(Diagnostic::of_file(source.name(), message));
            }
            Err((line, why)) => {
                errors.push(render(&source, line.span.clone(), Problem::of_line(why)))
            }
        }
        Err(errors)
    }

    /// The file's name.
    pub fn name(&self) -> &str {
        self.source.name()
    }

    /// Where the files that its steps name are looked for.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// The decoded text.
    pub fn text(&self) -> &str {
        self.source.text()
    }

    /// The steps as written.
    pub fn lines(&self) -> &[ScenarioLine] {
        &self.lines
    }

    /// How many steps a run has, which is at least one. `repeat` and `end` do not count.
    pub fn steps(&self) -> usize {
        self.order.len()
    }

    /// The indices of the lines, in the order in which they run.
    pub(crate) fn order(&self) -> &[usize] {
        &self.order
    }

    pub(crate) fn diagnose(&self, line: &ScenarioLine, problem: Problem) -> Diagnostic {
        render(&self.source, line.span.clone(), problem)
    }
}

fn run_order(lines: &[ScenarioLine]) -> Result<Vec<usize>, (&ScenarioLine, &'static str)> {
    let (mut order, mut open) = (Vec::new(), Vec::new());
    for (index, line) in lines.iter().enumerate() {
        let (mut from, mut count, mut blamed) = (order.len(), 1, line);
        match line.step {
            ScenarioStep::Repeat(count) => open.push((from, count as usize, line)),
            ScenarioStep::End => {
                (from, count, blamed) = open.pop().ok_or((line, "this `end` has no `repeat`"))?
            }
            _ => order.push(index),
        }
        let body = from..order.len();
        if body.len().saturating_mul(count) > limits::STEPS - from {
            return Err((
                blamed,
                "this makes more than 2000000 steps; repeat less often",
            ));
        }
        if !body.is_empty() {
            (1..count).for_each(|_| order.extend_from_within(body.clone()));
        }
    }
    if let Some((.., line)) = open.pop() {
        return Err((line, "this `repeat` has no `end`"));
    }
    let mut waited = Duration::ZERO;
    for line in order.iter().map(|&index| &lines[index]) {
        waited += line.step.longest_wait();
        if waited > limits::WAIT {
            return Err((line, "the waits add up to more than 10 years"));
        }
    }
    Ok(order)
}

fn render(source: &SourceFile, line: Range<usize>, problem: Problem) -> Diagnostic {
    let span = if problem.span.is_empty() {
        line
    } else {
        problem.span
    };
    let mut diagnostic = source.error(span, problem.message);
    diagnostic.help = problem.help;
    diagnostic
}
