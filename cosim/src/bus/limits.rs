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
    /// The part of SCL's falling edge in which a move of SDA must not be a START or STOP.
    pub falling_edge: u32,
    /// tSP, the longest spike that must be ignored.
    pub spike: u32,
    /// An even clock at the fastest SCL.
    pub usual: Timing,
}

impl Limits {
    pub const STANDARD: Self = Self {
        mode: "Standard-mode",
        scl_hz: 100_000,
        low: 4_700,
        high: 4_000,
        data_valid: 3_450,
        data_setup: 250,
        falling_edge: 300,
        spike: 0,
        usual: Timing::STANDARD,
    };
    pub const FAST: Self = Self {
        mode: "Fast-mode",
        scl_hz: 400_000,
        low: 1_300,
        high: 600,
        data_valid: 900,
        data_setup: 100,
        falling_edge: 300,
        spike: 50,
        usual: Timing::FAST,
    };
    /// A START may last only 260 ns, so the edge to bridge is the longest fall time, tf.
    pub const FAST_PLUS: Self = Self {
        mode: "Fast-mode Plus",
        scl_hz: 1_000_000,
        low: 500,
        high: 260,
        data_valid: 450,
        data_setup: 50,
        falling_edge: 120,
        spike: 50,
        usual: Timing::at(1_000_000),
    };

    /// Returns the slowest mode that the master keeps to, or else the fastest.
    pub fn of(timing: Timing) -> &'static Self {
        let allows = |mode: &&Self| {
            timing.low >= mode.low
                && timing.high >= mode.high
                && timing.low.saturating_add(timing.high) >= mode.period()
        };
        let slower = [&Self::STANDARD, &Self::FAST].into_iter().find(allows);
        slower.unwrap_or(&Self::FAST_PLUS)
    }

    /// The shortest period of SCL.
    pub fn period(&self) -> u32 {
        (1_000_000_000 / self.scl_hz) as u32
    }
}
