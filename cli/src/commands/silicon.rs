//! `regtwin run --on i2c-dev` and `regtwin conform`, which talk to a real chip.

use std::io::BufRead;

use regtwin_map::Map;
use regtwin_scenario::Scenario;
use regtwin_silicon::gd30ws8663::{self, Consent, Kit};
use regtwin_silicon::{LinuxBus, RealBusScenario};

use crate::output::{self, CommandOutcome, Result, tell};

/// Settle the twin's assumptions on a real chip, on a Linux I2C bus.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  regtwin conform gd30ws8663 --bus 1
  regtwin conform gd30ws8663 --bus 1 --allow-reset
  regtwin conform gd30ws8663 --bus 1 --cut-sys

Exit status: 0 nothing was contradicted; 1 something was; 2 it could not run to its end.")]
pub struct Args {
    /// The chip.
    #[arg(value_parser = ["gd30ws8663"], ignore_case = true)]
    chip: String,
    /// The number of the Linux bus, as in /dev/i2c-N.
    #[arg(long, value_name = "N")]
    bus: u32,
    /// Also run the checks that write to the chip and reset it, but cannot cut SYS.
    #[arg(long)]
    allow_reset: bool,
    /// Run all checks. Some lower limits or cut the power at SYS. They take about 25 minutes.
    #[arg(long)]
    cut_sys: bool,
    /// Write to the chip without asking.
    #[arg(long)]
    yes: bool,
    /// To try it on a twin: the --speed of `regtwin exec`.
    #[arg(long, value_name = "X", default_value_t = 1)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    speed: u32,
    /// Print the result as JSON.
    #[arg(long)]
    json: bool,
}

pub fn conform(args: Args) -> Result<CommandOutcome> {
    let consent = match (args.cut_sys, args.allow_reset) {
        (true, _) => Consent::CutSys,
        (false, true) => Consent::Reset,
        (false, false) => Consent::Read,
    };
    tell(gd30ws8663::plan(consent));
    ask(args.bus, args.yes)?;
    let mut bus = LinuxBus::open(args.bus)?.with_speed(args.speed);
    bus.catch_interrupts()?;
    let report = Kit::run(&mut bus, consent, &mut |step| {
        tell(format_args!("... {step}"))
    })?;
    match args.json {
        true => output::print_json(&report)?,
        false => output::print(&report)?,
    }
    match report.error {
        Some(error) => Err(error.into()),
        None => Ok(CommandOutcome::of(report.contradicted == 0)),
    }
}

pub fn run(
    scenario: &Scenario,
    chips: Vec<(Map, Option<u8>)>,
    bus: u32,
    yes: bool,
    json: bool,
) -> Result<CommandOutcome> {
    let script = RealBusScenario::new(scenario, chips)?;
    match &script.writes()?[..] {
        [] => tell(format_args!(
            "{} writes only register pointers.",
            scenario.name()
        )),
        writes => tell(format_args!(
            "{} writes:\n  {}",
            scenario.name(),
            writes.join("\n  ")
        )),
    }
    ask(bus, yes)?;
    let ran = script.run(&mut LinuxBus::open(bus)?, &LinuxBus::path(bus))?;
    match json {
        true => output::print_json(&ran)?,
        false => output::print(&ran)?,
    }
    Ok(CommandOutcome::of(ran.passed))
}

fn ask(bus: u32, yes: bool) -> Result<()> {
    if yes {
        return Ok(());
    }
    let path = LinuxBus::path(bus);
    tell(format_args!(
        "This changes real hardware on {path}. Go on? [y/N]"
    ));
    let mut answer = String::new();
    std::io::stdin().lock().read_line(&mut answer)?;
    match &*answer.trim().to_lowercase() {
        "y" | "yes" => Ok(()),
        _ => Err("nothing was sent; answer y, or give --yes".into()),
    }
}
