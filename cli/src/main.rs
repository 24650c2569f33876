//! The `regtwin` command: arguments and printing only.

// These macros panic on a closed or full stream; `output` has the replacements.
#![deny(clippy::print_stderr, clippy::print_stdout)]

mod commands;
mod junit;
mod output;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use commands::{check, diff, exec, generate, import, mutate, replay, report, run, silicon, verify};
use output::{CommandOutcome, Result};

/// Develop against an I2C chip without having the chip.
#[derive(Parser)]
#[command(
    name = "regtwin",
    version,
    after_help = "\
Examples:
  regtwin check my-chip.yaml
  regtwin gen my-chip.yaml --emit c -o my_chip.h
  regtwin verify my-chip.yaml --rtl slave.v --top slave
  regtwin exec --chip gd30ws8663 --bus 7 -- i2cget -a -y 7 0x07 0x02

Exit status: 0 all held; 1 a check failed; 2 unusable input or a missing tool."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Check(check::Args),
    Gen(generate::Args),
    Diff(diff::Args),
    Import(import::Args),
    Run(Box<run::Args>),
    Verify(Box<verify::Args>),
    Mutate(Box<mutate::Args>),
    Report(report::Args),
    Replay(replay::Args),
    Conform(silicon::Args),
    Exec(exec::Args),
    /// Print a completion script for a shell.
    #[command(after_help = "Example:\n  source <(regtwin completions bash)")]
    Completions {
        /// The shell that will load the script.
        shell: clap_complete::Shell,
    },
}

fn dispatch(command: Command) -> Result<CommandOutcome> {
    match command {
        Command::Check(args) => check::run(args),
        Command::Gen(args) => generate::run(args),
        Command::Diff(args) => diff::run(args),
        Command::Import(args) => import::run(args),
        Command::Run(args) => run::run(*args),
        Command::Verify(args) => verify::run(*args),
        Command::Mutate(args) => mutate::run(*args),
        Command::Report(args) => report::run(args),
        Command::Replay(args) => replay::run(args),
        Command::Conform(args) => silicon::conform(args),
        Command::Exec(args) => exec::run(args),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "regtwin", &mut script);
            output::print(String::from_utf8_lossy(&script))?;
            Ok(CommandOutcome::Held)
        }
    }
}

fn main() -> ExitCode {
    let cli = Cli::try_parse().unwrap_or_else(|error| {
        if error.use_stderr() {
            junit::after_usage_error(&error.to_string());
        }
        error.exit()
    });
    match dispatch(cli.command) {
        Ok(CommandOutcome::Held) => ExitCode::SUCCESS,
        Ok(CommandOutcome::Failed) => ExitCode::from(1),
        Ok(CommandOutcome::Passed(status)) => ExitCode::from(status),
        Err(error) => {
            let text = error.to_string();
            // Rendered diagnostics bring their own heading.
            let heading = if text.starts_with("error") || text.starts_with("warning") {
                ""
            } else {
                "error: "
            };
            output::tell(format_args!("{heading}{}", text.trim_end()));
            ExitCode::from(2)
        }
    }
}
