//! Tells the compiler that most conditions in clocked logic are false in most clocks.
//!
//! They are enables, so the usual clock then runs straight through. That gives about what a
//! profile would, without building twice. A wrong hint costs speed and nothing else.

use super::cpp_file::CppFile;

/// What the hinted text needs before it.
pub(super) const MACRO: &str = "#define REGTWIN_IF(...) if (VL_UNLIKELY((__VA_ARGS__)))\n";

/// Says whether there was anything to hint.
pub(super) fn hint(files: &mut [CppFile]) -> bool {
    for file in &mut *files {
        file.text = hinted(&file.text);
    }
    files.iter().any(|file| file.text.contains("REGTWIN_IF("))
}

/// Hints each `if` that is inside another. The outermost is the reset, which goes either way.
fn hinted(text: &str) -> String {
    let (mut hinted, mut is_clocked) = (String::with_capacity(text.len()), false);
    for line in text.split_inclusive('\n') {
        if !line.starts_with([' ', '#', '\n']) {
            is_clocked = line.contains("___nba_sequent_");
        }
        let code = line.strip_prefix("        ").map_or("", str::trim_start);
        let is_branch = code.trim_start_matches("} else ").starts_with("if (");
        if is_clocked && is_branch && !code.contains("LIKELY") {
            hinted += &line.replacen("if (", "REGTWIN_IF(", 1);
        } else {
            hinted += line;
        }
    }
    hinted
}
