//! Bytes and bus conditions in; whole transactions and their totals out.

use std::io;

use crate::error::{CaptureError, CaptureResult};
use crate::transaction::{CaptureTotals, CapturedByte, CapturedTransaction, CapturedTransfer, End};

/// A transaction is handed on at its next repeated START once it holds this many bytes, so that a
/// bus without STOPs needs no more memory than any other.
const SPLIT_BYTES: usize = 4096;
/// Four times the largest I2C EEPROM.
const MAX_TRANSFER_BYTES: usize = 1 << 20;

/// Receives each transaction.
pub(crate) type Sink<'a> = &'a mut dyn FnMut(&CapturedTransaction) -> io::Result<()>;

pub(crate) struct Assembler<'a> {
    sink: Sink<'a>,
    /// The transaction so far.
    pub current: CapturedTransaction,
    pub totals: CaptureTotals,
    held_bytes: usize,
    any_delivered: bool,
    lacked_acks: bool,
    lacked_times: bool,
}

impl<'a> Assembler<'a> {
    pub fn new(sink: Sink<'a>) -> Self {
        Self {
            sink,
            current: CapturedTransaction::default(),
            totals: CaptureTotals::default(),
            held_bytes: 0,
            any_delivered: false,
            lacked_acks: false,
            lacked_times: false,
        }
    }

    /// A START or repeated START.
    pub fn start(&mut self, time_ns: Option<i64>) -> CaptureResult<()> {
        if self.held_bytes >= SPLIT_BYTES {
            self.end(End::Continued, time_ns)?;
        }
        if self.current.transfers.is_empty() {
            self.current.time_ns = time_ns;
        }
        Ok(())
    }

    /// The address byte that begins a transfer.
    pub fn header(&mut self, header: CapturedByte) {
        self.held_bytes += 1;
        let data = Vec::new();
        self.current
            .transfers
            .push(CapturedTransfer { header, data });
    }

    /// A data byte of the latest transfer.
    #[inline]
    pub fn data(&mut self, byte: CapturedByte) -> CaptureResult<()> {
        let Some(transfer) = self.current.transfers.last_mut() else {
            return Ok(());
        };
        if transfer.data.len() == MAX_TRANSFER_BYTES {
            return Err(CaptureError::new(format!(
                "a transfer is longer than {MAX_TRANSFER_BYTES} bytes; is this an I2C bus?"
            )));
        }
        transfer.data.push(byte);
        self.held_bytes += 1;
        self.totals.data_bytes += 1;
        Ok(())
    }

    /// The answer to the latest byte.
    #[inline]
    pub fn answer(&mut self, ack: bool) {
        if let Some(transfer) = self.current.transfers.last_mut() {
            transfer.data.last_mut().unwrap_or(&mut transfer.header).ack = Some(ack);
        }
    }

    /// Hands the transaction on, unless it is empty.
    pub fn end(&mut self, end: End, time_ns: Option<i64>) -> CaptureResult<()> {
        if self.current.transfers.is_empty() {
            return Ok(());
        }
        self.totals.frames += u64::from(matches!(end, End::Stop | End::Nacked));
        self.totals.cut_frames += u64::from(end == End::Cut);
        self.lacked_acks |= self.current.lacks_acks;
        self.lacked_times |= self.current.time_ns.is_none();
        (self.current.end, self.current.end_ns) = (end, time_ns);
        (self.sink)(&self.current).map_err(CaptureError::Output)?;
        self.current.transfers.clear();
        (self.current.after_gap, self.current.lacks_acks) = (false, false);
        self.held_bytes = 0;
        self.any_delivered = true;
        Ok(())
    }

    /// Traffic may be missing from here on. Before the first transaction nothing is missed.
    pub fn gap(&mut self) -> CaptureResult<()> {
        self.end(End::Cut, None)?;
        self.current.after_gap |= self.any_delivered;
        Ok(())
    }

    /// Says something about the whole capture, once.
    pub fn note(&mut self, text: &str) {
        if !self.totals.notes.iter().any(|note| note == text) {
            self.totals.notes.push(text.to_owned());
        }
    }

    /// Ends the capture.
    pub fn finish(mut self) -> CaptureResult<CaptureTotals> {
        self.end(End::Cut, None)?;
        if self.lacked_acks {
            self.note("the capture lacks ACKs, shown as `?`; those are not compared");
        }
        if self.lacked_times {
            self.note("the capture has no times, so nothing that depends on time is compared");
        }
        Ok(self.totals)
    }
}
