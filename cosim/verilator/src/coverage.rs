//! Verilator's line coverage, merged over instances.

use std::collections::BTreeMap;

/// How much of the RTL has run. A point is a block, a branch of an `if`, or an item of a `case`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LineCoverage {
    /// How many points ran.
    pub covered: usize,
    /// How many points there are.
    pub total: usize,
    /// The points that never ran, by file and line.
    pub holes: Vec<Hole>,
}

/// A point of the RTL that never ran.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Hole {
    /// The source file.
    pub file: String,
    /// The line in it.
    pub line: u32,
    /// What is there: `block`, `if`, `else`, `elsif` or `case`.
    pub what: String,
}

/// Whether each point has run. The column tells apart points that share a line.
#[derive(Debug, Default)]
pub(crate) struct Points(BTreeMap<(Hole, u32), bool>);

impl Points {
    /// Adds a coverage file, whose records read `C '\x01key\x02value\x01key\x02value' count`.
    pub fn merge(&mut self, text: &str) {
        for (keys, count) in text
            .lines()
            .filter_map(|line| line.strip_prefix("C '")?.rsplit_once("' "))
        {
            let value = |wanted: &str| {
                let mut pairs = keys
                    .split('\x01')
                    .filter_map(|pair| pair.split_once('\x02'));
                pairs
                    .find(|(key, _)| *key == wanted)
                    .map_or("", |(_, value)| value)
            };
            let place = Hole {
                file: value("f").to_owned(),
                line: value("l").parse().unwrap_or(0),
                what: value("o").to_owned(),
            };
            *self
                .0
                .entry((place, value("n").parse().unwrap_or(0)))
                .or_default() |= count != "0";
        }
    }

    pub fn report(&self) -> LineCoverage {
        let missed = self.0.iter().filter(|(_, ran)| !**ran);
        let holes: Vec<_> = missed.map(|((place, _), _)| place.clone()).collect();
        LineCoverage {
            covered: self.0.len() - holes.len(),
            total: self.0.len(),
            holes,
        }
    }
}
