//! A register of a checked map.

use regtwin_tables::WriteKind;

use crate::names::CodeName;
use crate::{Access, Field, RegisterAddressing, View};

/// A register, or an array of equal registers.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Register {
    /// The name as the datasheet prints it.
    pub name: String,
    /// Its name in Rust and C.
    pub code_name: CodeName,
    /// Free text.
    pub description: String,
    /// The address, or that of element 0.
    pub address: u16,
    /// The number of elements: above 1 for an array.
    pub count: u32,
    /// The distance between the addresses of two elements; 1 for a single register. At 0 the
    /// elements are a block: they follow each other at one address.
    pub stride: u16,
    /// A multiple of 8, up to 64.
    pub bits: u8,
    /// The order of its bytes on the bus; `Big` for an 8-bit register.
    pub byte_order: ByteOrder,
    /// Fields from the highest bit down. Bits in no field read 0 and ignore writes.
    pub fields: Vec<Field>,
    /// How it is reached, beyond its address.
    pub port: RegisterAddressing,
}

/// The order of a register's bytes on the bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ByteOrder {
    /// Most significant byte first.
    Big,
    /// Least significant byte first.
    Little,
}

impl Register {
    /// Whether it has several elements.
    pub fn is_array(&self) -> bool {
        self.count > 1
    }

    /// The address of an element.
    pub fn address_of(&self, element: u32) -> u16 {
        (u32::from(self.address) + element * u32::from(self.stride)) as u16
    }

    /// `NAME`, or `NAME[3]` for an element of an array.
    pub fn label(&self, element: u32) -> String {
        if self.is_array() {
            format!("{}[{element}]", self.name)
        } else {
            self.name.clone()
        }
    }

    /// The number of bytes that it takes on the bus.
    pub fn bytes(&self) -> usize {
        usize::from(self.bits / 8)
    }

    /// The power-on codes of all its fields, each in its place.
    pub fn reset(&self) -> u64 {
        self.fields.iter().fold(0, |all, f| all | f.reset << f.lsb)
    }

    /// The bits that have no power-on value.
    pub fn unknown(&self) -> u64 {
        self.fields
            .iter()
            .fold(0, |all, f| all | (f.unknown << f.lsb))
    }

    /// Its own address, then its aliases.
    pub fn views(&self) -> impl Iterator<Item = View<'_>> + Clone {
        let (
            address,
            RegisterAddressing {
                direction,
                when,
                aliases,
                ..
            },
        ) = (self.address, &self.port);
        let own = View {
            address,
            direction: *direction,
            write: WriteKind::Store,
            when,
        };
        let aliases = aliases.iter().map(|alias| View {
            address: alias.address,
            direction: alias.direction,
            write: alias.write,
            when: &alias.when,
        });
        std::iter::once(own).chain(aliases)
    }

    /// The bits of the fields whose access passes `test`.
    pub fn mask(&self, test: impl Fn(Access) -> bool) -> u64 {
        let chosen = self.fields.iter().filter(|f| test(f.access));
        chosen.fold(0, |all, f| all | f.mask())
    }
}

impl ByteOrder {
    /// The word for it in a map.
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Big => "big",
            Self::Little => "little",
        }
    }
}
