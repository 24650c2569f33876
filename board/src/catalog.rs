//! The chips with behaviour, by name.

use std::sync::{Arc, LazyLock};

use regtwin_chargers::twin::{Jw3903, Lm3658, Lm3658A, Lm3658B, Ws4508s, Ws4538q, Ws4538qB};
use regtwin_map::Map;
use regtwin_model::behaviour::ModelBehaviour;
use regtwin_model::{Bus, Clock};
use regtwin_peripherals::{
    ad5258, ds1307, ds3231, ina219, mcp23017, pca9571, rtc8564, sht31, tca6408a,
};
use regtwin_power::{Chip, Corner};

use crate::{BoardChip, Charger, MapChip};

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

type MakeBehaviour = fn() -> ModelBehaviour;

/// Bundled maps, and the behaviour of each.
const BEHAVIOURS: &[(&str, MakeBehaviour)] = &[
    ("ds1307", || ds1307::behaviour().into_untyped()),
    ("ds3231", || ds3231::behaviour().into_untyped()),
    ("rtc8564", || rtc8564::behaviour().into_untyped()),
    ("ina219", || ina219::behaviour().into_untyped()),
    ("tca6408a", || tca6408a::behaviour().into_untyped()),
    ("mcp23017", || mcp23017::behaviour().into_untyped()),
    ("pca9571", || pca9571::behaviour().into_untyped()),
    ("ad5258", || ad5258::behaviour().into_untyped()),
    ("sht31", || sht31::behaviour().into_untyped()),
];

fn with_behaviour(
    name: &str,
    behaviour: ModelBehaviour,
    clock: &Clock,
) -> Option<Box<dyn BoardChip>> {
    let chip = MapChip::new(regtwin_map::bundled(name)?, clock);
    chip.hardware().ok()?.add_behaviour(behaviour);
    Some(Box::new(chip))
}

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
    let chargers = CHIPS.iter().map(|chip| chip.0);
    chargers.chain(BEHAVIOURS.iter().map(|chip| chip.0))
}

/// The chip of that name, in any letter case. Only chargers have corners.
pub fn build(name: &str, clock: &Clock, corner: Corner) -> Result<Box<dyn BoardChip>, String> {
    if let Some((_, build)) = CHIPS.iter().find(|chip| chip.0.eq_ignore_ascii_case(name)) {
        return Ok(build(clock, corner));
    }
    let found = BEHAVIOURS
        .iter()
        .find(|chip| chip.0.eq_ignore_ascii_case(name));
    let chip = found.and_then(|(name, behaviour)| with_behaviour(name, behaviour(), clock));
    chip.ok_or_else(|| {
        let advice = match regtwin_map::bundled(name) {
            Some(_) => "; or add it as a map, which has its registers alone",
            None => "",
        };
        let (name, known) = (name.escape_debug(), names().collect::<Vec<_>>().join(", "));
        format!("there is no chip `{name}`; use one of: {known}{advice}")
    })
}
