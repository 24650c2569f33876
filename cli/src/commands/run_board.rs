//! What `regtwin run` reports of a board: the result, findings, events and recordings.

use std::path::{Path, PathBuf};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use regtwin_board::{Board, Events, PlacedChip, TimedScenario};
use regtwin_model::Finding;
use regtwin_output::Files;
use regtwin_power::{Corner, PowerBench, Value};
use regtwin_scenario::{Played, show_time};
use serde_json::json;

use crate::output::Result;

/// The options of `regtwin run` that ask for more than the result.
#[derive(clap::Args)]
#[group(id = "chip_options")]
#[command(next_help_heading = "Events and recordings")]
pub struct Args {
    /// Plot voltages, currents, the state and events.
    #[arg(long, value_name = "FILE.svg", requires = "chip")]
    plot: Option<PathBuf>,
    /// Write the same recording as a table.
    #[arg(long, value_name = "FILE", requires = "chip")]
    csv: Option<PathBuf>,
    /// Print the traffic and events; for a charger, each change of its bench, state and pins.
    #[arg(long)]
    events: bool,
}

impl Args {
    /// Makes the charger's bench record, if a plot or a table is wanted.
    pub fn start_recording(&self, board: &Board) -> Result<()> {
        if self.plot.is_some() || self.csv.is_some() {
            let why = "--plot and --csv show the bench of a charger, and this board has none";
            bench_of(board).ok_or(why)?.record();
        }
        Ok(())
    }

    pub fn add_outputs(&self, files: &mut Files) -> Result<()> {
        files
            .outputs("--plot", &self.plot)?
            .outputs("--csv", &self.csv)?;
        Ok(())
    }
}

/// A board after its scenario.
pub struct BoardRun<'a> {
    board: &'a Board,
    corner: Corner,
    events: Events,
    pub played: Played,
    pub findings: Vec<Finding>,
}

impl<'a> BoardRun<'a> {
    pub fn play(script: &mut TimedScenario<'_>, board: &'a Board, corner: Corner) -> Result<Self> {
        let progress = bench_of(board).map(show_progress).transpose()?;
        let (played, events) = script.play(bench_of(board));
        let findings = board.findings();
        progress.inspect(ProgressBar::finish_and_clear);
        Ok(Self {
            board,
            corner,
            events,
            played,
            findings,
        })
    }

    /// The names of the chips, and the corner unless it is the typical one.
    fn title(&self) -> String {
        let names: Vec<_> = self.board.chips().iter().map(|chip| chip.name()).collect();
        match self.corner {
            Corner::Typ => names.join(", "),
            corner => format!("{} at the {corner} corner", names.join(", ")),
        }
    }

    /// Writes the plot and the table. A failed run is the one whose plot is wanted most.
    pub fn write_recordings(&self, args: &Args, scenario: &Path) -> Result<()> {
        let bench = bench_of(self.board);
        if let Some((file, bench)) = args.plot.as_ref().zip(bench) {
            let name = scenario.file_name().unwrap_or_default().display();
            let title = format!("{}: {name}", self.title());
            regtwin_output::write(file, regtwin_board::svg(&title, bench, &self.events.latest))?;
        }
        if let Some((file, bench)) = args.csv.as_ref().zip(bench) {
            regtwin_output::write(file, regtwin_board::csv(bench))?;
        }
        Ok(())
    }

    /// The summary of a lone map names what answered. Any other names the chips and their state.
    pub fn to_text(&self, args: &Args, is_lone_map: bool) -> String {
        let (board, played, mut lines) = (self.board, &self.played, Vec::new());
        if args.events && bench_of(board).is_none() {
            lines.extend(board.log().lines().map(String::from));
        } else if args.events {
            let dropped = self.events.dropped;
            lines.extend((dropped > 0).then(|| format!("({dropped} events are left out)")));
            lines.extend(self.events.latest.iter().map(ToString::to_string));
        }
        lines.extend((self.findings.iter()).map(|finding| format!("finding: {finding}")));
        if is_lone_map {
            lines.push(played.to_string());
            return lines.join("\n");
        }
        for failed in &played.failures {
            lines.push(format!("{failed}\n  at {}", show_time(failed.at)));
        }
        let steps = format!(
            "{} step{}",
            played.steps,
            if played.steps == 1 { "" } else { "s" }
        );
        let verdict = match (played.failures.len(), played.steps - played.steps_run) {
            (0, _) if played.passed => format!("ok: {steps} held"),
            (0, _) => format!("FAILED: there are findings, though {steps} held"),
            (failed, 0) => format!("FAILED: {failed} of {steps}"),
            (failed, left) => format!("FAILED: {failed} of {steps}, with {left} not run,"),
        };
        let (title, time) = (self.title(), show_time(board.clock().now()));
        let state = bench_of(board).map(|bench| format!("; state {}", bench.state()));
        let state = state.unwrap_or_default();
        lines.push(format!("{verdict} on the {title}{state} after {time}\n"));
        lines.join("\n")
    }

    pub fn to_json(&self) -> Result<serde_json::Value> {
        let events = self.events.latest.iter().map(|event| {
            json!({ "time_s": event.at.as_secs_f64(), "kind": event.kind.name(), "text": event.text })
        });
        let chips = self.board.chips().iter().map(
            |chip| json!({ "name": chip.name(), "address": chip.address().ok(), "end": probes(chip) }),
        );
        let (mut all, first) = (serde_json::to_value(&self.played)?, &self.board.chips()[0]);
        all["chip"] = first.name().into();
        all["chips"] = chips.collect();
        all["corner"] = self.corner.to_string().into();
        all["time_s"] = self.board.clock().now().as_secs_f64().into();
        all["findings"] = self.findings.iter().map(|finding| &*finding.text).collect();
        all["end"] = probes(first);
        all["events"] = events.collect();
        all["events_dropped"] = self.events.dropped.into();
        Ok(all)
    }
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
