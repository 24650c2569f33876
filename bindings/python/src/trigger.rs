//! Which triggers a Python function is called for, and what it learns of them.

use regtwin_map::text::quote;
use regtwin_map::{Access, Map};
use regtwin_model::behaviour::{Circuit, Trigger};

use crate::convert::FieldOrRegister;

/// The triggers that a function is for. They are picked here, so that the others cost no GIL.
#[derive(Clone)]
pub enum TriggerFilter {
    Is(Trigger<'static>),
    Write(FieldOrRegister),
    Pulse(FieldOrRegister),
    Read(FieldOrRegister),
    Drive(FieldOrRegister),
    Input(String),
    Timer(String),
}

/// What a trigger brings with it.
#[derive(Clone, Copy)]
pub enum TriggerData {
    Plain,
    Written(FieldOrRegister, u64),
    Periods(u64),
}

impl TriggerFilter {
    pub fn pulse(map: &Map, name: &str) -> Result<Self, String> {
        let id = map.find_field(name)?;
        match map.field(id).access {
            Access::Pulse => FieldOrRegister::find(map, name).map(Self::Pulse),
            _ => Err(format!("{} is no pulse field", map.field_label(id))),
        }
    }

    pub fn reset(map: &Map, name: &str) -> Result<Self, String> {
        let names: Vec<_> = map.domains.iter().map(|domain| &*domain.name).collect();
        let index = names.iter().position(|own| own.eq_ignore_ascii_case(name));
        let index = index.ok_or_else(|| {
            let (name, names) = (quote(name), names.join(", "));
            format!("there is no reset domain {name}; the map has [{names}]")
        })?;
        Ok(Self::Is(Trigger::Reset(index)))
    }

    pub fn input(circuit: &Circuit, name: &str) -> Result<Self, String> {
        if circuit.pin(name).is_err() {
            circuit.input(name)?;
        }
        Ok(Self::Input(name.into()))
    }

    /// What `trigger` brings with it, or `None` if the function is not for it.
    pub fn cause(&self, trigger: Trigger<'_>) -> Option<TriggerData> {
        let is_mine = match (self, trigger) {
            (&(Self::Write(part) | Self::Pulse(part)), Trigger::Written { cell, value, mask }) => {
                let bits = match self {
                    Self::Pulse(_) => value & mask,
                    _ => mask,
                };
                // A command has no bits.
                let is_hit = cell == part.cell && (part.field.is_none() || bits & part.mask != 0);
                return is_hit.then(|| TriggerData::Written(part, part.extract(value)));
            }
            (Self::Timer(own), Trigger::Timer(name)) if own == name => {
                return Some(TriggerData::Periods(1));
            }
            (Self::Timer(own), Trigger::Counted(name, periods)) if own == name => {
                return Some(TriggerData::Periods(periods));
            }
            (Self::Is(own), _) => *own == trigger,
            (Self::Read(part), Trigger::Read { cell }) => cell == part.cell,
            (Self::Drive(part), Trigger::Driven { cell, mask }) => {
                cell == part.cell && mask & part.mask != 0
            }
            (Self::Input(own), Trigger::Input(name)) => own.eq_ignore_ascii_case(name),
            _ => false,
        };
        is_mine.then_some(TriggerData::Plain)
    }
}
