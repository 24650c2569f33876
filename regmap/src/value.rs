//! What the codes of a field mean.

use crate::Unit;
use crate::names::CodeName;

/// What the codes of a field mean.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    /// One bit: false or true.
    Flag,
    /// A number, with or without a scale.
    Number {
        /// The code is in two's complement.
        signed: bool,
        /// The lowest valid code, after sign extension.
        min: i64,
        /// The highest valid code, after sign extension.
        max: i64,
        /// The physical meaning of a code.
        scale: Option<Scale>,
    },
    /// Named codes; any other is invalid.
    Enum {
        /// At least one variant, sorted by code.
        variants: Vec<Variant>,
        /// The unit of the variants' quantities, if any has one.
        unit: Option<Unit>,
    },
}

/// `offset + step × code`. The quantity of every code, valid or not, fits an `i32`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scale {
    /// The quantity of code 0.
    pub offset: i32,
    /// The distance between two codes, above 0.
    pub step: i32,
    /// The unit of both.
    pub unit: Unit,
}

impl Scale {
    /// The quantity of a sign-extended code.
    pub fn quantity(&self, code: i64) -> i64 {
        i64::from(self.offset) + i64::from(self.step) * code
    }
}

/// One named code.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variant {
    /// The code.
    pub code: u64,
    /// Its name in the map, or one made from its quantity.
    pub name: String,
    /// Its name in Rust and C, unique in its field.
    pub code_name: CodeName,
    /// Free text.
    pub description: String,
    /// Its quantity, in the unit of the enum.
    pub quantity: Option<i32>,
}
