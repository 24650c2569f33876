//! Measures the RTL's `#` delays, which the simulation ignores.

use serde::{Deserialize, Serialize};

use crate::Error;

/// A delay of this many nanoseconds is as long as a spike, so it shows on the bus.
const VISIBLE_DELAY_NS: f64 = 50.0;

/// A `#` delay of the RTL.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Delay {
    /// `None` if it is not a constant.
    nanoseconds: Option<f64>,
    place: String,
}

impl Delay {
    /// Finds the longest in the C++ that Verilator writes with `--timing`, where each is a call
    /// such as `__VdlySched.delay(0x12cU, "a.v", 3)`.
    pub(crate) fn longest(cpp: &str) -> Option<Self> {
        let (_, after) = cpp.split_once("->timeprecision(")?;
        let precision: i32 = after.split_once(')')?.0.parse().ok()?;
        let delays = cpp.split("__VdlySched.delay(").skip(1).filter_map(|call| {
            let (arguments, rest) = call.split_once('"')?;
            let (file, rest) = rest.split_once('"')?;
            let line = rest.split_once(')')?.0.trim_start_matches(',').trim();
            let digits = arguments.split_once(',')?.0.trim_end_matches(['U', 'L']);
            let steps = match digits.strip_prefix("0x") {
                Some(hex) => u64::from_str_radix(hex, 16),
                None => digits.parse(),
            };
            let femtoseconds = 10f64.powi(precision + 15);
            Some(Self {
                nanoseconds: steps.ok().map(|steps| steps as f64 * femtoseconds / 1e6),
                place: format!("{file}:{line}"),
            })
        });
        let length = |delay: &Self| delay.nanoseconds.unwrap_or(f64::INFINITY);
        delays.max_by(|a, b| length(a).total_cmp(&length(b)))
    }

    /// Refuses a delay that the bus or the next clock edge could tell from none.
    pub fn check(&self, clock_hz: u64) -> Result<(), Error> {
        let half_clock = 5e8 / clock_hz as f64;
        let length = match self.nanoseconds {
            Some(ns) if ns < VISIBLE_DELAY_NS && ns <= half_clock => return Ok(()),
            Some(ns) => format!("of {ns} ns"),
            None => "that is not constant".into(),
        };
        Err(Error::Design(format!(
            "{}: a `#` delay {length} cannot be simulated: time moves by clocks\n\
             help: count clocks in its place, or remove it as synthesis does",
            self.place
        )))
    }
}
