//! `regtwin mutate`.

use super::bench_options::BenchOptions;
use crate::output::{self, Outcome, Result};

/// Change each fact of a map in turn, and check that verification notices.
///
/// With no MAP it takes the GD30WS8663 and its reference RTL. Any other map is held against its
/// generated RTL, or against yours. It exits 1 if a mutant survives.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  regtwin mutate
  regtwin mutate my-chip.yaml --rtl slave.v --top slave --junit mutants.xml")]
pub struct Args {
    #[command(flatten)]
    options: BenchOptions,
}

pub fn run(Args { options }: Args) -> Result<Outcome> {
    options.guard(|| mutate(&options))
}

fn mutate(options: &BenchOptions) -> Result<Outcome> {
    let (map, is_flagship) = options.load()?;
    let (bench, bar) = options.bench(&map, is_flagship, "done")?;
    let mutation = bench.mutate()?;
    bar.finish_and_clear();
    for note in &mutation.baseline.notes {
        output::tell(format_args!("note: {note}"));
    }
    options.print(&mutation, || mutation.junit())?;
    Ok(Outcome::of(mutation.passed))
}
