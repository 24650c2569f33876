//! `regtwin import`.

use std::path::{Path, PathBuf};

use regtwin_map::SourceFile;
use regtwin_output::Files;

use crate::output::{self, CommandOutcome, Result};

/// Make a map from a manifest of the device-driver toolkit.
///
/// What the manifest does not say, and what a map cannot hold, is listed and marked in the map.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  regtwin import device.yaml --address 0x6B --name BQ25773 -o bq25773.yaml
  regtwin import device.ddsl --address 0x34")]
pub struct Args {
    /// The manifest: YAML, TOML or JSON of device-driver 1.x, or DDSL of 2.x.
    manifest: PathBuf,
    /// The chip's 7-bit bus address, which no manifest gives.
    #[arg(long, value_parser = regtwin_board::parse_address)]
    address: u8,
    /// The chip's name. In DDSL with several devices, it chooses one.
    #[arg(long)]
    name: Option<String>,
    /// Write this file, not standard output. Its old text is kept in MAP.1.bak, MAP.2.bak and so on.
    #[arg(short, long, value_name = "MAP")]
    output: Option<PathBuf>,
}

pub fn run(args: Args) -> Result<CommandOutcome> {
    let path = args.output.filter(|path| path != Path::new("-"));
    Files::new()
        .inputs("the manifest", [&args.manifest])
        .outputs("-o", &path)?;
    let source = SourceFile::read(&args.manifest)?;
    if let Some(warning) = source.encoding_warning() {
        output::tell(warning);
    }
    let imported = regtwin_import::import(&source, args.address, args.name.as_deref())?;
    let Some(path) = path else {
        output::print(&imported.yaml)?;
        output::tell(imported.notes.to_string().trim_end());
        return Ok(CommandOutcome::Held);
    };
    let kept = regtwin_output::back_up(&path, imported.yaml.as_bytes())?;
    let kept = kept.map_or(String::new(), |copy| {
        format!(
            "its old text, with any edits, is kept in {}\n",
            copy.display()
        )
    });
    regtwin_output::write(&path, imported.yaml.as_bytes())?;
    let (map, notes) = (&imported.map, &imported.notes);
    let summary = format!(
        "wrote {}: {} at {:#04X}\n{kept}{notes}",
        path.display(),
        map.name,
        map.address
    );
    // The map itself may have gone to standard output.
    match regtwin_output::is_stream(&path) {
        true => output::tell(summary.trim_end()),
        false => output::print(summary)?,
    }
    Ok(CommandOutcome::Held)
}
