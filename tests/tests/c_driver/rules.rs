//! Runs `rules.c`, which holds the driver to literal bytes.

use std::process::Command;

use regtwin_tests::tools::run;

use crate::{compilers, with_headers};

#[test]
fn literal_transfers_as_c_and_as_cpp() {
    let folder = with_headers();
    std::fs::write(folder.path().join("rules.c"), include_str!("rules.c")).unwrap();
    let options = ["-fsanitize=undefined -fno-sanitize-recover=all", "-O2"];
    for (mut compiler, options) in compilers(folder.path()).into_iter().zip(options) {
        run(compiler
            .args(options.split(' '))
            .args(["rules.c", "-o", "rules"]));
        let said = run(&mut Command::new(folder.path().join("rules")));
        assert_eq!(said, "all held\n");
    }
}
