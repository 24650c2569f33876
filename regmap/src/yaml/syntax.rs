//! Says why text is not YAML, in terms of what was typed.

use std::ops::Range;

use granit_parser::{ErrorKind, ScanError};

use crate::text::char_start;
use crate::{Diagnostic, SourceFile, limits};

pub fn too_deep(source: &SourceFile, span: Range<usize>) -> Diagnostic {
    let message = format!("nesting passes the limit of {} levels", limits::DEPTH);
    let help = "a map needs seven at most: look for brackets that are never closed";
    source.error(span, message).with_help(help)
}

pub fn syntax_error(source: &SourceFile, error: &ScanError) -> Diagnostic {
    let text = source.text();
    let at = char_start(text, error.marker().byte_offset().unwrap_or(0));
    // The parser may blame a tab on the end of the line before it.
    let mut start = text[..at].rfind('\n').map_or(0, |end| end + 1);
    for line in text[start..].split_inclusive('\n').take(2) {
        let rest = line.trim_start_matches(' ');
        if rest.starts_with('\t') && !rest.trim().is_empty() {
            let tab = start + line.len() - rest.len();
            let error = source.error(tab..tab + 1, "this line is indented with a tab");
            return error.with_help("YAML allows only spaces for indentation");
        }
        start += line.len();
    }
    let help = match error.kind() {
        _ if text[at..].starts_with("```") => "remove the Markdown code fence around the map",
        ErrorKind::RecursionLimitExceeded => return too_deep(source, at..at + 1),
        ErrorKind::UnknownAnchor => "mark what it repeats with `&name`, earlier in the file",
        ErrorKind::UnknownQuotedScalarEscape => "double the backslash, or use single quotes",
        ErrorKind::UnclosedQuotedScalar => "add the closing quote",
        ErrorKind::UnclosedFlowCollection { .. }
        | ErrorKind::MismatchedFlowCollectionEnd { .. }
        | ErrorKind::ExpectedFlowMappingSeparator
        | ErrorKind::ExpectedFlowSequenceSeparator => {
            "check the commas and brackets here and on the line above, and put text that holds \
             any of `,:#[]{}` in quotes"
        }
        _ => "check the indentation and brackets, and put text that holds `: ` or ` #` in quotes",
    };
    let message = format!("invalid YAML: {}", error.info());
    source.error(at..at + 1, message).with_help(help)
}
