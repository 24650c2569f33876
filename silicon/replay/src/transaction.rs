//! What was on the bus.

use serde::Serialize;

/// High, low, or `None` where the capture does not know.
pub(crate) type CapturedLevel = Option<bool>;

/// Eight bits and the acknowledge after them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CapturedByte {
    /// The eight bits.
    pub value: u8,
    /// Whether it was ACKed; `None` if the capture does not show it.
    pub ack: Option<bool>,
    /// When its eighth bit was sampled; `None` if the capture has no time base.
    pub time_ns: Option<i64>,
}

/// An address byte and the data up to the next START or STOP.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CapturedTransfer {
    /// The address with the direction bit.
    pub header: CapturedByte,
    /// Every whole byte after it, the register pointer included.
    pub data: Vec<CapturedByte>,
}

impl CapturedTransfer {
    /// The 7-bit address.
    pub fn address(&self) -> u8 {
        self.header.value >> 1
    }

    /// Whether the slave sends the data.
    pub fn is_read(&self) -> bool {
        self.header.value & 1 == 1
    }

    /// The data up to and with its first NACKed byte, after which the slave idles.
    pub(crate) fn bytes_until_nack(&self) -> Vec<u8> {
        let nacked = self.data.iter().position(|byte| byte.ack == Some(false));
        let data = &self.data[..nacked.map_or(self.data.len(), |at| at + 1)];
        data.iter().map(|byte| byte.value).collect()
    }
}

/// How a transaction ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum End {
    /// With a STOP.
    Stop,
    /// The capture ends, or has a gap.
    #[default]
    Cut,
    /// With a STOP after a NACK. The host's driver does not say which byte was NACKed.
    Nacked,
    /// It is very long, and goes on in the next one after a repeated START.
    Continued,
}

/// The transfers from a START to a STOP.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CapturedTransaction {
    /// When its START came; `None` if the capture has no time base.
    pub time_ns: Option<i64>,
    /// Traffic may have been missed since the transaction before.
    pub after_gap: bool,
    /// At least one transfer, with repeated STARTs between them.
    pub transfers: Vec<CapturedTransfer>,
    /// How it ends.
    pub end: End,
    /// When it ends, if that is known.
    pub end_ns: Option<i64>,
    /// A byte without an answer had one, which the format leaves out.
    pub lacks_acks: bool,
    /// The format shows no STOPs, so each STOP and repeated START is a guess.
    pub lacks_stops: bool,
    /// It is one of the reads behind a register dump.
    pub is_dump: bool,
}

/// Counts over a whole capture.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct CaptureTotals {
    /// Transactions that end in a STOP.
    pub frames: u64,
    /// Whole bytes other than addresses, in every transaction.
    pub data_bytes: u64,
    /// Transactions cut short by a gap or by the end of the capture.
    pub cut_frames: u64,
    /// Clocks that are part of no whole byte, as when a capture begins mid-transfer.
    pub stray_clocks: u64,
    /// What the capture lacks, and what was inferred about it.
    pub notes: Vec<String>,
}
