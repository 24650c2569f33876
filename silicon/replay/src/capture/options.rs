//! What the user says about a capture.

/// How to read a capture.
#[derive(Clone, Debug, Default)]
pub struct CaptureOptions {
    /// The name of the clock channel; by default, it is found by its name or its traffic.
    pub scl: Option<String>,
    /// The name of the data channel; by default, it is found in the same way.
    pub sda: Option<String>,
    /// Pulses up to this many nanoseconds wide are dropped; 0 keeps them all.
    pub spike_ns: u32,
    /// The name or number of the bus, in a log of several.
    pub bus: Option<String>,
    /// The device's 7-bit address, for a format that leaves it out or leaves its width open.
    pub address: Option<u8>,
}
