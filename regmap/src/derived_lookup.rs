//! Derived values within their map: where their bits are, and which scale applies.

use std::ops::RangeInclusive;

use regtwin_tables::{Check, Direction};

use crate::names::snake;
use crate::{Access, Derived, Field, FieldId, Map, Register, Slice};

/// The most registers that a driver takes in one burst.
const LONGEST_RUN: usize = 16;

impl Slice {
    /// Its lowest bit within the register.
    pub fn lsb_in_register(&self, map: &Map) -> u8 {
        map.field(self.field).lsb + self.lsb
    }

    /// `H4_LOW`, or `DATA 7:4` for a part of a field.
    pub fn label(&self, map: &Map) -> String {
        match map.field_label(self.field) {
            name if self.width == map.field(self.field).width => name,
            name => format!("{name} {}:{}", self.lsb + self.width - 1, self.lsb),
        }
    }
}

impl Derived {
    /// The registers that one burst takes to reach all its slices, if it has several registers and
    /// there is such a burst. A read may pass over others, if that does not change them.
    pub fn run(&self, map: &Map, direction: Direction) -> Option<Vec<usize>> {
        let own = self.registers();
        let (first, last) = (*own.iter().min()?, *own.iter().max()?);
        let run = &map.registers[first..=last];
        let is_plain = |r: &Register| {
            let is_special = r.is_array() || r.port.is_command || r.port.fifo.is_some();
            let is_seen = r.port.direction == Direction::Both && r.port.when == run[0].port.when;
            is_seen && !is_special && r.mask(Access::is_cleared_by_read) == 0
        };
        let touch =
            |pair: &[Register]| map.last_address(&pair[0]).checked_add(1) == Some(pair[1].address);
        let is_possible = (2..=LONGEST_RUN).contains(&run.len())
            && (direction == Direction::Read || run.len() == own.len())
            && run.iter().all(is_plain)
            && run.windows(2).all(touch)
            && increments(map, first..=last, Direction::Read)
            && increments(map, first..=last, direction);
        is_possible.then(|| (first..=last).collect())
    }
}

/// Whether a driver can count on the pointer to pass these registers, which touch each other.
fn increments(map: &Map, registers: RangeInclusive<usize>, direction: Direction) -> bool {
    let end = map.last_address(&map.registers[*registers.end()]);
    let passes = |index: usize, flags| {
        let register = &map.registers[index];
        let mut left = (register.address..=map.last_address(register)).filter(|&at| at != end);
        left.all(|at| match map.steps_from(index, at, flags, direction)[..] {
            [only] => only.burst.step.next_address(at, map.pointer_mask) == Some(at + 1),
            _ => false,
        })
    };
    let mut choices = map.pointer_flag_choices();
    map.check == Check::None
        && choices.any(|flags| registers.clone().all(|index| passes(index, flags)))
}

#[doc(hidden)]
impl Map {
    /// The derived value of this name.
    pub fn find_derived(&self, name: &str) -> Option<&Derived> {
        let ident = snake(name);
        let found = (self.derived).binary_search_by(|derived| derived.field().ident.cmp(&ident));
        found.ok().map(|at| &self.derived[at])
    }

    /// What a derived code means, given the code of each field.
    pub fn case_of<'a, E: From<String>>(
        &self,
        derived: &'a Derived,
        code_of: impl FnOnce(FieldId) -> Result<u64, E>,
    ) -> Result<&'a Field, E> {
        let Some(id) = derived.chosen_by else {
            return Ok(derived.field());
        };
        let choice = code_of(id)?;
        derived.case(choice).ok_or_else(|| {
            let (name, shown) = (&derived.field().name, self.field(id).describe(choice));
            format!(
                "{name} has no scale while {} is {shown}",
                self.field_label(id)
            )
            .into()
        })
    }

    /// The code to drive each field with, once, so that a derived value becomes `text`.
    pub fn codes_to_drive<E: From<String>>(
        &self,
        derived: &Derived,
        text: &str,
        mut code_of: impl FnMut(FieldId) -> Result<u64, E>,
    ) -> Result<Vec<(FieldId, u64)>, E> {
        let code = self.case_of(derived, &mut code_of)?.parse_value(text)?;
        let mut codes = std::collections::BTreeMap::new();
        for slice in &derived.slices {
            let id = self.require_input(slice.field)?;
            let old = codes.get(&id).map_or_else(|| code_of(id), |&old| Ok(old))?;
            codes.insert(id, slice.put(old, code));
        }
        Ok(codes.into_iter().collect())
    }
}
