//! `regtwin exec`.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use regtwin_board::TimedScenario;
use regtwin_i2c_dev::NodeOptions;
use regtwin_model::{Finding, FindingKind};
use regtwin_scenario::{Scenario, parse_time};

use super::board_options::{BoardOptions, how_to_allow};
use crate::output::{CommandOutcome, Result, tell};

/// At this speed, the twin's 64-bit clock lasts five hours.
const TOP_SPEED: f64 = 1e6;

/// Run a Linux program with the twin at /dev/i2c-N.
///
/// The program must be linked dynamically. It needs no change, no root and no kernel module, and
/// all the processes that it starts share one twin.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  regtwin exec --chip gd30ws8663 --bus 7 -- i2cget -a -y 7 0x07 0x02
  regtwin exec --map ds1307 -- sh -c 'i2cset -y 1 0x68 8 0x5a; i2cdump -y 1 0x68 b'
  regtwin exec --chip gd30ws8663 --scenario bench.i2c --speed 60 -- python3 monitor.py
  regtwin exec --chip ds3231 --chip ina219@0x41 --strict -- i2cdetect -y 1

i2c-tools need -a to use an address below 0x08, such as the GD30WS8663's 0x07.

Exit status: the command's. If that is 0, then 1 for a failed step of the scenario, or for a
finding under --strict. 2 if the command could not be started.")]
pub struct Args {
    #[command(flatten)]
    board: BoardOptions,
    /// The N of /dev/i2c-N. The command also finds it in $REGTWIN_BUS.
    #[arg(long, value_name = "N", default_value_t = 1)]
    #[arg(value_parser = clap::value_parser!(u32).range(..=0xF_FFFF))]
    bus: u32,
    /// How many times faster than the wall clock the twin's time runs; 0 stops it.
    #[arg(long, value_name = "X", default_value = "1", value_parser = speed)]
    #[arg(allow_negative_numbers = true)]
    speed: f64,
    /// Set inputs or inject faults. Steps after a `wait` act that much later.
    #[arg(long, value_name = "FILE")]
    scenario: Option<PathBuf>,
    /// Let this much of the twin's time pass before the command starts.
    #[arg(long, value_name = "TIME", default_value = "0s", value_parser = time)]
    start_at: Duration,
    /// Afterwards, print the latest traffic and events to stderr.
    #[arg(long)]
    log: bool,
    /// Afterwards, print to stderr what the command did that it probably did not mean.
    #[arg(long)]
    findings: bool,
    /// The program and its arguments.
    #[arg(required = true, trailing_var_arg = true)]
    command: Vec<OsString>,
}

fn speed(text: &str) -> std::result::Result<f64, String> {
    let factor = text.trim_end_matches(['x', 'X']).parse().ok();
    let factor = factor.filter(|factor| (0.0..=TOP_SPEED).contains(factor));
    factor.ok_or_else(|| format!("give a factor from 0 to {TOP_SPEED}"))
}

fn time(text: &str) -> std::result::Result<Duration, String> {
    parse_time(text).map_err(|why| format!("{why}; give a time such as 500ms or 1h 30min"))
}

pub fn run(args: Args) -> Result<CommandOutcome> {
    let (board, strict) = (args.board.board()?, args.board.is_strict());
    let scenario = args.scenario.as_ref().map(Scenario::load).transpose()?;
    let script = scenario
        .as_ref()
        .map(|steps| TimedScenario::beside_host(steps, &board));
    let mut script = script.transpose()?;
    for warning in regtwin_i2c_dev::warnings(args.bus, &args.command[0]) {
        tell(format_args!("warning: {warning}"));
    }
    let is_conflict = |finding: &Finding| finding.kind == FindingKind::AddressConflict;
    for Finding { text, .. } in board.findings().into_iter().filter(is_conflict) {
        tell(format_args!("warning: {text}; move one with NAME@ADDRESS"));
    }

    let options = NodeOptions {
        bus: args.bus,
        speed: args.speed,
        start_at: args.start_at,
    };
    let status = regtwin_i2c_dev::run(&board, script.as_mut(), options, &args.command)?;
    if let Some(script) = script.as_mut().filter(|_| status.success()) {
        script.run_checks();
    }

    if args.log {
        board.log().lines().for_each(tell);
    }
    // To list them, every chip has to catch up with the clock.
    let findings = match args.findings || strict {
        true => board.findings(),
        false => Vec::new(),
    };
    for finding in &findings {
        tell(format_args!("finding: {finding}"));
    }
    if strict {
        how_to_allow(&board).into_iter().for_each(tell);
    }
    let failures = script.as_ref().map_or(&[][..], TimedScenario::failures);
    failures.iter().for_each(tell);
    let held = failures.is_empty() && (findings.is_empty() || !strict);
    Ok(match regtwin_i2c_dev::pass_on(status) {
        0 => CommandOutcome::of(held),
        code => CommandOutcome::Passed(code),
    })
}
