//! Misuse of the macro and the accessors does not compile, and the compiler says why.

use std::fs;

use pretty_assertions::assert_eq;
use regtwin_tests::tools::{attempt, root};
use regtwin_tests::user_crate::UserCrate;

/// The lines of the errors, without the paths and line numbers that an edit of `regtwin` would move.
fn without_places(errors: &str) -> Vec<&str> {
    let is_margin = |c: char| c == ' ' || c.is_ascii_digit();
    let is_summary = |line: &&str| line.starts_with("For more") || line.contains("not compile");
    let lines = errors.lines().take_while(|line| !is_summary(line));
    let lines = lines.map(|line| line.trim_start_matches(is_margin));
    let lines = lines.filter(|line| !line.starts_with("-->") || line.contains(" src/main.rs"));
    let lines = lines.map(|line| line.strip_prefix("...").map_or(line, str::trim_start));
    lines.filter(|line| !line.is_empty()).collect()
}

/// Each program in `misuse/` has its errors beside it.
#[test]
fn misuse_does_not_compile() {
    let user = UserCrate::new(env!("CARGO_TARGET_TMPDIR"), "misuse", "features = []", "");
    let files = fs::read_dir(root().join("tests/tests/generated/misuse")).unwrap();
    let mut programs = Vec::from_iter(files.map(|file| file.unwrap().path()));
    programs.retain(|path| path.extension() == Some("rs".as_ref()));
    assert!(!programs.is_empty());
    for program in programs {
        user.write("src/main.rs", &fs::read_to_string(&program).unwrap());
        let (compiled, said) = attempt(&mut user.cargo("build --quiet"));
        let wanted = fs::read_to_string(program.with_extension("stderr")).unwrap();
        assert!(!compiled, "{program:?}");
        assert_eq!(without_places(&said), without_places(&wanted), "{said}");
    }
}
