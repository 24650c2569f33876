//! `regtwin replay`.

use std::fs::File;
use std::path::{Path, PathBuf};

use regtwin_board::Board;
use regtwin_map::{Map, literal};
use regtwin_output::{Files, Output};
use regtwin_power::Corner;
use regtwin_replay::{
    CaptureError, CaptureOptions, Checker, Listing, ListingFormat, Replay, ScenarioRecorder,
    StartingState,
};

use super::board_options::split;
use crate::output::{self, CommandOutcome, Result};

/// List the I2C traffic in a capture, a trace or a dump, and check it against a map's model.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  regtwin replay bench.sr
  regtwin replay digital.csv --scl 'Channel 0' --sda 'Channel 1' --json
  regtwin replay bench.vcd --map ina219@0x41 --summary
  regtwin replay trace.txt --chip ds3231
  regtwin replay bench.sr --map my-chip.yaml --save bench.i2c
  i2cdump -y 1 0x68 | regtwin replay /dev/stdin --map ds1307

Exit status: 0 no mismatch; 1 silicon and model differ; 2 unusable input, or no traffic for the device.")]
pub struct Args {
    /// A sigrok session (.sr), a VCD, CSV from Saleae Logic or sigrok, Saleae's I2C table, the
    /// text of sigrok's I2C decoder, a Linux trace of I2C events, or the output of i2cdump.
    capture: PathBuf,
    /// Decode registers and replay against this map: a file or a bundled name.
    #[arg(long, value_name = "MAP[@ADDRESS]", group = "device")]
    map: Option<PathBuf>,
    /// Replay against a bundled chip: its map, and its behaviour, such as a clock that ticks.
    #[arg(long, value_name = "NAME[@ADDRESS]", group = "device")]
    chip: Option<PathBuf>,
    /// The clock channel [default: found by its name or its traffic].
    #[arg(long, value_name = "CHANNEL")]
    scl: Option<String>,
    /// The data channel [default: found by its name or its traffic].
    #[arg(long, value_name = "CHANNEL")]
    sda: Option<String>,
    /// The bus, in a trace or table of several: its number or name.
    #[arg(long)]
    bus: Option<String>,
    /// Drop pulses up to this wide, such as 50ns.
    #[arg(long, value_name = "TIME", value_parser = spike_width)]
    spikes: Option<u32>,
    /// The chip's 7-bit address, where it is not the map's.
    #[arg(long, requires = "device", value_parser = bus_address)]
    address: Option<u8>,
    /// The chip is as power-on left it: compare first reads too, instead of learning from them.
    #[arg(long, requires = "device")]
    from_power_on: bool,
    /// Save the device's traffic as a scenario for `regtwin run --map`.
    #[arg(long, short = 'o', requires = "device", value_name = "FILE.i2c")]
    save: Option<PathBuf>,
    /// List only the transactions with a mismatch, with repeats folded, then the totals.
    #[arg(long)]
    summary: bool,
    /// Print JSON.
    #[arg(long)]
    json: bool,
}

pub fn run(mut args: Args) -> Result<CommandOutcome> {
    let device = args.map.clone().or(args.chip.clone());
    let (device, address) = device.as_deref().map(split).unzip();
    if let Some(address) = address.flatten() {
        let address = bus_address(address).map_err(|why| format!("@{address}: {why}"))?;
        if args
            .address
            .replace(address)
            .is_some_and(|other| other != address)
        {
            return Err("--address and the address after `@` differ; give one of them".into());
        }
    }
    Files::new()
        .inputs("the capture", [&args.capture])
        .inputs("the map", device.filter(|_| args.map.is_some()))
        .outputs("--save", &args.save)?;
    let chip = device
        .filter(|_| args.chip.is_some())
        .map(Path::to_string_lossy);
    let map = match (&chip, device) {
        (Some(name), _) => {
            let chip = Board::default().add_chip(name, Corner::Typ, None)?;
            Some(Map::clone(chip.require_map()?))
        }
        (None, Some(path)) => Some(regtwin_map::load(path)?.map),
        (None, None) => None,
    };
    let start = StartingState {
        address: args.address,
        power_on: args.from_power_on,
    };
    let mut checker = map.as_ref().map(|map| Checker::new(map, start));
    if let Some((checker, name)) = checker.as_mut().zip(chip)
        && !checker.add_behaviour(&name)
    {
        output::tell(format_args!(
            "note: what the {name} does depends on its supply and battery, which a capture does \
             not show; its registers and watchdog are checked"
        ));
    }
    let Some((path, map)) = args.save.as_ref().zip(map) else {
        return replay(&args, checker, None);
    };
    let mut file = Output::create(path)?;
    let outcome = replay(
        &args,
        checker,
        Some(ScenarioRecorder::new(&map, &mut file)?),
    )?;
    file.finish()?;
    Ok(outcome)
}

fn replay(
    args: &Args,
    mut checker: Option<Checker>,
    recorder: Option<ScenarioRecorder>,
) -> Result<CommandOutcome> {
    let name = args.capture.display();
    let file = File::open(&args.capture).map_err(|error| format!("cannot read {name}: {error}"))?;
    let options = CaptureOptions {
        scl: args.scl.clone(),
        sda: args.sda.clone(),
        spike_ns: args.spikes.unwrap_or(0),
        bus: args.bus.clone(),
        address: checker.as_ref().map(|checker| checker.map().address),
    };
    let format = if args.json {
        ListingFormat::Json
    } else {
        ListingFormat::Text
    };
    let replay = Replay {
        report: Listing::new(Output::stdout(), format).summary(args.summary),
        checker: checker.as_mut(),
        recorder,
    };
    let totals = replay.run(file, &options).map_err(|error| match error {
        CaptureError::Output(error) => error.to_string(),
        error => match regtwin_replay::unreadable_format(&args.capture) {
            Some(format) => format!("{name}: {format}"),
            None => format!("{name}: {error}"),
        },
    })?;

    if totals.frames + totals.cut_frames == 0 {
        output::tell(format_args!(
            "warning: {name} holds no I2C transfer; check --scl and --sda"
        ));
    }
    let Some(checker) = checker else {
        return Ok(CommandOutcome::Held);
    };
    if checker.tally().transfers == 0 {
        let Map {
            name: device,
            address,
            ..
        } = checker.map();
        return Err(format!(
            "{name} holds no transfer to the {device} at 0x{address:02X}; \
             if the chip has another address, give it with --address"
        )
        .into());
    }
    if !checker.tally().compared_any() {
        return Err(format!("{name} shows no ACK and no bit that could be compared").into());
    }
    Ok(CommandOutcome::of(checker.tally().mismatches == 0))
}

fn bus_address(text: &str) -> std::result::Result<u8, String> {
    match literal::integer(text)? {
        address @ 0..=0x7F => Ok(address as u8),
        wide @ 0x80..=0xFF => Err(format!(
            "it has 8 bits; without the R/W bit it is 0x{:02X}",
            wide >> 1
        )),
        _ => Err("it is not a 7-bit address".into()),
    }
}

fn spike_width(text: &str) -> std::result::Result<u32, String> {
    let time = literal::quantity(text)
        .ok()
        .filter(|q| q.dimension == regtwin_map::Dimension::Time);
    let nanos = time.and_then(|time| time.nanos.try_into().ok());
    nanos.ok_or_else(|| "give a short time with its unit, such as 50ns".into())
}
