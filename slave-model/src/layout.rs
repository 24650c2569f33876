//! A map as tables of masks.

use std::sync::Arc;

use regtwin_map::{Access, Burst, ByteOrder, Field, FieldId, Map, Register};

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
    pub limited: Vec<Field>,
}

impl Masks {
    fn new(register: &Register) -> Self {
        let only = |access| register.mask(|a| a == access);
        let fields = || register.fields.iter();
        let spoken_for = fields().filter(|f| f.access != Access::Reserved || f.volatile);
        let limited = fields().filter(|f| f.access.is_setting() && f.has_invalid_codes());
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
            limited: limited.cloned().collect(),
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

/// The bus address, as fixed bits and the bits that a field supplies.
#[derive(Debug, Default)]
pub struct BusAddress {
    fixed: u8,
    /// The field's register, and its mask there; 0 without a field.
    pub register: usize,
    mask: u32,
    /// How far right the field lies rotated in the address.
    turn: u32,
}

impl BusAddress {
    fn new(map: &Map) -> Self {
        let mut address = Self::default();
        if let Some(part) = map.address_field {
            let place = Place::of(map, part.field);
            (address.register, address.mask) = (place.address, place.mask);
            address.turn = (32 + u32::from(place.lsb) - u32::from(part.lsb)) % 32;
        }
        address.fixed = map.address & !address.given(u32::MAX);
        address
    }

    /// The address while the field's register holds `value`.
    #[inline]
    pub fn given(&self, value: u32) -> u8 {
        self.fixed | (value & self.mask).rotate_right(self.turn) as u8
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
    /// The same for one-byte registers behind a one-byte pointer.
    byte_at: [u32; 256],
    /// For each domain, its registers and their bits.
    pub domains: Vec<Vec<(usize, u32)>>,
    pub address: BusAddress,
    /// Copies of what the map says, since every transaction asks.
    pub wide_pointer: bool,
    pub burst: Burst,
    /// The field that kicks the watchdog.
    pub kick: Option<Place>,
    /// Each field that triggers a domain, and that domain.
    pub triggers: Vec<(Place, usize)>,
}

impl Layout {
    pub fn new(map: Arc<Map>) -> Self {
        let (mut register_at, mut byte_at) = (Vec::new(), [u32::MAX; 256]);
        let mut domains = vec![Vec::new(); map.domains.len()];
        for (index, register) in map.registers.iter().enumerate() {
            for address in addresses(register) {
                if register_at.len() <= address {
                    register_at.resize(address + 1, u32::MAX);
                }
                register_at[address] = index as u32;
                if (map.pointer_bits, register.bits) == (8, 8) {
                    byte_at[address] = index as u32;
                }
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
        let triggers = map.domains.iter().enumerate();
        let triggers = triggers.filter_map(|(index, d)| Some((Place::of(&map, d.field?), index)));
        Self {
            kick: map.watchdog.as_ref().map(|w| Place::of(&map, w.kick)),
            triggers: triggers.collect(),
            masks: map.registers.iter().map(Masks::new).collect(),
            register_at,
            byte_at,
            domains,
            address: BusAddress::new(&map),
            wide_pointer: map.pointer_bits == 16,
            burst: map.burst,
            map,
        }
    }

    /// One more than the highest address in use.
    pub fn span(&self) -> usize {
        self.register_at.len()
    }

    /// The masks at a one-byte pointer, if the register there has one byte too.
    #[inline]
    pub fn byte_masks_at(&self, pointer: u8) -> Option<&Masks> {
        self.masks.get(self.byte_at[usize::from(pointer)] as usize)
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
