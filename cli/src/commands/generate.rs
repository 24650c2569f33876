//! `regtwin gen`.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use regtwin_codegen::{c, reference, rust, verilog};

use crate::output::{self, Outcome, Result};

/// Generate a driver, RTL or a register reference from a map.
///
/// The output depends on the map alone, and a file that already holds it is left untouched.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  regtwin gen my-chip.yaml --emit c -o my_chip.h
  regtwin gen my-chip.yaml --emit c -o my_chip.h --check
  regtwin gen my-chip.yaml --emit rust -o src/my_chip.rs
  regtwin gen gd30ws8663 --emit verilog --assertions
  regtwin gen gd30ws8663 --emit html -o registers.html")]
pub struct Args {
    /// A map file, or the name of a bundled map.
    map: PathBuf,
    /// What to generate.
    #[arg(long, value_name = "FORMAT")]
    emit: Format,
    /// Write this file, not standard output.
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write nothing; exit 1 if FILE is missing or out of date.
    #[arg(long, requires = "output")]
    check: bool,
    /// Add assertions to the Verilog, for formal proofs.
    #[arg(long)]
    assertions: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// The drivers and the twin, as source that needs no macro to build.
    Rust,
    /// A synthesizable I2C slave.
    Verilog,
    /// A driver as one C99 header, also valid C++.
    C,
    /// A register reference.
    Markdown,
    /// A register reference as one offline page that decodes values.
    Html,
}

pub fn run(args: Args) -> Result<Outcome> {
    if args.assertions && args.emit != Format::Verilog {
        return Err("--assertions needs --emit verilog".into());
    }
    let map = regtwin_map::load(&args.map)?.map;
    let text = match args.emit {
        Format::Rust => rust::emit(&map),
        Format::Verilog if args.assertions => verilog::emit_with_assertions(&map),
        Format::Verilog => verilog::emit(&map),
        Format::C => c::emit(&map),
        Format::Markdown => reference::markdown(&map),
        Format::Html => reference::html(&map),
    };
    let Some(path) = args
        .output
        .filter(|path| args.check || path != Path::new("-"))
    else {
        output::print(text)?;
        return Ok(Outcome::Held);
    };
    let name = path.display();
    if path.is_dir() {
        return Err(format!("{name} is a folder; give -o the name of a file").into());
    }
    if is_same_file(&args.map, &path) {
        return Err(format!("{name} is the map itself; give -o another file").into());
    }

    if args.check {
        let found = contents(&path).map_err(|error| format!("cannot read {name}: {error}"))?;
        let problem = staleness(found.as_deref(), &text);
        output::print(match &problem {
            None => format!("{name} is up to date\n"),
            Some(problem) => format!("{name} {problem}; run this again without --check\n"),
        })?;
        return Ok(Outcome::of(problem.is_none()));
    }
    // A file that cannot be read may still be replaced; if not, the write says why.
    if contents(&path).ok().flatten().as_deref() == Some(text.as_bytes()) {
        eprintln!("{name} is up to date");
    } else {
        output::write_file(&path, text)?;
        eprintln!("wrote {name}");
    }
    Ok(Outcome::Held)
}

fn is_same_file(one: &Path, other: &Path) -> bool {
    matches!((fs::canonicalize(one), fs::canonicalize(other)), (Ok(a), Ok(b)) if a == b)
}

/// What a regular file holds. A pipe or a device is not read, since that could block for ever.
fn contents(path: &Path) -> std::io::Result<Option<Vec<u8>>> {
    match fs::metadata(path) {
        Ok(found) if found.is_file() => fs::read(path).map(Some),
        Err(error) if error.kind() != ErrorKind::NotFound => Err(error),
        _ => Ok(None),
    }
}

/// How a file differs from what it should hold, if it does.
fn staleness(found: Option<&[u8]>, wanted: &str) -> Option<String> {
    let Some(found) = found else {
        return Some("is missing".into());
    };
    if found == wanted.as_bytes() {
        return None;
    }
    if String::from_utf8_lossy(found).replace("\r\n", "\n") == wanted {
        return Some("differs only in its CRLF line endings".into());
    }
    let common = wanted.bytes().zip(found).take_while(|(a, b)| a == *b);
    let line = 1 + common.filter(|&(byte, _)| byte == b'\n').count();
    Some(format!("is out of date from line {line}"))
}
