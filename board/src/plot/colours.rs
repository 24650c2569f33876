//! The colours of states. No two states of one chip share a colour.

/// For faults, in the order in which they first appear. All are light enough for dark labels.
const FAULTS: [&str; 9] = [
    "#f08a84", "#e59be0", "#c9a27e", "#ffd0d8", "#b8b85a", "#ff7fb0", "#a98fc0", "#e8793c",
    "#dcc8b4",
];

/// The colour of a state that is no fault. States that share one belong to different chips.
fn usual(state: &str) -> Option<&'static str> {
    Some(match state {
        "trickle" | "pre-charge" => "#f7e6a1",
        "cc" => "#a6d1f0",
        "cv" => "#c9c0f0",
        "done" => "#b4e2b8",
        "input-limit" => "#fbd2a0",
        "thermal-limit" => "#e6b422",
        "top-off" | "supplement" => "#7fd6cc",
        "ldo" | "shipping" => "#7fa3e0",
        "off" | "discharge" => "#e3e6ea",
        "shutdown" | "idle" => "#b9c0c8",
        "unpowered" => "#8f98a3",
        _ => return None,
    })
}

/// The states of a recording in the order in which they first appear, each with its colour.
pub struct StateColours(pub Vec<(&'static str, &'static str)>);

impl StateColours {
    pub fn new(states: impl IntoIterator<Item = &'static str>) -> Self {
        let (mut colours, mut faults) = (Vec::<(_, _)>::new(), 0);
        for state in states {
            if colours.iter().all(|known| known.0 != state) {
                let colour = usual(state).unwrap_or(FAULTS[faults % FAULTS.len()]);
                faults += usize::from(usual(state).is_none());
                colours.push((state, colour));
            }
        }
        Self(colours)
    }

    pub fn of(&self, state: &str) -> &'static str {
        let known = self.0.iter().find(|known| known.0 == state);
        known.map_or(FAULTS[0], |known| known.1)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use regtwin_power::Corner;

    use super::StateColours;
    use crate::{Board, catalog};

    #[test]
    fn every_state_of_a_chip_has_its_own_colour() {
        for name in catalog::names() {
            let chip = Board::default().add_chip(name, Corner::Typ, None).unwrap();
            let states = chip.bench().map_or(&[][..], |bench| bench.states());
            let colours = StateColours::new(states.iter().copied());
            let distinct: BTreeSet<_> = states.iter().map(|state| colours.of(state)).collect();
            assert_eq!(distinct.len(), states.len(), "{name}");
        }
    }
}
