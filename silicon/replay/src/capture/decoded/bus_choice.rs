//! Picks one bus from a log that may hold several.

use crate::capture::options::CaptureOptions;
use crate::error::{CaptureError, CaptureResult, quote};

/// How many names an error lists.
const LISTED: usize = 16;

pub(super) struct BusChoice {
    wanted: Option<String>,
    was_found: bool,
    seen: Vec<String>,
}

impl BusChoice {
    pub fn new(options: &CaptureOptions) -> Self {
        Self {
            wanted: options.bus.as_ref().map(|bus| bus.trim().to_lowercase()),
            was_found: false,
            seen: Vec::new(),
        }
    }

    /// Whether the traffic of this bus is wanted.
    pub fn takes(&mut self, name: &str) -> bool {
        if self.seen.len() < LISTED && !self.seen.iter().any(|seen| seen == name) {
            self.seen.push(name.to_owned());
        }
        let takes = self.wanted.as_deref().is_none_or(|wanted| {
            let name = name.to_lowercase();
            name == wanted || name.strip_prefix("i2c-") == Some(wanted)
        });
        self.was_found |= takes;
        takes
    }

    /// Refuses a second bus, unless one was chosen.
    pub fn require_one(&self) -> std::result::Result<(), String> {
        match self.wanted.is_none() && self.seen.len() > 1 {
            true => Err(format!(
                "it holds several buses, {}; choose one with --bus",
                self.names()
            )),
            false => Ok(()),
        }
    }

    /// Refuses a choice that was never met.
    pub fn finish(&self) -> CaptureResult<()> {
        match &self.wanted {
            Some(wanted) if !self.was_found && !self.seen.is_empty() => {
                Err(CaptureError::new(format!(
                    "--bus: no bus is named {}; it holds {}",
                    quote(wanted),
                    self.names()
                )))
            }
            _ => Ok(()),
        }
    }

    fn names(&self) -> String {
        self.seen.iter().map(quote).collect::<Vec<_>>().join(", ")
    }
}
