//! Registers and fields by name. Letter case and the kind of separator are ignored.

use std::collections::HashMap;

use crate::names::{snake, spell_out};
use crate::suggest::hint;
use crate::text::quote;
use crate::{FieldId, Map, literal};

/// Finds registers and fields in constant time. Building it takes linear time.
#[derive(Clone, Debug)]
pub struct Index<'a> {
    map: &'a Map,
    registers: HashMap<String, usize>,
    /// The first field of each name, and the second if there is one.
    fields: HashMap<String, (FieldId, Option<FieldId>)>,
}

#[doc(hidden)]
impl Map {
    /// An index, for callers that look up many names.
    pub fn index(&self) -> Index<'_> {
        let numbered = self.registers.iter().enumerate();
        let registers = numbered.map(|(at, r)| (snake(&r.name), at)).collect();
        let mut fields: HashMap<_, (_, Option<_>)> = HashMap::new();
        for (id, field) in self.fields() {
            fields
                .entry(snake(&field.code_name.former))
                .and_modify(|(_, second)| *second = second.or(Some(id)))
                .or_insert((id, None));
        }
        for (id, field) in self.fields() {
            if !fields.contains_key(&field.ident) {
                fields.insert(field.ident.clone(), (id, None));
            }
        }
        Index {
            map: self,
            registers,
            fields,
        }
    }

    /// [`Index::find_register`], in linear time.
    pub fn find_register(&self, name: &str) -> Result<(usize, u32), String> {
        self.index().find_register(name)
    }

    /// [`Index::find_field`], in linear time.
    pub fn find_field(&self, name: &str) -> Result<FieldId, String> {
        self.index().find_field(name)
    }

    /// The index of the reset domain of that name, if hardware can trigger it.
    pub fn find_hardware_domain(&self, name: &str) -> Result<usize, String> {
        let mut known = Vec::new();
        for (index, domain) in self.domains.iter().enumerate().filter(|(_, d)| d.hardware) {
            if snake(&domain.name) == snake(name) {
                return Ok(index);
            }
            known.push(domain.name.as_str());
        }
        let advice = match known[..] {
            [] => "the map has none with `hardware: true`, but there is a power cycle".into(),
            _ => format!("use one of: {}", known.join(", ")),
        };
        Err(format!(
            "hardware triggers no reset domain {}; {advice}",
            quote(name)
        ))
    }

    /// The field itself if it has a hardware input, or else why it has none.
    pub fn require_input(&self, id: FieldId) -> Result<FieldId, String> {
        let why = match self.field(id).access {
            _ if self.has_input(id) => return Ok(id),
            access if access.has_level_input() || access.has_strobe_input() => {
                "the watchdog sets it".into()
            }
            access => format!("it is `{}`", access.keyword()),
        };
        Err(format!(
            "{} has no hardware input: {why}",
            self.field_label(id)
        ))
    }

    /// The shortest name that finds a field: `ICC`, `CONFIG.MODE` or `BUF[3].DATA`.
    pub fn field_label(&self, id: FieldId) -> String {
        let (register, field) = (&self.registers[id.register], self.field(id));
        if register.is_array() || field.ident != snake(&field.code_name.former) {
            format!("{}.{}", register.label(id.element), field.name)
        } else {
            field.name.clone()
        }
    }
}

impl<'a> Index<'a> {
    /// One that finds nothing, for a map in which nothing refers to a field.
    pub(crate) fn empty(map: &'a Map) -> Self {
        Self {
            map,
            registers: HashMap::new(),
            fields: HashMap::new(),
        }
    }

    /// Whether any field has this name.
    pub(crate) fn has_field(&self, name: &str) -> bool {
        self.fields.contains_key(&snake(name))
    }

    /// Finds `REG02H` or `BUF[3]`. Gives the index into [`Map::registers`] and the element.
    pub fn find_register(&self, name: &str) -> Result<(usize, u32), String> {
        let (base, subscript) = split_subscript(name);
        let register = self.register(base)?;
        Ok((register, self.element(register, subscript)?))
    }

    /// Finds `ICC`, `REG02H.ICC`, `BUF[3].DATA` or `DATA[3]`, or a field's
    /// [`ident`](crate::Field::ident).
    pub fn find_field(&self, name: &str) -> Result<FieldId, String> {
        let (id, subscript) = self.field(name)?;
        let element = self.element(id.register, subscript)?;
        Ok(FieldId { element, ..id })
    }

    /// A field as element 0, and the subscript that was given.
    pub(crate) fn field<'n>(&self, name: &'n str) -> Result<(FieldId, Option<&'n str>), String> {
        if let Some((register, name)) = name.split_once('.') {
            let (register, subscript) = split_subscript(register);
            let register = self.register(register)?;
            let holder = &self.map.registers[register];
            let names = holder.fields.iter().map(|f| f.name.as_str());
            let position = |wanted: String| {
                holder
                    .fields
                    .iter()
                    .position(|f| snake(&f.code_name.former) == wanted)
            };
            let exact = names
                .clone()
                .position(|known| known.eq_ignore_ascii_case(name.trim()));
            let Some(field) = exact.or_else(|| position(snake(name))) else {
                let (hint, name) = (hint(name, names), quote(name));
                return Err(format!("{} has no field {name}; {hint}", holder.name));
            };
            let id = FieldId {
                register,
                field,
                element: 0,
            };
            return Ok((id, subscript));
        }
        let (name, subscript) = split_subscript(name);
        // `D+` and `D-` of one register are listed with their signs spelt out.
        let spelt = self.fields.get(&snake(&spell_out(name)));
        let spelt =
            spelt.filter(|(id, _)| self.map.field(*id).name.eq_ignore_ascii_case(name.trim()));
        match spelt.or_else(|| self.fields.get(&snake(name))) {
            Some(&(id, None)) => Ok((id, subscript)),
            Some(&(first, Some(second))) => Err(format!(
                "several registers have a field {}; say which, as in `{}` or `{}`",
                quote(name),
                self.map.field_label(first),
                self.map.field_label(second)
            )),
            None => {
                let fields = self.map.registers.iter().flat_map(|r| &r.fields);
                let hint = hint(name, fields.map(|f| f.name.as_str()));
                Err(format!("there is no field {}; {hint}", quote(name)))
            }
        }
    }

    fn register(&self, name: &str) -> Result<usize, String> {
        self.registers.get(&snake(name)).copied().ok_or_else(|| {
            let hint = hint(name, self.map.registers.iter().map(|r| r.name.as_str()));
            format!("there is no register {}; {hint}", quote(name))
        })
    }

    fn element(&self, register: usize, subscript: Option<&str>) -> Result<u32, String> {
        let register = &self.map.registers[register];
        let (name, last) = (&register.name, register.count - 1);
        let advice = || format!("name one from `{name}[0]` to `{name}[{last}]`");
        match subscript {
            None if last == 0 => Ok(0),
            None => Err(format!("{name} is an array of registers; {}", advice())),
            Some(_) if last == 0 => Err(format!("{name} is not an array; drop the brackets")),
            Some(text) => match literal::integer(text)? {
                element if (0..=last.into()).contains(&element) => Ok(element as u32),
                element => Err(format!("{name} has no element {element}; {}", advice())),
            },
        }
    }
}

fn split_subscript(name: &str) -> (&str, Option<&str>) {
    match name
        .trim()
        .strip_suffix(']')
        .and_then(|n| n.split_once('['))
    {
        Some((base, subscript)) => (base, Some(subscript)),
        None => (name, None),
    }
}
