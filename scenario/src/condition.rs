//! What `expect` and `wait until` compare.

use std::cmp::Ordering;
use std::fmt::{self, Display, Formatter};

use regtwin_map::{Amount, Encoding, FieldId, Map, literal};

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
    /// What this code means, which other codes may mean too.
    Meaning(u64),
    /// Exactly, and as written. It need not be a value that the field can hold.
    Quantity(Amount, String),
}

impl FieldTest {
    pub fn new(map: &Map, id: FieldId, relation: Relation, value: &Word) -> Result<Self, Problem> {
        let field = map.field(id);
        let is_ours = |limit| field.unit().and_then(|u| u.compare(0, limit)).is_some();
        let limit = match Amount::parse(&value.text) {
            Ok(limit) if relation.is_ordered() && is_ours(limit) => {
                Limit::Quantity(limit, value.text.clone())
            }
            _ => {
                let code = field.parse_value(&value.text);
                let code = code.map_err(|e| Problem::at(value, e))?;
                let is_code = literal::wide_integer(&value.text) == Ok(code.into())
                    && (field.encoding() == Encoding::Unsigned || value.text != "0");
                match is_code {
                    true => Limit::Code(code),
                    false => Limit::Meaning(code),
                }
            }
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
        // A code that is no number, as 0x0A in BCD, equals none.
        let rank = |code| (field.number(code), code);
        let order = |found, code| rank(found).cmp(&rank(code));
        let order = match self.limit {
            Limit::Code(code) => Some(order(found, code)),
            Limit::Meaning(code) => Some(order(field.written_code(found), code)),
            Limit::Quantity(limit, _) => (field.unit().zip(field.value_of(found)))
                .and_then(|(unit, count)| unit.compare(count, limit)),
        };
        if order.is_some_and(|order| self.relation.holds(order)) {
            return Ok(());
        }
        let expected = self.relation.expected(&match &self.limit {
            Limit::Code(code) | Limit::Meaning(code) => describe_code(field, *code),
            Limit::Quantity(_, text) => text.clone(),
        });
        let (name, found) = (map.field_label(self.id), describe_code(field, found));
        Err(format!("{name} {verb} {found}, {expected}").into())
    }
}
