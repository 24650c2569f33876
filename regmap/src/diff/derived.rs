//! Changes to derived values.

use regtwin_tables::Direction;

use super::change::Impact;
use super::comparison::{Diff, list};
use crate::{Derived, Map};

impl Diff<'_> {
    pub(super) fn derived(&mut self) {
        for old in &self.old.derived {
            self.subject = format!("derived {}", old.field().name);
            match self.new.find_derived(&old.field().name) {
                Some(new) => self.one_derived(old, new),
                None => self.note(Impact::Build, "removed"),
            }
        }
        for new in self.new.derived.iter().map(Derived::field) {
            if self.old.find_derived(&new.name).is_none() {
                self.subject = format!("derived {}", new.name);
                self.note(Impact::Harmless, "added");
            }
        }
    }

    fn one_derived(&mut self, old: &Derived, new: &Derived) {
        let Derived {
            slices,
            chosen_by,
            cases,
        } = old;
        let (was, now) = (old.field(), new.field());
        self.name(&was.name, &now.name);
        self.description(&was.description, &now.description);
        if was.access != now.access {
            self.changed(
                Impact::Build,
                "access",
                was.access.keyword(),
                now.access.keyword(),
            );
        }
        // The function that works it out takes the value of each of these.
        let sources = |map: &Map, derived: &Derived| {
            let names = derived
                .sources()
                .into_iter()
                .map(|r| &map.registers[r].code_name.current);
            list(names.map(|name| crate::names::upper(name)))
        };
        let (before, after) = (sources(self.old, old), sources(self.new, new));
        if before != after {
            self.changed(Impact::Build, "registers", before, after);
        }
        let moved = slices
            .iter()
            .map(|s| (self.matches.fields.get(&s.field).copied(), s.lsb, s.width));
        if !moved.eq(new.slices.iter().map(|s| (Some(s.field), s.lsb, s.width))) {
            let show =
                |map: &Map, derived: &Derived| list(derived.slices.iter().map(|s| s.label(map)));
            self.changed(
                Impact::Behaviour,
                "fields",
                show(self.old, old),
                show(self.new, new),
            );
        }
        // A register between its own can decide whether one burst reaches them.
        let transfers = |map: &Map, derived: &Derived| {
            let runs = [Direction::Read, Direction::Write].map(|way| derived.run(map, way));
            runs.map(|run| {
                if run.is_some() {
                    "one burst"
                } else {
                    "a register at a time"
                }
            })
        };
        let (before, after) = (transfers(self.old, old), transfers(self.new, new));
        self.fact("reading", before[0], after[0]);
        self.fact("writing", before[1], after[1]);
        self.links(
            "field that chooses its scale",
            chosen_by.as_slice(),
            new.chosen_by.as_slice(),
        );
        let codes = |derived: &Derived| list(derived.cases.iter().map(|case| &case.codes));
        self.fact("codes with a scale", codes(old), codes(new));
        for (old, new) in cases.iter().zip(&new.cases) {
            self.value(&old.field, &new.field);
        }
    }
}
