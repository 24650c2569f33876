//! What `expect` and `wait until` compare.

use std::cmp::Ordering;
use std::fmt::{self, Display, Formatter};

use regtwin_map::{Amount, Encoding, Field, FieldId, Map, literal};

use crate::{PlacedWord, Problem, StepError, describe_code};

/// `NAME == VALUE [+- TOLERANCE]`, or another relation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StepCondition {
    /// A field, or a meter, a pin or the state of a bench.
    pub name: PlacedWord,
    /// How it should relate to the value.
    pub relation: Relation,
    /// The value.
    pub value: PlacedWord,
    /// How far off it may be and still count as equal.
    pub tolerance: Option<PlacedWord>,
}

/// A comparison operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "`symbol` shows each")]
pub enum Relation {
    Equal,
    NotEqual,
    Below,
    AtMost,
    Above,
    AtLeast,
}

impl Relation {
    /// How it is written.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Equal => "==",
            Self::NotEqual => "!=",
            Self::Below => "<",
            Self::AtMost => "<=",
            Self::Above => ">",
            Self::AtLeast => ">=",
        }
    }

    /// Whether it needs values that have an order.
    pub fn is_ordered(self) -> bool {
        !matches!(self, Self::Equal | Self::NotEqual)
    }

    /// Whether it holds, given how the value found compares with the one written.
    pub fn holds(self, found: Ordering) -> bool {
        match self {
            Self::Equal => found.is_eq(),
            Self::NotEqual => found.is_ne(),
            Self::Below => found.is_lt(),
            Self::AtMost => found.is_le(),
            Self::Above => found.is_gt(),
            Self::AtLeast => found.is_ge(),
        }
    }

    /// `expected 5V`, or `expected < 5V`.
    pub fn expected(self, value: &str) -> String {
        match self {
            Self::Equal => format!("expected {value}"),
            _ => format!("expected {} {value}", self.symbol()),
        }
    }
}

impl Display for StepCondition {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{} {} {}", self.name, self.relation.symbol(), self.value)?;
        self.tolerance.iter().try_for_each(|t| write!(f, " +- {t}"))
    }
}

/// A condition on a field, checked against the map.
pub struct FieldTest {
    pub id: FieldId,
    relation: Relation,
    limit: Comparand,
}

/// What a code is compared with.
pub enum Comparand {
    Code(u64),
    /// What this code means, which other codes may mean too.
    Meaning(u64),
    /// Exactly, and as written. It need not be a value that the field can hold.
    Quantity(Amount, String),
}

impl FieldTest {
    pub fn new(
        map: &Map,
        id: FieldId,
        relation: Relation,
        value: &PlacedWord,
    ) -> Result<Self, Problem> {
        let limit = Comparand::new(map.field(id), relation, &value.text);
        Ok(Self {
            id,
            relation,
            limit: limit.map_err(|why| Problem::at(value, why))?,
        })
    }

    /// Compares the code that was found. `verb` stands between the field and that code in a failure.
    pub fn check(&self, map: &Map, verb: &str, found: u64) -> Result<(), StepError> {
        let subject = format!("{} {verb}", map.field_label(self.id));
        (self.limit).check(map.field(self.id), &subject, self.relation, found)
    }
}

impl Comparand {
    pub fn new(field: &Field, relation: Relation, text: &str) -> Result<Self, String> {
        let is_ours = |limit| field.unit().and_then(|u| u.compare(0, limit)).is_some();
        if let Some(limit) = Amount::parse(text)
            .ok()
            .filter(|&l| relation.is_ordered() && is_ours(l))
        {
            return Ok(Self::Quantity(limit, text.into()));
        }
        let code = field.parse_value(text)?;
        // A sign and a magnitude give two codes for 0.
        let is_zero = field.encoding() == Encoding::SignMagnitude && text == "0";
        Ok(
            match literal::wide_integer(text) == Ok(code.into()) && !is_zero {
                true => Self::Code(code),
                false => Self::Meaning(code),
            },
        )
    }

    /// `subject` begins a failure.
    pub fn check(
        &self,
        field: &Field,
        subject: &str,
        relation: Relation,
        found: u64,
    ) -> Result<(), StepError> {
        // A code that is no number, as 0x0A in BCD, equals none.
        let rank = |code| (field.number(code), code);
        let order = |found, code| rank(found).cmp(&rank(code));
        let order = match *self {
            Self::Code(code) => Some(order(found, code)),
            Self::Meaning(code) => Some(order(field.written_code(found), code)),
            Self::Quantity(limit, _) => (field.unit().zip(field.value_of(found)))
                .and_then(|(unit, count)| unit.compare(count, limit)),
        };
        if order.is_some_and(|order| relation.holds(order)) {
            return Ok(());
        }
        let expected = relation.expected(&match self {
            Self::Code(code) | Self::Meaning(code) => describe_code(field, *code),
            Self::Quantity(_, text) => text.clone(),
        });
        Err(format!("{subject} {}, {expected}", describe_code(field, found)).into())
    }
}
