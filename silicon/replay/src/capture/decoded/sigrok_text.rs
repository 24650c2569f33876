//! The annotations of sigrok's I2C decoder, as sigrok-cli prints them or PulseView exports them:
//! `i2c-1: Address write: 1A`, or `2576-2669 I²C: Address/Data: Address write: 1A`.

use super::steps::{self, DecodedStep, LineDecoder};
use crate::assemble::Sink;
use crate::capture::options::CaptureOptions;
use crate::capture::text::TextReader;
use crate::error::{CaptureResult, quote};
use crate::transaction::CaptureTotals;

pub(super) fn recognises(line: &str) -> bool {
    // A lone `Start` or `ACK` could be anybody's.
    let step = annotation(line);
    matches!(
        step,
        Ok(Some(DecodedStep::Address { .. } | DecodedStep::Data(..)))
    ) || matches!(step, Ok(Some(_))) && decoder(line).is_some()
}

pub(super) fn read(
    text: TextReader,
    options: &CaptureOptions,
    sink: Sink,
) -> CaptureResult<CaptureTotals> {
    steps::read(text, Annotations, options, sink)
}

#[derive(Clone)]
struct Annotations;

impl LineDecoder for Annotations {
    fn may_show_8_bits(&self) -> bool {
        true
    }

    fn parse(
        &mut self,
        line: &str,
        steps: &mut Vec<DecodedStep>,
    ) -> std::result::Result<(), String> {
        let Some(step) = annotation(line)? else {
            return Ok(());
        };
        match decoder(line) {
            Some(name) => steps.extend([DecodedStep::Bus(name.to_owned()), step]),
            // Old versions name no decoder. With a name, the line is another decoder's.
            None if line.matches(':').count() == usize::from(has_byte(&step)) => steps.push(step),
            None if has_byte(&step) => {
                return Err("the line names no I2C decoder, such as `i2c-1:`".into());
            }
            None => {}
        }
        Ok(())
    }
}

fn has_byte(step: &DecodedStep) -> bool {
    matches!(step, DecodedStep::Address { .. } | DecodedStep::Data(..))
}

/// The name of the decoder, if it is one for I2C.
fn decoder(line: &str) -> Option<&str> {
    let is_i2c = |name: &&str| {
        let name = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '-');
        // A legacy code page spoils the `²`.
        ["i2c", "I2C", "I²C", "IÂ²C", "I\u{FFFD}C"].contains(&name)
    };
    let names = line.split_whitespace().filter_map(|w| w.strip_suffix(':'));
    names.rev().find(is_i2c)
}

fn annotation(line: &str) -> std::result::Result<Option<DecodedStep>, String> {
    // With `-l 3`, sigrok-cli quotes each text and adds its shorter forms.
    let line = line.split_once(": \"").map_or(line, |(_, rest)| {
        rest.split_once('"').map_or(rest, |(first, _)| first)
    });
    let line = line.trim_end_matches([' ', '`', '"']);
    let (before, last) = line.rsplit_once(':').unwrap_or(("", line));
    let last = last.trim_start_matches([' ', '\t', '>']);
    let is = |label: &str| before.ends_with(label);
    let byte = || {
        let digits = Some(last).filter(|digits| digits.len() == 2);
        let byte = digits.and_then(|digits| u8::from_str_radix(digits, 16).ok());
        byte.ok_or_else(|| format!("{} is not a byte of two hexadecimal digits", quote(last)))
    };
    Ok(Some(match last {
        _ if is("Address write") || is("Address read") => DecodedStep::Address {
            shown: byte()?,
            read: is("read"),
        },
        _ if is("Data write") || is("Data read") => DecodedStep::Data(byte()?, Some(is("read"))),
        "Start" | "Start repeat" => DecodedStep::Start,
        "Stop" => DecodedStep::Stop,
        "ACK" | "NACK" => DecodedStep::Answer(last == "ACK"),
        _ => return Ok(None),
    }))
}
