//! The one list of whole-chip twins, for the command line and the bindings.
//!
//! This crate is internal to regtwin: its API may change in any release.

use std::fmt;

use regtwin_chargers::twin::{Jw3903, Lm3658, Lm3658A, Lm3658B, Ws4508s, Ws4538q, Ws4538qB};
use regtwin_model::{Bus, Clock};
use regtwin_power::{Chip, Corner};

type Build = fn(&Clock, Corner) -> Box<dyn Chip>;

#[rustfmt::skip]
const CHIPS: &[(&str, Build)] = &[
    ("gd30ws8663", |clock, corner| Box::new(gd30ws8663::Twin::on_at_corner(&Bus::with_clock(clock.clone()), corner))),
    ("ws4538q", |clock, corner| Box::new(Ws4538q::at_corner(clock, corner))),
    ("ws4538qb", |clock, corner| Box::new(Ws4538qB::at_corner(clock, corner))),
    ("ws4508s", |clock, corner| Box::new(Ws4508s::at_corner(clock, corner))),
    ("lm3658", |clock, corner| Box::new(Lm3658::at_corner(clock, corner))),
    ("lm3658-a", |clock, corner| Box::new(Lm3658A::at_corner(clock, corner))),
    ("lm3658-b", |clock, corner| Box::new(Lm3658B::at_corner(clock, corner))),
    ("jw3903", |clock, corner| Box::new(Jw3903::at_corner(clock, corner))),
];

/// The names of all chips.
pub fn names() -> impl Iterator<Item = &'static str> {
    CHIPS.iter().map(|chip| chip.0)
}

/// The chip of that name, in any letter case, on a new bench.
pub fn build(name: &str, clock: &Clock, corner: Corner) -> Result<Box<dyn Chip>, UnknownChip> {
    let found = CHIPS.iter().find(|chip| chip.0.eq_ignore_ascii_case(name));
    let (_, build) = found.ok_or_else(|| UnknownChip(name.to_owned()))?;
    Ok(build(clock, corner))
}

/// A name that is not in the list.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownChip(String);

impl fmt::Display for UnknownChip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, known) = (self.0.escape_debug(), names().collect::<Vec<_>>());
        write!(
            f,
            "there is no chip `{name}`; use one of: {}",
            known.join(", ")
        )
    }
}

impl std::error::Error for UnknownChip {}
