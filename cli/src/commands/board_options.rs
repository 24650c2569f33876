//! The options that put chips on a board, for `run` and `exec`.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgMatches, Command, FromArgMatches};
use regtwin_board::{Board, TimedScenario, catalog, parse_address};
use regtwin_map::Map;
use regtwin_power::Corner;

use crate::output::{Result, tell};

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("chips").args(["chip", "map"]).required(true).multiple(true))]
#[group(skip)]
struct Flags {
    #[arg(long, value_name = "NAME[@ADDRESS]", help = chip_help())]
    chip: Vec<PathBuf>,
    /// Add the registers of a map alone: a file, or a bundled name. Repeat it for more.
    #[arg(long, value_name = "MAP[@ADDRESS]")]
    map: Vec<PathBuf>,
    /// The column of the chargers' datasheet tables to follow [default: typ].
    #[arg(long, requires = "chip", ignore_case = true)]
    #[arg(value_parser = PossibleValuesParser::new(["min", "typ", "max"]).try_map(|name| name.parse::<Corner>()))]
    corner: Option<Corner>,
    /// Plan a bus fault, as a scenario's `inject` does: `nack`, `flip-bit 3 transaction 2 byte 1`.
    #[arg(long, value_name = "FAULT")]
    inject: Vec<String>,
    /// Leave out a finding: KIND[:REGISTER][@ADDRESS], such as `no-device:0x50`.
    #[arg(long, value_name = "FINDING")]
    allow: Vec<String>,
    /// Print the findings, and exit with 1 if there are any.
    #[arg(long)]
    strict: bool,
}

fn chip_help() -> String {
    let names = catalog::names().collect::<Vec<_>>().join(", ");
    format!("Add a whole chip, with its behaviour. Repeat it for more. The chips are {names}")
}

/// The flags, and the order of `--chip` and `--map` on the command line.
pub struct BoardOptions {
    flags: Flags,
    /// Each is a map, or else a chip.
    in_order: Vec<(bool, PathBuf)>,
}

impl BoardOptions {
    pub fn corner(&self) -> Corner {
        self.flags.corner.unwrap_or_default()
    }

    pub fn is_strict(&self) -> bool {
        self.flags.strict
    }

    /// The files or bundled names of the maps.
    pub fn maps(&self) -> impl Iterator<Item = &Path> {
        self.flags.map.iter().map(|map| split(map).0)
    }

    /// Whether the board is the registers of one map and nothing else.
    pub fn is_lone_map(&self) -> bool {
        matches!(self.in_order[..], [(true, _)])
    }

    /// The map, if the flags give one at its own address and inject no fault.
    pub fn only_map(&self) -> Option<&Path> {
        let is_plain = self.flags.inject.is_empty();
        match &self.in_order[..] {
            [(true, map)] if is_plain && split(map).1.is_none() => Some(map),
            _ => None,
        }
    }

    /// The maps with their addresses, if the flags ask for nothing that only a twin has.
    pub fn real_chips(&self) -> Result<Vec<(Map, Option<u8>)>> {
        let flags = &self.flags;
        if !flags.inject.is_empty() || !flags.allow.is_empty() || flags.strict {
            return Err("a real bus has no injected faults and no findings".into());
        }
        let chip = |text: &PathBuf| {
            let (name, address) = name_and_address(text)?;
            Ok((load_map(name)?, address))
        };
        flags.map.iter().map(chip).collect()
    }

    /// Makes the board, and prints the warnings of its maps.
    pub fn board(&self) -> Result<Board> {
        let mut board = Board::default();
        for (is_map, text) in &self.in_order {
            let (name, address) = name_and_address(text)?;
            match is_map {
                true => board.add_map(load_map(name)?, address)?,
                false => board.add_chip(&name.to_string_lossy(), self.corner(), address)?,
            };
        }
        for finding in &self.flags.allow {
            board.allow(finding)?;
        }
        for fault in &self.flags.inject {
            let words = fault.replace(['\n', '\r', '#'], " ");
            TimedScenario::run_named(&board, "--inject", &format!("inject {words}"))?;
        }
        Ok(board)
    }
}

/// The flags that would allow the board's findings, if it has any.
pub fn how_to_allow(board: &Board) -> Option<String> {
    let findings = board.named_findings().into_iter();
    let flags: String = findings
        .map(|(name, _)| format!(" --allow {name}"))
        .collect();
    (!flags.is_empty()).then(|| format!("help: if this is intended, add{flags}"))
}

/// Reads a map, and prints its warnings unless it is a bundled one, which the user cannot change.
pub fn load_map(name_or_path: &Path) -> Result<Map> {
    let checked = regtwin_map::load(name_or_path)?;
    if !checked.warnings.is_empty() && name_or_path.exists() {
        tell(format_args!("{}\n", checked.warnings));
    }
    Ok(checked.map)
}

/// Reads `NAME[@ADDRESS]`, and warns of a decimal address that could be meant as hexadecimal.
fn name_and_address(text: &Path) -> Result<(&Path, Option<u8>)> {
    let (name, Some(digits)) = split(text) else {
        return Ok((text, None));
    };
    let text = text.display();
    let address = parse_address(digits).map_err(|why| format!("{text}: {why}"))?;
    if digits.parse() == Ok(address)
        && let Ok(meant @ 0x10..0x80) = u8::from_str_radix(digits, 16)
    {
        tell(format_args!(
            "warning: {text}: {digits} is decimal, so the address is 0x{address:02X}; \
             write @0x{meant:02X} if it is hexadecimal"
        ));
    }
    Ok((name, Some(address)))
}

/// `NAME@ADDRESS`, unless the whole is a file or looks like the name of one.
pub fn split(text: &Path) -> (&Path, Option<&str>) {
    match text.to_str().and_then(|text| text.rsplit_once('@')) {
        Some((name, address)) if !text.exists() && !address.contains(['/', '.']) => {
            (Path::new(name), Some(address))
        }
        _ => (text, None),
    }
}

impl FromArgMatches for BoardOptions {
    fn from_arg_matches(matches: &ArgMatches) -> std::result::Result<Self, clap::Error> {
        let flags = Flags::from_arg_matches(matches)?;
        let places = |id| matches.indices_of(id).into_iter().flatten();
        let chips = places("chip").zip(flags.chip.iter().map(|chip| (false, chip.clone())));
        let maps = places("map").zip(flags.map.iter().map(|map| (true, map.clone())));
        let mut all: Vec<_> = chips.chain(maps).collect();
        all.sort();
        let in_order = all.into_iter().map(|(_, chip)| chip).collect();
        Ok(Self { flags, in_order })
    }

    fn update_from_arg_matches(
        &mut self,
        matches: &ArgMatches,
    ) -> std::result::Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|options| *self = options)
    }
}

impl clap::Args for BoardOptions {
    fn augment_args(command: Command) -> Command {
        Flags::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Flags::augment_args_for_update(command)
    }
}
