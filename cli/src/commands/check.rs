//! `regtwin check`.

use std::path::PathBuf;

use regtwin_map::{Diagnostic, Diagnostics, Map, Severity};
use serde_json::{Value, json};

use crate::output::{self, CommandOutcome, Result};

/// Check a map, and report every error in it.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  regtwin check my-chip.yaml
  regtwin check gd30ws8663 --json
  regtwin check --schema > map.schema.json

Exit status: 0 the map is valid, even with warnings; 2 it is not.")]
pub struct Args {
    /// A map file or a bundled name.
    #[arg(required_unless_present = "schema")]
    map: Option<PathBuf>,
    /// Print the result, diagnostics included, as JSON.
    #[arg(long)]
    json: bool,
    /// Print the JSON Schema of maps instead, for completion in editors.
    #[arg(long, conflicts_with = "map")]
    schema: bool,
}

pub fn run(args: Args) -> Result<CommandOutcome> {
    let Some(path) = args.map else {
        output::print(regtwin_map::SCHEMA)?;
        return Ok(CommandOutcome::Held);
    };
    let mut result = regtwin_map::load(&path);
    if let Ok(checked) = &mut result {
        for message in regtwin_codegen::diff::displaced_c_names(&checked.map) {
            let mut warning = Diagnostic::of_file(path.to_string_lossy(), message);
            warning.severity = Severity::Warning;
            checked
                .warnings
                .push(warning.with_help("if you use the C driver, rename one of them"));
        }
        for (what, why) in regtwin_codegen::route::call_warnings(&checked.map) {
            let mut warning = Diagnostic::of_file(path.to_string_lossy(), format!("{what}: {why}"));
            warning.severity = Severity::Warning;
            checked.warnings.push(warning);
        }
    }
    if args.json {
        output::print_json(&match &result {
            Ok(checked) => to_json(Some(&checked.map), &checked.warnings),
            Err(errors) => to_json(None, errors),
        })?;
    }
    let checked = result.map_err(|errors| match errors.errors() {
        1 => errors.to_string(),
        count => format!("{errors}\n\n{}: {count} errors", path.display()),
    })?;
    if !args.json {
        if !checked.warnings.is_empty() {
            output::tell(format_args!("{}\n", checked.warnings));
        }
        output::print(format_args!(
            "{}: {}\n",
            path.display(),
            summary(&checked.map)
        ))?;
    }
    Ok(CommandOutcome::Held)
}

/// The numbers of registers and fields, counting each element of an array.
fn size(map: &Map) -> (usize, usize) {
    map.registers.iter().fold((0, 0), |(registers, fields), r| {
        let count = r.count as usize;
        (registers + count, fields + count * r.fields.len())
    })
}

fn summary(map: &Map) -> String {
    let count = |n, noun| format!("{n} {noun}{}", if n == 1 { "" } else { "s" });
    let (registers, fields) = size(map);
    let mut parts = vec![count(registers, "register"), count(fields, "field")];
    if !map.domains.is_empty() {
        parts.push(count(map.domains.len(), "reset domain"));
    }
    parts.extend(map.watchdog.as_ref().map(|_| "a watchdog".into()));
    format!(
        "ok: {} at {:#04X}, {}",
        map.name,
        map.address,
        parts.join(", ")
    )
}

fn to_json(map: Option<&Map>, diagnostics: &Diagnostics) -> Value {
    let describe = |d: &Diagnostic| {
        json!({
            "severity": d.severity.keyword(),
            "message": d.message,
            "help": d.help,
            "file": d.file,
            "line": (d.line > 0).then_some(d.line),
            "column": (d.column > 0).then_some(d.column),
        })
    };
    json!({
        "valid": map.is_some(),
        "device": map.map(|map| &map.name),
        "address": map.map(|map| map.address),
        "registers": map.map(|map| size(map).0),
        "fields": map.map(|map| size(map).1),
        "errors": diagnostics.errors(),
        "omitted": diagnostics.omitted(),
        "diagnostics": diagnostics.iter().map(describe).collect::<Vec<_>>(),
    })
}
