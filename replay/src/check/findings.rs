//! What replaying shows.

use regtwin_map::Register;
use regtwin_model::{Device, Model};
use regtwin_scenario::shift_of;
use serde::Serialize;

/// What replaying one transfer showed.
#[derive(Clone, Debug, Default)]
pub struct Findings {
    /// It was addressed to the device.
    pub(crate) is_ours: bool,
    /// Its data, where the pointer was known.
    pub(crate) visits: Vec<Visit>,
    pub(crate) mismatches: Vec<Mismatch>,
    /// What was inferred, or left unchecked.
    pub(crate) notes: Vec<String>,
}

impl Findings {
    /// Whether silicon and model differ anywhere in the transfer.
    pub fn has_mismatch(&self) -> bool {
        !self.mismatches.is_empty()
    }
}

/// The adjacent data bytes that reach one address.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Visit {
    /// `None` past the one register of a transfer without bursts.
    pub pointer: Option<u16>,
    /// An index into the map's registers, and an element.
    pub register: Option<(usize, u32)>,
    /// The index of its first byte in the transfer's data.
    pub first_byte: usize,
    /// What was on the bus, and which bits of the register that covers.
    pub value: u32,
    pub seen: u32,
    /// For a read: what the model sent, and the bits in which that is a mismatch.
    pub model: u32,
    pub differs: u32,
}

impl Visit {
    /// An empty visit to where the model points, or to nowhere once the transfer is `spent`.
    pub fn begin(model: &Model, first_byte: usize, spent: bool) -> Self {
        let pointer = Some(model.pointer()).filter(|_| !spent);
        Self {
            pointer,
            register: pointer.and_then(|pointer| model.locate(pointer)),
            first_byte,
            value: 0,
            seen: 0,
            model: 0,
            differs: 0,
        }
    }

    /// Reads from the model up to the end of a register, beside the bytes that silicon sent.
    pub fn read(model: &mut Model, silicon: &[u8], first_byte: usize, spent: bool) -> Self {
        let mut visit = Self::begin(model, first_byte, spent);
        for &byte in &silicon[first_byte..] {
            let register = visit
                .register
                .map(|(index, _)| &model.map().registers[index]);
            let (shift, is_last) = visit.push(register, byte);
            visit.model |= u32::from(model.read()) << shift;
            if is_last {
                break;
            }
        }
        visit
    }

    /// Adds a byte. Gives how far up the register it lies, and whether it is the last.
    pub fn push(&mut self, register: Option<&Register>, byte: u8) -> (u32, bool) {
        let shift = register.map_or(0, |register| shift_of(register, self.bytes()));
        self.value |= u32::from(byte) << shift;
        self.seen |= 0xFF << shift;
        (shift, self.bytes() == register.map_or(1, Register::bytes))
    }

    pub fn bytes(&self) -> usize {
        self.seen.count_ones() as usize / 8
    }
}

/// A place where silicon and model differ.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Mismatch {
    pub kind: Kind,
    /// The first data byte concerned, from 0; `None` for the address.
    pub byte: Option<usize>,
    pub message: String,
    /// A line for each field that differs.
    pub details: Vec<String>,
}

#[derive(Clone, Copy, Debug, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Kind {
    Ack,
    Bits,
    Pointer,
}

/// How much of a capture was really checked. Each bit read is compared, learned or skipped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Tally {
    /// Transfers addressed to the device.
    pub transfers: u64,
    /// Transfers to other addresses.
    pub other_transfers: u64,
    /// The device's ACKs and NACKs, each compared with the model's.
    pub acks_compared: u64,
    /// Bits read that the model had to predict.
    pub bits_compared: u64,
    /// Bits read that set the model's state.
    pub bits_learned: u64,
    /// Bits read that are volatile, driven by hardware or from an unknown pointer.
    pub bits_skipped: u64,
    /// ACKs and register reads that differ.
    pub mismatches: u64,
}
