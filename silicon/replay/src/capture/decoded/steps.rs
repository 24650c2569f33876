//! What the tables of analysers have in common: a line for each condition, byte or answer.

use super::bus_choice::BusChoice;
use crate::assemble::{Assembler, Sink};
use crate::capture::options::CaptureOptions;
use crate::capture::paste;
use crate::capture::text::TextReader;
use crate::error::{CaptureError, CaptureResult};
use crate::transaction::{CaptureTotals, CapturedByte, End};

/// One thing that a line says.
pub(super) enum DecodedStep {
    /// The rest of the line concerns this bus.
    Bus(String),
    /// The rest of the line happens at this time.
    Time(i64),
    Start,
    Stop,
    /// As it is shown: with 7 bits, or with 8.
    Address {
        shown: u8,
        read: bool,
    },
    /// With its direction, if the line gives it.
    Data(u8, Option<bool>),
    Answer(bool),
    Gap,
    /// Other text interrupts the table: a gap, if the table goes on.
    Interruption,
    Note(&'static str),
}

/// Turns lines into steps.
pub(super) trait LineDecoder: Clone {
    /// Whether its producer can be set to show the direction bit within addresses.
    fn may_show_8_bits(&self) -> bool;

    /// Adds the steps of a line. A line that is no part of the table has none.
    fn parse(
        &mut self,
        line: &str,
        steps: &mut Vec<DecodedStep>,
    ) -> std::result::Result<(), String>;
}

pub(super) fn read(
    mut text: TextReader,
    mut table: impl LineDecoder,
    options: &CaptureOptions,
    sink: Sink,
) -> CaptureResult<CaptureTotals> {
    let (mut trial, mut steps) = (table.clone(), Vec::new());
    for line in paste::lines(text.peek()?) {
        // An error is reported below, with the number of its line.
        _ = trial.parse(&line, &mut steps);
    }
    let mut bus = DecodedBus {
        out: Assembler::new(sink),
        choice: BusChoice::new(options),
        shows_8_bits: trial.may_show_8_bits() && shows_8_bits(&steps, options.address),
        time: None,
        in_transfer: false,
        is_started: false,
        lost_data: false,
        is_interrupted: false,
    };
    if bus.shows_8_bits {
        bus.out
            .note("its addresses have 8 bits, and are shown here with 7");
    }
    let has = |wanted: fn(&DecodedStep) -> bool| steps.iter().any(wanted);
    let starts = steps
        .iter()
        .filter(|s| matches!(s, DecodedStep::Start))
        .count();
    // One frame that is cut short has a START and no STOP either.
    if !has(|step| matches!(step, DecodedStep::Stop)) && starts != 1 {
        bus.out.current.lacks_stops = true;
        bus.out.note(
            "the capture shows no STOPs; one is assumed after each transfer, \
             except between a write and a read of the same address",
        );
    }
    while let Some(line) = text.line()? {
        steps.clear();
        let clean = paste::clean(line.bytes);
        match table.parse(&clean, &mut steps) {
            Ok(()) if steps.is_empty() && paste::is_omission(&clean) => {
                steps.push(DecodedStep::Gap)
            }
            Ok(()) if steps.is_empty() && paste::is_command(&clean) => {
                steps.push(DecodedStep::Interruption)
            }
            Ok(()) => {}
            // A file that was cut short ends in part of a line.
            Err(_) if line.is_last && bus.out.totals.data_bytes > 0 => {
                steps = vec![DecodedStep::Gap]
            }
            Err(message) => return Err(CaptureError::at(line.line, message)),
        }
        for step in &steps {
            if !bus.take(step, line.line)? {
                break;
            }
        }
    }
    bus.finish()
}

/// Whether the addresses hold the direction bit. `device` settles what the traffic leaves open.
fn shows_8_bits(steps: &[DecodedStep], device: Option<u8>) -> bool {
    let mut seen = [[false; 2]; 256];
    for step in steps {
        if let DecodedStep::Address { shown, read } = *step {
            seen[usize::from(shown)][usize::from(read)] = true;
        }
    }
    let (pairs, _) = seen.as_chunks::<2>();
    let is_used = |pair: &[[bool; 2]; 2]| pair.as_flattened().contains(&true);
    if pairs[64..].iter().any(is_used) {
        return true;
    }
    if pairs
        .iter()
        .any(|[[_, even_read], [odd_write, _]]| even_read | odd_write)
    {
        return false;
    }
    let is_doubled =
        |address: usize| seen[address] == [false; 2] && pairs.get(address).is_some_and(is_used);
    pairs.iter().any(|[[write, _], [_, read]]| write & read)
        || device.is_some_and(|address| is_doubled(address.into()))
}

struct DecodedBus<'a> {
    out: Assembler<'a>,
    choice: BusChoice,
    shows_8_bits: bool,
    time: Option<i64>,
    /// Data belongs to the latest address.
    in_transfer: bool,
    /// A START has come, and no address yet.
    is_started: bool,
    /// Data came without an address.
    lost_data: bool,
    is_interrupted: bool,
}

