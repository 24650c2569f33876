//! From the words of a line to a step.

use std::ops::RangeInclusive;
use std::time::Duration;

use regtwin_map::text::quote;
use regtwin_map::{Dimension, literal, suggest};

use crate::words::Words;
use crate::{Pattern, Problem, Step, Target, Timing, Wire, Word, limits};

type Parser = fn(&mut Words) -> Result<Step, Problem>;

/// Each step's keyword, an example for messages, and what parses the rest of its line.
const STEPS: [(&str, &str, Parser); 21] = [
    ("write", "write 0x02 0x4F", write),
    ("read", "read 0x02 == 0x0F", read),
    ("probe", "probe nack", probe),
    ("address", "address 0x05", address),
    ("wait", "wait 160s", wait),
    ("power-cycle", "power-cycle", |_| Ok(Step::PowerCycle)),
    ("reset", "reset DOMAIN", reset),
    ("drive", "drive FIELD 1", drive),
    ("race", "race FIELD 1 500ns", race),
    ("expect", "expect FIELD == 2", expect),
    ("fired", "fired FIELD == 1", fired),
    ("set", "set vin 5V", set),
    ("start", "start", |_| Ok(Step::Start)),
    ("stop", "stop", |_| Ok(Step::Stop)),
    ("send", "send 0x0E ack", send),
    ("recv", "recv 0x9F nack", recv),
    ("bits", "bits 1111 == 10x1", bits),
    ("recover", "recover", |_| Ok(Step::Recover)),
    ("speed", "speed 100kHz", speed),
    ("timing", "timing 1.3us 600ns 0ns", timing),
    ("spike", "spike scl 50ns", spike),
];

pub fn step(words: &mut Words) -> Result<Step, Problem> {
    let keyword = words.take("a step")?;
    let Some((_, example, parser)) = STEPS.iter().find(|step| keyword.is(step.0)) else {
        let known = STEPS.map(|step| step.0);
        let help = match suggest(&keyword.text, known) {
            Some(near) => format!("did you mean `{near}`?"),
            None => format!("use one of: {}", known.join(", ")),
        };
        let message = format!("there is no step {}; {help}", quote(&keyword.text));
        return Err(Problem::at(&keyword, message));
    };
    let step = parser(words).and_then(|step| match words.peek() {
        Some(_) => Err(words.missing("the end of the line")),
        None => Ok(step),
    });
    step.map_err(|mut problem| {
        problem
            .help
            .get_or_insert_with(|| format!("write it like `{example}`"));
        problem
    })
}

fn byte_of(word: &Word, text: &str) -> Result<u8, Problem> {
    let value = literal::integer(text).map_err(|error| Problem::at(word, error))?;
    u8::try_from(value).map_err(|_| {
        let advice = "give a wide register's bytes one by one, in the order of the bus";
        Problem::at(
            word,
            format!("{} does not fit a byte; {advice}", quote(text)),
        )
    })
}

fn byte(words: &mut Words) -> Result<u8, Problem> {
    let word = words.take("a byte")?;
    byte_of(&word, &word.text)
}

fn pattern(words: &mut Words) -> Result<Pattern, Problem> {
    let word = words.take("a byte")?;
    if word.is("xx") {
        return Ok(Pattern::ANY);
    }
    let (value, mask) = word.text.split_once('/').unwrap_or((&word.text, "0xFF"));
    let (value, mask) = (byte_of(&word, value)?, byte_of(&word, mask)?);
    if value & !mask != 0 {
        let message = format!("0x{value:02X} has bits outside its mask; clear them or widen it");
        return Err(Problem::at(&word, message));
    }
    Ok(Pattern::masked(value, mask))
}

fn target(words: &mut Words) -> Result<Target, Problem> {
    let word = words.take("a register")?;
    if word.is("nack") {
        return Err(Problem::at(&word, "expected a register, found `nack`"));
    }
    // `CH` could be hexadecimal, but is more likely a name.
    if !word.text.starts_with(|c: char| c.is_ascii_digit()) {
        return Ok(Target::Name(word));
    }
    match literal::integer(&word.text).map(u16::try_from) {
        Ok(Ok(address)) => Ok(Target::Address(address)),
        Ok(Err(_)) => Err(Problem::at(&word, "a pointer has at most 16 bits")),
        Err(error) if word.text.bytes().all(|c| c.is_ascii_digit()) => {
            Err(Problem::at(&word, error))
        }
        Err(_) => Ok(Target::Name(word)),
    }
}

/// A quantity in billionths of its unit.
fn quantity(
    words: &mut Words,
    dimension: Dimension,
    range: RangeInclusive<u64>,
    what: &str,
) -> Result<u64, Problem> {
    let word = words.take_value(what)?;
    let found = literal::quantity(&word.text).map_err(|error| Problem::at(&word, error))?;
    let size = u64::try_from(found.nanos).ok();
    size.filter(|size| found.dimension == dimension && range.contains(size))
        .ok_or_else(|| {
            Problem::at(
                &word,
                format!("expected {what}, found {}", quote(&word.text)),
            )
        })
}

/// A time on the scale of a clock period, in nanoseconds.
fn moment(words: &mut Words, least: u64) -> Result<u32, Problem> {
    let what = format!("a time from {least} ns to 1 ms");
    Ok(quantity(words, Dimension::Time, least..=1_000_000, &what)? as u32)
}

fn write(words: &mut Words) -> Result<Step, Problem> {
    let register = target(words)?;
    let mut data = Vec::new();
    while words.peek().is_some_and(|word| !word.is("nack")) {
        data.push(byte(words)?);
    }
    let nack = words.accept(&["nack"]);
    Ok(Step::Write {
        register,
        data,
        nack,
    })
}

