//! `regtwin verify`.

use std::fmt::{self, Display, Formatter};
use std::path::{Path, PathBuf};

use regtwin_cosim::{CCompiler, Failure, Origin, Report, Rtl, Saved, load_map};
use regtwin_output::Files;
use serde::Serialize;

use super::bench_options::BenchOptions;
use crate::output::{self, CommandOutcome, Result};

/// Run a map's models and RTL in lock-step, and compare them at every bit.
///
/// With no MAP it takes the GD30WS8663: its Rust and C drivers, both models, the generated RTL and
/// the reference RTL. Any other map and its C driver are checked against its generated RTL, or
/// against yours.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  regtwin verify
  regtwin verify my-chip.yaml
  regtwin verify my-chip.yaml --rtl slave.sv --top slave --clock 12MHz --coverage
  regtwin verify my-chip.yaml --rtl slave.v --keep-going --waive spikes --html report.html
  regtwin verify --transactions 10000000 --shard 2/4 --junit verify.xml")]
pub struct Args {
    /// Also measure Verilator's line coverage of the RTL.
    #[arg(long)]
    coverage: bool,
    /// Go on after a failure, and list each distinct fault once.
    #[arg(long)]
    keep_going: bool,
    /// Also write the report as one HTML page.
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Where a failure's scenario and waveform go.
    #[arg(long, value_name = "DIR", default_value = "regtwin-failures")]
    save: PathBuf,
    #[command(flatten)]
    options: BenchOptions,
}

/// The report, and the files that its failures left.
#[derive(Serialize)]
struct VerifyResult<'a> {
    #[serde(flatten)]
    report: &'a Report,
    saved: Option<&'a Saved>,
    all_saved: &'a [Saved],
}

impl Display for VerifyResult<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.report.fmt(f)?;
        self.all_saved
            .iter()
            .try_for_each(|saved| write!(f, "\n{saved}"))
    }
}

pub fn run(args: Args) -> Result<CommandOutcome> {
    args.options.guard(|| {
        let mut files = args.options.files()?;
        files.outputs("--html", &args.html)?;
        super::report::guard_html(args.html.as_deref(), || verify(&args, files))
    })
}

fn verify(args: &Args, files: Files) -> Result<Report> {
    let options = &args.options;
    let map = load_map(&options.map)?;
    let is_flagship = Rtl::has_exact_reference(&map);
    let (mut bench, bar) = options.bench(&map, false, "cases")?;
    if is_flagship {
        let reference =
            Rtl::reference_with(&map, options.rtl.design()).filter(|_| options.any_rtl());
        bench = reference.into_iter().fold(bench, |b, rtl| b.rtl(rtl));
        bench = bench.accessors::<gd30ws8663::Chip>();
    }
    let compiler = CCompiler::find();
    if let Ok(found) = &compiler {
        bench = bench.c_accessors_where_possible(found.clone());
    }
    if args.keep_going {
        bench = bench.keep_going();
    }
    if args.coverage {
        bench = bench.line_coverage();
    }
    let mut report = bench.run()?;
    bar.finish_and_clear();
    if let Err(why) = compiler {
        report.not_checked.push(format!("the C driver: {why}"));
    }
    if !is_flagship {
        let advice = "the Rust driver is compiled in your crate; to test it there, call";
        let (call, path) = (
            "regtwin::accessor_test::assert_accessors::<Chip>",
            &options.map,
        );
        report.notes.push(format!("{advice} {call}({path:?})"));
    }
    for note in &report.notes {
        output::tell(format_args!("note: {note}"));
    }
    // A folder that cannot be written must not turn the mismatch into exit status 2.
    let rerun_command = |failure: &Failure, scenario: &Path| command(args, failure, scenario);
    let saved = report.save_failures(&args.save, files, rerun_command);
    let saved = saved.unwrap_or_else(|error| {
        output::tell(format_args!("warning: the failure is not saved: {error}"));
        Vec::new()
    });
    if let Some(error) = saved.iter().find_map(|saved| saved.waveform_error.as_ref()) {
        output::tell(format_args!("warning: there is no waveform: {error}"));
    }
    let verified = VerifyResult {
        report: &report,
        saved: saved.first(),
        all_saved: &saved,
    };
    options.print(&verified, || report.junit())?;
    Ok(report)
}

/// The `regtwin run` that repeats a failure.
fn command(args: &Args, failure: &Failure, scenario: &Path) -> String {
    let [scenario, map] = [scenario, &args.options.map].map(|path| path.display().to_string());
    let on = if failure.rtl.is_some() { "rtl" } else { "pins" };
    let seed = failure.seed.to_string();
    let mut words = vec![
        "regtwin", "run", &scenario, "--map", &map, "--on", on, "--seed", &seed,
    ];
    words.extend((failure.rtl == Some(Origin::Reference)).then_some("--reference"));
    let rtl = rtl_arguments();
    words.extend(
        rtl.iter()
            .map(String::as_str)
            .filter(|_| failure.rtl.is_some()),
    );
    words.into_iter().map(quote).collect::<Vec<_>>().join(" ")
}

/// The options of this command line that describe RTL.
fn rtl_arguments() -> Vec<String> {
    use clap::{Args as _, Command};
    let of_rtl = super::rtl_options::RtlOptions::augment_args(Command::new("rtl"));
    let whole = Args::augment_args(Command::new("verify"));
    let matches = whole.get_matches_from(std::env::args_os().skip(1));
    let mut words = Vec::new();
    for option in of_rtl
        .get_arguments()
        .filter(|option| option.get_action().takes_values())
    {
        let values = matches
            .get_raw(option.get_id().as_str())
            .into_iter()
            .flatten();
        let name = format!("--{}", option.get_long().unwrap_or_default());
        words.extend(values.flat_map(|value| [name.clone(), value.display().to_string()]));
    }
    words
}

/// A word as a POSIX shell needs it.
fn quote(word: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "_-+=.,/:".contains(c);
    if !word.is_empty() && word.chars().all(is_plain) {
        return word.into();
    }
    format!("'{}'", word.replace('\'', r"'\''"))
}
