//! `regtwin gen`.

use std::path::{Path, PathBuf};

use regtwin_codegen::{c, reference, rust, verilog};
use regtwin_output::Files;

use crate::output::{self, CommandOutcome, Result};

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
    emit: EmitFormat,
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
enum EmitFormat {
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

pub fn run(args: Args) -> Result<CommandOutcome> {
    if args.assertions && args.emit != EmitFormat::Verilog {
        return Err("--assertions needs --emit verilog".into());
    }
    let path = (args.output).filter(|path| args.check || path != Path::new("-"));
    let mut files = Files::new();
    files.inputs("the map", [&args.map]);
    if !args.check {
        files.outputs("-o", &path)?;
    }
    let map = super::board_options::load_map(&args.map)?;
    let text = match args.emit {
        EmitFormat::Rust => rust::emit(&map),
        EmitFormat::Verilog if args.assertions => verilog::emit_with_assertions(&map),
        EmitFormat::Verilog => verilog::emit(&map),
        EmitFormat::C => c::emit(&map),
        EmitFormat::Markdown => reference::markdown(&map),
        EmitFormat::Html => reference::html(&map),
    };
    let Some(path) = path else {
        output::print(text)?;
        return Ok(CommandOutcome::Held);
    };
    let name = path.display();
    if args.check {
        let problem = regtwin_output::difference(&path, &text)?;
        output::print(match &problem {
            None => format!("{name} is up to date\n"),
            Some(problem) => format!("{name} {problem}; run this again without --check\n"),
        })?;
        return Ok(CommandOutcome::of(problem.is_none()));
    }
    if !regtwin_output::write_if_changed(&path, &text)? {
        output::tell(format_args!("{name} is up to date"));
    } else if !regtwin_output::is_stream(&path) {
        output::tell(format_args!("wrote {name}"));
    }
    Ok(CommandOutcome::Held)
}
