//! The smallest parts of the grammar, and its errors.

use std::ops::Range;

use nom::branch::alt;
use nom::bytes::complete::{tag, take_while, take_while1};
use nom::character::complete::satisfy;
use nom::combinator::{eof, not, recognize, verify};
use nom::error::{ErrorKind, FromExternalError, ParseError};
use nom::multi::many1_count;
use nom::sequence::preceded;
use nom::{Err, Parser};
use regtwin_map::text::quote;

use crate::{PlacedWord, Problem};

/// A part of a line. It carries the offset of the line in its file.
pub type LineSpan<'a> = nom_locate::LocatedSpan<&'a str, usize>;

pub type Parsed<'a, T> = nom::IResult<LineSpan<'a>, T, SyntaxError<'a>>;

/// A nom parser of a part of a line.
pub trait LineParser<'a, T>: Parser<LineSpan<'a>, Output = T, Error = SyntaxError<'a>> {}

impl<'a, T, P: Parser<LineSpan<'a>, Output = T, Error = SyntaxError<'a>>> LineParser<'a, T> for P {}

/// Why a line does not parse.
pub enum SyntaxError<'a> {
    /// This text does not start with what is described.
    Expected(LineSpan<'a>, &'static str),
    /// A word is in the right place, but its value is wrong.
    Invalid(Box<Problem>),
}

impl<'a> ParseError<LineSpan<'a>> for SyntaxError<'a> {
    fn from_error_kind(input: LineSpan<'a>, _: ErrorKind) -> Self {
        Self::Expected(input, "something else")
    }

    fn append(_: LineSpan<'a>, _: ErrorKind, inner: Self) -> Self {
        inner
    }
}

impl<'a> FromExternalError<LineSpan<'a>, Problem> for SyntaxError<'a> {
    fn from_external_error(_: LineSpan<'a>, _: ErrorKind, problem: Problem) -> Self {
        Self::Invalid(Box::new(problem))
    }
}

impl SyntaxError<'_> {
    /// The message and place of an error in `line`.
    pub fn into_problem(self, line: LineSpan<'_>) -> Problem {
        match self {
            Self::Invalid(problem) => *problem,
            Self::Expected(rest, what) => match token(rest) {
                Ok((_, found)) => unexpected(&owned(found), what),
                Err(_) => {
                    let mut tokens = nom::combinator::iterator(line, token);
                    let last = tokens.by_ref().last().map_or(0..0, range);
                    Problem::new(last, format!("expected {what} after this"))
                }
            },
        }
    }
}

pub fn unexpected(found: &PlacedWord, what: &str) -> Problem {
    let message = format!("expected {what}, found {}", quote(&found.text));
    Problem::at(found, message)
}

fn range(span: LineSpan<'_>) -> Range<usize> {
    let start = span.extra + span.location_offset();
    start..start + span.len()
}

fn owned(span: LineSpan<'_>) -> PlacedWord {
    PlacedWord {
        text: (*span.fragment()).to_owned(),
        span: range(span),
    }
}

/// An operator ends a word, so it needs no spaces around it.
fn operator(input: LineSpan<'_>) -> Parsed<'_, LineSpan<'_>> {
    alt((tag("=="), tag("="), tag("+-"), tag("+/-"), tag("±"))).parse(input)
}

fn letters(input: LineSpan<'_>) -> Parsed<'_, LineSpan<'_>> {
    let letter = alt((
        satisfy(char::is_alphanumeric),
        preceded(not(operator), satisfy(|c| !c.is_whitespace())),
    ));
    recognize(many1_count(letter)).parse(input)
}

fn token(input: LineSpan<'_>) -> Parsed<'_, LineSpan<'_>> {
    preceded(take_while(char::is_whitespace), alt((letters, operator))).parse(input)
}

/// Anything up to a space or an operator.
pub fn word(input: LineSpan<'_>) -> Parsed<'_, PlacedWord> {
    let text = preceded(take_while(char::is_whitespace), letters);
    text.map(owned).parse(input)
}

/// A word, or a number and its unit with a space between them.
pub fn word_with_unit(input: LineSpan<'_>) -> Parsed<'_, PlacedWord> {
    let in_number = |c: char| c.is_ascii_digit() || "+-−._,".contains(c);
    let starts_unit = |c: char| c.is_alphabetic() || "%°".contains(c);
    let number = verify(word, move |w: &PlacedWord| w.text.chars().all(in_number));
    let unit = verify(word, move |w: &PlacedWord| w.text.starts_with(starts_unit));
    let unit = preceded(not((keyword("within"), word)), unit);
    let joined = (number, unit).map(|(number, unit)| PlacedWord {
        text: format!("{number} {unit}"),
        span: number.span.start..unit.span.end,
    });
    alt((joined, word)).parse(input)
}

/// A name that ends at a comparison. Other words may hold these signs, as the value `<5mA` does.
pub fn compared_name(input: LineSpan<'_>) -> Parsed<'_, PlacedWord> {
    let name = take_while1(|c: char| !c.is_whitespace() && !"<>!=".contains(c));
    preceded(take_while(char::is_whitespace), name.map(owned)).parse(input)
}

/// These signs, whatever follows them.
pub fn signs<'a>(text: &'static str) -> impl LineParser<'a, ()> {
    preceded(take_while(char::is_whitespace), tag(text)).map(drop)
}

/// This word or operator, in any letter case.
pub fn keyword<'a>(name: &'static str) -> impl LineParser<'a, ()> {
    verify(token, move |found: &LineSpan| {
        found.eq_ignore_ascii_case(name)
    })
    .map(drop)
}

/// The end of a line that has been trimmed.
pub fn end(input: LineSpan<'_>) -> Parsed<'_, ()> {
    eof.map(drop).parse(input)
}

/// nom's `cut` and `context` in one: `rule` must match here, and `what` describes it if it does not.
pub fn required<'a, T>(
    what: &'static str,
    mut rule: impl LineParser<'a, T>,
) -> impl LineParser<'a, T> {
    move |input| {
        rule.parse(input).map_err(|error| match error {
            Err::Error(SyntaxError::Expected(..)) => {
                Err::Failure(SyntaxError::Expected(input, what))
            }
            Err::Error(invalid) => Err::Failure(invalid),
            failure => failure,
        })
    }
}
