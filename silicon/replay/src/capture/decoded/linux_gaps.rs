//! Where a Linux trace lacks events.
//!
//! Each processor has its own buffer, and a loss is reported only before that buffer's next event.
//! So the lost events may lie anywhere since its last one, among those of other processors.

use std::collections::{HashMap, VecDeque};
use std::ops::Range;

use crate::capture::paste;

/// What ftrace, trace-cmd and perf print about lost events.
const LOSSES: [&str; 6] = [
    "[LOST ",
    " buffer started ####",
    "EVENTS DROPPED]",
    "PERF_RECORD_LOST",
    " events and lost ",
    " samples and lost ",
];

/// Lines between which traffic may be missing.
struct Gap {
    lines: Range<u64>,
    /// The tracer says that it lost events; otherwise the text is only interrupted.
    is_loss: bool,
}

#[derive(Default)]
pub(super) struct Gaps {
    /// The gaps still ahead, in the order of both their starts and their ends.
    ahead: VecDeque<Gap>,
    /// The line of each processor's latest event.
    latest: HashMap<u16, u64>,
    latest_event: u64,
    /// The line of the latest interruption.
    start: u64,
}

impl Gaps {
    pub fn add_event(&mut self, text: &str, line: u64) {
        self.latest_event = line;
        self.latest.extend(processor(text).map(|cpu| (cpu, line)));
    }

    /// Takes a line that is no I2C event.
    pub fn add_other(&mut self, text: &str, line: u64) {
        if LOSSES.iter().any(|mark| text.contains(mark)) {
            let latest = processor(text).and_then(|cpu| self.latest.get(&cpu));
            self.add(self.start.max(*latest.unwrap_or(&0))..line, true);
        } else if is_overrun(text) {
            self.add(line..line, true);
        } else if paste::is_omission(text) || paste::is_command(text) || text.starts_with("cpus=") {
            self.start = line;
            self.add(line..line, false);
        }
    }

    fn add(&mut self, mut lines: Range<u64>, mut is_loss: bool) {
        // Gaps with no event between them are one.
        let joins =
            |last: &Gap, start| last.lines.start >= start || last.lines.end > self.latest_event;
        while let Some(last) = self.ahead.back().filter(|last| joins(last, lines.start)) {
            lines.start = lines.start.min(last.lines.start);
            is_loss |= last.is_loss;
            self.ahead.pop_back();
        }
        self.ahead.push_back(Gap { lines, is_loss });
    }

    /// What may be missing just before the event in `line`. Lines must be asked for in order.
    pub fn before(&mut self, line: u64) -> Missing {
        let mut missing = Missing::default();
        while let Some(gap) = self.ahead.front().filter(|gap| gap.lines.start < line) {
            missing.is_loss |= gap.is_loss;
            if gap.lines.end > line {
                break;
            }
            missing.ends_requests = true;
            self.ahead.pop_front();
        }
        missing
    }
}

#[derive(Default)]
pub(super) struct Missing {
    /// The tracer may have lost events here.
    pub is_loss: bool,
    /// The results of open requests will not come.
    pub ends_requests: bool,
}

/// Whether ftrace's header says that the oldest events were overwritten.
fn is_overrun(text: &str) -> bool {
    let counts = text.split_once("entries-in-buffer/entries-written: ");
    let counts = counts.and_then(|(_, rest)| rest.split(' ').next()?.split_once('/'));
    counts.is_some_and(|(kept, written)| kept != written)
}

/// The number in `[003]`, `CPU:3` or `CPU 3`.
fn processor(text: &str) -> Option<u16> {
    let mut bracketed = text.split_whitespace();
    let number = bracketed.find_map(|word| word.strip_prefix('[')?.strip_suffix(']')?.parse().ok());
    number.or_else(|| {
        let rest = text.split_once("CPU")?.1.strip_prefix([':', ' '])?;
        rest.split(' ').next()?.parse().ok()
    })
}
