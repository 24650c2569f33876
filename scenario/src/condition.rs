//! What `expect` and `wait until` compare.

use std::cmp::Ordering;
use std::fmt::{self, Display, Formatter};

use regtwin_map::literal::{self, Quantity};
use regtwin_map::{Field, FieldId, Map, Value};

use crate::{Failure, Problem, Word, describe_code};

/// `NAME == VALUE [+- TOLERANCE]`, or another relation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Condition {
    /// A field, or a meter, a pin or the state of a bench.
    pub name: Word,
    /// How it should relate to the value.
    pub relation: Relation,
    /// The value.
    pub value: Word,
    /// How far off it may be and still count as equal.
    pub tolerance: Option<Word>,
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

impl Display for Condition {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{} {} {}", self.name, self.relation.symbol(), self.value)?;
        self.tolerance.iter().try_for_each(|t| write!(f, " +- {t}"))
    }
}

/// A condition on a field, checked against the map.
pub struct FieldTest {
    pub id: FieldId,
    relation: Relation,
    limit: Limit,
}

enum Limit {
    Code(u64),
    /// In billionths of the unit, and as written. It need not be a value that the field can hold.
    Quantity(i128, String),
}

impl FieldTest {
    pub fn new(map: &Map, id: FieldId, relation: Relation, value: &Word) -> Result<Self, Problem> {
        let field = map.field(id);
        let dimension = field.unit().map(|unit| unit.dimension);
        let limit = match literal::quantity(&value.text) {
            Ok(limit) if relation.is_ordered() && Some(limit.dimension) == dimension => {
                Limit::Quantity(limit.nanos, value.text.clone())
            }
            _ => Limit::Code(
                field
                    .parse_value(&value.text)
                    .map_err(|e| Problem::at(value, e))?,
            ),
        };
        Ok(Self {
            id,
            relation,
            limit,
        })
    }

    /// Compares the code that was found. `verb` stands between the field and that code in a failure.
    pub fn check(&self, map: &Map, verb: &str, found: u64) -> Result<(), Failure> {
        let field = map.field(self.id);
        let order = match self.limit {
            Limit::Code(code) => Some(number(field, found).cmp(&number(field, code))),
            Limit::Quantity(nanos, _) => quantity(field, found).map(|q| q.nanos.cmp(&nanos)),
        };
        if order.is_some_and(|order| self.relation.holds(order)) {
            return Ok(());
        }
        let expected = self.relation.expected(&match &self.limit {
            Limit::Code(code) => describe_code(field, *code),
            Limit::Quantity(_, text) => text.clone(),
        });
        let (name, found) = (map.field_label(self.id), describe_code(field, found));
        Err(format!("{name} {verb} {found}, {expected}").into())
    }
}

/// A code with its sign.
fn number(field: &Field, code: u64) -> i64 {
    let signed = matches!(field.value, Value::Number { signed: true, .. });
    let negative = signed && code >> (field.width - 1) == 1;
    (i128::from(code) - (i128::from(negative) << field.width)) as i64
}

/// `None` for a code that is invalid or has only a name.
fn quantity(field: &Field, code: u64) -> Option<Quantity> {
    let count = match &field.value {
        Value::Number { scale, .. } if field.is_valid(code) => {
            scale.as_ref()?.quantity(number(field, code))
        }
        Value::Enum { variants, .. } => variants.iter().find(|v| v.code == code)?.quantity?.into(),
        _ => return None,
    };
    Some(Quantity::new(count, field.unit()?))
}
