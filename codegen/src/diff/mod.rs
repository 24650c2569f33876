//! What changed between two versions of a map, including what only the generated code shows.

mod access;
mod names;

use std::collections::HashMap;

use regtwin_map::Map;
use regtwin_map::diff::{self, Impact, MapChange};

use crate::verilog;
use names::DEVICE;
pub use names::displaced_c_names;

/// Every difference, sorted by impact. There are none if the maps are equal.
pub fn compare(old: &Map, new: &Map) -> Vec<MapChange> {
    let mut changes = diff::compare(old, new);
    names::add_changes(old, new, &mut changes);
    access::add_changes(old, new, &mut changes);
    // Other changes that matter move ports too, and need no second report.
    if changes.iter().all(|c| c.impact == Impact::Harmless) {
        changes.extend(swapped_ports(old, new));
    }
    changes.sort_by_key(|change| change.impact);
    changes
}

/// The first two ports that have changed places, which breaks an instance that connects by position.
fn swapped_ports(old: &Map, new: &Map) -> Option<MapChange> {
    let names = |map| verilog::ports(map).into_iter().map(|port| port.name);
    let positions: HashMap<_, _> = names(new).zip(0..).collect();
    let kept: Vec<_> = names(old).filter(|n| positions.contains_key(n)).collect();
    let is_swapped = |pair: &&[String]| positions[&pair[0]] > positions[&pair[1]];
    let pair = kept.windows(2).find(is_swapped)?;
    let message = format!("the RTL port `{}` now comes after `{}`", pair[0], pair[1]);
    Some(MapChange::new(Impact::Behaviour, DEVICE.into(), message))
}
