//! The cache never serves a stale or broken build.

use std::fs;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::mpsc::channel;
use std::time::Duration;

use regtwin_verilator::Design;

use crate::{design, fixture, get, is_rerun, rerun, shared_cache, start};

fn write(path: &Path, text: &str) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, text).unwrap();
}

fn contents(folder: &Path) -> Vec<PathBuf> {
    let found = fs::read_dir(folder).into_iter().flatten();
    found.map(|entry| entry.unwrap().path()).collect()
}

/// The files and folders in all entries of one shelf of the cache.
fn shelved(cache: &Path, shelf: &str) -> Vec<PathBuf> {
    let all = contents(&cache.join(shelf))
        .into_iter()
        .flat_map(|entry| contents(&entry));
    all.filter(|path| !path.ends_with("lock")).collect()
}

#[test]
fn nested_lists_with_spaces_are_followed_and_a_changed_include_is_noticed() {
    // A fixed place lets later runs find these libraries.
    let root = Path::new(env!("CARGO_TARGET_TMPDIR")).join("my project");
    let _ = fs::remove_dir_all(&root);
    let top = "`include \"value.vh\"
        module top #(parameter B = 0) (input clk, rst, scl, inout sda, output [15:0] value);
            part #(`VALUE + `A + B) part (value);
        endmodule";
    write(&root.join("src files/top.v"), top);
    write(
        &root.join("lib/part.vlib"),
        "module part #(N = 0) (output [15:0] n); assign n = N; endmodule",
    );
    write(&root.join("second dir/value.vh"), "`define VALUE 1");
    write(
        &root.join("lists/inner.f"),
        "-y ../lib +libext+.vlib // a comment\n\"../src files/top.v\"",
    );
    let list = "\u{feff}+define+A=20+UNUSED -GB=300 -Wall\r\n+incdir+first\\ dir+\"second dir\"\r\n\
        +incdir+${CARGO_MANIFEST_DIR}/cpp -F lists/inner.f";
    write(&root.join("all.f"), list);
    fs::create_dir(root.join("first dir")).unwrap();
    let value = || {
        let rtl = start(&design().file_list(root.join("all.f")));
        (get(&rtl, "value"), rtl.library().was_cached())
    };

    assert_eq!(value().0, 321);
    assert_eq!(value(), (321, true));
    write(&root.join("second dir/value.vh"), "`define VALUE 2");
    assert_eq!(value().0, 322);
    write(
        &root.join("first dir/value.vh"),
        "`define VALUE 1 // found first",
    );
    assert_eq!(value(), (321, true), "the same logic is not compiled again");

    let stages = || {
        let (sender, lines) = channel();
        start(&design().file_list(root.join("all.f")).stages(sender));
        Vec::from_iter(lines.try_iter().map(|line| line[..12].to_owned()))
    };
    assert!(stages().is_empty());
    write(&root.join("first dir/value.vh"), "`define VALUE 1 // again");
    assert_eq!(stages(), ["stage 1 of 3", "stage 2 of 3", "stage 3 of 3"]);
}

#[test]
fn a_build_survives_being_killed_raced_and_damaged() {
    const NAME: &str = "cache::a_build_survives_being_killed_raced_and_damaged";
    if is_rerun() {
        let rtl = start(&Design::new().file("tests/rtl/fixtures/ports.sv"));
        assert_eq!(get(&rtl, "delete"), 0xDE1E);
        return println!("cached: {}", rtl.library().was_cached());
    }
    let folder = tempfile::tempdir().unwrap();
    let cache = folder.path().join("a cache");
    // Borrowing the runtime's objects saves compiling them again.
    start(&fixture("ports.sv"));
    fs::create_dir(&cache).unwrap();
    std::os::unix::fs::symlink(shared_cache().join("runtime"), cache.join("runtime")).unwrap();
    let spawn = || {
        rerun(NAME)
            .env("REGTWIN_CACHE", &cache)
            .stdout(Stdio::piped())
            .process_group(0)
            .spawn()
            .unwrap()
    };
    let was_cached = |child: std::process::Child| {
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success());
        String::from_utf8_lossy(&output.stdout).contains("cached: true")
    };

    let mut doomed = spawn();
    while shelved(&cache, "libraries").is_empty() {
        assert!(
            doomed.try_wait().unwrap().is_none(),
            "the build ended early"
        );
        std::thread::sleep(Duration::from_millis(10));
    }
    let kill = format!("kill -9 -{}", doomed.id());
    assert!(
        Command::new("sh")
            .args(["-c", &kill])
            .status()
            .unwrap()
            .success()
    );
    doomed.wait().unwrap();

    let racers = [spawn(), spawn(), spawn()].map(was_cached);
    assert_eq!(
        racers.iter().filter(|cached| !**cached).count(),
        1,
        "one builds, the others wait"
    );
    let [library] = shelved(&cache, "libraries").try_into().expect("no remains");

    let whole = fs::read(&library).unwrap();
    fs::write(&library, &whole[..whole.len() / 2]).unwrap();
    assert!(!was_cached(spawn()));
}
