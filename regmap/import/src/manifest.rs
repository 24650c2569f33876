//! What a manifest says, in either version of the format. References are resolved and defaults applied.

use std::ops::{Range, RangeInclusive};

use regtwin_map::text::quote;

#[derive(Default)]
pub struct Manifest {
    pub name: Option<String>,
    pub description: String,
    /// Integer types, such as `u8`.
    pub register_address_type: Option<String>,
    pub command_address_type: Option<String>,
    pub address_mode: Option<AddressMode>,
    pub objects: Vec<Object>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum AddressMode {
    /// Each byte has an address.
    Mapped,
    /// Each register has one.
    Indexed,
}

pub struct Object {
    pub name: String,
    pub description: String,
    pub span: Range<usize>,
    /// From that of the block around it.
    pub address: i128,
    pub repeat: Option<Repetition>,
    pub kind: ObjectKind,
}

pub enum ObjectKind {
    Block(Vec<Object>),
    Register {
        access: ManifestAccess,
        reset: Option<ResetValue>,
        layout: DataLayout,
    },
    Command {
        input: Option<DataLayout>,
        output: Option<DataLayout>,
    },
    Buffer,
}

pub struct Repetition {
    pub indices: Indices,
    pub stride: i128,
}

pub enum Indices {
    Count(u32),
    /// The values of an enum.
    Named(Vec<ManifestVariant>),
}

impl Repetition {
    /// The suffix and the offset of each copy.
    pub fn copies(&self) -> Box<dyn Iterator<Item = (String, i128)> + '_> {
        let offset = |index: i128| index.saturating_mul(self.stride);
        match &self.indices {
            Indices::Count(count) => {
                Box::new((0..*count).map(move |at| (at.to_string(), offset(at.into()))))
            }
            Indices::Named(variants) => {
                Box::new((variants.iter()).map(move |v| (v.name.clone(), offset(v.code))))
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct ManifestAccess {
    pub read: bool,
    pub write: bool,
}

impl ManifestAccess {
    pub const RW: Self = Self::new(true, true);
    pub const RO: Self = Self::new(true, false);
    pub const WO: Self = Self::new(false, true);

    pub const fn new(read: bool, write: bool) -> Self {
        Self { read, write }
    }
}

pub enum ResetValue {
    Number(u128),
    /// The bytes of the register, in the order of the bus.
    Bytes(Vec<u8>),
}

/// The data of a register, or of one direction of a command.
pub struct DataLayout {
    pub bytes: u32,
    /// Readers give `false` for a single byte that has no order.
    pub big_endian: bool,
    /// Bits are counted from the highest of each byte.
    pub msb0: bool,
    pub fields: Vec<ManifestField>,
}

#[derive(Clone)]
pub struct ManifestField {
    pub name: String,
    pub description: String,
    pub bits: Range<u32>,
    pub access: ManifestAccess,
    pub signed: bool,
    pub conversion: Conversion,
}

#[derive(Clone)]
pub enum Conversion {
    None,
    Enum(Vec<ManifestVariant>),
    /// A Rust type outside the manifest.
    External(String),
}

#[derive(Clone)]
pub struct ManifestVariant {
    pub name: String,
    pub description: String,
    pub code: i128,
    pub fallback: Option<Fallback>,
}

/// How a variant stands for every code that has none of its own.
#[derive(Clone, Copy, PartialEq)]
pub enum Fallback {
    Default,
    /// It also keeps that code.
    CatchAll,
}

impl ManifestField {
    /// The length of its text, for [`crate::limits::Budget`].
    pub fn size(&self) -> usize {
        let conversion = match &self.conversion {
            Conversion::None => 0,
            Conversion::External(name) => name.len(),
            Conversion::Enum(variants) => variants.iter().map(ManifestVariant::size).sum(),
        };
        self.name.len() + self.description.len() + conversion
    }
}

impl ManifestVariant {
    pub fn size(&self) -> usize {
        self.name.len() + self.description.len() + size_of::<Self>()
    }
}

/// The code of a variant that gives none: one above the last.
pub fn next_code(variants: &[ManifestVariant]) -> i128 {
    variants
        .last()
        .map_or(0, |last| last.code.saturating_add(1))
}

/// An integer as Rust writes it, which covers both versions of the format.
pub fn integer(text: &str) -> Option<i128> {
    let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
    let (radix, digits) = match digits.split_at_checked(2) {
        Some(("0x", rest)) => (16, rest),
        Some(("0o", rest)) => (8, rest),
        Some(("0b", rest)) => (2, rest),
        _ => (10, digits),
    };
    let digits = digits.replace('_', "");
    if digits.starts_with(['-', '+']) {
        return None;
    }
    let size = i128::from_str_radix(&digits, radix).ok()?;
    Some(if text.starts_with('-') { -size } else { size })
}

/// An [`integer`] within a range, or why the text is none.
pub fn integer_in(text: &str, range: RangeInclusive<i128>) -> Result<i128, String> {
    let problem = match integer(text) {
        Some(number) if range.contains(&number) => return Ok(number),
        Some(number) if number < *range.start() => format!("is below {}", range.start()),
        Some(_) => format!("is above {}", range.end()),
        None => "is not an integer".into(),
    };
    Err(format!("{} {problem}", quote(text)))
}
