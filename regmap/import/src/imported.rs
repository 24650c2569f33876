//! The chip as the map will have it: what `convert` makes, and `write` prints.

use std::ops::RangeInclusive;

use crate::manifest::ManifestAccess;

pub struct ImportedChip<'a> {
    pub name: String,
    pub description: &'a str,
    pub settings: Vec<DeviceKey>,
    pub registers: Vec<ImportedRegister<'a>>,
}

pub struct ImportedRegister<'a> {
    pub name: String,
    pub description: &'a str,
    pub address: u16,
    pub array: Option<Array>,
    pub access: ManifestAccess,
    /// Another register has the other direction at its address.
    pub shares_address: bool,
    /// It is the data of a command, or the command itself if it has no bytes.
    pub is_command: bool,
    pub bytes: u32,
    pub big_endian: bool,
    pub reset: Option<u64>,
    pub fields: Vec<ImportedField<'a>>,
}

#[derive(Clone, Copy)]
pub struct Array {
    pub count: u32,
    pub stride: u32,
}

pub struct DeviceKey {
    pub key: &'static str,
    pub value: &'static str,
    /// The manifest does not say it.
    pub is_assumed: bool,
}

pub struct ImportedField<'a> {
    pub name: String,
    pub description: &'a str,
    pub lsb: u32,
    pub width: u32,
    /// `None` for reserved bits.
    pub access: Option<ManifestAccess>,
    pub signed: bool,
    pub values: Vec<ImportedVariant<'a>>,
    /// The manifest has no field here.
    pub is_gap: bool,
}

impl ImportedField<'_> {
    pub fn all_ones(&self) -> u64 {
        u64::MAX >> (64 - self.width)
    }

    pub fn mask(&self) -> u64 {
        self.all_ones() << self.lsb
    }
}

pub struct ImportedVariant<'a> {
    pub name: String,
    pub description: &'a str,
    /// The ranges of codes that it stands for, in rising order.
    pub codes: Vec<RangeInclusive<u64>>,
}
