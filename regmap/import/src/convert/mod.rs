//! The objects of a manifest as the registers of a map.

mod device;
mod fields;
mod names;
mod values;

use std::collections::HashMap;

use regtwin_map::{Diagnostic, SourceFile};

use crate::imported::{Array, ImportedChip, ImportedRegister};
use crate::limits::Budget;
use crate::manifest::{
    DataLayout, Indices, Manifest, ManifestAccess, Object, ObjectKind, ResetValue,
};
use crate::{Notes, Result};

use names::UniqueNames;

/// Where one copy of an object goes.
#[derive(Clone, Default)]
struct Placement {
    address: i128,
    array: Option<Array>,
    /// The block around it, for names that would otherwise come twice.
    block: String,
    /// The indices of the repeats that are written out.
    suffix: String,
}

struct Converter<'a, 'n> {
    source: &'a SourceFile,
    manifest: &'a Manifest,
    budget: Budget<'a>,
    notes: &'n mut Notes,
    names: UniqueNames,
    registers: Vec<ImportedRegister<'a>>,
    /// The registers that a read and a write reach at each address.
    owners: HashMap<u16, [Option<usize>; 2]>,
}

pub fn chip<'a>(
    source: &'a SourceFile,
    manifest: &'a Manifest,
    name: &str,
    notes: &mut Notes,
) -> Result<ImportedChip<'a>> {
    let mut found = Vec::new();
    let mut converter = Converter {
        source,
        manifest,
        budget: Budget::new(source),
        notes,
        names: UniqueNames::default(),
        registers: Vec::new(),
        owners: HashMap::new(),
    };
    converter.flatten(&manifest.objects, &Placement::default(), &mut found)?;
    // Commands have addresses of their own in a manifest. Where one meets a register, it gives way.
    found.sort_by_key(|(object, _)| matches!(object.kind, ObjectKind::Command { .. }));
    for (object, place) in &found {
        converter.add(object, place)?;
    }
    let mut registers = converter.registers;
    if registers.is_empty() {
        let message = format!(
            "`{}` has no register or command that a map can hold",
            source.name()
        );
        let error = Diagnostic::of_file(source.name(), message);
        return Err(Box::new(match notes.to_string() {
            causes if causes.is_empty() => error,
            causes => error.with_help(causes.trim_end()),
        }));
    }
    registers.sort_by_key(|register| register.address);
    Ok(ImportedChip {
        name: names::plain(name),
        description: &manifest.description,
        settings: device::settings(manifest, &registers, notes),
        registers,
    })
}

impl Object {
    /// Whether its copies can be the elements of an array. A map has one level of those.
    fn fits_an_array(&self) -> bool {
        match &self.kind {
            ObjectKind::Block(objects) => objects
                .iter()
                .all(|o| o.repeat.is_none() && o.fits_an_array()),
            ObjectKind::Register { layout, .. } => layout.bytes <= 8,
            ObjectKind::Command { input, output } => {
                let fits = |layout: &DataLayout| (1..=8).contains(&layout.bytes);
                input.as_ref().is_some_and(fits) && output.iter().all(fits)
            }
            ObjectKind::Buffer => false,
        }
    }

    fn array(&self) -> Option<Array> {
        let repeat = self.repeat.as_ref()?;
        let (Indices::Count(count), Ok(stride @ 1..)) = (&repeat.indices, repeat.stride.try_into())
        else {
            return None;
        };
        let count = *count;
        self.fits_an_array().then_some(Array { count, stride })
    }
}

