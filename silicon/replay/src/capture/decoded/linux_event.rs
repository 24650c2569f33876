//! One line of Linux's `i2c` or `smbus` trace events, from ftrace, trace-cmd or perf.

use crate::capture::time;
use crate::error::quote;

type EventResult<T> = Result<T, String>;

/// The kernel prints no more bytes of a message than this.
const MOST_BYTES: usize = 64;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum TracePhase {
    Write,
    Read,
    Reply,
    Result,
}

pub(super) struct TraceEvent<'a> {
    pub is_smbus: bool,
    pub phase: TracePhase,
    pub time_ns: Option<i64>,
    /// Such as `i2c-1`.
    pub bus: &'a str,
    /// What follows the bus.
    fields: &'a str,
}

impl<'a> TraceEvent<'a> {
    pub fn of(line: &'a str) -> Option<Self> {
        line.match_indices("i2c-").find_map(|(at, _)| {
            let (before, after) = line.split_at(at);
            let mut words = before.split_whitespace().rev();
            // perf puts the system before the name: `i2c:i2c_write:`.
            let name = words.next()?.strip_suffix(':')?.rsplit(':').next()?;
            let (system, phase) = name.trim_start_matches('>').split_once('_')?;
            let phase = match phase {
                _ if system != "i2c" && system != "smbus" => return None,
                "write" => TracePhase::Write,
                "read" => TracePhase::Read,
                "reply" => TracePhase::Reply,
                "result" => TracePhase::Result,
                _ => return None,
            };
            // A clock that is a plain counter has no decimal point.
            let stamp = words.next().map(|word| word.trim_matches([':', '[', ']']));
            let stamp = stamp.filter(|stamp| stamp.contains('.'));
            let (bus, fields) = after.split_once([' ', '\t']).unwrap_or((after, ""));
            Some(Self {
                is_smbus: system == "smbus",
                phase,
                time_ns: stamp.and_then(|stamp| time::scaled(stamp.as_bytes(), 9)),
                bus,
                fields,
            })
        })
    }

    /// The number after `key`, such as `a=`.
    pub fn number<T: TryFrom<i64>>(&self, key: &str, radix: u32) -> EventResult<T> {
        let mut words = self.fields.split_whitespace();
        let digits = words.find_map(|word| word.strip_prefix(key));
        let digits = digits.ok_or_else(|| format!("the event lacks `{key}`"))?;
        let number = i64::from_str_radix(digits.trim_end_matches(['`', '"']), radix).ok();
        let number = number.and_then(|number| number.try_into().ok());
        number.ok_or_else(|| format!("cannot use {}", quote(format!("{key}{digits}"))))
    }

    /// The SMBus protocol, such as `BYTE_DATA`.
    pub fn protocol(&self) -> &str {
        self.fields.split_whitespace().nth(3).unwrap_or_default()
    }

    /// The bytes in brackets, and whether they are all that `l=` counts.
    pub fn bytes(&self) -> EventResult<(Vec<u8>, bool)> {
        let length: usize = self.number("l=", 10)?;
        let list = self
            .fields
            .split_once('[')
            .and_then(|(_, l)| l.rsplit_once(']'));
        let (list, _) = list.ok_or("the event lacks its bytes in brackets; was the line cut?")?;
        // Some versions of trace-cmd print `[ARRAY[02, 1f]]`.
        let list = list.trim_start_matches("ARRAY[").trim_end_matches(']');
        let bytes = list.split(['-', ',', ' ', ':']).filter(|b| !b.is_empty());
        let bytes = bytes.map(|digits| u8::from_str_radix(digits, 16).ok());
        match bytes.collect::<Option<Vec<u8>>>() {
            Some(bytes) if bytes.len() == length => Ok((bytes, true)),
            Some(bytes) if bytes.len() == MOST_BYTES && length > MOST_BYTES => Ok((bytes, false)),
            _ => Err(format!("{} are not {length} bytes", quote(list))),
        }
    }
}
