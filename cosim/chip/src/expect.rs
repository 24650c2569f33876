//! `expect NAME == VALUE [+- TOLERANCE]` on a whole chip.

use regtwin_map::FieldId;
use regtwin_power::{Bench, Chip, Unit, Value};
use regtwin_scenario::{Failure, Names, Problem, Word, describe_code};

/// Without a tolerance, a number must match to the five digits that messages show.
const ROUNDING: f64 = 5e-5;

/// An `expect` step whose name and value make sense for the chip.
#[derive(Clone, Debug)]
pub struct Expectation(Kind);

#[derive(Clone, Debug)]
enum Kind {
    Number {
        probe: &'static str,
        unit: Unit,
        value: f64,
        tolerance: f64,
    },
    Word(&'static str, &'static str),
    Field(FieldId, u32),
}

impl Expectation {
    /// Looks `name` up among the bench's probes, then among the fields of the chip's map.
    pub(crate) fn new(
        bench: &Bench,
        fields: Option<&Names<'_>>,
        (name, value, tolerance): (&Word, &Word, Option<&Word>),
    ) -> Result<Self, Problem> {
        let probe = bench.probes().into_iter().find(|&probe| name.is(probe));
        let shown = bench.probe(&name.text);
        let kind = match (probe, shown, fields) {
            (Some(probe), Ok(Value::Number(_, unit)), _) => number(probe, unit, value, tolerance)?,
            (Some(probe), Ok(_), _) => Kind::Word(probe, word(bench, probe, value)?),
            // There may be a cell by the time the step runs.
            (Some(probe), Err(_), _) => number(probe, Unit::Percent, value, tolerance)?,
            (None, _, Some(fields)) => {
                fields.field(name).map_err(|mut problem| {
                    let probes = format!("the bench has {}", bench.probes().join(", "));
                    let help = problem.help.into_iter().chain([probes]);
                    problem.help = Some(help.collect::<Vec<_>>().join("\n"));
                    problem
                })?;
                let (field, code) = fields.code(name, value)?;
                Kind::Field(field, code)
            }
            (None, shown, None) => {
                let error = shown.err().map(|error| error.to_string());
                return Err(Problem::at(name, error.unwrap_or_default()));
            }
        };
        match (tolerance, &kind) {
            (Some(tolerance), Kind::Word(..) | Kind::Field(..)) => Err(Problem::at(
                tolerance,
                format!("{name} is no measured quantity, so it takes no tolerance"),
            )),
            _ => Ok(Self(kind)),
        }
    }

    /// Looks at the chip, which disturbs nothing.
    pub fn check(&self, chip: &dyn Chip) -> Result<(), Failure> {
        let look = |probe| {
            chip.bench()
                .probe(probe)
                .map_err(|e| Failure::new(e.to_string()))
        };
        let message = match self.0 {
            Kind::Number {
                probe,
                unit,
                value,
                tolerance,
            } => {
                let found = look(probe)?;
                if matches!(found, Value::Number(n, _) if (n - value).abs() <= tolerance) {
                    return Ok(());
                }
                let [low, high] = [value - tolerance, value + tolerance].map(|v| unit.show(v));
                let mut message = format!("{probe} is {found}, expected {}", unit.show(value));
                if tolerance > 2.0 * ROUNDING * value.abs() + 2e-12 {
                    message += &format!(" ({low} to {high})");
                }
                message
            }
            Kind::Word(probe, word) => match look(probe)? {
                found if found == Value::Word(word) => return Ok(()),
                found => format!("{probe} is {found}, expected {word}"),
            },
            Kind::Field(id, code) => {
                let wrong = chip.with_model(|model| {
                    let (field, found) = (model.map().field(id), model.get(id));
                    let (is, expected) = (describe_code(field, found), describe_code(field, code));
                    (found != code).then(|| format!("{} is {is}, expected {expected}", field.name))
                });
                match wrong.ok_or_else(|| Failure::new("the chip has no registers"))? {
                    Some(message) => message,
                    None => return Ok(()),
                }
            }
        };
        Err(Failure::new(message))
    }
}

fn number(
    probe: &'static str,
    unit: Unit,
    value: &Word,
    tolerance: Option<&Word>,
) -> Result<Kind, Problem> {
    let parse =
        |word: &Word| (unit.parse(&word.text)).map_err(|e| Problem::at(word, e.to_string()));
    let value = parse(value)?;
    let mut allowed = (value * ROUNDING).abs();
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
    Ok(Kind::Number {
        probe,
        unit,
        value,
        // So that a value on the very edge passes.
        tolerance: allowed * (1.0 + 1e-9) + 1e-12,
    })
}

fn word(bench: &Bench, probe: &str, value: &Word) -> Result<&'static str, Problem> {
    let choices = match probe {
        "state" => bench.states(),
        // The pull-up takes a released pin high.
        _ if bench.outputs().contains(&probe) && value.is("high") => return Ok("hiz"),
        _ if bench.outputs().contains(&probe) => &["low", "hiz"],
        _ => &["low", "high"],
    };
    let found = choices.iter().find(|choice| value.is(choice));
    found.copied().ok_or_else(|| {
        let (value_text, choices) = (regtwin_map::text::quote(&value.text), choices.join(", "));
        let message = format!("{probe} is never {value_text}; use one of: {choices}");
        Problem::at(value, message)
    })
}
