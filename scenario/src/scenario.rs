//! A whole file, and messages that point into it.

use std::ops::Range;
use std::path::Path;
use std::time::Duration;

use regtwin_map::{Diagnostic, Diagnostics, Map, Source};

use crate::words::Words;
use crate::{Failure, Names, Step, Word, limits, parse};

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

/// What makes a line unusable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    /// The bytes at fault; empty for the whole line.
    pub span: Range<usize>,
    /// What is wrong.
    pub message: String,
    /// What to do.
    pub help: Option<String>,
}

impl Problem {
    /// What follows the first `; ` in `text` becomes the help.
    pub fn new(span: Range<usize>, text: impl AsRef<str>) -> Self {
        let text = text.as_ref();
        let (message, help) = text.split_once("; ").unzip();
        Self {
            span,
            message: message.unwrap_or(text).to_owned(),
            help: help.map(str::to_owned),
        }
    }

    /// A problem with one word.
    pub fn at(word: &Word, text: impl AsRef<str>) -> Self {
        Self::new(word.span.clone(), text)
    }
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
            let mut words = Words::split(text, line);
            let Some(span) = words.span() else { continue };
            if lines.len() + errors.errors() == limits::STEPS {
                let message = format!("there are more than {} steps", limits::STEPS);
                errors.push(source.error(span, message).with_help("split the scenario"));
                break;
            }
            match parse::step(&mut words) {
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

    /// Checks every step before any runs: its register against `map`, then whatever `check` does.
    /// Gives what `check` made of each line, or all the problems.
    pub fn prepare<T>(
        &self,
        map: Option<&Map>,
        mut check: impl FnMut(&Step) -> Result<T, Problem>,
    ) -> Result<Vec<T>, Diagnostics> {
        let names = map.map(Names::new);
        let (mut prepared, mut errors) = (Vec::new(), Diagnostics::new());
        for line in &self.lines {
            let target = match &line.step {
                Step::Write { register, .. } => Some(register),
                Step::Read { register, .. } => register.as_ref(),
                _ => None,
            };
            let found = names.as_ref().zip(target).map(|(n, t)| n.register(t));
            match found.transpose().and_then(|_| check(&line.step)) {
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

    /// A failed step for people: its place, its line as written, and why.
    pub fn explain(&self, line: &Line, failure: &Failure) -> String {
        let text = &self.text()[line.span.clone()];
        let why = failure.to_string().replace('\n', "\n  ");
        format!("{}:{}: {text}\n  {why}", self.name(), line.number)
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
