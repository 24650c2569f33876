//! `regtwin run --chip`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use indicatif::{ProgressBar, ProgressStyle};
use regtwin_board::{Board, Events, Script, catalog};
use regtwin_model::Finding;
use regtwin_output::Files;
use regtwin_power::{Corner, PowerBench, Value};
use regtwin_scenario::{Scenario, StepFailure, show_time};
use serde_json::json;

use crate::output::{self, Outcome, Result};

/// The options of `regtwin run` that concern a whole chip.
#[derive(clap::Args)]
#[group(id = "chip_options")]
#[command(next_help_heading = "Whole chip")]
pub struct Args {
    /// Run the whole chip, on a bench with a supply and a battery.
    #[arg(long, value_name = "NAME", ignore_case = true)]
    #[arg(value_parser = PossibleValuesParser::new(catalog::names()))]
    pub chip: Option<String>,
    /// The column of the datasheet's tables to follow [default: typ].
    #[arg(long, requires = "chip", ignore_case = true)]
    #[arg(value_parser = PossibleValuesParser::new(["min", "typ", "max"]).try_map(|name| name.parse::<Corner>()))]
    corner: Option<Corner>,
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
struct Report<'a> {
    events: Events,
    failures: &'a [StepFailure<'a>],
    findings: Vec<Finding>,
}

pub fn run(path: &Path, args: Args, json: bool) -> Result<Outcome> {
    let name = args.chip.ok_or("name a chip with --chip")?;
    let corner = args.corner.unwrap_or_default();
    let mut board = Board::default();
    let chip = board.add_chip(&name, corner, None)?;
    let (scenario, bench) = (Scenario::load(path)?, chip.bench()?);
    if args.plot.is_some() || args.csv.is_some() {
        bench.record();
    }
    let mut script = Script::new(&scenario, &board)?;
    Files::new()
        .inputs("the scenario", [path])
        .inputs("a file that the scenario reads", script.files())
        .outputs("--plot", &args.plot)?
        .outputs("--csv", &args.csv)?;
    let progress = show_progress(bench)?;
    let report = Report {
        events: script.run_all_watching(bench),
        failures: script.failures(),
        findings: board.findings(),
    };
    progress.finish_and_clear();

    let mut subject = bench.name().to_owned();
    if corner != Corner::Typ {
        subject += &format!(" at the {corner} corner");
    }
    // A failed run is the one whose plot is wanted most.
    if let Some(file) = &args.plot {
        let name = path.file_name().unwrap_or_default().display();
        let title = format!("{subject}: {name}");
        regtwin_output::write(
            file,
            regtwin_board::svg(&title, bench, &report.events.latest),
        )?;
    }
    if let Some(file) = &args.csv {
        regtwin_output::write(file, regtwin_board::csv(bench))?;
    }
    if json {
        output::print_json(&as_json(&scenario, bench, corner, &report))?;
    } else {
        output::print(as_text(&scenario, bench, &subject, &report, args.events))?;
    }
    Ok(Outcome::of(report.failures.is_empty()))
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
    bench: &PowerBench,
    subject: &str,
    report: &Report,
    events: bool,
) -> String {
    let mut lines = Vec::new();
    if events {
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
        0 => format!("ok: {steps} held"),
        failed => format!("FAILED: {failed} of {steps}"),
    };
    let (time, state) = (show_time(bench.clock().now()), bench.state());
    lines.push(format!(
        "{verdict} on the {subject}; state {state} after {time}\n"
    ));
    lines.join("\n")
}

fn as_json(
    scenario: &Scenario,
    bench: &PowerBench,
    corner: Corner,
    report: &Report,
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
    let probes = bench.probes().into_iter().map(|name| {
        let value = match bench.probe(name) {
            Ok(Value::Number(number, _)) => json!(number),
            Ok(word) => json!(word.to_string()),
            Err(_) => json!(null),
        };
        (name.to_owned(), value)
    });
    json!({
        "scenario": scenario.name(),
        "chip": bench.name(),
        "corner": corner.to_string(),
        "passed": report.failures.is_empty(),
        "steps": scenario.steps(),
        "time_s": bench.clock().now().as_secs_f64(),
        "failures": failures.collect::<Vec<_>>(),
        "findings": report.findings.iter().map(|finding| &finding.text).collect::<Vec<_>>(),
        "end": probes.collect::<serde_json::Map<_, _>>(),
        "events": events.collect::<Vec<_>>(),
        "events_dropped": report.events.dropped,
    })
}
