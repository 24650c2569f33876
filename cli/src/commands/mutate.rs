//! `regtwin mutate`.

use regtwin_cosim::{Rtl, load_map};

use super::bench_options::BenchOptions;
use crate::output::{self, CommandOutcome, Result};

/// Change each fact of a map, or each piece of RTL, in turn, and check that verification notices.
///
/// With no MAP it takes the GD30WS8663 and its reference RTL. Any other map is held against its
/// generated RTL, or against yours. It exits 1 if a mutant survives.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  regtwin mutate
  regtwin mutate my-chip.yaml --rtl slave.v --source --quick
  regtwin mutate my-chip.yaml --rtl slave.v --top slave --junit mutants.xml")]
pub struct Args {
    /// Change the RTL, not the map: its operators, constants, conditions and assignments.
    #[arg(long)]
    source: bool,
    #[command(flatten)]
    options: BenchOptions,
}

pub fn run(Args { source, options }: Args) -> Result<CommandOutcome> {
    options.guard(|| mutate(&options, source))
}

fn mutate(options: &BenchOptions, source: bool) -> Result<CommandOutcome> {
    let map = load_map(&options.map)?;
    let (bench, bar) = options.bench(&map, Rtl::has_exact_reference(&map), "done")?;
    let mutation = if source {
        bench.mutate_source()?
    } else {
        bench.mutate()?
    };
    bar.finish_and_clear();
    for note in &mutation.baseline.notes {
        output::tell(format_args!("note: {note}"));
    }
    options.print(&mutation, || mutation.junit())?;
    Ok(CommandOutcome::of(mutation.passed))
}
