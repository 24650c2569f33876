//! What replaying shows.

use regtwin_model::engine::{Byte, Cell, Rule};
use regtwin_model::{Device, Model};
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
    /// The register there.
    pub register: Option<Cell>,
    /// It is a check byte.
    pub is_check: bool,
    /// The index of its first byte in the transfer's data.
    pub first_byte: usize,
    /// What was on the bus, and which bits of the register that covers.
    pub value: u64,
    pub seen: u64,
    /// For a read: what the model sent, and the bits in which that is a mismatch.
    pub model: u64,
    pub differs: u64,
    /// The bits whose value the map does not give.
    pub unknown: u64,
}

impl Visit {
    /// Adds what was on the bus, and what the model says of it, to the visit that is `open` or to a
    /// new one. Gives the visits that it ends.
    pub fn add(
        open: &mut Option<Self>,
        index: usize,
        value: u8,
        byte: &Byte,
    ) -> impl Iterator<Item = Self> + use<> {
        let broken_off = open.take_if(|_| byte.place.is_some_and(|place| place.first));
        let mut visit = open.take_if(|_| byte.place.is_some()).unwrap_or(Self {
            pointer: (byte.rule != Some(Rule::NoBurst)).then_some(byte.pointer),
            register: byte.place.map(|place| place.cell),
            is_check: byte.is_check,
            first_byte: index,
            value: 0,
            seen: 0,
            model: 0,
            differs: 0,
            unknown: 0,
        });
        let shift = byte.place.map_or(0, |place| place.shift);
        visit.value |= u64::from(value) << shift;
        visit.model |= u64::from(byte.value) << shift;
        visit.unknown |= u64::from(byte.unknown) << shift;
        visit.seen |= 0xFF << shift;
        let is_over = byte.place.is_none_or(|place| place.last);
        if !is_over {
            *open = Some(visit);
        }
        broken_off.into_iter().chain(is_over.then_some(visit))
    }

    /// Reads from the model beside the bytes that silicon sent, from `first_byte` to the end of a
    /// register. Gives the visits, and the index of the next byte.
    pub fn read(model: &mut Model, silicon: &[u8], first_byte: usize) -> (Vec<Self>, usize) {
        let (mut open, mut visits) = (None, Vec::new());
        for (index, &value) in silicon.iter().enumerate().skip(first_byte) {
            model.read();
            visits.extend(Self::add(&mut open, index, value, model.last_byte()));
            if open.is_none() {
                return (visits, index + 1);
            }
        }
        visits.extend(open);
        (visits, silicon.len())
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
