//! The `console` blocks of the README and of docs/ are run, and their links are followed.
//!
//! A line that starts with `$ ` is a command. It must exit 0, or N if it ends in `# exits N`. Each
//! line below it must occur in its output, apart from `...`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::common::{Scratch, finish, root};

fn pages() -> Vec<PathBuf> {
    let docs = fs::read_dir(root().join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let mut pages: Vec<_> = docs
        .filter(|path| path.extension().is_some_and(|e| e == "md"))
        .collect();
    pages.push(root().join("README.md"));
    pages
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
    let mut report = String::new();
    for page in pages() {
        for failure in failures(&fs::read_to_string(&page).unwrap()) {
            report += &format!("{}: {failure}\n", page.display());
        }
    }
    assert!(report.is_empty(), "{report}");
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
fn the_walk_through_shows_the_real_map() {
    let map = fs::read_to_string(root().join("examples/thermometer.yaml")).unwrap();
    let page = fs::read_to_string(root().join("docs/start/tutorial-driver.md")).unwrap();
    assert!(page.contains(&map[map.find("format:").unwrap()..]));
}
