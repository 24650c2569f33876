//! The unit that stimulus reads and writes.

use regtwin_map::{FieldId, Map};

/// One register, or one element of an array.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RegisterElement {
    pub register: usize,
    pub element: u32,
    pub address: u16,
}

impl RegisterElement {
    pub fn new(map: &Map, register: usize, element: u32) -> Self {
        let address = map.registers[register].address_of(element);
        Self {
            register,
            element,
            address,
        }
    }

    pub fn of(map: &Map, field: FieldId) -> Self {
        Self::new(map, field.register, field.element)
    }
}
