//! Replays transfers against the model.

mod findings;
mod knowledge;
mod pointer;
mod reads;
mod watchdog;

use std::sync::Arc;

use regtwin_map::Map;
use regtwin_model::Device;
use regtwin_model::engine::{Event, Role};

use crate::{Byte, Transaction, Transfer};
pub use findings::{Findings, Tally};
pub(crate) use findings::{Kind, Mismatch, Visit};
use knowledge::Knowledge;
use pointer::Pointer;
use watchdog::Bounds;

/// What is known of the chip when the capture begins.
#[derive(Clone, Copy, Debug, Default)]
pub struct Start {
    /// Its 7-bit bus address, where that is not the map's.
    pub address: Option<u8>,
    /// It is as power-on left it, so that first reads are compared and not learned from.
    pub power_on: bool,
}

/// Replays a capture against the model of one device.
pub struct Checker {
    knowledge: Knowledge,
    pointer: Pointer,
    watchdog: Option<Bounds>,
    tally: Tally,
    /// Bit `n` is set if address `n` was another device's.
    other_addresses: u128,
    /// Those of the transfer in hand.
    findings: Findings,
}

impl Checker {
    /// A checker that has seen no traffic.
    pub fn new(map: &Map, start: Start) -> Self {
        let mut map = map.clone();
        map.address = start.address.unwrap_or(map.address);
        let mut watchdog = Bounds::unknown(&map);
        let mut knowledge = Knowledge::new(Arc::new(map));
        let mut pointer = Pointer::unknown(&knowledge.model);
        if start.power_on {
            knowledge.know_everything();
            pointer.know();
            watchdog.iter_mut().for_each(Bounds::untouched);
        }
        Self {
            knowledge,
            pointer,
            watchdog,
            tally: Tally::default(),
            other_addresses: 0,
            findings: Findings::default(),
        }
    }

    /// The map, with the address that the capture began with.
    pub fn map(&self) -> &Map {
        &self.knowledge.map
    }

    /// The counts so far.
    pub fn tally(&self) -> Tally {
        self.tally
    }

    /// The other addresses that were used on the bus.
    pub fn other_addresses(&self) -> impl Iterator<Item = u8> {
        (0..128).filter(|address| self.other_addresses >> address & 1 == 1)
    }

    /// Replays the next transaction, and gives the findings of each of its transfers.
    pub fn check(&mut self, transaction: &Transaction) -> Vec<Findings> {
        if transaction.after_gap {
            self.forget();
        }
        let transfers = transaction.transfers.iter();
        transfers.map(|transfer| self.transfer(transfer)).collect()
    }

    fn transfer(&mut self, transfer: &Transfer) -> Findings {
        // Time passes first, since an expiry can move the address.
        self.pass_time(transfer.header);
        self.follow_address(transfer);
        if transfer.address() != self.knowledge.model.address() {
            self.tally.other_transfers += 1;
            self.other_addresses |= 1 << transfer.address();
            return std::mem::take(&mut self.findings);
        }
        self.tally.transfers += 1;
        self.findings.is_ours = true;
        if self.compare_ack(transfer.header, None, true) {
            self.knowledge
                .model
                .start(transfer.address(), transfer.is_read());
            if transfer.is_read() {
                self.read(transfer);
            } else {
                self.write(&transfer.data);
            }
            self.knowledge.model.stop();
            self.knowledge.model.take_events();
        } else if transfer.is_read() {
            self.tally.bits_skipped += 8 * transfer.data.len() as u64;
        }
        std::mem::take(&mut self.findings)
    }

    /// A reset that the capture does not show may have put an address field back. Then the chip
    /// answers at its power-on address, which no other device can have, and not at the last one.
    fn follow_address(&mut self, transfer: &Transfer) {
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

    fn write(&mut self, data: &[Byte]) {
        let (mut open, mut agreed) = (None, true);
        for (index, &byte) in data.iter().enumerate().filter(|(_, b)| b.ack.is_some()) {
            self.pass_time(byte);
            self.knowledge.model.take_events();
            let ack = self.knowledge.model.write(byte.value);
            if !self.compare_ack(byte, Some(index), ack) && agreed {
                // Silicon has done something that the map does not describe.
                agreed = false;
                self.forget();
            }
            if !agreed || !ack {
                continue;
            }
            let taken = *self.knowledge.model.last_byte();
            if taken.role == Role::Pointer && self.knowledge.model.next_role() != Role::Pointer {
                self.pointer.know();
            }
            if let Some(bounds) = self.watchdog.as_mut().filter(|_| taken.role == Role::Write) {
                bounds.data_written();
            }
            if taken.role == Role::Write {
                self.findings
                    .visits
                    .extend(Visit::add(&mut open, index, byte.value, &taken));
            }
            self.follow_events(byte.time_ns);
        }
        if let Some(visit) = open {
            self.findings.visits.push(visit);
            self.note("the model drops a partial write".into());
        }
    }

    /// Follows what the model says a written byte has made certain.
    fn follow_events(&mut self, time: Option<i64>) {
        for event in Vec::from_iter(self.knowledge.model.take_events()) {
            match event {
                Event::Written { cell, mask, .. } => self.knowledge.written(cell, mask, time),
                Event::Reset(domain) => self.knowledge.was_reset(domain),
                _ => {}
            }
            match (event, &mut self.watchdog) {
                (Event::Written { .. }, Some(bounds)) => bounds.fault_may_be_cleared(),
                (Event::Kick, Some(bounds)) => bounds.kick(),
                (Event::Reset(domain), Some(bounds))
                    if self.knowledge.map.domains[domain].stops_watchdog =>
                {
                    bounds.stop()
                }
                _ => {}
            }
        }
    }

    /// Gives whether silicon is known to have answered as the model did.
    fn compare_ack(&mut self, byte: Byte, index: Option<usize>, model: bool) -> bool {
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
            self.mismatch(Kind::Ack, index, message, Vec::new());
        }
        silicon == model
    }

    fn pass_time(&mut self, byte: Byte) {
        if let Some(bounds) = &mut self.watchdog
            && bounds.pass(byte.time_ns, &mut self.knowledge)
        {
            self.note("the watchdog must have expired by now".into());
        }
    }

    fn forget(&mut self) {
        self.knowledge.forget();
        self.pointer.forget();
        self.watchdog = Bounds::unknown(&self.knowledge.map);
    }

    fn mismatch(&mut self, kind: Kind, byte: Option<usize>, message: String, details: Vec<String>) {
        self.tally.mismatches += 1;
        self.findings.mismatches.push(Mismatch {
            kind,
            byte,
            message,
            details,
        });
    }

    fn note(&mut self, text: String) {
        self.findings.notes.push(text);
    }
}
