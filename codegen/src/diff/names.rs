//! Changes to generated names.
//!
//! A new part can take a C name, a port or a method from an old part that has not changed at all.
//! Only the emitters know those names, so they are compared here.

use std::collections::{HashMap, HashSet};

use regtwin_map::diff::{Impact, MapChange};
use regtwin_map::names::{snake, spell_out};
use regtwin_map::{FieldId, Map};

use crate::c::{self, NameOwner};
use crate::rust;
use crate::verilog::{self, PortRole};

/// Adds the names that have changed, unless `changes` gives a reason for that already.
pub fn add_changes(old: &Map, new: &Map, changes: &mut Vec<MapChange>) {
    let breaking = changes.iter().filter(|c| c.impact == Impact::Build);
    let mut broken: HashSet<_> = breaking.map(|c| c.subject.clone()).collect();
    // A renamed device changes every name.
    if changes.is_empty() || broken.contains(DEVICE) {
        return;
    }
    let now: HashMap<_, _> = items(new).into_iter().map(|i| (i.key(), i.name)).collect();
    // The device's own names come last: they change only as a result of other changes.
    let mut before = items(old);
    before.sort_by_key(|item| item.subject == DEVICE);
    for item in before {
        let register = item.subject.split('.').next().unwrap_or_default();
        let is_reported = match register {
            DEVICE => !broken.is_empty(),
            _ => broken.contains(register) || broken.contains(&item.subject),
        };
        let (kind, name) = (item.kind, &item.name);
        let message = match now.get(&item.key()) {
            _ if is_reported => continue,
            Some(same) if same == name => continue,
            Some(other) if kind == PORT => format!("its {kind} `{name}` is now `{other}`"),
            Some(other) => {
                format!("its {kind} `{name}` is now `{other}`, since two parts want one name")
            }
            None => format!("its {kind} `{name}` is gone"),
        };
        broken.insert(item.subject.clone());
        changes.push(MapChange::new(Impact::Build, item.subject, message));
    }
}

/// A sentence for each C name that has a suffix, because another part of the map took it first.
pub fn displaced_c_names(map: &Map) -> Vec<String> {
    let claims = c::claims(map);
    let holders: HashMap<_, _> = claims
        .iter()
        .map(|claim| (&claim.name, claim.part))
        .collect();
    let displaced = claims
        .iter()
        .filter(|c| c.name != c.wanted && !c.wanted.ends_with('_'));
    let sentences = displaced.filter_map(|claim| {
        let holder = subject(map, *holders.get(&claim.wanted)?);
        let (loser, wanted, name) = (subject(map, claim.part), &claim.wanted, &claim.name);
        Some(format!(
            "in C, `{wanted}` belongs to {holder}, so {loser} gets `{name}`"
        ))
    });
    sentences.collect()
}

pub const DEVICE: &str = "device";
const PORT: &str = "RTL port";

/// One generated name.
struct GeneratedName {
    /// The part of the map that it belongs to, as a [`MapChange`] names it.
    subject: String,
    kind: &'static str,
    /// Tells it from the subject's other names of this kind.
    purpose: String,
    name: String,
}

impl GeneratedName {
    /// What identifies this item in any version of the map, however its subject is spelt there.
    fn key(&self) -> (Vec<String>, &'static str, String) {
        let parts = self.subject.split('.').map(|part| snake(&spell_out(part)));
        (parts.collect(), self.kind, self.purpose.clone())
    }
}

fn subject(map: &Map, part: NameOwner) -> String {
    match part {
        NameOwner::Device => DEVICE.into(),
        NameOwner::Register(index) => map.registers[index].name.clone(),
        NameOwner::Field(id) => {
            format!("{}.{}", map.registers[id.register].name, map.field(id).name)
        }
    }
}

/// The names that depend on more than their own part of the map.
fn items(map: &Map) -> Vec<GeneratedName> {
    let field = |id: FieldId| subject(map, NameOwner::Field(id));
    let mut items = Vec::new();
    let mut add = |subject, kind, purpose, name| {
        items.push(GeneratedName {
            subject,
            kind,
            purpose,
            name,
        })
    };
    for port in verilog::ports(map) {
        let (subject, purpose) = match port.role {
            PortRole::Level(id) | PortRole::Strobe(id) => (field(id), "input"),
            PortRole::Value(id) | PortRole::Pulse(id) => (field(id), "output"),
            PortRole::Reset(index) => (format!("reset {}", map.domains[index].name), "input"),
            PortRole::Push(index) | PortRole::Pop(index) => {
                (map.registers[index].name.clone(), "strobe")
            }
            PortRole::Valid(index) => (map.registers[index].name.clone(), "valid flag"),
        };
        let name = match port.width {
            1 => port.name,
            width => format!("{}[{}:0]", port.name, width - 1),
        };
        add(subject, PORT, purpose.into(), name);
    }
    let former = map.with_former_names();
    let versions = [("current", map), ("former", former.as_ref().unwrap_or(map))];
    for (version, named) in versions {
        for (id, each) in named.fields() {
            if let Some(name) = rust::mutator_name(&map.registers[id.register], each) {
                add(field(id), "Rust method", version.into(), name);
            }
        }
        let mut uses: HashMap<_, usize> = HashMap::new();
        for claim in c::claims(named)
            .into_iter()
            .filter(|c| !c.wanted.ends_with('_'))
        {
            let subject = subject(map, claim.part);
            // Two values of one field may want one name. The device's fixed names only repeat.
            let earlier = uses
                .entry((subject.clone(), claim.wanted.clone()))
                .or_default();
            let purpose = format!("{version} {} {earlier}", claim.wanted);
            *earlier += usize::from(claim.part != NameOwner::Device);
            add(subject, "C name", purpose, claim.name);
        }
    }
    items
}
