//! `regtwin diff`.

use std::fmt::Write;
use std::path::PathBuf;

use regtwin_codegen::diff::compare;
use regtwin_map::diff::{Impact, MapChange};
use serde_json::json;

use crate::output::{self, CommandOutcome, Result};

/// Say what changed between two versions of a map, and whether it matters.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  regtwin diff old.yaml new.yaml
  git show HEAD:chip.yaml | regtwin diff /dev/stdin chip.yaml
  regtwin diff gd30ws8663 my-copy.yaml --json

Exit status: 0 no change, or only harmless ones; 1 a change breaks the build or silently changes
behaviour; 2 a map is unusable.")]
pub struct Args {
    /// The earlier map: a file or a bundled name.
    old: PathBuf,
    /// The later map: a file or a bundled name.
    new: PathBuf,
    /// Print the result as JSON.
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<CommandOutcome> {
    let (old, new) = match (regtwin_map::load(args.old), regtwin_map::load(args.new)) {
        (Ok(old), Ok(new)) => (old.map, new.map),
        (Err(old), Err(new)) if old != new => return Err(format!("{old}\n\n{new}").into()),
        (Err(errors), _) | (_, Err(errors)) => return Err(errors.into()),
    };
    let changes = compare(&old, &new);
    let compatible = changes.iter().all(|c| c.impact == Impact::Harmless);
    if args.json {
        let describe = |change: &MapChange| {
            json!({
                "impact": change.impact.keyword(),
                "subject": change.subject,
                "message": change.message,
            })
        };
        let changes: Vec<_> = changes.iter().map(describe).collect();
        output::print_json(&json!({"compatible": compatible, "changes": changes}))?;
    } else {
        output::print(report(&changes)?)?;
    }
    Ok(CommandOutcome::of(compatible))
}

fn report(changes: &[MapChange]) -> Result<String> {
    if changes.is_empty() {
        return Ok("No change.\n".into());
    }
    let mut sections = Vec::new();
    for group in changes.chunk_by(|a, b| a.impact == b.impact) {
        let heading = match group[0].impact {
            Impact::Build => "Breaks the build",
            Impact::Behaviour => "Silently changes behaviour",
            Impact::Harmless => "Harmless",
        };
        let mut section = format!("{heading} ({}):\n", group.len());
        for change in group {
            writeln!(section, "  {change}")?;
        }
        sections.push(section);
    }
    Ok(sections.join("\n"))
}
