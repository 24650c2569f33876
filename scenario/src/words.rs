//! Splits a line into words, and hands them out in turn.

use std::ops::Range;

use nom::branch::alt;
use nom::bytes::complete::{tag, take_while};
use nom::character::complete::satisfy;
use nom::combinator::{not, recognize};
use nom::multi::{many0, many1_count};
use nom::sequence::preceded;
use nom::{IResult, Offset, Parser};
use regtwin_map::text::quote;

use crate::{Problem, Word};

fn operator(input: &str) -> IResult<&str, &str> {
    alt((tag("=="), tag("="), tag("+-"), tag("+/-"), tag("±"))).parse(input)
}

fn plain(input: &str) -> IResult<&str, &str> {
    let letter = satisfy(|c| !c.is_whitespace() && c != '#');
    recognize(many1_count(preceded(not(operator), letter))).parse(input)
}

/// The words of one line that have not been taken yet.
pub struct Words {
    /// In reverse order.
    left: Vec<Word>,
    /// The last word taken.
    last: Range<usize>,
}

impl Words {
    /// Splits `line`, which is a part of `text`, up to its comment.
    pub fn split(text: &str, line: &str) -> Self {
        let word = preceded(take_while(char::is_whitespace), alt((operator, plain)));
        let found = many0(word).parse(line).map_or(Vec::new(), |done| done.1);
        let placed = found.iter().rev().map(|word| Word {
            text: (*word).to_owned(),
            span: text.offset(word)..text.offset(word) + word.len(),
        });
        Self {
            left: placed.collect(),
            last: 0..0,
        }
    }

    /// From the first word left to the last.
    pub fn span(&self) -> Option<Range<usize>> {
        Some(self.left.last()?.span.start..self.left.first()?.span.end)
    }

    pub fn peek(&self) -> Option<&Word> {
        self.left.last()
    }

    /// Takes the next word, which should be `what`.
    pub fn take(&mut self, what: &str) -> Result<Word, Problem> {
        match self.left.pop() {
            Some(word) if operator(&word.text).is_err() => {
                self.last = word.span.clone();
                Ok(word)
            }
            Some(word) => Err(unexpected(&word, what)),
            None => Err(self.missing(what)),
        }
    }

    /// Takes a value, with its unit even if a space sets that apart.
    pub fn take_value(&mut self, what: &str) -> Result<Word, Problem> {
        let mut value = self.take(what)?;
        let is_number = value
            .text
            .chars()
            .all(|c| c.is_ascii_digit() || "+-−._,".contains(c));
        let is_unit = |w: &Word| {
            w.text
                .starts_with(|c: char| c.is_alphabetic() || "%°".contains(c))
        };
        if is_number && self.peek().is_some_and(is_unit) {
            let unit = self.take("a unit")?;
            value.text = format!("{value} {unit}");
            value.span.end = unit.span.end;
        }
        Ok(value)
    }

    /// Takes the next word if it is one of `keywords`.
    pub fn accept(&mut self, keywords: &[&str]) -> bool {
        let word = self.left.pop_if(|w| keywords.iter().any(|k| w.is(k)));
        word.map(|word| self.last = word.span).is_some()
    }

    /// Takes `keyword`.
    pub fn require(&mut self, keyword: &str) -> Result<(), Problem> {
        if self.accept(&[keyword]) {
            Ok(())
        } else {
            Err(self.missing(&format!("`{keyword}`")))
        }
    }

    /// The complaint that `what` should come next.
    pub fn missing(&self, what: &str) -> Problem {
        match self.peek() {
            Some(word) => unexpected(word, what),
            None => Problem::new(self.last.clone(), format!("expected {what} after this")),
        }
    }
}

fn unexpected(word: &Word, what: &str) -> Problem {
    Problem::at(
        word,
        format!("expected {what}, found {}", quote(&word.text)),
    )
}
