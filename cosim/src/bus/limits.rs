//! The rows of the I2C timing table that the testbench checks.

use regtwin_scenario::Timing;

/// The limits of one speed mode. Times are in nanoseconds.
#[derive(Debug, PartialEq, Eq)]
pub struct Limits {
    pub mode: &'static str,
    /// The fastest SCL.
    pub scl_hz: u64,
    /// tLOW and tHIGH, the shortest halves of SCL.
    pub low: u32,
    pub high: u32,
    /// tVD;DAT and tVD;ACK, the longest time from SCL falling to valid SDA.
    pub data_valid: u32,
    /// tSU;DAT, the shortest time from valid SDA to SCL rising.
    pub data_setup: u32,
}

impl Limits {
    pub const STANDARD: Self = Self {
        mode: "Standard-mode",
        scl_hz: 100_000,
        low: 4_700,
        high: 4_000,
        data_valid: 3_450,
        data_setup: 250,
    };
    pub const FAST: Self = Self {
        mode: "Fast-mode",
        scl_hz: 400_000,
        low: 1_300,
        high: 600,
        data_valid: 900,
        data_setup: 100,
    };

    /// Returns Standard-mode if the master keeps to it, and otherwise Fast-mode.
    pub fn of(timing: Timing) -> &'static Self {
        let standard = &Self::STANDARD;
        let is_standard = timing.low >= standard.low
            && timing.high >= standard.high
            && timing.low.saturating_add(timing.high) >= standard.period();
        if is_standard { standard } else { &Self::FAST }
    }

    /// The shortest period of SCL.
    pub fn period(&self) -> u32 {
        (1_000_000_000 / self.scl_hz) as u32
    }
}
