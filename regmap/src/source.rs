//! A decoded file, and diagnostics that point into it.

use std::ops::Range;
use std::path::Path;
use std::sync::OnceLock;

use crate::diagnostic::Excerpt;
use crate::text::char_start;
use crate::{Diagnostic, Diagnostics, Severity, limits, text};

/// How much of a very long line an excerpt keeps on each side, in bytes.
const EXCERPT_MARGIN: usize = 400;

/// The name and the decoded text of a file.
#[derive(Clone, Debug)]
pub struct SourceFile {
    name: String,
    text: String,
    /// Whether it was read as Windows-1252 because it is in no Unicode encoding.
    is_guessed: bool,
    line_starts: OnceLock<Vec<usize>>,
}

impl SourceFile {
    /// Text that is already decoded, with `\n` line ends.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            text: text.into(),
            is_guessed: false,
            line_starts: OnceLock::new(),
        }
    }

    /// Reads a file and [decodes](Self::decode) it.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Diagnostics> {
        let name = path.as_ref().to_string_lossy();
        match text::read(&path) {
            Ok(bytes) => Self::decode(&name, &bytes),
            Err(error) => {
                let message = format!("cannot read `{name}`: {error}");
                Err(Diagnostic::of_file(name, message).into())
            }
        }
    }

    /// Decodes a file's contents with [`text::decode`], and makes no-break spaces plain ones, since
    /// nobody can see the difference. Refuses what is too large or is not text.
    pub fn decode(name: &str, bytes: &[u8]) -> Result<Self, Diagnostics> {
        if bytes.len() > limits::FILE_BYTES {
            let message = format!("cannot read `{name}`: {}", text::too_large());
            return Err(Diagnostic::of_file(name, message).into());
        }
        let mut source = Self::new(name, text::decode(bytes));
        if source.text.contains('\u{A0}') {
            source.text = source.text.replace('\u{A0}', " ");
        }
        source.is_guessed = text::is_code_page(bytes);
        let is_binary = |byte: u8| byte < b' ' && byte != b'\n' && byte != b'\t';
        match source.text.bytes().position(is_binary) {
            None => Ok(source),
            Some(at) => {
                let code = source.text.as_bytes()[at];
                let message = format!("control character 0x{code:02X} in a text file");
                let help = "remove it, or check that this is the right file and is plain text";
                Err(source.error(at..at + 1, message).with_help(help).into())
            }
        }
    }

    /// A warning if the file seems to be in another code page than Windows-1252.
    pub fn encoding_warning(&self) -> Option<Diagnostic> {
        let guessed = self.is_guessed.then_some(&self.text)?;
        let span = text::find_wrong_code_page(guessed)?;
        let message = "the file is not UTF-8, and this makes no sense as Windows-1252";
        let warning = self.warning(span, message);
        Some(warning.with_help("save the file as UTF-8"))
    }

    /// The file's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text that spans count bytes of.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The line, from 1, that holds a byte.
    pub fn line(&self, offset: usize) -> usize {
        self.line_starts().partition_point(|&start| start <= offset)
    }

    /// An error about some bytes of the text.
    pub fn error(&self, span: Range<usize>, message: impl Into<String>) -> Diagnostic {
        let text = &self.text;
        // The end of the file is shown as the end of its last line.
        let last = text.trim_end_matches('\n').len();
        let start = char_start(text, span.start.min(last));
        let line = self.line(start);
        let line_start = self.line_starts()[line - 1];
        let next_line = self.line_starts().get(line);
        let line_end = next_line.map_or(text.len(), |next| next - 1);
        let from = char_start(text, line_start.max(start.saturating_sub(EXCERPT_MARGIN)));
        let to = char_start(text, line_end.min(start + EXCERPT_MARGIN));
        let end = (span.end.clamp(start, to)..to).find(|&at| text.is_char_boundary(at));
        let end = end.unwrap_or(to);

        let mut diagnostic = Diagnostic::of_file(&self.name, message);
        diagnostic.line = line;
        diagnostic.column = text[line_start..start].chars().count() + 1;
        diagnostic.excerpt = Some(Box::new(Excerpt {
            text: text[from..to].to_owned(),
            span: start - from..end - from,
        }));
        diagnostic
    }

    /// A warning about some bytes of the text.
    pub fn warning(&self, span: Range<usize>, message: impl Into<String>) -> Diagnostic {
        let mut diagnostic = self.error(span, message);
        diagnostic.severity = Severity::Warning;
        diagnostic
    }

    fn line_starts(&self) -> &[usize] {
        self.line_starts.get_or_init(|| {
            let later = self.text.match_indices('\n').map(|(at, _)| at + 1);
            std::iter::once(0).chain(later).collect()
        })
    }
}
