//! `regtwin mutate`.

use crate::output::{Outcome, Result};

/// Not built yet.
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Args) -> Result<Outcome> {
    Err("not built yet".into())
}