fn read(words: &mut Words) -> Result<Step, Problem> {
    let bare = words.peek().is_some_and(|w| w.is("==") || w.is("nack"));
    let register = (!bare).then(|| target(words)).transpose()?;
    let mut expect = Vec::new();
    if !words.accept(&["nack"]) {
        words.require("==")?;
        while expect.is_empty() || words.peek().is_some() {
            expect.push(pattern(words)?);
        }
    }
    Ok(Step::Read { register, expect })
}

fn probe(words: &mut Words) -> Result<Step, Problem> {
    let nack = words.accept(&["nack"]);
    Ok(Step::Probe { nack })
}

fn address(words: &mut Words) -> Result<Step, Problem> {
    let word = words.take("a bus address")?;
    match literal::integer(&word.text).map_err(|error| Problem::at(&word, error))? {
        address @ 0..0x80 => Ok(Step::Address(address as u8)),
        _ => Err(Problem::at(
            &word,
            "a bus address has 7 bits; leave out the R/W bit",
        )),
    }
}

fn wait(words: &mut Words) -> Result<Step, Problem> {
    let longest = limits::WAIT.as_nanos() as u64;
    let nanos = quantity(
        words,
        Dimension::Time,
        0..=longest,
        "a time from 0 s to 10 years",
    )?;
    Ok(Step::Wait(Duration::from_nanos(nanos)))
}

fn reset(words: &mut Words) -> Result<Step, Problem> {
    Ok(Step::Reset(words.take("a reset domain")?))
}

fn drive(words: &mut Words) -> Result<Step, Problem> {
    Ok(Step::Drive {
        field: words.take("a field")?,
        value: words.take_value("a value")?,
    })
}

fn race(words: &mut Words) -> Result<Step, Problem> {
    Ok(Step::Race {
        field: words.take("a field")?,
        value: words.take_value("a value")?,
        delay: moment(words, 0)?,
    })
}

fn equation(words: &mut Words) -> Result<(Word, Word), Problem> {
    let name = words.take("a name")?;
    words.require("==")?;
    Ok((name, words.take_value("a value")?))
}

fn expect(words: &mut Words) -> Result<Step, Problem> {
    let (name, value) = equation(words)?;
    let loose = words.accept(&["+-", "+/-", "±"]);
    let tolerance = loose.then(|| words.take_value("a tolerance")).transpose()?;
    Ok(Step::Expect {
        name,
        value,
        tolerance,
    })
}

fn fired(words: &mut Words) -> Result<Step, Problem> {
    let (field, value) = equation(words)?;
    Ok(Step::Fired { field, value })
}

fn set(words: &mut Words) -> Result<Step, Problem> {
    let name = words.take("a name")?;
    let mut values = Vec::new();
    while values.is_empty() || words.peek().is_some() {
        values.push(words.take_value("a value")?);
    }
    Ok(Step::Set { name, values })
}

fn send(words: &mut Words) -> Result<Step, Problem> {
    let byte = byte(words)?;
    let ack = if words.accept(&["any"]) {
        None
    } else {
        Some(words.accept(&["ack"]) || !words.accept(&["nack"]))
    };
    Ok(Step::Send { byte, ack })
}

fn recv(words: &mut Words) -> Result<Step, Problem> {
    let expect = pattern(words)?;
    let ack = words.accept(&["ack"]);
    if !ack && !words.accept(&["nack"]) {
        return Err(words.missing("`ack` or `nack`"));
    }
    Ok(Step::Recv { expect, ack })
}

fn levels(word: &Word) -> Result<Vec<Option<bool>>, Problem> {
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

fn bits(words: &mut Words) -> Result<Step, Problem> {
    let word = words.take("the master's levels")?;
    let sent: Option<Vec<bool>> = levels(&word)?.into_iter().collect();
    let sent = sent.ok_or_else(|| Problem::at(&word, "the master sends `0` or `1`, never `x`"))?;
    let mut seen = vec![None; sent.len()];
    if words.accept(&["=="]) {
        let word = words.take("the levels of the line")?;
        seen = levels(&word)?;
        if seen.len() != sent.len() {
            let message = format!("{} levels for {} clocks", seen.len(), sent.len());
            return Err(Problem::at(&word, message));
        }
    }
    Ok(Step::Bits(sent.into_iter().zip(seen).collect()))
}

fn speed(words: &mut Words) -> Result<Step, Problem> {
    const HERTZ: u64 = 1_000_000_000;
    let range = 1_000 * HERTZ..=1_000_000 * HERTZ;
    let what = "a frequency from 1 kHz to 1 MHz";
    let hertz = quantity(words, Dimension::Frequency, range, what)? / HERTZ;
    Ok(Step::Timing(Timing::at(hertz as u32)))
}

fn timing(words: &mut Words) -> Result<Step, Problem> {
    let (low, high) = (moment(words, 1)?, moment(words, 1)?);
    let what = "a hold time below the low time";
    let hold = quantity(words, Dimension::Time, 0..=u64::from(low) - 1, what)? as u32;
    Ok(Step::Timing(Timing { low, high, hold }))
}

fn spike(words: &mut Words) -> Result<Step, Problem> {
    let wire = match () {
        () if words.accept(&["scl"]) => Wire::Scl,
        () if words.accept(&["sda"]) => Wire::Sda,
        () => return Err(words.missing("`scl` or `sda`")),
    };
    let nanos = quantity(words, Dimension::Time, 1..=50, "a time from 1 to 50 ns")? as u32;
    Ok(Step::Spike { wire, nanos })
}
