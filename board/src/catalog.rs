//! The chips with behaviour, by name.

use std::sync::{Arc, LazyLock};

use regtwin_chargers::twin::{Jw3903, Lm3658, Lm3658A, Lm3658B, Ws4508s, Ws4538q, Ws4538qB};
use regtwin_map::Map;
use regtwin_model::{Bus, Clock};
use regtwin_power::{Chip, Corner};

use crate::{BoardChip, Charger};

type Build = fn(&Clock, Corner) -> Box<dyn BoardChip>;

#[rustfmt::skip]
const CHIPS: &[(&str, Build)] = &[
    ("gd30ws8663", gd30ws8663),
    ("ws4538q", |clock, corner| without_bus(Ws4538q::at_corner(clock, corner))),
    ("ws4538qb", |clock, corner| without_bus(Ws4538qB::at_corner(clock, corner))),
    ("ws4508s", |clock, corner| without_bus(Ws4508s::at_corner(clock, corner))),
    ("lm3658", |clock, corner| without_bus(Lm3658::at_corner(clock, corner))),
    ("lm3658-a", |clock, corner| without_bus(Lm3658A::at_corner(clock, corner))),
    ("lm3658-b", |clock, corner| without_bus(Lm3658B::at_corner(clock, corner))),
    ("jw3903", |clock, corner| without_bus(Jw3903::at_corner(clock, corner))),
];

fn gd30ws8663(clock: &Clock, corner: Corner) -> Box<dyn BoardChip> {
    static MAP: LazyLock<Option<Arc<Map>>> =
        LazyLock::new(|| regtwin_map::bundled("gd30ws8663").map(Arc::new));
    // The twin's own bus stays unused: the board connects the chip, perhaps at another address.
    let twin = gd30ws8663::Twin::on_at_corner(&Bus::with_clock(clock.clone()), corner);
    Box::new(Charger::new(twin, MAP.clone()))
}

fn without_bus(twin: impl Chip + 'static) -> Box<dyn BoardChip> {
    Box::new(Charger::new(twin, None))
}

/// The names of all chips.
pub fn names() -> impl Iterator<Item = &'static str> {
    CHIPS.iter().map(|chip| chip.0)
}

/// The chip of that name, in any letter case.
pub fn build(name: &str, clock: &Clock, corner: Corner) -> Result<Box<dyn BoardChip>, String> {
    let found = CHIPS.iter().find(|chip| chip.0.eq_ignore_ascii_case(name));
    found.map(|(_, build)| build(clock, corner)).ok_or_else(|| {
        let (name, known) = (name.escape_debug(), names().collect::<Vec<_>>().join(", "));
        format!("there is no chip `{name}`; use one of: {known}")
    })
}
