//! The grammar of a step.

use std::ops::RangeInclusive;
use std::time::Duration;

use nom::branch::alt;
use nom::combinator::{map_res, not, opt, peek, success, value, verify};
use nom::multi::many0;
use nom::sequence::{preceded, separated_pair, terminated};
use nom::{Finish, Parser};
use regtwin_map::text::quote;
use regtwin_map::{Dimension, literal, suggest};

use crate::injection::inject;
use crate::tokens::{
    LineParser, LineSpan, Parsed, compared_name, end, keyword, required, signs, unexpected, word,
    word_with_unit,
};
use crate::{
    BytePattern, PlacedWord, Problem, RegisterRef, Relation, ScenarioStep, StepCondition, StepLine,
    Timing, limits, parse_time,
};

/// A step's keyword, an example for messages, and the rule for the rest of its line.
type Syntax = (
    &'static str,
    &'static str,
    fn(LineSpan<'_>) -> Parsed<'_, ScenarioStep>,
);

const STEPS: &[Syntax] = &[
    ("write", "write 0x02 0x4F", write),
    ("read", "read 0x02 == 0x0F", read),
    ("probe", "probe nack", probe),
    ("address", "address 0x05", address),
    (
        "wait",
        "wait 160s` or `wait until FIELD == 1 within 2h",
        wait,
    ),
    ("power-cycle", "power-cycle", |i| {
        Ok((i, ScenarioStep::PowerCycle))
    }),
    ("reset", "reset DOMAIN", reset),
    ("drive", "drive FIELD 1", drive),
    ("race", "race FIELD 1 500ns", race),
    ("expect", "expect FIELD == 2", expect),
    ("fired", "fired FIELD == 1", fired),
    ("set", "set vin 5V", set),
    ("inject", "inject nack transaction 2 byte 1", |input| {
        inject.map(ScenarioStep::Inject).parse(input)
    }),
    ("reconnect", "reconnect", |i| {
        Ok((i, ScenarioStep::Reconnect))
    }),
    ("allow", "allow no-device:0x50", allow),
    ("repeat", "repeat 10", repeat),
    ("end", "end", |i| Ok((i, ScenarioStep::End))),
    ("start", "start", |i| Ok((i, ScenarioStep::Start))),
    ("stop", "stop", |i| Ok((i, ScenarioStep::Stop))),
    ("send", "send 0x0E ack", send),
    ("recv", "recv 0x9F nack", recv),
    ("bits", "bits 1111 == 10x1", bits),
    ("recover", "recover", |i| Ok((i, ScenarioStep::Recover))),
    ("speed", "speed 100kHz", speed),
    ("timing", "timing 1.3us 600ns 0ns", timing),
    ("spike", "spike scl 50ns", spike),
];

/// Parses a line, without its comment and outer spaces, that starts at `offset` in its file.
pub fn step(line: &str, offset: usize) -> Result<ScenarioStep, Problem> {
    let line = LineSpan::new_extra(line, offset);
    let first = required("a step", map_res(word, syntax_of)).parse(line);
    let (rest, (_, example, rule)) = first.finish().map_err(|e| e.into_problem(line))?;
    let parsed = terminated(rule, required("the end of the line", end)).parse(rest);
    parsed.finish().map(|(_, step)| step).map_err(|error| {
        let mut problem = error.into_problem(line);
        problem.help = problem.help.or(Some(format!("write it like `{example}`")));
        problem
    })
}

fn syntax_of(name: PlacedWord) -> Result<Syntax, Problem> {
    let found = STEPS.iter().find(|step| name.is(step.0));
    found.copied().ok_or_else(|| {
        let known: Vec<_> = STEPS.iter().map(|step| step.0).collect();
        let help = match suggest(&name.text, known.iter().copied()) {
            Some(near) => format!("did you mean `{near}`?"),
            None => format!("use one of: {}", known.join(", ")),
        };
        let message = format!("there is no step {}; {help}", quote(&name.text));
        Problem::at(&name, message)
    })
}

fn write(input: LineSpan<'_>) -> Parsed<'_, ScenarioStep> {
    let data = many0(preceded(not(alt((end, keyword("nack")))), byte));
    let step = |(register, data, nack)| ScenarioStep::Write {
        register,
        data,
        nack,
    };
    (register, data, nack).map(step).parse(input)
}

fn read(input: LineSpan<'_>) -> Parsed<'_, ScenarioStep> {
    let no_register = value(None, peek(alt((keyword("=="), keyword("nack")))));
    let refused = value(Vec::new(), keyword("nack"));
    let bytes = preceded(equals, one_or_more(pattern));
    (
        alt((no_register, register.map(Some))),
        alt((refused, bytes)),
    )
        .map(|(register, expect)| ScenarioStep::Read { register, expect })
        .parse(input)
}

fn probe(input: LineSpan<'_>) -> Parsed<'_, ScenarioStep> {
    nack.map(|nack| ScenarioStep::Probe { nack }).parse(input)
}

fn address(input: LineSpan<'_>) -> Parsed<'_, ScenarioStep> {
    let seven_bits = |word: PlacedWord| match literal::integer(&word.text) {
        Ok(address @ 0..0x80) => Ok(ScenarioStep::Address(address as u8)),
        Ok(_) => Err(Problem::at(
            &word,
            "a bus address has 7 bits; leave out the R/W bit",
        )),
        Err(error) => Err(Problem::at(&word, error)),
    };
    required("a bus address", map_res(word, seven_bits)).parse(input)
}

fn wait(input: LineSpan<'_>) -> Parsed<'_, ScenarioStep> {
    let within = required("`within` and the longest time to wait", keyword("within"));
    let until = preceded(
        keyword("until"),
        separated_pair(condition, within, duration),
    );
    let until = until.map(|(condition, timeout)| ScenarioStep::WaitUntil(condition, timeout));
    alt((until, duration.map(ScenarioStep::Wait))).parse(input)
}

fn repeat(input: LineSpan<'_>) -> Parsed<'_, ScenarioStep> {
    const WHAT: &str = "a count from 1 to 2000000";
    let count = |word: PlacedWord| match literal::integer(&word.text) {
        Ok(count) if (1..=limits::STEPS as i64).contains(&count) => {
            Ok(ScenarioStep::Repeat(count as u32))
        }
        _ => Err(unexpected(&word, WHAT)),
    };
    required(WHAT, map_res(word, count)).parse(input)
}

fn reset(input: LineSpan<'_>) -> Parsed<'_, ScenarioStep> {
    required("a reset domain", word.map(ScenarioStep::Reset)).parse(input)
}

fn allow(input: LineSpan<'_>) -> Parsed<'_, ScenarioStep> {
    required("a finding", word.map(ScenarioStep::Allow)).parse(input)
}

fn drive(input: LineSpan<'_>) -> Parsed<'_, ScenarioStep> {
    (required("a field", word), operand)
        .map(|(field, value)| ScenarioStep::Drive { field, value })
        .parse(input)
}

fn race(input: LineSpan<'_>) -> Parsed<'_, ScenarioStep> {
    let delay = nanos("a time from 0 ns to 1 ms", 0..=1_000_000);
    let step = |(field, value, delay)| ScenarioStep::Race {
        field,
        value,
        delay,
    };
    (required("a field", word), operand, delay)
        .map(step)
        .parse(input)
}

fn expect(input: LineSpan<'_>) -> Parsed<'_, ScenarioStep> {
    condition.map(ScenarioStep::Expect).parse(input)
}

fn fired(input: LineSpan<'_>) -> Parsed<'_, ScenarioStep> {
    separated_pair(required("a name", word), equals, operand)
        .map(|(field, value)| ScenarioStep::Fired { field, value })
        .parse(input)
}

fn set(input: LineSpan<'_>) -> Parsed<'_, ScenarioStep> {
    (required("a name", word), one_or_more(operand))
        .map(|(name, values)| ScenarioStep::Set { name, values })
        .parse(input)
}

fn send(input: LineSpan<'_>) -> Parsed<'_, ScenarioStep> {
    let any = value(None, keyword("any"));
    (byte, alt((any, answer.map(Some), success(Some(true)))))
        .map(|(byte, ack)| ScenarioStep::Send { byte, ack })
        .parse(input)
}

fn recv(input: LineSpan<'_>) -> Parsed<'_, ScenarioStep> {
    (pattern, required("`ack` or `nack`", answer))
        .map(|(expect, ack)| ScenarioStep::Recv { expect, ack })
        .parse(input)
}

fn bits(input: LineSpan<'_>) -> Parsed<'_, ScenarioStep> {
    let definite = |word: PlacedWord| {
        let sent: Option<Vec<bool>> = levels(&word)?.into_iter().collect();
        sent.ok_or_else(|| Problem::at(&word, "the master sends `0` or `1`, never `x`"))
    };
    let (input, sent) = required("the master's levels", map_res(word, definite)).parse(input)?;
    let clocks = sent.len();
    let as_many = |word: PlacedWord| match levels(&word)? {
        seen if seen.len() == clocks => Ok(seen),
        seen => Err(Problem::at(
            &word,
            format!("{} levels for {clocks} clocks", seen.len()),
        )),
    };
    let seen = required("the levels of the line", map_res(word, as_many));
    let (input, seen) = opt(preceded(keyword("=="), seen)).parse(input)?;
    let seen = seen.unwrap_or_else(|| vec![None; clocks]);
    Ok((
        input,
        ScenarioStep::Bits(sent.into_iter().zip(seen).collect()),
    ))
}

fn speed(input: LineSpan<'_>) -> Parsed<'_, ScenarioStep> {
    const HERTZ: u64 = 1_000_000_000;
    let (what, range) = (
        "a frequency from 1 kHz to 1 MHz",
        1_000 * HERTZ..=1_000_000 * HERTZ,
    );
    quantity(what, Dimension::Frequency, range)
        .map(|size| ScenarioStep::Timing(Timing::at((size / HERTZ) as u32)))
        .parse(input)
}

fn timing(input: LineSpan<'_>) -> Parsed<'_, ScenarioStep> {
    let half = || nanos("a time from 1 ns to 1 ms", 1..=1_000_000);
    let (input, (low, high)) = (half(), half()).parse(input)?;
    nanos("a hold time below the low time", 0..=u64::from(low) - 1)
        .map(|hold| ScenarioStep::Timing(Timing { low, high, hold }))
        .parse(input)
}

fn spike(input: LineSpan<'_>) -> Parsed<'_, ScenarioStep> {
    let scl = value(StepLine::Scl, keyword("scl"));
    let sda = value(StepLine::Sda, keyword("sda"));
    let wire = required("`scl` or `sda`", alt((scl, sda)));
    (wire, nanos("a time from 1 to 50 ns", 1..=50))
        .map(|(wire, nanos)| ScenarioStep::Spike { wire, nanos })
        .parse(input)
}

/// Items up to the end of the line.
fn one_or_more<'a, T>(item: fn(LineSpan<'a>) -> Parsed<'a, T>) -> impl LineParser<'a, Vec<T>> {
    (item, many0(preceded(not(end), item))).map(|(first, mut items)| {
        items.insert(0, first);
        items
    })
}

fn equals(input: LineSpan<'_>) -> Parsed<'_, ()> {
    required("`==`", keyword("==")).parse(input)
}

fn operand(input: LineSpan<'_>) -> Parsed<'_, PlacedWord> {
    required("a value", word_with_unit).parse(input)
}

fn condition(input: LineSpan<'_>) -> Parsed<'_, StepCondition> {
    let is = |relation: Relation| value(relation, signs(relation.symbol()));
    let unequal = {
        use Relation::*;
        alt((is(NotEqual), is(AtMost), is(Below), is(AtLeast), is(Above)))
    };
    let unequal = required("`==`, `!=`, `<`, `<=`, `>` or `>=`", unequal);
    let equal = (word, value(Relation::Equal, keyword("==")));
    let (input, (name, relation)) =
        alt((equal, (required("a name", compared_name), unequal))).parse(input)?;

    let plus_minus = alt((keyword("+-"), keyword("+/-"), keyword("±")));
    let only_for_equality = |tolerance: PlacedWord| match relation.is_ordered() {
        true => Err(Problem::at(
            &tolerance,
            "only `==` and `!=` take a tolerance",
        )),
        false => Ok(tolerance),
    };
    let tolerance = required("a tolerance", map_res(word_with_unit, only_for_equality));
    let (input, (value, tolerance)) =
        (operand, opt(preceded(plus_minus, tolerance))).parse(input)?;
    let condition = StepCondition {
        name,
        relation,
        value,
        tolerance,
    };
    Ok((input, condition))
}

/// A time in one or more parts, such as `1h 30min`.
fn duration(input: LineSpan<'_>) -> Parsed<'_, Duration> {
    let part = |w: &PlacedWord| w.text.starts_with(|c: char| c.is_ascii_digit());
    let sum = |(mut time, parts): (PlacedWord, Vec<PlacedWord>)| {
        for part in parts {
            time.text.extend([" ", &part.text]);
            time.span.end = part.span.end;
        }
        parse_time(&time.text).map_err(|error| Problem::at(&time, error))
    };
    let parts = (word_with_unit, many0(verify(word_with_unit, part)));
    required("a time", map_res(parts, sum)).parse(input)
}

/// Whether `nack` follows.
fn nack(input: LineSpan<'_>) -> Parsed<'_, bool> {
    opt(keyword("nack")).map(|nack| nack.is_some()).parse(input)
}

fn answer(input: LineSpan<'_>) -> Parsed<'_, bool> {
    alt((value(true, keyword("ack")), value(false, keyword("nack")))).parse(input)
}

fn register(input: LineSpan<'_>) -> Parsed<'_, RegisterRef> {
    let target = |word: PlacedWord| {
        // `CH` could be hexadecimal, but is more likely a name.
        if !word.text.starts_with(|c: char| c.is_ascii_digit()) {
            return Ok(RegisterRef::Name(word));
        }
        match literal::integer(&word.text).map(u16::try_from) {
            Ok(Ok(address)) => Ok(RegisterRef::Address(address)),
            Ok(Err(_)) => Err(Problem::at(&word, "a pointer has at most 16 bits")),
            Err(error) if word.text.bytes().all(|c| c.is_ascii_digit()) => {
                Err(Problem::at(&word, error))
            }
            Err(_) => Ok(RegisterRef::Name(word)),
        }
    };
    let name = preceded(not(keyword("nack")), word);
    required("a register", map_res(name, target)).parse(input)
}

fn byte(input: LineSpan<'_>) -> Parsed<'_, u8> {
    required("a byte", map_res(word, |word| byte_of(&word, &word.text))).parse(input)
}

fn pattern(input: LineSpan<'_>) -> Parsed<'_, BytePattern> {
    let masked = |word: PlacedWord| {
        let (value, mask) = word.text.split_once('/').unwrap_or((&word.text, "0xFF"));
        let (value, mask) = (byte_of(&word, value)?, byte_of(&word, mask)?);
        if value & !mask != 0 {
            let message =
                format!("0x{value:02X} has bits outside its mask; clear them or widen it");
            return Err(Problem::at(&word, message));
        }
        Ok(BytePattern::masked(value, mask))
    };
    let any = value(BytePattern::ANY, keyword("xx"));
    required("a byte", alt((any, map_res(word, masked)))).parse(input)
}

/// A quantity in billionths of its unit.
fn quantity<'a>(
    what: &'static str,
    dimension: Dimension,
    range: RangeInclusive<u64>,
) -> impl LineParser<'a, u64> {
    let within_range = move |word: PlacedWord| {
        let found = literal::quantity(&word.text).map_err(|error| Problem::at(&word, error))?;
        let size = u64::try_from(found.nanos).ok();
        size.filter(|size| found.dimension == dimension && range.contains(size))
            .ok_or_else(|| unexpected(&word, what))
    };
    required(what, map_res(word_with_unit, within_range))
}

/// A time on the scale of a clock period.
fn nanos<'a>(what: &'static str, range: RangeInclusive<u64>) -> impl LineParser<'a, u32> {
    quantity(what, Dimension::Time, range).map(|nanos| nanos as u32)
}

/// The value of `text`, which is a part of `word`.
fn byte_of(word: &PlacedWord, text: &str) -> Result<u8, Problem> {
    let value = literal::integer(text).map_err(|error| Problem::at(word, error))?;
    u8::try_from(value).map_err(|_| {
        let advice = "give a wide register's bytes one by one, in the order of the bus";
        let message = format!("{} does not fit a byte; {advice}", quote(text));
        Problem::at(word, message)
    })
}

fn levels(word: &PlacedWord) -> Result<Vec<Option<bool>>, Problem> {
    let level = |c: char| match c {
        '0' | '1' => Ok(Some(c == '1')),
        'x' | 'X' => Ok(None),
        _ => Err(Problem::at(
            word,
            "a level is `0`, `1`, or after `==` also `x`",
        )),
    };
    word.text.chars().map(level).collect()
}
