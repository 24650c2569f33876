//! `regtwin report`.

use std::path::{Path, PathBuf};

use regtwin_cosim::{Report, error_html};
use regtwin_output::Files;

use crate::output::{self, CommandOutcome, Result};

/// Merge the shards of a verification into one report.
///
/// It exits 1 if the run failed, and 2 if a shard is missing or from another run.
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  regtwin verify my-chip.yaml --shard 1/2 --json > 1.json
  regtwin verify my-chip.yaml --shard 2/2 --json > 2.json
  regtwin report 1.json 2.json --html report.html")]
pub struct Args {
    /// What `regtwin verify --json` printed for each shard.
    #[arg(required = true, value_name = "FILE")]
    shards: Vec<PathBuf>,
    /// Also write the report as one HTML page.
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Print the report as JSON.
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<CommandOutcome> {
    let mut files = Files::new();
    files
        .inputs("a shard's report", &args.shards)
        .outputs("--html", &args.html)?;
    guard_html(args.html.as_deref(), || {
        let shards = args.shards.iter().map(Report::load);
        let report = Report::merge(shards.collect::<std::result::Result<Vec<_>, _>>()?)?;
        match args.json {
            true => output::print_json(&report)?,
            false => output::print(&report)?,
        }
        Ok(report)
    })
}

/// Writes the page of a command's report. If there is no report, the page says why, so that it keeps
/// no earlier verdict.
pub fn guard_html(
    path: Option<&Path>,
    command: impl FnOnce() -> Result<Report>,
) -> Result<CommandOutcome> {
    let report = command();
    match (path, &report) {
        (Some(path), Ok(report)) => regtwin_output::write(path, report.html())?,
        // The first error is the one to show.
        (Some(path), Err(error)) => _ = regtwin_output::write(path, error_html(&error.to_string())),
        (None, _) => {}
    }
    Ok(CommandOutcome::of(report?.passed))
}
