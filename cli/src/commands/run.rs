//! `regtwin run`.

use std::path::PathBuf;

use regtwin_board::TimedScenario;
use regtwin_cosim::{Played, Player};
use regtwin_map::Map;
use regtwin_output::{Files, Output};
use regtwin_scenario::Scenario;

use super::board_options::{BoardOptions, how_to_allow};
use super::rtl_options::RtlOptions;
use super::{run_board, silicon};
use crate::output::{self, CommandOutcome, Result};

/// Run a scenario against a register map, a whole chip or a board of several.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  regtwin run kick.i2c --map gd30ws8663
  regtwin run kick.i2c --map gd30ws8663 --on rtl --vcd kick.vcd
  regtwin run kick.i2c --map my-chip.yaml --rtl slave.v --top slave
  regtwin run kick.i2c --map gd30ws8663 --on i2c-dev --bus 1
  regtwin run charge.i2c --chip gd30ws8663 --plot charge.svg
  regtwin run board.i2c --chip ds3231 --chip ina219@0x41 --map my-chip.yaml

A scenario has one step a line:
  write 0x02 0x4F
  read REG02H == 0x0F
  drive PG_STAT 1
  wait 160s
  expect WATCHDOG_FAULT == 1")]
pub struct Args {
    /// The scenario: one step a line.
    scenario: PathBuf,
    #[command(flatten)]
    board: BoardOptions,
    /// What answers [default: model, or rtl if any is named].
    #[arg(long, conflicts_with = "chip", ignore_case = true)]
    on: Option<On>,
    /// For `--on i2c-dev`: the number of the Linux bus, as in /dev/i2c-N.
    #[arg(long, value_name = "N", required_if_eq("on", "i2c-dev"))]
    #[arg(conflicts_with_all = ["vcd", "trace", "reference", "events"])]
    bus: Option<u32>,
    /// For `--on i2c-dev`: change the real chip without asking.
    #[arg(long, requires = "bus")]
    yes: bool,
    /// Write SCL and SDA as a VCD that sigrok can decode.
    #[arg(long, value_name = "FILE", conflicts_with = "chip")]
    vcd: Option<PathBuf>,
    /// Write a VCD of the RTL's internals.
    #[arg(long, value_name = "FILE", conflicts_with = "chip")]
    trace: Option<PathBuf>,
    /// Seed the RTL's registers before reset.
    #[arg(long, value_name = "N", default_value_t = 1, conflicts_with = "chip")]
    seed: u64,
    /// Take the chip's reference RTL in place of the generated one.
    #[arg(long, conflicts_with_all = ["chip", "rtl", "lists"])]
    reference: bool,
    /// Print the result as JSON.
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    rtl: RtlOptions,
    #[command(flatten)]
    reports: run_board::Args,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum On {
    /// The byte-level model.
    Model,
    /// The pin-level model.
    Pins,
    /// The RTL of --rtl, or else the generated one.
    Rtl,
    /// A real chip on a Linux bus, in real time.
    I2cDev,
}

pub fn run(args: Args) -> Result<CommandOutcome> {
    let names_rtl = args.rtl.given() || args.rtl.design().has_top() || args.reference;
    let wants_rtl = names_rtl || args.trace.is_some();
    let on = args
        .on
        .unwrap_or(if wants_rtl { On::Rtl } else { On::Model });
    let scenario = Scenario::load(&args.scenario)?;
    if let Some(bus) = args.bus {
        if args.on != Some(On::I2cDev) || names_rtl {
            return Err("--bus names a real bus, so it needs `--on i2c-dev` and no RTL".into());
        }
        return silicon::run(
            &scenario,
            args.board.real_chips()?,
            bus,
            args.yes,
            args.json,
        );
    }
    let needs_pins = on != On::Model || args.vcd.is_some();
    if (needs_pins || wants_rtl) && args.board.only_map().is_none() {
        return Err("RTL and pins run the registers of one map alone; \
            give one --map in place of --chip, without an address or faults"
            .into());
    }
    if wants_rtl && on != On::Rtl {
        return Err("the options for RTL need `--on rtl`".into());
    }

    let board = args.board.board()?;
    args.reports.start_recording(&board)?;
    let mut script = TimedScenario::new(&scenario, &board)?;
    let mut files = Files::new();
    files
        .inputs("the scenario", [&args.scenario])
        .inputs("the map", args.board.maps())
        .inputs("a file that the scenario reads", script.files());
    args.rtl.add_inputs(&mut files)?;
    files.outputs("--vcd", &args.vcd)?;
    files.outputs("--trace", &args.trace)?;
    args.reports.add_outputs(&mut files)?;

    // The board always runs, since the findings and events are its own.
    let mut run = run_board::BoardRun::play(&mut script, &board, args.board.corner())?;
    if needs_pins {
        let played = play_on_pins(&args, on, board.chips()[0].require_map()?, &scenario)?;
        if on != On::Model {
            run.played = played;
        }
    }
    if args.board.is_strict() {
        run.played.passed &= run.findings.is_empty();
    }
    for note in &run.played.notes {
        output::tell(format_args!("note: {note}"));
    }
    run.write_recordings(&args.reports, &args.scenario)?;
    match args.json {
        true => output::print_json(&run.to_json()?)?,
        false => output::print(run.to_text(&args.reports, args.board.is_lone_map()))?,
    }
    if args.board.is_strict() {
        how_to_allow(&board).into_iter().for_each(output::tell);
    }
    Ok(CommandOutcome::of(run.played.passed))
}

/// Runs the scenario on the RTL or else on the pin-level model, and writes the waveforms.
fn play_on_pins(args: &Args, on: On, map: &Map, scenario: &Scenario) -> Result<Played> {
    let mut player = match on {
        On::Rtl => {
            let rtl = regtwin_cosim::Rtl::choose(map, args.rtl.design(), args.reference)?;
            Player::rtl(map, rtl).seed(args.seed)
        }
        _ => Player::pins(map),
    };
    if let Some(path) = &args.trace {
        player = player.trace(path);
    }
    let mut vcd = args.vcd.as_deref().map(Output::create).transpose()?;
    let played = player.play(scenario, vcd.as_mut().map(|vcd| vcd as _))?;
    vcd.map(Output::finish).transpose()?;
    Ok(played)
}
