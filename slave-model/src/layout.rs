//! A map as tables of masks.

use std::sync::Arc;

use regtwin_map::{Access, ByteOrder, FieldId, Map, Register};

/// The masks of one register, or of each element of an array.
#[derive(Debug)]
pub struct Masks {
    pub bytes: u8,
    pub little_endian: bool,
    pub reset: u32,
    pub readable: u32,
    pub stored: u32,
    pub live: u32,
    pub cleared_by_read: u32,
    pub cleared_by_one: u32,
    pub cleared_by_zero: u32,
    pub pulse: u32,
    /// Bits that a host must leave at their power-on value.
    pub reserved: u32,
    /// The writable fields that have invalid codes.
    pub limited: Vec<usize>,
}

impl Masks {
    fn new(register: &Register) -> Self {
        let only = |access| register.mask(|a| a == access);
        let fields = || register.fields.iter();
        let spoken_for = fields().filter(|f| f.access != Access::Reserved || f.volatile);
        let limited = fields()
            .enumerate()
            .filter(|(_, f)| f.access.is_setting() && f.has_invalid_codes());
        Self {
            bytes: register.bits / 8,
            little_endian: register.byte_order == ByteOrder::Little,
            reset: register.reset(),
            readable: register.mask(|a| !matches!(a, Access::WriteOnly | Access::Pulse)),
            stored: register.mask(Access::is_setting),
            live: only(Access::ReadOnly),
            cleared_by_read: register.mask(Access::is_cleared_by_read),
            cleared_by_one: only(Access::WriteOneClear),
            cleared_by_zero: only(Access::WriteZeroClear),
            pulse: only(Access::Pulse),
            reserved: !spoken_for.fold(0, |all, f| all | f.mask()),
            limited: limited.map(|(index, _)| index).collect(),
        }
    }

    /// How far the `index`th byte on the bus lies from bit 0.
    #[inline]
    pub fn shift(&self, index: u8) -> u8 {
        8 * if self.little_endian {
            index
        } else {
            self.bytes - 1 - index
        }
    }
}

/// Where a field lies.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub address: usize,
    pub lsb: u8,
    pub mask: u32,
}

impl Place {
    pub fn of(map: &Map, id: FieldId) -> Self {
        let field = map.field(id);
        Self {
            address: map.address_of(id).into(),
            lsb: field.lsb,
            mask: field.mask(),
        }
    }
}

/// What never changes in a model.
#[derive(Debug)]
pub struct Layout {
    pub map: Arc<Map>,
    /// In the order of `map.registers`.
    pub masks: Vec<Masks>,
    /// For each address up to the highest in use, an index into `masks`, or one beyond it.
    register_at: Vec<u32>,
    /// For each domain, its registers and their bits.
    pub domains: Vec<Vec<(usize, u32)>>,
    /// The field that supplies bits of the bus address, and how far up they go.
    pub address_field: Option<(Place, u8)>,
}

impl Layout {
    pub fn new(map: Arc<Map>) -> Self {
        let mut register_at = Vec::new();
        let mut domains = vec![Vec::new(); map.domains.len()];
        for (index, register) in map.registers.iter().enumerate() {
            for address in addresses(register) {
                if register_at.len() <= address {
                    register_at.resize(address + 1, u32::MAX);
                }
                register_at[address] = index as u32;
            }
            for field in &register.fields {
                for &domain in &field.reset_by {
                    match domains[domain].last_mut() {
                        Some((last, mask)) if *last == index => *mask |= field.mask(),
                        _ => domains[domain].push((index, field.mask())),
                    }
                }
            }
        }
        Self {
            masks: map.registers.iter().map(Masks::new).collect(),
            register_at,
            domains,
            address_field: map.address_field.map(|a| (Place::of(&map, a.field), a.lsb)),
            map,
        }
    }

    /// One more than the highest address in use.
    pub fn span(&self) -> usize {
        self.register_at.len()
    }

    #[inline]
    pub fn masks_at(&self, address: u16) -> Option<&Masks> {
        self.masks
            .get(*self.register_at.get(usize::from(address))? as usize)
    }

    #[inline]
    pub fn register(&self, address: u16) -> Option<&Register> {
        self.map
            .registers
            .get(*self.register_at.get(usize::from(address))? as usize)
    }

    /// The index and element of the register at an address.
    pub fn locate(&self, address: u16) -> Option<(usize, u32)> {
        let index = *self.register_at.get(usize::from(address))? as usize;
        let register = self.map.registers.get(index)?;
        Some((
            index,
            ((address - register.address) / register.stride).into(),
        ))
    }

    /// The register at an address, with its name and element as text.
    pub fn labelled(&self, address: u16) -> Option<(&Register, String)> {
        let (index, element) = self.locate(address)?;
        let register = &self.map.registers[index];
        Some((register, register.label(element)))
    }
}

/// The address of each element.
pub fn addresses(register: &Register) -> impl Iterator<Item = usize> {
    (0..register.count).map(|element| register.address_of(element).into())
}
