//! The points that a map gives rise to, and which of them have been seen.

use regtwin_map::{Access, Field, FieldId, Map};
use serde::{Deserialize, Serialize};

use super::{Compared, RegisterCoverage, cause, protocol};
use crate::stimulus::periods;

/// The most holes that one [`Tally`] names.
const NAMED_HOLES: usize = 1000;

/// The points of one kind.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Tally {
    /// What the points are about.
    pub name: String,
    /// How many were hit.
    pub covered: u64,
    /// How many there are.
    pub total: u64,
    /// The first thousand that were not hit.
    pub holes: Vec<String>,
    /// For the points of a map, `1` for each that was hit and `0` for each other, so that shards merge.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub(crate) hits: String,
}

impl Tally {
    fn new(name: &str) -> Self {
        Self {
            name: name.into(),
            ..Self::default()
        }
    }

    fn point(&mut self, hit: bool, name: impl FnOnce() -> String) {
        self.total += 1;
        self.hits.push(if hit { '1' } else { '0' });
        self.covered += u64::from(hit);
        if !hit && self.holes.len() < NAMED_HOLES {
            self.holes.push(name());
        }
    }
}

/// How much of the map, the protocol and the RTL a run exercised and compared.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Coverage {
    /// How many of the map's points were hit.
    pub covered: u64,
    /// How many points the map has.
    pub total: u64,
    /// The map's points by kind: access, values, resets, watchdog and protocol.
    pub map: Vec<Tally>,
    /// Verilator's line coverage of each RTL, if it was asked for.
    pub lines: Vec<Tally>,
}

impl Compared {
    pub fn tally(&self, map: &Map) -> Coverage {
        let mut groups = ["access", "values", "resets", "watchdog", "protocol"].map(Tally::new);
        let [access, values, resets, watchdog, cases] = &mut groups;
        for (id, field) in map.fields() {
            let compared = &self.registers[id.register];
            let name =
                |what: &str| format!("{}.{} {what}", map.registers[id.register].name, field.name);
            if map.registers[id.register].port.is_command {
                access.point(compared.fired != 0, || name("firing on its port"));
                continue;
            }
            access_points(access, field, compared, &name);
            value_points(values, id, field, compared, &name);
            reset_points(resets, map, field, compared, &name);
        }
        for (millis, compared) in periods(map).iter().zip(&self.periods).filter(|p| *p.0 > 0) {
            watchdog.point(compared[0], || {
                format!("1 ms before the period of {millis} ms ends")
            });
            watchdog.point(compared[1], || {
                format!("the end of the period of {millis} ms")
            });
        }
        for (bit, name) in protocol::points(map) {
            cases.point(self.protocol & bit != 0, || name);
        }
        Coverage {
            covered: groups.iter().map(|group| group.covered).sum(),
            total: groups.iter().map(|group| group.total).sum(),
            map: groups.into_iter().filter(|group| group.total > 0).collect(),
            lines: Vec::new(),
        }
    }
}

type Name<'a> = &'a dyn Fn(&str) -> String;

fn access_points(tally: &mut Tally, field: &Field, compared: &RegisterCoverage, name: Name<'_>) {
    let mut point = |bits: u64, what: &str| tally.point(field.mask() & !bits == 0, || name(what));
    point(compared.after[cause::WROTE_0], "after a write of 0");
    point(compared.after[cause::WROTE_1], "after a write of 1");
    let cleared = compared.after[cause::CLEARED];
    match field.access {
        Access::Latched => {
            point(cleared, "cleared by a read");
            point(
                compared.after[cause::HELD],
                "kept through a read while its condition holds",
            );
        }
        Access::ReadClear => point(cleared, "cleared by a read"),
        Access::WriteOneClear | Access::WriteZeroClear => point(cleared, "cleared by a write"),
        Access::HardwareClear => point(cleared, "cleared by hardware"),
        Access::Pulse => point(compared.fired, "firing on its port"),
        Access::ReadWrite | Access::ReadOnly | Access::WriteOnly => {}
        Access::Constant | Access::Reserved => {}
    }
}

fn value_points(
    tally: &mut Tally,
    id: FieldId,
    field: &Field,
    compared: &RegisterCoverage,
    name: Name<'_>,
) {
    if matches!(
        field.access,
        Access::Pulse | Access::Constant | Access::Reserved
    ) {
        return;
    }
    if field.width <= 8 {
        for code in 0..=field.max_code() as usize {
            let hit = compared.codes[id.field][code / 64] >> (code % 64) & 1 == 1;
            tally.point(hit, || name(&format!("at code {code}")));
        }
        return;
    }
    for bit in field.lsb..=field.msb() {
        for (level, bits) in [compared.zeros, compared.ones].into_iter().enumerate() {
            tally.point(bits >> bit & 1 == 1, || {
                name(&format!("with bit {bit} at {level}"))
            });
        }
    }
}

fn reset_points(
    tally: &mut Tally,
    map: &Map,
    field: &Field,
    compared: &RegisterCoverage,
    name: Name<'_>,
) {
    if field.access == Access::ReadOnly {
        return;
    }
    let known = field.mask() & !(field.unknown << field.lsb);
    if known != 0 {
        tally.point(known & !compared.after[cause::POWER_ON] == 0, || {
            name("after power-on")
        });
    }
    if matches!(
        field.access,
        Access::Pulse | Access::Constant | Access::Reserved
    ) {
        return;
    }
    for (index, domain) in map.domains.iter().enumerate() {
        let verb = if field.reset_by.contains(&index) {
            "reset by"
        } else {
            "kept through"
        };
        let hit = compared.after[cause::DOMAINS + index] & field.mask() != 0;
        tally.point(hit, || name(&format!("{verb} {}", domain.name)));
    }
}
