//! Numbers that are made of several fields, or whose scale another field chooses.

use crate::{CodeSet, Field, FieldId};

/// A named number that has no bits of its own.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Derived {
    /// Its bits, from the highest down. There are at most 64.
    pub slices: Vec<Slice>,
    /// The field that chooses its scale.
    pub chosen_by: Option<FieldId>,
    /// At least one, by ascending codes. All have one name, width, encoding and unit.
    pub cases: Vec<ScaleCase>,
}

/// Adjacent bits of a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slice {
    /// A field that a read does not change, outside any array.
    pub field: FieldId,
    /// Its lowest bit within the field.
    pub lsb: u8,
    /// How many bits it has.
    pub width: u8,
    /// Its lowest bit within the derived code.
    pub shift: u8,
}

/// What a derived code means for some codes of the field that chooses.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ScaleCase {
    /// The codes of the choosing field to which the case applies; 0 if no field chooses.
    pub codes: CodeSet,
    /// The number as if it were one field at bit 0. It is `rw` if the host can write every slice.
    pub field: Field,
}

impl Slice {
    /// Its code with every bit set.
    pub fn max_code(&self) -> u64 {
        u64::MAX >> (64 - self.width)
    }

    /// The code of its field, after it has taken its part of a derived code.
    pub fn put(&self, field_code: u64, derived_code: u64) -> u64 {
        let part = (derived_code >> self.shift) & self.max_code();
        (field_code & !(self.max_code() << self.lsb)) | (part << self.lsb)
    }
}

impl Derived {
    /// Its first case, for what all have in common.
    pub fn field(&self) -> &Field {
        &self.cases[0].field
    }

    /// What its codes mean while the field that chooses has this code.
    pub fn case(&self, choice: u64) -> Option<&Field> {
        let found = self.cases.iter().find(|case| case.codes.contains(choice));
        found.map(|case| &case.field)
    }

    /// Its code, from the code of each field.
    pub fn code<E>(&self, mut code_of: impl FnMut(FieldId) -> Result<u64, E>) -> Result<u64, E> {
        self.slices.iter().try_fold(0, |all, slice| {
            let part = (code_of(slice.field)? >> slice.lsb) & slice.max_code();
            Ok(all | (part << slice.shift))
        })
    }

    /// The registers of its slices, each once, from its highest bits down.
    pub fn registers(&self) -> Vec<usize> {
        let mut registers = Vec::new();
        for slice in &self.slices {
            if !registers.contains(&slice.field.register) {
                registers.push(slice.field.register);
            }
        }
        registers
    }

    /// The registers that its value depends on: that of the field that chooses, then its own.
    pub fn sources(&self) -> Vec<usize> {
        let own = self.registers();
        let chooser = self.chosen_by.map(|id| id.register);
        let chooser = chooser.filter(|register| !own.contains(register));
        chooser.into_iter().chain(own).collect()
    }
}
