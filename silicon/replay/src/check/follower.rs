//! One model that follows the capture, and what is known about it.

use std::sync::Arc;

use regtwin_map::{FieldId, Map};
use regtwin_model::Device;
use regtwin_model::engine::EngineOwner;

use super::findings::{BitTally, Mismatch, MismatchCause, TransferFindings};
use super::knowledge::Knowledge;
use super::pointer::Pointer;
use super::watchdog::Bounds;
use crate::transaction::{CapturedByte, CapturedTransaction, CapturedTransfer};

#[derive(Clone)]
pub(super) struct CaptureFollower {
    pub knowledge: Knowledge,
    pub pointer: Pointer,
    pub watchdog: Option<Bounds>,
    pub tally: BitTally,
    /// What was found in the current transfer.
    pub findings: TransferFindings,
    /// The codes that it took for unknown fields; `None` until it has had to choose.
    pub assumed: Option<Vec<(FieldId, u64)>>,
    /// The capture's time at which the model's clock showed zero.
    origin: Option<i64>,
    /// A write that the capture does not show may have made the chip busy just now.
    may_be_busy: bool,
    /// The chip's behaviour may NACK the next address.
    pub may_refuse: bool,
}

impl CaptureFollower {
    pub fn new(map: Arc<Map>, power_on: bool) -> Self {
        let mut watchdog = Bounds::unknown(&map);
        let mut knowledge = Knowledge::new(map);
        let mut pointer = Pointer::unknown(&knowledge.model);
        if power_on {
            knowledge.know_everything();
            pointer.know();
            watchdog.iter_mut().for_each(Bounds::untouched);
        }
        Self {
            knowledge,
            pointer,
            watchdog,
            tally: BitTally::default(),
            findings: TransferFindings::default(),
            assumed: None,
            origin: None,
            may_be_busy: !power_on,
            may_refuse: false,
        }
    }

    /// The START of a transaction.
    pub fn begin(&mut self, transaction: &CapturedTransaction) {
        self.set_clock(transaction.time_ns);
        if std::mem::take(&mut self.may_be_busy) {
            let model = &mut self.knowledge.model;
            let micros = model.tables().registers.iter().map(|r| r.busy_micros).max();
            let nanos = 1000 * u64::from(micros.unwrap_or(0));
            model.set_busy_until(model.now_ns().saturating_add(nanos));
        }
    }

    /// A STOP.
    pub fn stop(&mut self, time: Option<i64>) {
        self.set_clock(time);
        self.knowledge.model.stop();
        if self.knowledge.map.habits.stop_clears_pointer {
            self.pointer.know();
        }
    }

    /// The model's clock serves only its busy time, and stands still in a capture without times.
    fn set_clock(&mut self, time: Option<i64>) {
        if let Some(time) = time {
            let since = time.saturating_sub(*self.origin.get_or_insert(time));
            self.knowledge.model.advance_to(since.max(0).unsigned_abs());
        }
    }

    /// Whether silicon may NACK its address. The clock is at the START or the byte before.
    pub fn may_nack(&self) -> bool {
        let model = &self.knowledge.model;
        self.may_refuse || model.now_ns() < model.state().busy_until()
    }

    pub fn transfer(
        &mut self,
        transaction: &CapturedTransaction,
        transfer: &CapturedTransfer,
    ) -> TransferFindings {
        // Time passes first, since an expiry can move the address.
        self.pass_time(transfer.header);
        self.follow_address(transfer);
        let address = self.knowledge.model.address();
        // A START ends the transfer before it, whoever is addressed.
        self.knowledge.model.start(address ^ 1, false);
        if transfer.address() == address {
            self.tally.transfers += 1;
            self.findings.is_ours = true;
            self.own_transfer(transaction, transfer);
        } else {
            self.tally.other_transfers += 1;
        }
        self.set_clock(transfer.data.last().unwrap_or(&transfer.header).time_ns);
        std::mem::take(&mut self.findings)
    }

