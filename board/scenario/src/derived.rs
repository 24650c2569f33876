//! `drive`, `expect` and `wait until` on a derived value. Its scale is looked up as the step runs.

use regtwin_map::Map;

use crate::condition::Comparand;
use crate::{Backend, PlacedWord, Problem, Relation, ScenarioStep, StepError};

/// A step that names a derived value.
pub struct DerivedStep<'a> {
    name: &'a PlacedWord,
    /// Absent for `drive`.
    relation: Option<Relation>,
    value: &'a PlacedWord,
}

impl<'a> DerivedStep<'a> {
    /// `None` for a step on anything else.
    pub fn new(step: &'a ScenarioStep, map: &Map) -> Option<Result<Self, Problem>> {
        let (name, relation, value, tolerance) = match step {
            ScenarioStep::Drive { field, value } => (field, None, value, None),
            ScenarioStep::Expect(c) | ScenarioStep::WaitUntil(c, _) => {
                (&c.name, Some(c.relation), &c.value, c.tolerance.as_ref())
            }
            _ => return None,
        };
        let derived = map.find_derived(&name.text)?;
        let check = || {
            if let Some(word) = tolerance {
                return Err(Problem::at(
                    word,
                    "a derived value is exact, so it takes no tolerance",
                ));
            }
            for slice in derived.slices.iter().filter(|_| relation.is_none()) {
                map.require_input(slice.field)
                    .map_err(|why| Problem::at(name, why))?;
            }
            // The value must suit at least one scale.
            let limits = derived.cases.iter().map(|case| {
                Comparand::new(
                    &case.field,
                    relation.unwrap_or(Relation::Equal),
                    &value.text,
                )
            });
            let best = limits.reduce(Result::or).transpose();
            best.map_err(|why| Problem::at(value, why))?;
            Ok(Self {
                name,
                relation,
                value,
            })
        };
        Some(check())
    }

    pub fn perform(
        &self,
        backend: &mut impl Backend,
        chip: usize,
        map: &Map,
    ) -> Result<(), StepError> {
        let derived = map
            .find_derived(&self.name.text)
            .expect("it was found before");
        let Some(relation) = self.relation else {
            let codes =
                map.codes_to_drive(derived, &self.value.text, |id| backend.field(chip, id))?;
            return codes
                .into_iter()
                .try_for_each(|(id, code)| backend.drive(chip, id, code));
        };
        let field = map.case_of(derived, |id| backend.field(chip, id))?;
        let found = derived.code(|id| backend.field(chip, id))?;
        let limit = Comparand::new(field, relation, &self.value.text)?;
        limit.check(field, &format!("{} is", field.name), relation, found)
    }
}
