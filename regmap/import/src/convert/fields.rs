//! The fields of one register.

use std::cmp::Reverse;

use super::names::{self, UniqueNames};
use super::values;
use crate::Notes;
use crate::imported::{ImportedField, ImportedRegister};
use crate::manifest::{self, Conversion, DataLayout, ManifestAccess};

/// Gives none for a register that is one value, or a block of bytes.
pub fn convert<'a>(
    register: &ImportedRegister,
    layout: &'a DataLayout,
    notes: &mut Notes,
) -> Vec<ImportedField<'a>> {
    let (mut fields, mut names, mut used) = (Vec::new(), UniqueNames::default(), 0);
    for source in &layout.fields {
        let name = names.unique(&names::upper(&source.name), "");
        let part = format!("{}.{name}", register.name);
        let mut field = match place(register, layout, source, used) {
            Ok(field) => ImportedField { name, ..field },
            Err(cause) => {
                notes.left_out(cause, &part);
                continue;
            }
        };
        match &source.conversion {
            Conversion::None => {}
            Conversion::External(path) => {
                let cause =
                    "Conversions to Rust types outside the manifest; these are plain numbers";
                let name = path.rsplit("::").next().unwrap_or_default();
                notes.left_out(cause, &format!("{part} ({})", names::plain(name)));
            }
            Conversion::Enum(variants) => {
                let reset = register
                    .reset
                    .map(|bits| (bits & field.mask()) >> field.lsb);
                field.values = values::convert(&field, variants, reset, &part, notes);
                field.signed &= field.values.is_empty();
            }
        }
        used |= field.mask();
        fields.push(field);
    }
    if !fields.is_empty() {
        add_gaps(register, used, &mut names, &mut fields, notes);
    }
    fields.sort_by_key(|field| Reverse(field.lsb));
    fields
}

/// The field without its name and values, or why the map cannot hold it.
fn place<'a>(
    register: &ImportedRegister,
    layout: &DataLayout,
    source: &'a manifest::ManifestField,
    used: u64,
) -> Result<ImportedField<'a>, &'static str> {
    if layout.bytes > 8 {
        return Err("Fields of a register of more than 64 bits, which is a block of bytes");
    }
    let (start, end) = (source.bits.start, source.bits.end);
    let byte = start / 8 * 8;
    let lsb = if !layout.msb0 || (start == byte && end.is_multiple_of(8)) {
        start
    } else if end <= byte + 8 {
        byte + (byte + 8 - end)
    } else {
        return Err("MSB0 fields that cross a byte, and so are in two pieces");
    };
    let access = ManifestAccess::new(
        source.access.read && register.access.read,
        source.access.write && register.access.write,
    );
    if !access.read && !access.write {
        return Err("Fields whose register allows neither their reads nor their writes");
    }
    let field = ImportedField {
        name: String::new(),
        description: &source.description,
        lsb,
        width: end - start,
        access: Some(access),
        signed: source.signed,
        values: Vec::new(),
        is_gap: false,
    };
    match field.mask() & used {
        0 => Ok(field),
        _ => Err("Fields that overlap an earlier one"),
    }
}

/// In a map, bits in no field read 0 and are written as 0. A manifest does not say that they read 0,
/// and its driver writes them back as it read them, so they get fields.
fn add_gaps(
    register: &ImportedRegister,
    used: u64,
    names: &mut UniqueNames,
    fields: &mut Vec<ImportedField>,
    notes: &mut Notes,
) {
    let access = Some(ManifestAccess::RW).filter(|&access| access == register.access);
    let mut free = !used & (u64::MAX >> (64 - 8 * register.bytes));
    while free != 0 {
        let lsb = free.trailing_zeros();
        let gap = ImportedField {
            name: names.unique(&format!("UNNAMED_{lsb}"), ""),
            description: "",
            lsb,
            width: (free >> lsb).trailing_ones(),
            access,
            signed: false,
            values: Vec::new(),
            is_gap: true,
        };
        free &= !gap.mask();
        fields.push(gap);
        let fact = "What the bits outside its fields do: they are called UNNAMED, and are written \
                    back as they were read";
        notes.unsaid(fact, None);
    }
}
