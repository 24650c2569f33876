//! Reads reports from JSON, and joins the shards of a run.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::{Outcome, Report};
use crate::failure::DistinctFailures;
use crate::{Coverage, Error, Tally};

/// The longest report that is read, in bytes.
const LONGEST_FILE: usize = 256 << 20;

impl Report {
    /// Reads what `regtwin verify --json` printed.
    ///
    /// # Errors
    /// If it is something else, or over 256 MiB.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let (path, mut bytes) = (path.as_ref(), Vec::new());
        File::open(path)
            .and_then(|file| file.take(LONGEST_FILE as u64 + 1).read_to_end(&mut bytes))
            .map_err(|error| Error::new(format!("cannot read {}: {error}", path.display())))?;
        Self::parse(&bytes).map_err(|error| Error::new(format!("{}: {error}", path.display())))
    }

    /// Reads the content of such a file.
    #[doc(hidden)]
    pub fn parse(bytes: &[u8]) -> Result<Self, Error> {
        if bytes.len() > LONGEST_FILE {
            return Err(Error::new("a report may have at most 256 MiB"));
        }
        let bytes = bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(bytes);
        serde_json::from_slice(bytes).map_err(|error| {
            Error::new(format!(
                "this is no report of `regtwin verify --json`: {error}"
            ))
        })
    }

    /// Joins the reports of all shards of one run into the report of that run.
    ///
    /// # Errors
    /// If a shard is missing or repeated, or they differ in their map, RTL or options.
    pub fn merge(shards: impl IntoIterator<Item = Self>) -> Result<Self, Error> {
        let mut shards: Vec<_> = shards.into_iter().collect();
        shards.sort_by_key(|report| report.shard);
        let mut shards = shards.into_iter();
        let mut whole = shards
            .next()
            .ok_or(Error::new("there is no report to merge"))?;
        let (mut last, count) = whole.shard;
        let missing = |index: u64| Error::new(format!("shard {index}/{count} is missing"));
        if last != 1 {
            return Err(missing(1));
        }
        for shard in shards {
            let index = shard.shard.0;
            let names = |report: &Self| -> Vec<String> {
                report.suites.iter().map(|s| s.name.clone()).collect()
            };
            if (shard.shard.1, &shard.settings, names(&shard))
                != (count, &whole.settings, names(&whole))
            {
                return Err(Error::new(format!(
                    "shard {index}/{} is from another run than shard 1/{count}: the map, the RTL, the options or the tools differ",
                    shard.shard.1
                )));
            }
            if index == last {
                return Err(Error::new(format!("shard {index}/{count} is given twice")));
            }
            last += 1;
            if index != last {
                return Err(missing(last));
            }
            whole.add(shard);
        }
        if last != count {
            return Err(missing(last + 1));
        }
        let mut faults = DistinctFailures::default();
        whole
            .failures
            .drain(..)
            .for_each(|failure| faults.add(failure));
        (whole.failures, whole.shard) = (faults.list(), (1, 1));
        whole.conclude();
        Ok(whole)
    }

    fn add(&mut self, shard: Self) {
        let add = |sum: &mut u64, more: u64| *sum = sum.saturating_add(more);
        for (mine, theirs) in self.suites.iter_mut().zip(shard.suites) {
            if mine.outcome == Outcome::NotRun || theirs.outcome == Outcome::Failed {
                mine.outcome = theirs.outcome;
            }
            add(&mut mine.cases, theirs.cases);
            add(&mut mine.transactions, theirs.transactions);
            add(&mut mine.bits, theirs.bits);
            add(&mut mine.ports, theirs.ports);
        }
        for theirs in shard.waivers {
            for mine in self.waivers.iter_mut().filter(|w| w.rule == theirs.rule) {
                add(&mut mine.cases, theirs.cases);
            }
        }
        for gap in shard.not_checked {
            if !self.not_checked.contains(&gap) {
                self.not_checked.push(gap);
            }
        }
        self.failures.extend(shard.failures);
        self.kept_going &= shard.kept_going;
        self.coverage = self.coverage.take().zip(shard.coverage).map(unite);
    }
}

fn unite((mut mine, theirs): (Coverage, Coverage)) -> Coverage {
    for (mine, theirs) in mine.map.iter_mut().zip(theirs.map) {
        unite_points(mine, theirs);
    }
    for (mine, theirs) in mine.lines.iter_mut().zip(theirs.lines) {
        unite_lines(mine, theirs);
    }
    mine.covered = mine.map.iter().map(|tally| tally.covered).sum();
    mine
}

/// A tally names only its first holes, so the points are matched by their order.
fn unite_points(mine: &mut Tally, theirs: Tally) {
    let named = |tally: &Tally| -> Vec<(usize, String)> {
        let missed = tally.hits.match_indices('0').map(|found| found.0);
        missed.zip(tally.holes.iter().cloned()).collect()
    };
    let names: BTreeMap<_, _> = named(mine).into_iter().chain(named(&theirs)).collect();
    let either = mine.hits.chars().zip(theirs.hits.chars());
    mine.hits = either.map(|(a, b)| a.max(b)).collect();
    let missed = mine.hits.match_indices('0');
    mine.holes = missed
        .map_while(|found| names.get(&found.0).cloned())
        .collect();
    mine.covered = mine.hits.matches('1').count() as u64;
}

/// Every hole in the lines is named.
fn unite_lines(mine: &mut Tally, mut theirs: Tally) {
    mine.holes.retain(|hole| {
        let found = theirs.holes.iter().position(|other| other == hole);
        found.map(|index| theirs.holes.swap_remove(index)).is_some()
    });
    mine.covered = mine.total.saturating_sub(mine.holes.len() as u64);
}
