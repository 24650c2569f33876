//! The `console` blocks of the README and of docs/ are run, and their links are followed.
//! `make book` checks the anchors.
//!
//! A line that starts with `$ ` is a command. It must exit 0, or N if it ends in `# exits N`. Each
//! line below it must occur in its output, apart from `...`. A code block whose first line is
//! `# NAME.EXTENSION` is a file that the page's commands can use.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::thread;

use crate::common::{Scratch, finish, root};

fn pages() -> Vec<PathBuf> {
    let mut pages = vec![root().join("README.md")];
    let mut folders = vec![root().join("docs")];
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            if path.is_dir() {
                folders.push(path);
            } else if path.extension().is_some_and(|e| e == "md") {
                pages.push(path);
            }
        }
    }
    assert!(pages.contains(&root().join("docs/guides/datasheet.md")));
    pages
}

/// The files that a page shows, each with its name.
fn files(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```").skip(1).step_by(2).filter_map(|block| {
        let (_language, text) = block.split_once('\n')?;
        let name = text.lines().next()?.strip_prefix("# ")?;
        (name.contains('.') && !name.contains([' ', '/'])).then_some((name, text))
    })
}

/// The commands of a page, each with the lines shown below it.
fn commands(page: &str) -> Vec<(String, Vec<&str>)> {
    let mut commands: Vec<(String, Vec<&str>)> = Vec::new();
    for block in page.split("```console\n").skip(1) {
        for line in block.lines().take_while(|line| line.trim() != "```") {
            match (line.trim_start().strip_prefix("$ "), commands.last_mut()) {
                (Some(command), _) => commands.push((command.into(), Vec::new())),
                (None, Some((command, _))) if command.ends_with('\\') => {
                    *command += &format!("\n{line}")
                }
                (None, Some((_, shown))) => shown.push(line),
                (None, None) => panic!("a console block starts with a command, not {line:?}"),
            }
        }
    }
    commands
}

/// Runs a page's commands in one folder, and gives what went wrong.
fn failures(page: &str) -> Vec<String> {
    let scratch = Scratch::new();
    finish(
        Command::new("cp")
            .arg("-R")
            .arg(root().join("examples"))
            .arg(scratch.path("")),
    )
    .exits(0);
    for (name, text) in files(page) {
        scratch.write(name, text);
    }
    let binaries = Path::new(env!("CARGO_BIN_EXE_regtwin"))
        .parent()
        .unwrap()
        .display();
    let path = format!("{binaries}:{}:/usr/sbin", std::env::var("PATH").unwrap());
    let mut failures = Vec::new();
    for (command, shown) in commands(page) {
        let status = command
            .rsplit_once("# exits ")
            .map_or(0, |(_, n)| n.trim().parse().unwrap());
        let mut shell = Command::new("bash");
        shell
            .args(["-o", "pipefail", "-c", &command])
            .current_dir(scratch.path(""));
        let ran = finish(shell.env("PATH", &path));
        let output = ran.stdout + &ran.stderr;
        let mut parts = shown
            .iter()
            .flat_map(|line| line.split("..."))
            .map(str::trim);
        if let Some(missing) = parts.find(|part| !output.contains(part)) {
            failures.push(format!("`{command}` did not print {missing:?}:\n{output}"));
        } else if ran.code != status {
            failures.push(format!("`{command}` exited {}:\n{output}", ran.code));
        }
    }
    failures
}

#[test]
fn console_examples_do_what_they_show() {
    // The commands of one page build on each other, but the pages are independent.
    let pages = pages();
    let run = |page: &PathBuf| failures(&fs::read_to_string(page).unwrap());
    let mut report = String::new();
    thread::scope(|scope| {
        let runs: Vec<_> = (pages.iter())
            .map(|page| (page, scope.spawn(move || run(page))))
            .collect();
        for (page, run) in runs {
            for failure in run.join().unwrap() {
                report += &format!("{}: {failure}\n", page.display());
            }
        }
    });
    assert!(report.is_empty(), "{report}");
}

#[test]
fn the_generated_pages_are_current() {
    let scratch = Scratch::new();
    let mut generate = Command::new(root().join("tests/scripts/reference.py"));
    generate.arg(env!("CARGO_BIN_EXE_regtwin"));
    finish(generate.arg(scratch.path(""))).exits(0);
    for name in ["keys.md", "commands.md"] {
        pretty_assertions::assert_eq!(
            fs::read_to_string(root().join("docs/reference").join(name)).unwrap(),
            scratch.read(name),
            "run `tests/scripts/reference.py target/debug/regtwin docs/reference`"
        );
    }
}

#[test]
fn a_wrong_example_is_caught() {
    let page =
        "```console\n$ regtwin --version\nregtwin 99\n$ regtwin check absent.yaml\n$ true\n```";
    assert_eq!(failures(page).len(), 2);
}

#[test]
fn links_lead_somewhere() {
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let prose: String = text.split("```").step_by(2).collect();
        for link in prose
            .split("](")
            .skip(1)
            .filter(|link| !link.starts_with("http"))
        {
            let target = link.split([')', '#']).next().unwrap();
            assert!(
                page.with_file_name(target).exists() || target.is_empty(),
                "{}: {target}",
                page.display()
            );
        }
    }
}

#[test]
fn the_tutorial_shows_the_real_map() {
    let map = fs::read_to_string(root().join("examples/thermometer.yaml")).unwrap();
    let page = fs::read_to_string(root().join("docs/start/tutorial-driver.md")).unwrap();
    assert!(page.contains(&map[map.find("format:").unwrap()..]));
}
