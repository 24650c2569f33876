//! What the user says about a capture.

/// How to read a capture.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The name of the clock channel; by default, one that is named like SCL.
    pub scl: Option<String>,
    /// The name of the data channel; by default, one that is named like SDA.
    pub sda: Option<String>,
    /// Pulses up to this many nanoseconds wide are dropped; 0 keeps them all.
    pub spike_ns: u32,
}
