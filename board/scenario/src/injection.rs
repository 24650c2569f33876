//! The step that plans a bus fault.

use std::fmt::{self, Display, Formatter};
use std::ops::RangeInclusive;

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{map_res, opt, value};
use nom::sequence::preceded;
use regtwin_map::literal;
use regtwin_model::{Fault, Point};

use crate::PlacedWord;
use crate::tokens::{LineParser, LineSpan, Parsed, keyword, required, unexpected, word};

/// A bus fault, and when it strikes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Injection {
    /// `inject FAULT [transaction N] [byte N]`: once, counted from the next transaction.
    At(Fault, Point),
    /// `inject FAULT one-in N [seed N]`: from now on, at about one byte in so many.
    Randomly {
        /// What strikes.
        fault: Fault,
        /// How seldom; 0 ends it.
        one_in: u32,
        /// The same seed and traffic give the same faults.
        seed: u32,
    },
}

pub fn inject(input: LineSpan<'_>) -> Parsed<'_, Injection> {
    let fault = alt((
        value(Fault::Nack, keyword("nack")),
        value(Fault::ArbitrationLoss, keyword("arbitration-loss")),
        value(Fault::BusError, keyword("bus-error")),
        value(Fault::DeviceGone, keyword("device-gone")),
        numbered("flip-bit", "a bit from 0 to 7", 0..=7).map(|bit| Fault::FlipBit(bit as u8)),
    ));
    let what = "`nack`, `arbitration-loss`, `bus-error`, `device-gone` or `flip-bit`";
    let (input, fault) = required(what, fault).parse(input)?;
    let count = |name| numbered(name, "a number from 0 to 4294967295", 0..=u32::MAX);
    let randomly = (count("one-in"), opt(count("seed"))).map(|(one_in, seed)| {
        let seed = seed.unwrap_or(1);
        Injection::Randomly {
            fault,
            one_in,
            seed,
        }
    });
    let once = (opt(count("transaction")), opt(count("byte"))).map(|(transaction, byte)| {
        let point = Point::transaction(transaction.unwrap_or(0).into());
        Injection::At(fault, point.byte(byte.unwrap_or(0)))
    });
    alt((randomly, once)).parse(input)
}

/// A keyword and its number.
fn numbered<'a>(
    name: &'static str,
    what: &'static str,
    range: RangeInclusive<u32>,
) -> impl LineParser<'a, u32> {
    let number = move |word: PlacedWord| match literal::integer(&word.text).map(u32::try_from) {
        Ok(Ok(number)) if range.contains(&number) => Ok(number),
        _ => Err(unexpected(&word, what)),
    };
    preceded(keyword(name), required(what, map_res(word, number)))
}

impl Display for Injection {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (Self::At(fault, _) | Self::Randomly { fault, .. }) = self;
        match fault {
            Fault::FlipBit(bit) => write!(f, "flip-bit {bit}")?,
            _ => f.write_str(&fault.to_string().to_lowercase().replace(' ', "-"))?,
        }
        match self {
            Self::At(_, at) => write!(f, " transaction {} byte {}", at.transaction, at.byte),
            Self::Randomly { one_in, seed, .. } => write!(f, " one-in {one_in} seed {seed}"),
        }
    }
}
