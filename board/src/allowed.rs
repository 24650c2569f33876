//! Findings that a test has said are no mistake.

use regtwin_map::literal;
use regtwin_map::text::quote;
use regtwin_model::{Finding, FindingKind};

use crate::PlacedChip;

/// `KIND[:PLACE][@CHIP]`, checked against a board. What is left out matches anything.
#[derive(Clone, Debug)]
pub struct Allowed {
    kind: FindingKind,
    /// Indices of the board's chips, or `None` for the bus, each with the register or bus address.
    places: Vec<(Option<usize>, Option<u16>)>,
}

impl Allowed {
    pub fn parse(text: &str, chips: &[PlacedChip]) -> Result<Self, String> {
        let (rest, chip) = split(text, '@');
        let (kind, place) = split(rest, ':');
        let kind = kind_of(kind)?;
        if let FindingKind::NoDevice | FindingKind::AddressConflict = kind {
            let address = place.or(chip).map(crate::parse_address).transpose()?;
            let places = vec![(None, address.map(u16::from))];
            return Ok(Self { kind, places });
        }
        let address = chip.map(crate::parse_address).transpose()?;
        let (mut places, mut why) = (Vec::new(), "no chip has that address".to_owned());
        for (index, chip) in chips.iter().enumerate() {
            if chip
                .address()
                .is_ok_and(|own| address.unwrap_or(own) == own)
            {
                match place.map(|place| register(chip, place)).transpose() {
                    Ok(register) => places.push((Some(index), register)),
                    Err(error) => why = error,
                }
            }
        }
        match places[..] {
            [] => Err(format!("cannot allow {}: {why}", quote(text))),
            _ => Ok(Self { kind, places }),
        }
    }

    pub fn covers(&self, chip: Option<usize>, finding: &Finding) -> bool {
        let is_place = |&(own, place): &(_, Option<u16>)| {
            own == chip && place.is_none_or(|place| place == finding.register)
        };
        self.kind == finding.kind && self.places.iter().any(is_place)
    }
}

fn split(text: &str, sign: char) -> (&str, Option<&str>) {
    let parts = text.split_once(sign);
    parts.map_or((text, None), |(first, rest)| (first, Some(rest)))
}

fn kind_of(name: &str) -> Result<FindingKind, String> {
    let mut kinds = FindingKind::NAMES.iter();
    let found = kinds.find(|kind| kind.1.eq_ignore_ascii_case(&name.replace('_', "-")));
    found.map(|kind| kind.0).ok_or_else(|| {
        let known: Vec<_> = FindingKind::NAMES.iter().map(|kind| kind.1).collect();
        let (name, known) = (quote(name), known.join(", "));
        format!("there is no kind of finding {name}; use one of: {known}")
    })
}

fn register(chip: &PlacedChip, text: &str) -> Result<u16, String> {
    let map = chip.require_map()?;
    match map.find_register(text) {
        Ok((register, element)) => Ok(map.registers[register].address_of(element)),
        Err(why) => {
            let address = literal::integer(text).ok();
            address.and_then(|a| a.try_into().ok()).ok_or(why)
        }
    }
}
