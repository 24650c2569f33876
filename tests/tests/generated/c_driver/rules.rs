//! Runs `rules.c` and `routes.c`, which hold the driver to literal bytes.

use std::process::Command;

use regtwin_tests::tools::run;

use super::{compilers, with_headers};

#[test]
fn literal_transfers_as_c_and_as_cpp() {
    holds(with_headers(), include_str!("rules.c"));
}

#[test]
fn literal_routes_as_c_and_as_cpp() {
    let folder = tempfile::tempdir().unwrap();
    for map in [
        regtwin_tests::maps::addressing(),
        vec![regtwin_tests::maps::guards()],
    ]
    .concat()
    {
        let path = folder.path().join(format!("{}.h", map.name));
        std::fs::write(path, regtwin_codegen::c::emit(&map)).unwrap();
    }
    holds(folder, include_str!("routes.c"));
}

fn holds(folder: tempfile::TempDir, source: &str) {
    std::fs::write(folder.path().join("rules.c"), source).unwrap();
    let options = ["-fsanitize=undefined -fno-sanitize-recover=all", "-O2"];
    for (mut compiler, options) in compilers(folder.path()).into_iter().zip(options) {
        run(compiler
            .args(options.split(' '))
            .args(["rules.c", "-o", "rules"]));
        let said = run(&mut Command::new(folder.path().join("rules")));
        assert_eq!(said, "all held\n");
    }
}
