//! A bounded record of traffic and events. It is kept as numbers, and put into words when read.

use std::collections::VecDeque;
use std::fmt;
use std::time::Duration;

use crate::engine::{Observer, RegisterEvent};

/// How many entries a log keeps.
const CAPACITY: usize = 1024;

#[derive(Clone, Debug, Default)]
pub struct Ring {
    /// Made for the first entry, since many copies of a model never have one.
    slots: Option<Box<LogEntries>>,
    /// The texts of the latest notes, oldest first.
    notes: VecDeque<Box<str>>,
}

/// The entries. As an observer it is enough for traffic that can cause no finding.
#[derive(Clone, Debug)]
pub struct LogEntries {
    /// Without an event it is a note.
    events: [(u64, Option<RegisterEvent>); CAPACITY],
    /// How many were ever stored; the next goes at this index modulo the capacity.
    pushed: u64,
    /// How many were never stored, since later ones were certain to replace them.
    skipped: u64,
}

impl LogEntries {
    #[cold]
    fn new() -> Box<Self> {
        Box::new(Self {
            events: [(0, None); CAPACITY],
            pushed: 0,
            skipped: 0,
        })
    }

    #[inline(always)]
    fn push(&mut self, ns: u64, event: Option<RegisterEvent>) {
        self.events[(self.pushed % CAPACITY as u64) as usize] = (ns, event);
        self.pushed += 1;
    }

    fn newest_first(&self) -> impl Iterator<Item = (u64, Option<RegisterEvent>)> {
        let numbers = (0..self.pushed).rev().take(CAPACITY);
        numbers.map(|number| self.events[(number % CAPACITY as u64) as usize])
    }
}

impl Observer for LogEntries {
    const EXPIRIES: u64 = CAPACITY as u64;

    #[inline(always)]
    fn event(&mut self, ns: u64, event: RegisterEvent) {
        match event {
            RegisterEvent::Kick | RegisterEvent::Undone { .. } => {}
            RegisterEvent::Skipped(count) => self.skipped = self.skipped.saturating_add(count),
            _ => self.push(ns, Some(event)),
        }
    }
}

impl Ring {
    #[inline(always)]
    pub fn slots(&mut self) -> &mut LogEntries {
        self.slots.get_or_insert_with(LogEntries::new)
    }

    /// Forgets the entries, and keeps the memory.
    pub fn clear(&mut self) {
        if let Some(slots) = &mut self.slots {
            (slots.pushed, slots.skipped) = (0, 0);
        }
        self.notes.clear();
    }

    pub fn note(&mut self, ns: u64, text: &str) {
        if self.notes.len() == CAPACITY {
            self.notes.pop_front();
        }
        self.notes.push_back(text.into());
        self.slots().push(ns, None);
    }

    /// The events that it still has, newest first.
    pub fn events(&self) -> impl Iterator<Item = RegisterEvent> {
        let entries = self.slots.iter().flat_map(|slots| slots.newest_first());
        entries.filter_map(|(_, event)| event)
    }

    pub fn render(&self, describe: impl Fn(RegisterEvent) -> String) -> Log {
        let Some(slots) = &self.slots else {
            return Log::default();
        };
        let mut notes = self.notes.iter().rev();
        let newest_first = slots.newest_first().map(|(ns, event)| {
            let text = event
                .map(&describe)
                .or_else(|| Some(notes.next()?.to_string()));
            LogEntry::new(Duration::from_nanos(ns), text.unwrap_or_default())
        });
        let mut entries: Vec<_> = newest_first.collect();
        entries.reverse();
        Log {
            dropped: slots.pushed.saturating_add(slots.skipped) - entries.len() as u64,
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
