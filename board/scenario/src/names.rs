//! Looks a scenario's names up in a map.

use regtwin_map::{Access, FieldId, Index, Map, literal};

use crate::{PlacedWord, Problem, RegisterRef};

/// Finds registers, fields and codes, with problems that point at the word.
#[derive(Clone, Debug)]
pub struct NameResolver<'a> {
    map: &'a Map,
    index: Index<'a>,
}

impl<'a> NameResolver<'a> {
    /// The names of a map.
    pub fn new(map: &'a Map) -> Self {
        let index = map.index();
        Self { map, index }
    }

    /// The pointer of a register, and its length in bytes.
    pub(crate) fn pointer(&self, target: &RegisterRef) -> Result<(u16, usize), Problem> {
        Ok((self.address(target)?, (self.map.pointer_bits / 8).into()))
    }

    fn address(&self, target: &RegisterRef) -> Result<u16, Problem> {
        let (address, span) = match target {
            RegisterRef::Address(address) => (i64::from(*address), 0..0),
            RegisterRef::Name(word) => match self.index.find_register(&word.text) {
                Ok((register, element)) => {
                    return Ok(self.map.registers[register].address_of(element));
                }
                Err(error) => {
                    let hex = literal::integer(&word.text).map_err(|_| Problem::at(word, error));
                    (hex?, word.span.clone())
                }
            },
        };
        let (name, bits) = (&self.map.name, self.map.pointer_bits);
        let fitting = u16::try_from(address).ok().filter(|_| address >> bits == 0);
        fitting.ok_or_else(|| match bits {
            0 => Problem::new(
                span,
                format!("{name} has no pointer, so every transfer begins at address 0"),
            ),
            _ => Problem::new(
                span,
                format!("{address:#X} does not fit the {bits}-bit pointer of {name}"),
            ),
        })
    }

    pub(crate) fn map(&self) -> &'a Map {
        self.map
    }

    /// A field.
    pub fn field(&self, name: &PlacedWord) -> Result<FieldId, Problem> {
        let found = self.index.find_field(&name.text);
        found.map_err(|error| Problem::at(name, error))
    }

    /// A field and one of its codes, given as a number, a variant or a quantity.
    fn code(&self, name: &PlacedWord, value: &PlacedWord) -> Result<(FieldId, u64), Problem> {
        let id = self.field(name)?;
        let code = self.map.field(id).parse_value(&value.text);
        Ok((id, code.map_err(|error| Problem::at(value, error))?))
    }

    /// Finds a field that has a hardware input, and the code of `value` in it.
    pub fn input(&self, name: &PlacedWord, value: &PlacedWord) -> Result<(FieldId, u64), Problem> {
        let (id, code) = self.code(name, value)?;
        let id = self.map.require_input(id);
        Ok((id.map_err(|why| Problem::at(name, why))?, code))
    }

    /// Finds a pulse field, and the code of `value` in it.
    pub fn pulse(&self, name: &PlacedWord, value: &PlacedWord) -> Result<(FieldId, u64), Problem> {
        let (id, code) = self.code(name, value)?;
        if self.map.field(id).access != Access::Pulse {
            return Err(Problem::at(
                name,
                format!("{name} is no pulse field; use `expect`"),
            ));
        }
        Ok((id, code))
    }

    /// A reset domain that hardware can trigger.
    pub fn hardware_domain(&self, name: &PlacedWord) -> Result<usize, Problem> {
        let found = self.map.find_hardware_domain(&name.text);
        found.map_err(|why| Problem::at(name, why))
    }
}
