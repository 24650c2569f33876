//! What replaying shows.

use regtwin_map::{FieldId, Map};
use regtwin_model::engine::{ByteReport, ByteRule, EngineOwner, RegisterCell};
use regtwin_model::{Device, Model};
use regtwin_scenario::{RegisterRef, differing_fields};
use serde::Serialize;

use crate::transaction::CapturedTransfer;

/// What replaying one transfer showed.
#[derive(Clone, Debug, Default)]
pub struct TransferFindings {
    /// It was addressed to the device.
    pub(crate) is_ours: bool,
    /// Its data, where the pointer was known.
    pub(crate) visits: Vec<Visit>,
    pub(crate) mismatches: Vec<Mismatch>,
    /// What was inferred, or left unchecked.
    pub(crate) notes: Vec<String>,
    /// The transfer with the answers that were presumed, if the capture lacks some.
    pub(crate) answered: Option<CapturedTransfer>,
    /// Fields that must have held these codes before it, though the capture does not show that.
    pub(crate) required: Vec<(FieldId, u64)>,
}

impl TransferFindings {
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
    pub register: Option<RegisterCell>,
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
    /// For a read: the bits that were neither compared nor learned.
    pub skipped: u64,
}

impl Visit {
    /// Adds what was on the bus, and what the model says of it, to the visit that is `open` or to a
    /// new one. Gives the visits that it ends.
    pub fn add(
        open: &mut Option<Self>,
        index: usize,
        value: u8,
        byte: &ByteReport,
    ) -> impl Iterator<Item = Self> + use<> {
        let broken_off = open.take_if(|_| byte.place.is_some_and(|place| place.first));
        let mut visit = open.take_if(|_| byte.place.is_some()).unwrap_or(Self {
            pointer: (byte.rule != Some(ByteRule::NoBurst)).then_some(byte.pointer),
            register: byte.place.map(|place| place.cell),
            is_check: byte.is_check,
            first_byte: index,
            value: 0,
            seen: 0,
            model: 0,
            differs: 0,
            unknown: 0,
            skipped: 0,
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
    ///
    /// A check byte must fit the data that silicon sent. A CRC is linear, so `crc_offset` holds how
    /// far the differences so far move the model's.
    pub fn read(
        model: &mut Model,
        silicon: &[u8],
        first_byte: usize,
        crc_offset: &mut u8,
    ) -> (Vec<Self>, usize) {
        let (mut open, mut visits) = (None, Vec::new());
        for (index, &value) in silicon.iter().enumerate().skip(first_byte) {
            model.read();
            let mut byte = *model.last_byte();
            if byte.is_check {
                (byte.value, byte.unknown) = (byte.value ^ std::mem::take(crc_offset), 0);
            } else if byte.place.is_some() && (value, *crc_offset) != (byte.value, 0) {
                *crc_offset = model.tables().check.add(*crc_offset, value ^ byte.value);
            }
            visits.extend(Self::add(&mut open, index, value, &byte));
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
    #[serde(rename = "kind")]
    pub cause: MismatchCause,
    /// The first data byte concerned, from 0; `None` for the address.
    pub byte: Option<usize>,
    pub message: String,
    /// A line for each field that differs.
    pub details: Vec<String>,
}

/// What differs. Mismatches with equal causes repeat each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MismatchCause {
    Answer {
        to_data: bool,
        on_silicon: bool,
    },
    /// These fields of a register, in any of its elements.
    Fields {
        register: usize,
        mask: u64,
    },
    CheckByte,
    NoRegister,
    Pointer,
}

impl Serialize for MismatchCause {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(match self {
            Self::Answer { .. } => "ack",
            Self::Fields { .. } | Self::CheckByte | Self::NoRegister => "bits",
            Self::Pointer => "pointer",
        })
    }
}

impl Mismatch {
    pub fn new(cause: MismatchCause, byte: Option<usize>, message: String) -> Self {
        Self {
            cause,
            byte,
            message,
            details: Vec::new(),
        }
    }

    /// The mismatch of a read in which some bits differ.
    pub fn of_read(map: &Map, visit: &Visit) -> Self {
        // The model's own value of a bit that was not compared would only mislead.
        let predicted = visit.value ^ visit.differs;
        let (mut digits, mut details) = (2, Vec::new());
        let (cause, what) = match (visit.register, visit.pointer) {
            (Some(cell), _) => {
                let register = &map.registers[cell.register];
                digits *= register.bytes();
                details = differing_fields(register, predicted, visit.value, visit.seen);
                let masks = register.fields.iter().map(|field| field.mask());
                let cause = MismatchCause::Fields {
                    register: cell.register,
                    mask: masks.filter(|mask| mask & visit.differs != 0).sum(),
                };
                (cause, register.label(cell.element))
            }
            _ if visit.is_check => (MismatchCause::CheckByte, "a check byte".into()),
            (None, Some(pointer)) => {
                let what = format!("{}, which is no register", RegisterRef::Address(pointer));
                (MismatchCause::NoRegister, what)
            }
            (None, None) => (
                MismatchCause::NoRegister,
                "past the one register of a transfer".into(),
            ),
        };
        let message = format!(
            "byte {}, {what}, is 0x{:0digits$X} on silicon and 0x{predicted:0digits$X} in the model",
            visit.first_byte + 1,
            visit.value,
        );
        Self {
            details,
            ..Self::new(cause, Some(visit.first_byte), message)
        }
    }
}

/// How much of a capture was really checked. Each bit read is compared, learned or skipped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct BitTally {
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

impl BitTally {
    /// Whether any ACK or bit was compared.
    pub fn compared_any(&self) -> bool {
        self.acks_compared + self.bits_compared > 0
    }
}
