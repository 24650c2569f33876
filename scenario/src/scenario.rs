//! A whole file, and messages that point into it.

use std::ops::Range;
use std::path::Path;
use std::time::Duration;

use regtwin_map::{Diagnostic, Diagnostics, Source};

use crate::{Problem, Step, grammar, limits};

/// A step and its place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line {
    /// The line, from 1.
    pub number: usize,
    /// Its bytes in [`Scenario::text`], without the comment.
    pub span: Range<usize>,
    /// What it says.
    pub step: Step,
}

/// The steps of one file.
#[derive(Clone, Debug)]
pub struct Scenario {
    source: Source,
    lines: Vec<Line>,
}

impl Scenario {
    /// Reads a file, and reports every line that is wrong.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Diagnostics> {
        Self::of(Source::read(path)?)
    }

    /// The same for a file's contents. `name` only labels messages.
    pub fn parse(name: &str, contents: impl AsRef<[u8]>) -> Result<Self, Diagnostics> {
        Self::of(Source::decode(name, contents.as_ref())?)
    }

    fn of(source: Source) -> Result<Self, Diagnostics> {
        let (text, mut errors) = (source.text(), Diagnostics::new());
        let (mut lines, mut waited, mut start) = (Vec::new(), Duration::ZERO, 0);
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
                Ok(Step::Wait(time)) if waited + time > limits::WAIT => {
                    let message = "the waits add up to more than 10 years";
                    errors.push_error_with(|| source.error(span, message));
                }
                Ok(step) => {
                    if let Step::Wait(time) = step {
                        waited += time;
                    }
                    let number = index + 1;
                    lines.push(Line { number, span, step });
                }
                Err(problem) => errors.push_error_with(|| render(&source, span, problem)),
            }
        }
        if errors.is_empty() && lines.is_empty() {
            // Nothing checked must not look like a pass.
            let message = format!("`{}` has no steps", source.name());
            errors.push(Diagnostic::of_file(source.name(), message));
        }
        if errors.is_empty() {
            Ok(Self { source, lines })
        } else {
            Err(errors)
        }
    }

    /// The file's name.
    pub fn name(&self) -> &str {
        self.source.name()
    }

    /// The decoded text.
    pub fn text(&self) -> &str {
        self.source.text()
    }

    /// The steps, at least one.
    pub fn lines(&self) -> &[Line] {
        &self.lines
    }

    /// Gives what `check` makes of each step, or all the problems.
    pub(crate) fn prepare<'a, T>(
        &'a self,
        mut check: impl FnMut(&'a Step) -> Result<T, Problem>,
    ) -> Result<Vec<T>, Diagnostics> {
        let (mut prepared, mut errors) = (Vec::new(), Diagnostics::new());
        for line in &self.lines {
            match check(&line.step) {
                Ok(value) => prepared.push(value),
                Err(problem) => errors.push(render(&self.source, line.span.clone(), problem)),
            }
            // Each suggestion takes a pass over the map.
            if errors.is_full() {
                break;
            }
        }
        if errors.is_empty() {
            Ok(prepared)
        } else {
            Err(errors)
        }
    }
}

fn render(source: &Source, line: Range<usize>, problem: Problem) -> Diagnostic {
    let span = if problem.span.is_empty() {
        line
    } else {
        problem.span
    };
    let mut diagnostic = source.error(span, problem.message);
    diagnostic.help = problem.help;
    diagnostic
}