impl<'a> Converter<'a, '_> {
    /// Finds the place of each copy of everything but a block.
    fn flatten(
        &self,
        objects: &'a [Object],
        outer: &Placement,
        found: &mut Vec<(&'a Object, Placement)>,
    ) -> Result<()> {
        for object in objects {
            let array = object.array();
            let copies = match object.repeat.as_ref().filter(|_| array.is_none()) {
                Some(repeat) => repeat.copies(),
                None => Box::new([(String::new(), 0)].into_iter()),
            };
            for (index, offset) in copies {
                let mut place = outer.clone();
                place.address =
                    (place.address.saturating_add(object.address)).saturating_add(offset);
                place.array = array.or(outer.array);
                if !index.is_empty() {
                    place.suffix += &format!("_{}", names::upper(&index));
                }
                let size = object.name.len() + object.description.len();
                (self.budget).spend(&object.span, size + place.suffix.len() + place.block.len())?;
                if let ObjectKind::Block(inner) = &object.kind {
                    place.block = names::upper(&object.name);
                    self.flatten(inner, &place, found)?;
                } else {
                    found.push((object, place));
                }
            }
        }
        Ok(())
    }

    fn add(&mut self, object: &'a Object, place: &Placement) -> Result<()> {
        let name = names::upper(&object.name) + &place.suffix;
        let has_data = |layout: &&DataLayout| layout.bytes > 0;
        match &object.kind {
            ObjectKind::Register { access, layout, .. } if layout.bytes > 0 => {
                self.add_register(object, place, &name, *access, Some(layout))
            }
            ObjectKind::Register { .. } => {
                self.notes.left_out("Registers of no bits", &name);
                Ok(())
            }
            ObjectKind::Command { input, output } => {
                let output = output.as_ref().filter(has_data);
                let input = input.as_ref().filter(has_data);
                self.add_register(object, place, &name, ManifestAccess::WO, input)?;
                match output {
                    Some(_) => self.add_register(
                        object,
                        place,
                        &(name + "_RESULT"),
                        ManifestAccess::RO,
                        output,
                    ),
                    None => Ok(()),
                }
            }
            ObjectKind::Block(_) | ObjectKind::Buffer => {
                let cause = "Buffers, since a register with `fifo` needs a depth";
                let part = format!("{name} at {:#04X}", place.address);
                self.notes.left_out(cause, &part);
                Ok(())
            }
        }
    }

    fn add_register(
        &mut self,
        object: &'a Object,
        place: &Placement,
        name: &str,
        access: ManifestAccess,
        layout: Option<&'a DataLayout>,
    ) -> Result<()> {
        let bytes = layout.map_or(0, |layout| layout.bytes);
        let is_command = matches!(object.kind, ObjectKind::Command { .. });
        let Some(addresses) = self.addresses(object, place, bytes, is_command, name)? else {
            return Ok(());
        };
        let Some(shares_address) = self.occupy(&addresses, access, name) else {
            return Ok(());
        };
        let name = self.names.unique(name, &place.block);
        let mut register = ImportedRegister {
            name,
            description: &object.description,
            address: addresses[0],
            array: place.array,
            access,
            shares_address,
            is_command,
            bytes,
            big_endian: layout.is_some_and(|layout| layout.big_endian),
            reset: None,
            fields: Vec::new(),
        };
        if let ObjectKind::Register {
            reset: Some(reset), ..
        } = &object.kind
        {
            register.reset = self.reset(object, &register, reset)?;
        }
        if let Some(layout) = layout {
            for field in &layout.fields {
                (self.budget).spend(&object.span, field.size() + register.name.len())?;
            }
            register.fields = fields::convert(&register, layout, self.notes);
        }
        self.registers.push(register);
        Ok(())
    }

    /// Every address that a register takes, if the pointer can reach them all.
    fn addresses(
        &mut self,
        object: &Object,
        place: &Placement,
        bytes: u32,
        is_command: bool,
        name: &str,
    ) -> Result<Option<Vec<u16>>> {
        let (highest, is_usable) = device::pointer_range(self.manifest, is_command);
        if !is_usable {
            let cause = "Commands whose address has another width than that of the registers";
            self.notes.left_out(cause, name);
            return Ok(None);
        }
        let Array { count, stride } = place.array.unwrap_or(Array {
            count: 1,
            stride: 1,
        });
        let span = device::addresses_taken(self.manifest, bytes);
        let last_offset = i128::from(count - 1) * i128::from(stride) + i128::from(span - 1);
        if place.address < 0 || place.address.saturating_add(last_offset) > highest.into() {
            let cause = format!("Addresses outside 0 to {highest:#04X}");
            self.notes.left_out(&cause, name);
            return Ok(None);
        }
        if count > 1 && stride < span {
            self.notes.left_out("Arrays whose elements overlap", name);
            return Ok(None);
        }
        self.budget.spend(&object.span, (count * span) as usize)?;
        let starts = (0..count).map(|index| place.address as u32 + index * stride);
        Ok(Some(
            starts
                .flat_map(|at| at..at + span)
                .map(|at| at as u16)
                .collect(),
        ))
    }

    /// Gives the next register its addresses if they are free, and says whether it shares one.
    fn occupy(&mut self, addresses: &[u16], access: ManifestAccess, name: &str) -> Option<bool> {
        let wanted = [access.read, access.write];
        let owners = || addresses.iter().filter_map(|at| self.owners.get(at));
        let mut rivals = owners().flat_map(|pair| pair.iter().zip(wanted));
        if let Some(rival) = rivals.find_map(|(owner, is_wanted)| owner.filter(|_| is_wanted)) {
            let part = format!("{name} (that of {})", self.registers[rival].name);
            let cause = "Further registers or commands at one address; a bank needs `when`";
            self.notes.left_out(cause, &part);
            return None;
        }
        let mut shares_address = false;
        for &address in addresses {
            for (owner, is_wanted) in self
                .owners
                .entry(address)
                .or_default()
                .iter_mut()
                .zip(wanted)
            {
                if is_wanted {
                    *owner = Some(self.registers.len());
                } else if let Some(other) = *owner {
                    (self.registers[other].shares_address, shares_address) = (true, true);
                }
            }
        }
        Some(shares_address)
    }

    /// The power-on value of a register or, in a block of bytes, of each byte.
    fn reset(
        &mut self,
        object: &Object,
        register: &ImportedRegister,
        reset: &ResetValue,
    ) -> Result<Option<u64>> {
        let size = register.bytes as usize;
        let (mut low_first, fits) = match reset {
            ResetValue::Number(number) => {
                let bytes = number.to_le_bytes().to_vec();
                let fits = bytes.iter().skip(size).all(|&byte| byte == 0);
                (bytes, fits)
            }
            ResetValue::Bytes(bytes) if register.big_endian => {
                (bytes.iter().rev().copied().collect(), bytes.len() == size)
            }
            ResetValue::Bytes(bytes) => (bytes.clone(), bytes.len() == size),
        };
        if !fits {
            let message = format!("the reset value of {} does not fit its size", register.name);
            return Err(self.source.error(object.span.clone(), message).into());
        }
        self.budget.spend(&object.span, size)?;
        low_first.resize(size, 0);
        if size <= 8 {
            let bytes = low_first.iter().rev();
            return Ok(Some(
                bytes.fold(0, |sum, &byte| (sum << 8) | u64::from(byte)),
            ));
        }
        if low_first.iter().any(|&byte| byte != low_first[0]) {
            let cause = "Power-on values of more than 64 bits, whose bytes differ";
            self.notes.left_out(cause, &register.name);
            return Ok(None);
        }
        Ok(Some(low_first[0].into()))
    }
}
