//! Errors and warnings, as plain data and as a compiler would print them.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{Level, Renderer, Snippet};

use crate::limits;

/// Whether a diagnostic stops the work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// The file cannot be used.
    Error,
    /// The file can be used, but probably holds a mistake.
    Warning,
}

impl Severity {
    /// `error` or `warning`.
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
        }
    }
}

/// One finding. `Display` renders it with its excerpt, without a final newline.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// Error or warning.
    pub severity: Severity,
    /// What is wrong.
    pub message: String,
    /// What to do about it.
    pub help: Option<String>,
    /// The file's name.
    pub file: String,
    /// The line, from 1; 0 if it is about the whole file.
    pub line: usize,
    /// The column in characters, from 1; 0 if it is about the whole file.
    pub column: usize,
    pub(crate) excerpt: Option<Box<Excerpt>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Excerpt {
    pub text: String,
    pub span: Range<usize>,
}

impl Diagnostic {
    /// An error about a whole file, which the message should name.
    /// [`SourceFile::error`](crate::SourceFile::error) makes one about a place.
    pub fn of_file(file: impl Into<String>, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            message: message.into(),
            help: None,
            file: file.into(),
            line: 0,
            column: 0,
            excerpt: None,
        }
    }

    /// Adds what to do about it.
    #[must_use]
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let level = match self.severity {
            Severity::Error => Level::Error,
            Severity::Warning => Level::Warning,
        };
        let mut message = level.title(&self.message);
        if let Some(excerpt) = &self.excerpt {
            let snippet = Snippet::source(&excerpt.text)
                .line_start(self.line)
                .origin(&self.file);
            message = message.snippet(snippet.annotation(level.span(excerpt.span.clone())));
        }
        if let Some(help) = &self.help {
            message = message.footer(Level::Help.title(help));
        }
        // The renderer counts columns from the start of the excerpt, which may be within a line.
        let text = Renderer::plain()
            .term_width(1000)
            .render(message)
            .to_string();
        let origin = format!("--> {}:", self.file);
        let place = text.split_once(&origin).filter(|_| self.excerpt.is_some());
        match place.and_then(|(head, rest)| Some((head, rest.split_once('\n')?.1))) {
            Some((head, tail)) => write!(
                f,
                "{head}{origin}{}:{}\n{}",
                self.line,
                self.column,
                tail.trim_end()
            ),
            None => f.write_str(text.trim_end()),
        }
    }
}

/// The findings of one run. `Display` renders them all.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Diagnostics {
    list: Vec<Diagnostic>,
    errors: usize,
    omitted: usize,
}

impl Diagnostics {
    /// None yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds one. Past [`limits::DIAGNOSTICS`] it is only counted.
    pub fn push(&mut self, diagnostic: Diagnostic) {
        match diagnostic.severity {
            Severity::Error => self.push_error_with(|| diagnostic),
            // Warnings must not crowd out the errors.
            Severity::Warning if self.list.len() >= limits::DIAGNOSTICS / 2 => self.omitted += 1,
            Severity::Warning => self.list.push(diagnostic),
        }
    }

    /// Adds an error that is built only if it will be kept, so that a file full of errors still
    /// takes linear time.
    pub fn push_error_with(&mut self, error: impl FnOnce() -> Diagnostic) {
        self.errors += 1;
        if self.is_full() {
            self.omitted += 1;
        } else {
            self.list.push(error());
        }
    }

    /// Whether further ones will only be counted.
    pub fn is_full(&self) -> bool {
        self.list.len() >= limits::DIAGNOSTICS
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    /// The number kept.
    pub fn len(&self) -> usize {
        self.list.len()
    }

    /// The number of errors, omitted ones included.
    pub fn errors(&self) -> usize {
        self.errors
    }

    /// The number that were counted but not kept.
    pub fn omitted(&self) -> usize {
        self.omitted
    }

    /// The diagnostics that were kept, without the [`omitted`](Self::omitted) ones.
    pub fn iter(&self) -> std::slice::Iter<'_, Diagnostic> {
        self.list.iter()
    }

    /// Puts them in the order of the file.
    pub fn sort(&mut self) {
        self.list.sort_by_key(|d| (d.line, d.column));
    }
}

impl From<Diagnostic> for Diagnostics {
    fn from(diagnostic: Diagnostic) -> Self {
        let mut all = Self::new();
        all.push(diagnostic);
        all
    }
}

impl<'a> IntoIterator for &'a Diagnostics {
    type Item = &'a Diagnostic;
    type IntoIter = std::slice::Iter<'a, Diagnostic>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, diagnostic) in self.iter().enumerate() {
            let gap = if index == 0 { "" } else { "\n\n" };
            write!(f, "{gap}{diagnostic}")?;
        }
        if self.omitted > 0 {
            write!(f, "\n\nnote: {} more not shown", self.omitted)?;
        }
        Ok(())
    }
}

/// The rendered text, so that `unwrap` in a test shows what is wrong with the map.
impl fmt::Debug for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Diagnostics {}
