//! The log of what happened.

use std::collections::VecDeque;
use std::fmt;
use std::time::Duration;

/// The log keeps this many events, the latest.
const CAPACITY: usize = 1024;

/// What an event is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EventKind {
    /// The bench was changed.
    Set,
    /// The chip entered the state that the text names.
    State,
    /// An output changed.
    Pin,
    /// The last events repeat, and are left out of the log until that ends.
    Repeats,
    /// Traffic on the bus.
    Bus,
    /// Anything else that the chip has to tell.
    Note,
}

impl EventKind {
    /// One word in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Set => "set",
            Self::State => "state",
            Self::Pin => "pin",
            Self::Repeats => "cycle",
            Self::Bus => "bus",
            Self::Note => "note",
        }
    }
}

/// One line of the log.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Event {
    /// The time on the clock.
    pub at: Duration,
    /// What it is about.
    pub kind: EventKind,
    /// What happened, such as `cv` or `chgb low`.
    pub text: String,
}

impl fmt::Display for Event {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (seconds, micros) = (self.at.as_secs(), self.at.subsec_micros());
        let (hours, minutes, seconds) = (seconds / 3600, seconds / 60 % 60, seconds % 60);
        let (kind, text) = (self.kind.name(), &self.text);
        write!(
            f,
            "{hours:>3}:{minutes:02}:{seconds:02}.{micros:06}  {kind:<5}  {text}"
        )
    }
}

/// The latest events.
#[derive(Debug, Default)]
pub struct EventLog {
    pub(crate) events: VecDeque<Event>,
    pub(crate) dropped: u64,
    added: u64,
}

impl EventLog {
    /// Adds an event at a time in ns, and drops the oldest if the log is full.
    pub fn add(&mut self, at: u64, kind: EventKind, text: String) {
        if self.events.len() == CAPACITY {
            self.events.pop_front();
            self.dropped += 1;
        }
        let at = Duration::from_nanos(at);
        self.events.push_back(Event { at, kind, text });
        self.added += 1;
    }

    /// The events after the first `seen`, for a chip that keeps a log of its own. Updates `seen`.
    pub fn since(&self, seen: &mut u64) -> impl Iterator<Item = &Event> + use<'_> {
        let new = self.added - std::mem::replace(seen, self.added);
        let first = (self.events.len() as u64).saturating_sub(new);
        self.events.range(first as usize..)
    }
}
