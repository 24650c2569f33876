//! The typed slave with a log and findings.

use core::fmt::Display;
use std::string::{String, ToString};
use std::sync::{Arc, OnceLock};
use std::vec::Vec;

use regtwin_map::FieldUnit;
use regtwin_model::behaviour::LiveModel;
use regtwin_model::engine::EngineOwner;
use regtwin_model::legend::{Codes, Names};
use regtwin_model::tables::Tables;
use regtwin_model::{Blueprint, Finding, FindingKind, Log, Model};

use crate::slave::{Backing, Slave};
use crate::{Chip, Field, RegisterValue, Value};

enum ModelSource {
    Constants(&'static Tables<'static>, Names),
    /// Code that an earlier release generated, and users checked in, carries its map as YAML.
    Yaml(&'static str),
}

/// What generated code says about its model.
#[doc(hidden)]
pub struct EmbeddedMap {
    source: ModelSource,
    blueprint: OnceLock<Arc<Blueprint>>,
}

impl EmbeddedMap {
    pub const fn of(tables: &'static Tables<'static>, names: Names) -> Self {
        Self {
            source: ModelSource::Constants(tables, names),
            blueprint: OnceLock::new(),
        }
    }

    pub const fn new(yaml: &'static str) -> Self {
        Self {
            source: ModelSource::Yaml(yaml),
            blueprint: OnceLock::new(),
        }
    }

    fn get(&self) -> Arc<Blueprint> {
        let make = || match self.source {
            ModelSource::Constants(tables, names) => Blueprint::of_constants(*tables, names),
            ModelSource::Yaml(yaml) => {
                match regtwin_map::parse("the generated code's map", yaml.as_bytes()) {
                    Ok(checked) => Blueprint::of_map(Arc::new(checked.map)),
                    Err(errors) => {
                        panic!("{errors}\nGenerate the code again with this version of regtwin.")
                    }
                }
            }
        };
        self.blueprint.get_or_init(make).clone()
    }
}

/// A [`Chip`] that has a model. Only generated code implements it.
pub trait Modelled: Chip {
    #[doc(hidden)]
    fn map() -> &'static EmbeddedMap;
}

/// The [`Slave`] of chip `C` with a log and findings. Own one to build a [`Device`](super::Device) on
/// it; for a test, [`Twin`](super::Twin) is handier.
pub type Registers<C> = Slave<C, Model>;

impl<C: Modelled> Registers<C> {
    /// A chip just after power-on, at time zero.
    pub fn new() -> Self {
        Self::starting_at(0)
    }

    /// A chip that is powered on at time `ns`.
    pub fn starting_at(ns: u64) -> Self {
        Self::on(Model::of(C::map().get(), ns))
    }

    /// The latest traffic and events.
    pub fn log(&self) -> Log {
        self.holder.log()
    }

    /// What the host has done that it probably did not mean.
    pub fn findings(&self) -> Vec<Finding> {
        self.holder.findings()
    }

    /// Forgets the findings so far.
    pub fn clear_findings(&mut self) {
        self.holder.clear_findings();
    }

    /// Forgets the finding of this kind at the register with this address, and its repeats to come.
    pub fn allow(&mut self, kind: FindingKind, register: u16) {
        self.holder.allow(kind, register);
    }

    /// The untyped model, for regtwin's own crates.
    #[doc(hidden)]
    pub fn __model(&self) -> &Model {
        &self.holder
    }
}

impl<C: Modelled> Default for Registers<C> {
    fn default() -> Self {
        Self::new()
    }
}

impl Backing for Model {
    fn find_domain(&self, name: &str) -> Option<usize> {
        (0..self.tables().domains.len()).find(|&domain| self.legend().domain(domain) == name)
    }
}

impl Backing for LiveModel {
    fn find_domain(&self, name: &str) -> Option<usize> {
        (**self).find_domain(name)
    }
}

impl<C> AsMut<LiveModel> for Slave<C, LiveModel> {
    fn as_mut(&mut self) -> &mut LiveModel {
        &mut self.holder
    }
}

/// A numeric field puts its own codes into words.
impl<R: RegisterValue, T: Value + Display, A> Codes for Field<R, T, A> {
    fn is_valid(&self, code: u64) -> bool {
        self.decode_u64(code).is_ok()
    }

    fn has_invalid_codes(&self) -> bool {
        self.codec.has_invalid_codes()
    }

    fn describe(&self, code: u64) -> String {
        let Ok(value) = self.decode_u64(code) else {
            return code.to_string();
        };
        // A unit type prints `4200 mV`, where a datasheet and a map have `4.2 V`.
        let text = value.to_string();
        let symbol = text.split_once(' ').map_or("", |(_, symbol)| symbol);
        let unit = match T::EXACT {
            Some((symbol, per)) => FieldUnit::part_of(symbol, per),
            None => FieldUnit::ALL
                .into_iter()
                .find(|unit| unit.symbol() == symbol),
        };
        unit.map_or(text, |unit| unit.format(value.to_number()))
    }
}
