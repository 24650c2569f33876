//! Waivers: rules that the user leaves out, with the reasons.

mod steps;

use std::fmt::{self, Display, Formatter};
use std::fs::File;
use std::io::Read;
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::{Error, Rule};
pub(crate) use steps::{OF_STIMULUS, adapt, address_bytes, is_usual, pointer_bytes};

/// The longest file of waivers, in bytes.
const LONGEST_FILE: usize = 64 << 10;

/// A rule that a run leaves out.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Waiver {
    /// The rule.
    pub rule: Rule,
    /// Why it is left out. It may be empty.
    pub reason: String,
    /// In a report, how many cases passed only because of it. With none it is unused.
    pub cases: u64,
}

impl Waiver {
    /// A waiver that no run has used yet.
    ///
    /// # Errors
    /// If the rule cannot be waived.
    pub fn new(rule: Rule, reason: &str) -> Result<Self, Error> {
        if rule.is_fatal() {
            return Err(Error::new(format!(
                "`{rule}` cannot be waived: nothing can be checked once it is broken"
            )));
        }
        Ok(Self {
            rule,
            reason: reason.into(),
            cases: 0,
        })
    }

    /// Reads a file with a line `RULE: reason` for each waiver. Lines that start with `#` are
    /// comments, and an indented line without a rule goes on with the reason above it.
    ///
    /// # Errors
    /// With the line of the first mistake, or if the file is over 64 KiB.
    pub fn load(path: impl AsRef<Path>) -> Result<Vec<Self>, Error> {
        let (path, mut bytes) = (path.as_ref(), Vec::new());
        File::open(path)
            .and_then(|file| file.take(LONGEST_FILE as u64 + 1).read_to_end(&mut bytes))
            .map_err(|error| Error::new(format!("cannot read {}: {error}", path.display())))?;
        Self::parse(&bytes, &path.display().to_string())
    }

    /// Reads the content of such a file, which messages call `name`.
    #[doc(hidden)]
    pub fn parse(bytes: &[u8], name: &str) -> Result<Vec<Self>, Error> {
        if bytes.len() > LONGEST_FILE {
            return Err(Error::new(format!(
                "{name}: a file of waivers may have at most 64 KiB"
            )));
        }
        let mut waivers = Vec::new();
        let bytes = bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(bytes);
        let lines = bytes
            .split(|&byte| byte == b'\n')
            .flat_map(|line| line.trim_ascii_end().split(|&byte| byte == b'\r'));
        for (number, line) in (1..).zip(lines) {
            let line = str::from_utf8(line).ok().filter(|l| !l.contains('\0'));
            line.ok_or(Error::new(
                "this is not text in UTF-8; save the file as that",
            ))
            .and_then(|line| add_line(&mut waivers, line))
            .map_err(|problem| Error::new(format!("{name}:{number}: {problem}")))?;
        }
        Ok(waivers)
    }
}

fn add_line(waivers: &mut Vec<Waiver>, line: &str) -> Result<(), Error> {
    let text = line.replace(char::is_control, " ");
    let text = text.trim();
    if text.is_empty() || text.starts_with('#') {
        return Ok(());
    }
    let (name, reason) = text.split_once(':').unwrap_or((text, ""));
    let rule = match (name.trim().parse::<Rule>(), waivers.last_mut()) {
        (Ok(rule), _) => rule,
        (Err(_), Some(last)) if line.starts_with([' ', '\t']) => {
            last.reason = format!("{} {text}", last.reason);
            return Ok(());
        }
        (Err(_), _) if !text.contains(':') => return Err(Error::new("expected `RULE: reason`")),
        (Err(error), _) => return Err(error),
    };
    let waiver = Waiver::new(rule, reason.trim())?;
    if waiver.reason.is_empty() {
        return Err(Error::new(format!("give a reason: `{rule}: because ...`")));
    }
    if waivers.iter().any(|earlier| earlier.rule == rule) {
        return Err(Error::new(format!("`{rule}` is waived twice")));
    }
    waivers.push(waiver);
    Ok(())
}

impl Display for Waiver {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.cases {
            0 => write!(f, "unused waiver: `{}`", self.rule)?,
            cases => {
                let cases = crate::words::counted(cases, "case");
                write!(f, "waived: `{}`, needed in {cases}", self.rule)?;
            }
        }
        match self.reason.as_str() {
            "" => Ok(()),
            reason => write!(f, ": {reason}"),
        }
    }
}
