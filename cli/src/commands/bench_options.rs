//! What `verify` and `mutate` share: their options, and how they report.

use std::fmt::Display;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use indicatif::ProgressBar;
use regtwin_cosim::{Map, Rtl, Rule, Testbench, Waiver};
use regtwin_output::Files;

use super::bench_progress;
use super::rtl_options::RtlOptions;
use crate::output::{self, CommandOutcome, Result};

/// The bundled map whose Rust driver and reference RTL are part of this program.
const FLAGSHIP: &str = "gd30ws8663";

#[derive(clap::Args)]
pub struct BenchOptions {
    /// A map, or the name of a bundled one.
    #[arg(default_value = FLAGSHIP)]
    pub map: PathBuf,
    /// Seed the stimulus, and the RTL's registers before reset.
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Random transactions after the directed suites [default: 10000].
    #[arg(long, value_name = "N")]
    transactions: Option<u64>,
    /// Take small samples in every suite.
    #[arg(long)]
    quick: bool,
    /// Keep SCL at 100 kHz and send no spikes, for a slave without Fast-mode.
    #[arg(long)]
    standard_mode: bool,
    /// Run SCL at 1 MHz too, for a slave with Fast-mode Plus.
    #[arg(long, conflicts_with = "standard_mode")]
    fast_mode_plus: bool,
    /// Fail RTL that does not bridge the falling edge of SCL, in place of a warning.
    #[arg(long)]
    strict_timing: bool,
    /// Leave a rule out and keep all other checks. The report says whether that was needed.
    #[arg(long, value_name = "RULE", value_delimiter = ',', value_parser = rule())]
    waive: Vec<Rule>,
    /// Take waivers from a file, with a line `RULE: reason` for each.
    #[arg(long, value_name = "FILE")]
    waivers: Option<PathBuf>,
    /// Run only these suites. The others are listed as not checked.
    #[arg(long, value_name = "SUITE", value_delimiter = ',')]
    only: Vec<String>,
    /// Leave a suite out. It is listed as not checked.
    #[arg(long, value_name = "SUITE", value_delimiter = ',')]
    #[arg(value_parser = PossibleValuesParser::new(Testbench::SUITES))]
    skip: Vec<String>,
    /// Use this many threads [default: all cores].
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    jobs: Option<u16>,
    /// Run part I of N, from 1. Together the parts are the whole run.
    #[arg(long, value_name = "I/N", value_parser = shard)]
    shard: Option<(u64, u64)>,
    /// Take the chip's reference RTL alone, even for a changed map.
    #[arg(long, conflicts_with_all = ["rtl", "lists"])]
    reference: bool,
    /// Also write the result as JUnit XML.
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Print the result as JSON.
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub rtl: RtlOptions,
}

fn shard(text: &str) -> std::result::Result<(u64, u64), String> {
    let parts = text.split_once('/');
    let parts = parts.and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)));
    let usable = parts.filter(|&(index, count)| (1..=count).contains(&index));
    usable.ok_or_else(|| "expected I/N with I from 1 to N, such as 2/4".into())
}

fn rule() -> impl TypedValueParser<Value = Rule> {
    PossibleValuesParser::new(Rule::ALL.iter().map(|rule| rule.name())).try_map(|name| name.parse())
}

impl BenchOptions {
    /// Runs a command so that its JUnit file replaces no input and keeps no earlier result.
    pub fn guard(
        &self,
        command: impl FnOnce() -> Result<CommandOutcome>,
    ) -> Result<CommandOutcome> {
        match &self.junit {
            Some(path) => crate::junit::guard(path, |files| self.add_inputs(files), command),
            None => command(),
        }
    }

    fn add_inputs(&self, files: &mut Files) -> Result<()> {
        files.inputs("the waivers", &self.waivers);
        self.rtl.add_inputs(files.inputs("the map", [&self.map]))
    }

    /// The files that these options read and write.
    pub fn files(&self) -> Result<Files> {
        let mut files = Files::new();
        self.add_inputs(&mut files)?;
        files.outputs("--junit", &self.junit)?;
        Ok(files)
    }

    /// Whether the user has left the choice of RTL open.
    pub fn any_rtl(&self) -> bool {
        !(self.rtl.given() || self.reference)
    }

    /// A bench with these options, and its progress bar, which shows only on a terminal.
    pub fn bench(
        &self,
        map: &Map,
        reference: bool,
        unit: &str,
    ) -> Result<(Testbench, ProgressBar)> {
        let (bar, stages) = bench_progress::building(map)?;
        let design = self.rtl.design().stages(stages);
        let rtl = Rtl::choose(map, design, reference || self.reference)?;
        let mut bench = Testbench::new(map).rtl(rtl).seed(self.seed);
        if self.quick {
            bench = bench.quick();
        }
        if self.standard_mode {
            bench = bench.standard_mode();
        }
        if self.fast_mode_plus {
            bench = bench.fast_mode_plus();
        }
        if self.strict_timing {
            bench = bench.strict_timing();
        }
        let listed = self.waivers.as_ref().map(Waiver::load).transpose()?;
        for waiver in listed.unwrap_or_default() {
            bench = bench.waive(waiver.rule, &waiver.reason);
        }
        for &rule in &self.waive {
            bench = bench.waive(rule, "");
        }
        for suite in &self.only {
            bench = bench.only(suite);
        }
        if let Some(count) = self.transactions {
            bench = bench.transactions(count);
        }
        for suite in &self.skip {
            bench = bench.skip(suite);
        }
        if let Some(jobs) = self.jobs {
            bench = bench.jobs(jobs.into());
        }
        if let Some((index, count)) = self.shard {
            bench = bench.shard(index, count);
        }
        let progress = bench_progress::running(bar.clone(), unit)?;
        Ok((bench.progress(progress), bar))
    }

    /// Prints a result, and writes its JUnit XML if that is wanted.
    pub fn print(
        &self,
        result: &(impl Display + serde::Serialize),
        junit: impl FnOnce() -> String,
    ) -> Result<()> {
        if self.json {
            output::print_json(result)?;
        } else {
            output::print(result)?;
        }
        if let Some(path) = &self.junit {
            regtwin_output::write(path, junit())?;
        }
        Ok(())
    }
}
