//! A bounded record of traffic and events. It is kept as numbers, and put into words when read.

use std::collections::VecDeque;
use std::fmt;
use std::time::Duration;

use regtwin_map::{Access, Field, Register};

use crate::FindingKind;
use crate::layout::Layout;

/// How many entries a log keeps.
pub const CAPACITY: usize = 1024;

#[derive(Clone, Copy, Debug)]
pub enum Event {
    Read {
        address: u16,
        value: u32,
    },
    Write {
        address: u16,
        value: u32,
    },
    Drive {
        address: u16,
        lsb: u8,
        code: u32,
    },
    Refused {
        kind: FindingKind,
        address: u16,
    },
    Reset {
        domain: u32,
    },
    Expiry,
    PowerCycle,
    /// Its text is in [`Ring::notes`].
    Note,
}

#[derive(Clone, Debug, Default)]
pub struct Ring {
    events: Vec<(u64, Event)>,
    /// How many were ever stored; the next goes at this index modulo the capacity.
    pushed: u64,
    /// How many were never stored, since later ones were certain to replace them.
    skipped: u64,
    /// The texts of the latest notes, oldest first.
    notes: VecDeque<Box<str>>,
}

impl Ring {
    #[inline]
    pub fn push(&mut self, ns: u64, event: Event) {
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
    fn grow(&mut self, ns: u64, event: Event) {
        self.events.reserve_exact(CAPACITY - self.events.len());
        self.events.push((ns, event));
    }

    pub fn skip(&mut self, count: u64) {
        self.skipped += count;
    }

    pub fn note(&mut self, ns: u64, text: &str) {
        if self.notes.len() == CAPACITY {
            self.notes.pop_front();
        }
        self.notes.push_back(text.into());
        self.push(ns, Event::Note);
    }

    pub fn render(&self, layout: &Layout) -> Log {
        let (newer, older) = self
            .events
            .split_at((self.pushed % CAPACITY as u64) as usize);
        let mut notes = self.notes.iter().rev();
        let newest_first = older.iter().chain(newer).rev().map(|&(ns, event)| {
            let text = describe(layout, event).or_else(|| Some(notes.next()?.to_string()));
            LogEntry::new(Duration::from_nanos(ns), text.unwrap_or_default())
        });
        let mut entries: Vec<_> = newest_first.collect();
        entries.reverse();
        Log {
            dropped: self.pushed + self.skipped - entries.len() as u64,
            entries,
        }
    }
}

/// `NAME = value` for each field that passes `test`.
pub fn list_fields(register: &Register, value: u32, test: impl Fn(&Field) -> bool) -> String {
    let chosen = register.fields.iter().filter(|f| test(f));
    let texts = chosen.map(|f| format!("{} = {}", f.name, f.describe(f.extract(value))));
    texts.collect::<Vec<_>>().join(", ")
}

/// The text of any event but a note.
fn describe(layout: &Layout, event: Event) -> Option<String> {
    let access = |verb, address, value, shown: &dyn Fn(&Field) -> bool| {
        let (register, label) = layout.labelled(address)?;
        let digits = 2 * register.bytes();
        let fields = list_fields(register, value, shown);
        let text = format!("{verb} {label} 0x{value:0digits$X}: {fields}");
        Some(text.trim_end_matches([':', ' ']).to_owned())
    };
    match event {
        Event::Read { address, value } => access("read", address, value, &|f| {
            !matches!(
                f.access,
                Access::Pulse | Access::WriteOnly | Access::Reserved
            )
        }),
        Event::Write { address, value } => access("write", address, value, &|f| match f.access {
            Access::Pulse => f.extract(value) != 0,
            Access::WriteOneClear | Access::WriteZeroClear => true,
            other => other.is_setting(),
        }),
        Event::Drive { address, lsb, code } => {
            let register = layout.register(address)?;
            let field = register.fields.iter().find(|f| f.lsb == lsb)?;
            Some(match field.access {
                Access::HardwareClear => format!("hardware clears {}", field.name),
                _ => format!("hardware drives {} = {}", field.name, field.describe(code)),
            })
        }
        Event::Refused { kind, address } => Some(kind.describe(layout, address, 0)),
        Event::Reset { domain } => Some(format!(
            "reset {}",
            layout.map.domains[domain as usize].name
        )),
        Event::Expiry => Some("watchdog expired".into()),
        Event::PowerCycle => Some("power cycle".into()),
        Event::Note => None,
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
