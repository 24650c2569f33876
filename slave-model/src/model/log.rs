//! A bounded record of traffic and events. It is kept as numbers, and put into words when read.

use std::collections::VecDeque;
use std::fmt;
use std::time::Duration;

use crate::engine::Event;

/// How many entries a log keeps.
pub const CAPACITY: usize = 1024;

#[derive(Clone, Debug, Default)]
pub struct Ring {
    /// Without an event it is a note.
    events: Vec<(u64, Option<Event>)>,
    /// How many were ever stored; the next goes at this index modulo the capacity.
    pushed: u64,
    /// How many were never stored, since later ones were certain to replace them.
    skipped: u64,
    /// The texts of the latest notes, oldest first.
    notes: VecDeque<Box<str>>,
}

impl Ring {
    #[inline(always)]
    pub fn push(&mut self, ns: u64, event: Option<Event>) {
        match self
            .events
            .get_mut((self.pushed % CAPACITY as u64) as usize)
        {
            Some(slot) => *slot = (ns, event),
            None => self.grow(ns, event),
        }
        self.pushed += 1;
    }

    #[cold]
    fn grow(&mut self, ns: u64, event: Option<Event>) {
        self.events.reserve_exact(CAPACITY - self.events.len());
        self.events.push((ns, event));
    }

    pub fn skip(&mut self, count: u64) {
        self.skipped = self.skipped.saturating_add(count);
    }

    pub fn note(&mut self, ns: u64, text: &str) {
        if self.notes.len() == CAPACITY {
            self.notes.pop_front();
        }
        self.notes.push_back(text.into());
        self.push(ns, None);
    }

    pub fn render(&self, describe: impl Fn(Event) -> String) -> Log {
        let (newer, older) = self
            .events
            .split_at((self.pushed % CAPACITY as u64) as usize);
        let mut notes = self.notes.iter().rev();
        let newest_first = older.iter().chain(newer).rev().map(|&(ns, event)| {
            let text = event
                .map(&describe)
                .or_else(|| Some(notes.next()?.to_string()));
            LogEntry::new(Duration::from_nanos(ns), text.unwrap_or_default())
        });
        let mut entries: Vec<_> = newest_first.collect();
        entries.reverse();
        Log {
            dropped: self.pushed.saturating_add(self.skipped) - entries.len() as u64,
            entries,
        }
    }
}

/// The latest 1,024 bus accesses and events of a device, in field names and units. Print it with
/// `{}` for one line each.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Log {
    /// Oldest first.
    pub entries: Vec<LogEntry>,
    /// How many earlier entries were let go.
    pub dropped: u64,
}

impl Log {
    /// Whether any entry's text holds `text`.
    pub fn contains(&self, text: &str) -> bool {
        self.entries.iter().any(|entry| entry.text.contains(text))
    }
}

impl fmt::Display for Log {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.dropped > 0 {
            writeln!(f, "({} earlier entries)", self.dropped)?;
        }
        self.entries
            .iter()
            .try_for_each(|entry| writeln!(f, "{entry}"))
    }
}

/// One line of a [`Log`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LogEntry {
    /// When it happened, in virtual time.
    pub time: Duration,
    /// What happened. The wording is for people, and may change.
    pub text: String,
}

impl LogEntry {
    /// An entry.
    pub fn new(time: Duration, text: impl Into<String>) -> Self {
        Self {
            time,
            text: text.into(),
        }
    }
}

impl fmt::Display for LogEntry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (seconds, micros) = (self.time.as_secs(), self.time.subsec_micros());
        write!(f, "{seconds:>6}.{micros:06} s  {}", self.text)
    }
}