    fn own_transfer(&mut self, transaction: &CapturedTransaction, transfer: &CapturedTransfer) {
        // Where answers are not shown, a master that goes on has had an ACK.
        let is_presumed = transaction.lacks_acks && !transfer.data.is_empty();
        let is_acked = transfer.header.ack.unwrap_or(is_presumed);
        // The map's busy time is the longest: silicon may answer sooner, but not later.
        self.compare_ack(transfer.header, None, is_acked || !self.may_nack());
        if !is_acked {
            self.tally.bits_skipped +=
                8 * u64::from(transfer.is_read()) * transfer.data.len() as u64;
            return;
        }
        let model = &mut self.knowledge.model;
        model.set_busy_until(0);
        model.start(transfer.address(), transfer.is_read());
        if let Some(bounds) = &mut self.watchdog {
            bounds.addressed();
        }
        if self.knowledge.map.pointer_bits == 0 {
            self.pointer.know();
        }
        let mut answered = transaction.lacks_acks.then(|| transfer.clone());
        if let Some(CapturedTransfer { header, data }) = &mut answered {
            header.ack = Some(true);
            for (left, byte) in data.iter_mut().rev().enumerate() {
                byte.ack = byte.ack.or(transfer.is_read().then_some(left > 0));
            }
        }
        if transfer.is_read() {
            self.read(answered.as_ref().unwrap_or(transfer));
        } else {
            let has_stored = self.write(&transfer.data, answered.as_mut());
            // A STOP may follow, which begins a busy time or clears the pointer.
            if transaction.lacks_stops && has_stored {
                self.stop(transfer.data.last().and_then(|byte| byte.time_ns));
            }
        }
        if transaction.lacks_stops && self.knowledge.map.habits.stop_clears_pointer {
            self.pointer.forget();
        }
        self.knowledge.model.take_events();
        self.findings.answered = answered;
    }

    /// A reset that the capture does not show may have put an address field back. Then the chip
    /// answers at its power-on address, which no other device can have, and not at the last one.
    fn follow_address(&mut self, transfer: &CapturedTransfer) {
        let knowledge = &mut self.knowledge;
        let part = knowledge.map.address_field;
        let Some(part) = part.filter(|part| knowledge.may_be_reset(part.field)) else {
            return;
        };
        let code = knowledge.model.get(part.field);
        let reset = knowledge.map.field(part.field).reset;
        let last = knowledge.model.address();
        let default = last ^ ((code ^ reset) << part.lsb) as u8;
        let answer = (transfer.address(), transfer.header.ack);
        if default != last && [(default, Some(true)), (last, Some(false))].contains(&answer) {
            knowledge.model.load(part.field, reset);
            self.note(format!(
                "a reset has put the address back to 0x{default:02X}"
            ));
        }
    }

    /// Gives whether silicon is known to have answered as the model did.
    pub fn compare_ack(&mut self, byte: CapturedByte, index: Option<usize>, model: bool) -> bool {
        let Some(silicon) = byte.ack else {
            return false;
        };
        self.tally.acks_compared += 1;
        if silicon != model {
            let what = match index {
                None => format!("address 0x{:02X}", byte.value >> 1),
                Some(index) => format!("byte {} (0x{:02X})", index + 1, byte.value),
            };
            let (silicon, model) = if silicon {
                ("ACKed", "NACKs")
            } else {
                ("NACKed", "ACKs")
            };
            let message = format!("silicon {silicon} {what}; the model {model} it");
            let cause = MismatchCause::Answer {
                to_data: index.is_some(),
                on_silicon: byte.ack == Some(true),
            };
            self.mismatch(Mismatch::new(cause, index, message));
        }
        silicon == model
    }

    pub fn pass_time(&mut self, byte: CapturedByte) {
        if let Some(bounds) = &mut self.watchdog
            && bounds.pass(byte.time_ns, &mut self.knowledge)
        {
            self.note("the watchdog must have expired by now".into());
        }
    }

    pub fn forget(&mut self) {
        self.knowledge.forget();
        self.pointer.forget();
        self.watchdog = Bounds::unknown(&self.knowledge.map);
        (self.assumed, self.may_be_busy) = (None, true);
    }

    pub fn mismatch(&mut self, mismatch: Mismatch) {
        self.tally.mismatches += 1;
        self.findings.mismatches.push(mismatch);
    }

    pub fn note(&mut self, text: String) {
        self.findings.notes.push(text);
    }
}
