//! `regtwin run` on a board.

use std::path::{Path, PathBuf};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use regtwin_board::{Board, Events, PlacedChip, TimedScenario};
use regtwin_model::Finding;
use regtwin_output::Files;
use regtwin_power::{Corner, PowerBench, Value};
use regtwin_scenario::{Scenario, StepFailure, show_time};
use serde_json::json;

use super::board_options::{BoardOptions, how_to_allow};
use crate::output::{self, CommandOutcome, Result};

/// The options of `regtwin run` that concern a whole chip.
#[derive(clap::Args)]
#[group(id = "chip_options")]
#[command(next_help_heading = "Whole chip")]
pub struct Args {
    /// Plot voltages, currents, the state and events.
    #[arg(long, value_name = "FILE.svg", requires = "chip")]
    plot: Option<PathBuf>,
    /// Write the same recording as a table.
    #[arg(long, value_name = "FILE", requires = "chip")]
    csv: Option<PathBuf>,
    /// Print every change of the bench, the state and the pins.
    #[arg(long, requires = "chip")]
    events: bool,
}

/// How a scenario went.
struct RunReport<'a> {
    events: Events,
    failures: &'a [StepFailure<'a>],
    findings: Vec<Finding>,
    passed: bool,
}

pub fn run(
    path: &Path,
    scenario: &Scenario,
    options: &BoardOptions,
    args: Args,
    json: bool,
) -> Result<CommandOutcome> {
    let (board, corner) = (options.board()?, options.corner());
    let bench = bench_of(&board);
    if args.plot.is_some() || args.csv.is_some() {
        let why = "--plot and --csv show the bench of a charger, and this board has none";
        bench.ok_or(why)?.record();
    }
    let mut script = TimedScenario::new(scenario, &board)?;
    Files::new()
        .inputs("the scenario", [path])
        .inputs("the map", options.maps())
        .inputs("a file that the scenario reads", script.files())
        .outputs("--plot", &args.plot)?
        .outputs("--csv", &args.csv)?;
    let progress = bench.map(show_progress).transpose()?;
    let (events, findings) = (script.run_all_watching(bench), board.findings());
    let report = RunReport {
        events,
        failures: script.failures(),
        passed: script.failures().is_empty() && (findings.is_empty() || !options.is_strict()),
        findings,
    };
    progress.inspect(ProgressBar::finish_and_clear);

    let names: Vec<_> = board.chips().iter().map(|chip| chip.name()).collect();
    let mut subject = names.join(", ");
    if corner != Corner::Typ {
        subject += &format!(" at the {corner} corner");
    }
    // A failed run is the one whose plot is wanted most.
    if let Some((file, bench)) = args.plot.as_ref().zip(bench) {
        let name = path.file_name().unwrap_or_default().display();
        let title = format!("{subject}: {name}");
        regtwin_output::write(
            file,
            regtwin_board::svg(&title, bench, &report.events.latest),
        )?;
    }
    if let Some((file, bench)) = args.csv.as_ref().zip(bench) {
        regtwin_output::write(file, regtwin_board::csv(bench))?;
    }
    if json {
        output::print_json(&as_json(scenario, &board, corner, &report))?;
    } else {
        output::print(as_text(scenario, &board, &subject, &report, args.events))?;
    }
    if options.is_strict() {
        how_to_allow(&board).into_iter().for_each(output::tell);
    }
    Ok(CommandOutcome::of(report.passed))
}

/// The bench of the first charger.
fn bench_of(board: &Board) -> Option<&PowerBench> {
    board.chips().iter().find_map(|chip| chip.bench().ok())
}

/// Shows on a terminal how far a long run has come. A short run draws nothing.
fn show_progress(bench: &PowerBench) -> Result<ProgressBar> {
    let style = ProgressStyle::with_template("{wide_bar} simulated {msg}")?;
    let bar = ProgressBar::no_length().with_style(style);
    if !bar.is_hidden() {
        let shown = bar.clone();
        bench.on_progress(move |reached, end| {
            let [reached, end] = [reached.as_secs(), end.as_secs()];
            let times = [reached, end].map(|time| show_time(Duration::from_secs(time)));
            shown.update(|state| {
                state.set_len(end);
                state.set_pos(reached);
            });
            shown.set_message(times.join(" of "));
        });
    }
    Ok(bar)
}

fn as_text(
    scenario: &Scenario,
    board: &Board,
    subject: &str,
    report: &RunReport,
    events: bool,
) -> String {
    let mut lines = Vec::new();
    if events && bench_of(board).is_none() {
        lines.extend(board.log().lines().map(String::from));
    } else if events {
        let dropped = report.events.dropped;
        lines.extend((dropped > 0).then(|| format!("({dropped} events are left out)")));
        lines.extend(report.events.latest.iter().map(ToString::to_string));
    }
    for failed in report.failures {
        lines.push(format!("{failed}\n  at {}", show_time(failed.at)));
    }
    lines.extend((report.findings.iter()).map(|finding| format!("finding: {finding}")));
    let steps = scenario.steps();
    let steps = format!("{steps} step{}", if steps == 1 { "" } else { "s" });
    let verdict = match report.failures.len() {
        0 if !report.passed => format!("FAILED: there are findings, though {steps} held"),
        0 => format!("ok: {steps} held"),
        failed => format!("FAILED: {failed} of {steps}"),
    };
    let time = show_time(board.clock().now());
    let state = bench_of(board).map(|bench| format!("; state {}", bench.state()));
    let state = state.unwrap_or_default();
    lines.push(format!("{verdict} on the {subject}{state} after {time}\n"));
    lines.join("\n")
}

fn as_json(
    scenario: &Scenario,
    board: &Board,
    corner: Corner,
    report: &RunReport,
) -> serde_json::Value {
    let failures = report.failures.iter().map(|failed| {
        json!({
            "line": failed.line,
            "step": failed.step,
            "time_s": failed.at.as_secs_f64(),
            "message": failed.failure.message,
            "details": failed.failure.details,
        })
    });
    let events = report.events.latest.iter().map(|event| {
        json!({ "time_s": event.at.as_secs_f64(), "kind": event.kind.name(), "text": event.text })
    });
    let chips = board.chips().iter().map(
        |chip| json!({ "name": chip.name(), "address": chip.address().ok(), "end": probes(chip) }),
    );
    json!({
        "scenario": scenario.name(),
        "chip": board.chips()[0].name(),
        "chips": chips.collect::<Vec<_>>(),
        "corner": corner.to_string(),
        "passed": report.passed,
        "steps": scenario.steps(),
        "time_s": board.clock().now().as_secs_f64(),
        "failures": failures.collect::<Vec<_>>(),
        "findings": report.findings.iter().map(|finding| &finding.text).collect::<Vec<_>>(),
        "end": probes(&board.chips()[0]),
        "events": events.collect::<Vec<_>>(),
        "events_dropped": report.events.dropped,
    })
}

fn probes(chip: &PlacedChip) -> serde_json::Value {
    let probes = chip.probes().into_iter().map(|name| {
        let value = match chip.probe(&name) {
            Ok(Value::Number(number, _)) => json!(number),
            Ok(word) => json!(word.to_string()),
            Err(_) => json!(null),
        };
        (name, value)
    });
    probes.collect()
}
