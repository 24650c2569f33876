//! `regtwin run`.

use std::path::PathBuf;

use super::run_chip;
use crate::output::{Outcome, Result};

/// Run a scenario.
#[derive(clap::Args)]
pub struct Args {
    /// The scenario: one step a line.
    scenario: PathBuf,
    #[command(flatten)]
    chip: run_chip::Args,
    /// Print the result as JSON.
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<Outcome> {
    run_chip::run(&args.scenario, args.chip, args.json)
}