impl DecodedBus<'_> {
    /// Gives whether the rest of the line is wanted.
    fn take(&mut self, step: &DecodedStep, line: u64) -> CaptureResult<bool> {
        if !matches!(step, DecodedStep::Interruption) && std::mem::take(&mut self.is_interrupted) {
            self.take(&DecodedStep::Gap, line)?;
        }
        match *step {
            DecodedStep::Interruption => self.is_interrupted = true,
            DecodedStep::Bus(ref name) => {
                let takes = self.choice.takes(name);
                self.choice
                    .require_one()
                    .map_err(|m| CaptureError::at(line, m))?;
                return Ok(takes);
            }
            DecodedStep::Time(time) if Some(time) < self.time => {
                return Err(CaptureError::at(
                    line,
                    "its time is earlier than the row above",
                ));
            }
            DecodedStep::Time(time) => self.time = Some(time),
            DecodedStep::Start if self.out.current.lacks_stops => self.in_transfer = false,
            DecodedStep::Start => {
                self.end_byte();
                self.out.start(self.time)?;
                (self.in_transfer, self.is_started) = (false, true);
            }
            DecodedStep::Stop => self.stop(self.time)?,
            DecodedStep::Address { shown, read } => self.address(shown, read, line)?,
            DecodedStep::Data(value, read) => {
                let transfer = self.out.current.transfers.last();
                let fits = transfer.is_some_and(|t| read.is_none_or(|read| read == t.is_read()));
                if self.in_transfer && fits {
                    self.end_byte();
                    self.out.data(self.byte(value))?;
                } else {
                    self.lost_data = true;
                    self.out.totals.stray_clocks += 9;
                    self.gap()?;
                }
            }
            DecodedStep::Answer(ack) if self.in_transfer => self.out.answer(ack),
            DecodedStep::Answer(_) => {}
            DecodedStep::Gap => {
                self.gap()?;
                self.time = None;
            }
            DecodedStep::Note(text) => self.out.note(text),
        }
        Ok(true)
    }

    fn address(&mut self, shown: u8, read: bool, line: u64) -> CaptureResult<()> {
        let address = match shown {
            _ if self.shows_8_bits && (read || shown & 1 == 0) => shown >> 1,
            0..=0x7F if !self.shows_8_bits => shown,
            _ => {
                let why = "both 7-bit and 8-bit addresses seem to be shown; export it with 7 bits";
                return Err(CaptureError::at(line, why));
            }
        };
        self.end_byte();
        let is_read_back = matches!(&self.out.current.transfers[..], [write]
            if read && write.header.value == address << 1 && !write.data.is_empty()
                && write.data.iter().all(|byte| byte.ack != Some(false)));
        if self.out.current.lacks_stops && !is_read_back {
            self.stop(None)?;
        }
        if !std::mem::take(&mut self.is_started) {
            self.out.start(self.time)?;
        }
        self.out.header(self.byte((address << 1) | u8::from(read)));
        self.in_transfer = true;
        Ok(())
    }

    fn byte(&self, value: u8) -> CapturedByte {
        CapturedByte {
            value,
            ack: None,
            time_ns: self.time,
        }
    }

    /// The bus has gone on, so the latest byte has had its answer.
    fn end_byte(&mut self) {
        if let Some(transfer) = self.out.current.transfers.last() {
            let byte = transfer.data.last().unwrap_or(&transfer.header);
            self.out.current.lacks_acks |= byte.ack.is_none();
        }
    }

    fn stop(&mut self, time: Option<i64>) -> CaptureResult<()> {
        self.end_byte();
        (self.in_transfer, self.is_started) = (false, false);
        self.out.end(End::Stop, time)
    }

    fn gap(&mut self) -> CaptureResult<()> {
        (self.in_transfer, self.is_started) = (false, false);
        self.out.gap()
    }

    fn finish(mut self) -> CaptureResult<CaptureTotals> {
        self.choice.finish()?;
        if self.out.current.lacks_stops {
            self.stop(None)?;
        }
        let totals = self.out.finish()?;
        if self.lost_data && totals.frames + totals.cut_frames == 0 {
            return Err(CaptureError::new(
                "it shows data but no addresses; export those too, as `-A i2c=addr-data` does in sigrok-cli",
            ));
        }
        Ok(totals)
    }
}
