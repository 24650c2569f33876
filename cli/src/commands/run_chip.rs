//! `regtwin run --chip`.

use std::path::Path;

use crate::output::{Outcome, Result};

/// The options of `regtwin run` that concern a whole chip.
#[derive(clap::Args)]
#[group(id = "chip_options")]
pub struct Args {
    /// Run the whole chip, on a bench with a supply and a battery.
    #[arg(long, value_name = "NAME")]
    pub chip: Option<String>,
}

pub fn run(_scenario: &Path, _args: Args, _json: bool) -> Result<Outcome> {
    Err("not built yet".into())
}
