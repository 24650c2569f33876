//! Numbers that are made of several fields, or whose scale another field chooses.

use regtwin_tables::{Check, Direction};

use crate::names::snake;
use crate::{Access, BurstMode, CodeSet, Field, FieldId, Map, Register};

/// The most registers that a driver takes in one run.
const LONGEST_RUN: usize = 16;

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
    /// Those codes; 0 if no field chooses.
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
        let addresses = (run[0].address, map.last_address(&run[run.len() - 1]));
        let is_possible = (2..=LONGEST_RUN).contains(&run.len())
            && (direction == Direction::Read || run.len() == own.len())
            && increments(map, addresses, Direction::Read)
            && run.iter().all(is_plain)
            && run.windows(2).all(touch)
            && increments(map, addresses, direction);
        is_possible.then(|| (first..=last).collect())
    }
}

/// Whether a driver can count on the pointer to go from `first` to `last`.
fn increments(map: &Map, (first, last): (u16, u16), direction: Direction) -> bool {
    let mut rules = map.burst_rules.iter();
    let rule = rules.find(|rule| {
        rule.direction.meets(direction) && rule.addresses.0 < last && first <= rule.addresses.1
    });
    let burst = match rule {
        None => map.burst,
        Some(rule)
            if rule.when.is_empty() && rule.addresses.0 <= first && last <= rule.addresses.1 =>
        {
            rule.burst
        }
        Some(_) => return false,
    };
    let BurstMode::Increment {
        wrap_after,
        write_page,
        read_page,
        ..
    } = burst
    else {
        return false;
    };
    let page = if direction == Direction::Read {
        read_page
    } else {
        write_page
    };
    let in_one_page = page.is_none_or(|size| u32::from(first) / size == u32::from(last) / size);
    in_one_page && !(first..last).contains(&wrap_after) && map.check == Check::None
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
