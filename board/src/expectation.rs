//! A condition on a meter, a pin or the state of a chip.

use std::cmp::Ordering;

use regtwin_power::{Unit, Value};
use regtwin_scenario::{PlacedWord, Problem, Relation, StepCondition, StepError};

use crate::PlacedChip;
use crate::signals::parse_number;

/// Without a tolerance, a measured number must match to the five digits that messages show.
const ROUNDING: f64 = 5e-5;

/// A condition whose name and value make sense for the chip.
pub struct Expectation {
    pub probe: String,
    relation: Relation,
    expected: Expected,
}

enum Expected {
    Number {
        unit: Unit,
        value: f64,
        tolerance: f64,
    },
    Word(&'static str),
}

impl Expectation {
    pub fn new(chip: &PlacedChip, condition: &StepCondition) -> Result<Self, Problem> {
        let (name, value) = (&condition.name, &condition.value);
        let (relation, tolerance) = (condition.relation, condition.tolerance.as_ref());
        let shown = chip.probe(&name.text);
        let Some(probe) = chip.probes().into_iter().find(|probe| name.is(probe)) else {
            return Err(Problem::at(name, shown.err().unwrap_or_default()));
        };
        let expected = match (shown, tolerance) {
            (Ok(Value::Number(_, unit)), _) => number(unit, value, tolerance)?,
            // `soc` needs a cell, and there may be one by the time the step runs.
            (Err(_), _) => number(Unit::Percent, value, tolerance)?,
            _ if relation.is_ordered() => {
                let why = format!("the values of {name} have no order; use `==` or `!=`");
                return Err(Problem::at(name, why));
            }
            (Ok(_), None) => Expected::Word(word(chip, &probe, value)?),
            (Ok(_), Some(tolerance)) => {
                let why = format!("{name} is no measured quantity, so it takes no tolerance");
                return Err(Problem::at(tolerance, why));
            }
        };
        Ok(Self {
            probe,
            relation,
            expected,
        })
    }

    /// Whether it is about a value that changes between events.
    pub fn drifts(&self) -> bool {
        matches!(self.expected, Expected::Number { unit, .. } if unit != Unit::Count)
    }

    /// Looks at the chip, which disturbs nothing.
    pub fn check(&self, chip: &PlacedChip) -> Result<(), StepError> {
        let probe = &self.probe;
        let found = chip.probe(probe)?;
        let order = match (found, &self.expected) {
            (
                Value::Number(found, _),
                &Expected::Number {
                    value, tolerance, ..
                },
            ) => {
                let is_near = (found - value).abs() <= tolerance;
                if is_near {
                    Ordering::Equal
                } else {
                    found.total_cmp(&value)
                }
            }
            (Value::Word(found), Expected::Word(word)) => found.cmp(word),
            _ => return Err(format!("{probe} is {found}, which is another kind of value").into()),
        };
        if self.relation.holds(order) {
            return Ok(());
        }
        let expected = match self.expected {
            Expected::Word(word) => word.to_owned(),
            Expected::Number {
                unit,
                value,
                tolerance,
            } => {
                let [low, high] = [value - tolerance, value + tolerance].map(|v| unit.show(v));
                let was_given = tolerance > 2.0 * ROUNDING * value.abs() + 2e-12;
                match was_given {
                    true => format!("{} ({low} to {high})", unit.show(value)),
                    false => unit.show(value),
                }
            }
        };
        Err(format!("{probe} is {found}, {}", self.relation.expected(&expected)).into())
    }
}

fn number(
    unit: Unit,
    value: &PlacedWord,
    tolerance: Option<&PlacedWord>,
) -> Result<Expected, Problem> {
    let parse =
        |word: &PlacedWord| parse_number(unit, &word.text).map_err(|why| Problem::at(word, why));
    let value = parse(value)?;
    let rounding = if unit == Unit::Count { 0.0 } else { ROUNDING };
    let mut allowed = (value * rounding).abs();
    if let Some(word) = tolerance {
        // On a state of charge, percent is the unit itself.
        allowed = match Unit::Percent.parse(&word.text) {
            Ok(percent) if unit != Unit::Percent => value.abs() * percent / 100.0,
            _ => parse(word)?,
        };
        if allowed.is_sign_negative() {
            return Err(Problem::at(word, "a tolerance cannot be negative"));
        }
    }
    Ok(Expected::Number {
        unit,
        value,
        // So that a value on the very edge passes.
        tolerance: allowed * (1.0 + 1e-9) + 1e-12,
    })
}

fn word(chip: &PlacedChip, probe: &str, value: &PlacedWord) -> Result<&'static str, Problem> {
    let choices = match chip.bench() {
        Ok(bench) if probe == "state" => bench.states(),
        // The pull-up takes a released pin high.
        Ok(bench) if bench.outputs().contains(&probe) && value.is("high") => return Ok("hiz"),
        Ok(bench) if bench.outputs().contains(&probe) => &["low", "hiz"],
        Err(_) if value.is("hiz") => return Ok("high"),
        _ => &["low", "high"],
    };
    let found = choices.iter().find(|choice| value.is(choice));
    found.copied().ok_or_else(|| {
        let (value_text, choices) = (regtwin_map::text::quote(&value.text), choices.join(", "));
        let message = format!("{probe} is never {value_text}; use one of: {choices}");
        Problem::at(value, message)
    })
}
