//! Linux's trace events: the messages of a request, their replies, and one result for them all.

use std::collections::{BTreeMap, HashMap, VecDeque};

use regtwin_model::tables::Check;

use super::bus_choice::BusChoice;
use super::linux_event::{TraceEvent, TracePhase};
use super::linux_gaps::Gaps;
use crate::assemble::{Assembler, Sink};
use crate::capture::options::CaptureOptions;
use crate::capture::paste;
use crate::capture::text::TextReader;
use crate::error::{CaptureError, CaptureResult, quote};
use crate::transaction::{CaptureTotals, CapturedByte, End};

type TraceResult<T> = std::result::Result<T, String>;

/// Flags of a message, from `linux/i2c.h`.
const PEC: u16 = 0x0004;
const TEN_BITS: u16 = 0x0010;
const IGNORE_NAK: u16 = 0x1000;
const NO_START: u16 = 0x4000;
const STOP: u16 = 0x8000;
/// `-ENXIO` and `-EREMOTEIO`, by which drivers report a NACK.
const NACKS: [i32; 2] = [-6, -121];
/// Limits on what waits for its result.
const MAX_BUSES: usize = 256;
const MAX_MESSAGES: usize = 1024;
/// Events wait until this much text of later ones is read, since a loss is reported late.
const HELD_BYTES: usize = 1 << 20;

pub(super) fn recognises(line: &str) -> bool {
    TraceEvent::of(line).is_some() || line.contains("# tracer: ")
}

pub(super) fn read(
    mut text: TextReader,
    options: &CaptureOptions,
    sink: Sink,
) -> CaptureResult<CaptureTotals> {
    let mut trace = TraceReader {
        out: Assembler::new(sink),
        open: BTreeMap::new(),
        buses: HashMap::new(),
        device: options.address,
        latest: None,
    };
    let (mut choice, mut any_event) = (BusChoice::new(options), false);
    let (mut gaps, mut held, mut held_bytes) = (Gaps::default(), VecDeque::new(), 0);
    loop {
        while held_bytes < HELD_BYTES
            && let Some(line) = text.line()?
        {
            let clean = paste::clean(line.bytes);
            if TraceEvent::of(&clean).is_some() {
                gaps.add_event(&clean, line.line);
                held_bytes += clean.len();
                held.push_back((clean, line.line, line.is_last));
            } else {
                gaps.add_other(&clean, line.line);
            }
        }
        let Some((clean, line, is_last)) = held.pop_front() else {
            break;
        };
        held_bytes -= clean.len();
        let missing = gaps.before(line);
        if missing.ends_requests {
            trace.flush()?;
            trace.out.gap()?;
        }
        if missing.is_loss {
            // Unlike other gaps, a loss counts even before the first transaction.
            trace.out.current.after_gap = true;
            trace
                .out
                .note("the tracer lost events; a larger buffer avoids such gaps");
        }
        let event = TraceEvent::of(&clean).filter(|event| choice.takes(event.bus));
        match event.map(|event| trace.take(&event, line)) {
            // A file that was cut short ends in part of a line.
            Some(Err(CaptureError::Capture { line: Some(_), .. })) if is_last && any_event => {}
            result => result.unwrap_or(Ok(()))?,
        }
        any_event = true;
    }
    trace.flush()?;
    choice.finish()?;
    if !any_event {
        return Err(CaptureError::new(
            "this Linux trace holds no I2C event; write 1 to events/i2c/enable and events/smbus/enable",
        ));
    }
    trace.out.finish()
}

struct TracedMessage {
    /// Its index in the request.
    number: u32,
    address: u16,
    flags: u16,
    read: bool,
    data: Vec<u8>,
    /// The trace has shown all its data.
    is_whole: bool,
}

impl TracedMessage {
    /// Without its data.
    fn of(event: &TraceEvent, number: u32, read: bool) -> TraceResult<Self> {
        let (address, flags) = (event.number("a=", 16)?, event.number("f=", 16)?);
        if address > if flags & TEN_BITS == 0 { 0x7F } else { 0x3FF } {
            return Err(format!("0x{address:X} is no I2C address"));
        }
        Ok(Self {
            number,
            address,
            flags,
            read,
            data: Vec::new(),
            is_whole: !read,
        })
    }

    fn header(&self) -> u8 {
        let address = match self.flags & TEN_BITS {
            0 => self.address,
            _ => 0x78 | (self.address >> 8),
        };
        ((address as u8) << 1) | u8::from(self.read)
    }
}

/// What a driver was asked to do on one bus.
struct TracedRequest {
    is_smbus: bool,
    /// The kernel adds and checks a PEC byte, which the trace does not show.
    has_pec: bool,
    time_ns: Option<i64>,
    messages: Vec<TracedMessage>,
}

#[derive(Clone, Copy, PartialEq)]
enum TracedOutcome {
    Acked,
    Nacked,
    /// Nobody knows how far it came.
    Failed,
    NotShown,
}

struct TraceReader<'a> {
    out: Assembler<'a>,
    /// By the name of their bus.
    open: BTreeMap<String, TracedRequest>,
    /// The bus on which each address has been used.
    buses: HashMap<u8, String>,
    device: Option<u8>,
    latest: Option<i64>,
}

impl TraceReader<'_> {
    fn take(&mut self, event: &TraceEvent, line: u64) -> CaptureResult<()> {
        let at = |message| CaptureError::at(line, message);
        if event.phase == TracePhase::Result {
            let outcome = outcome(event).map_err(at)?;
            let open = self.open.get(event.bus);
            let Some(request) = open.filter(|request| request.is_smbus == event.is_smbus) else {
                return Ok(());
            };
            let last = request.messages.last().map(|m| u64::from(m.number) + 1);
            let lacks_end = !event.is_smbus && last < event.number("n=", 10).ok();
            self.close(event.bus, outcome, event.time_ns)?;
            return if lacks_end { self.out.gap() } else { Ok(()) };
        }
        let messages = match event.is_smbus {
            true => smbus_messages(event).map_err(at)?,
            false => vec![i2c_message(event).map_err(at)?],
        };
        if event.is_smbus && event.phase == TracePhase::Reply {
            let open = self.open.get_mut(event.bus).filter(|open| open.is_smbus);
            if let Some(open) = open {
                open.messages.pop();
                open.messages.extend(messages.into_iter().last());
            }
            return Ok(());
        }
        match self.open.get_mut(event.bus) {
            // The kernel carries out an SMBus request with I2C messages, which show more.
            Some(open) if open.is_smbus && !event.is_smbus => _ = self.open.remove(event.bus),
            Some(open) if !event.is_smbus => {
                let (number, is_reply) = (messages[0].number, event.phase == TracePhase::Reply);
                let waits =
                    |m: &&mut TracedMessage| m.number == number && m.read && m.data.is_empty();
                if let Some(asked) = open.messages.iter_mut().find(waits).filter(|_| is_reply) {
                    *asked = messages.into_iter().next().expect("it has one message");
                    return Ok(());
                }
                let is_next = open.messages.iter().all(|message| message.number < number);
                if is_next && open.messages.len() < MAX_MESSAGES {
                    open.messages.extend(messages);
                    return Ok(());
                }
            }
            _ => {}
        }
        self.close(event.bus, TracedOutcome::NotShown, None)?;
        if self.open.len() == MAX_BUSES {
            self.flush()?;
        }
        let request = TracedRequest {
            is_smbus: event.is_smbus,
            has_pec: event.is_smbus
                && messages[0].flags & PEC != 0
                && !matches!(event.protocol(), "QUICK" | "I2C_BLOCK_DATA"),
            time_ns: event.time_ns,
            messages,
        };
        self.open.insert(event.bus.to_owned(), request);
        Ok(())
    }

    /// Hands on the requests whose results have not come.
    fn flush(&mut self) -> CaptureResult<()> {
        let oldest = |open: &BTreeMap<String, TracedRequest>| {
            let oldest = open.iter().min_by_key(|(_, request)| request.time_ns);
            oldest.map(|(bus, _)| bus.clone())
        };
        while let Some(bus) = oldest(&self.open) {
            self.close(&bus, TracedOutcome::NotShown, None)?;
        }
        Ok(())
    }

    /// The clocks of processors differ a little, and buses overlap; time must not go back.
    fn time(&mut self, time_ns: Option<i64>) -> Option<i64> {
        self.latest = self.latest.max(time_ns);
        time_ns.and(self.latest)
    }

    fn close(
        &mut self,
        bus: &str,
        outcome: TracedOutcome,
        end_ns: Option<i64>,
    ) -> CaptureResult<()> {
        let Some(mut request) = self.open.remove(bus) else {
            return Ok(());
        };
        self.keep_buses_apart(bus, &request)?;
        if request.has_pec {
            add_pec(&mut request.messages);
        }
        let mut numbers = (0..).zip(&request.messages);
        if !request.is_smbus && numbers.any(|(at, message)| message.number != at) {
            self.out.gap()?;
        }
        // Only the request and its result have times: the bytes came between them.
        let mut time_ns = self.time(request.time_ns);
        let end_ns = self.time(end_ns).or(time_ns);
        let went_through = matches!(outcome, TracedOutcome::Acked | TracedOutcome::NotShown);
        for message in &request.messages {
            let is_acked = outcome == TracedOutcome::Acked && message.flags & IGNORE_NAK == 0;
            let ack = is_acked.then_some(true);
            self.out.current.lacks_acks |= went_through && !is_acked;
            let byte = |value, time_ns| CapturedByte {
                value,
                ack,
                time_ns,
            };
            if message.flags & NO_START == 0 || self.out.current.transfers.is_empty() {
                self.out.start(time_ns)?;
                self.out.header(byte(message.header(), time_ns));
                if message.flags & TEN_BITS != 0 && !message.read {
                    self.out.data(byte(message.address as u8, time_ns))?;
                }
            }
            time_ns = end_ns;
            for &value in message
                .data
                .iter()
                .filter(|_| went_through || !message.read)
            {
                self.out.data(byte(value, time_ns))?;
            }
            if went_through && !message.is_whole {
                self.out
                    .note("the trace lacks some data: a reply, or the bytes after the 64th");
                return self.out.gap();
            }
            if went_through && message.read && !message.data.is_empty() {
                self.out.answer(false);
            }
            if went_through && message.flags & STOP != 0 {
                self.out.end(End::Stop, end_ns)?;
            }
        }
        match outcome {
            TracedOutcome::Acked | TracedOutcome::NotShown => self.out.end(End::Stop, end_ns),
            TracedOutcome::Nacked => {
                self.out
                    .note("a trace does not say which byte was NACKed, so any may be");
                self.out.end(End::Nacked, end_ns)
            }
            TracedOutcome::Failed => {
                self.out
                    .note("a request that failed for a reason other than a NACK is cut short");
                self.out.gap()
            }
        }
    }

    /// Chips on several buses can share one listing, unless they have one address.
    fn keep_buses_apart(&mut self, bus: &str, request: &TracedRequest) -> CaptureResult<()> {
        for address in request.messages.iter().map(|message| message.header() >> 1) {
            let first = self.buses.entry(address).or_insert_with(|| bus.to_owned());
            if first != bus && self.device.is_none_or(|device| device == address) {
                return Err(CaptureError::new(format!(
                    "address 0x{address:02X} is used on {} and on {}; choose one with --bus",
                    quote(first),
                    quote(bus)
                )));
            }
        }
        Ok(())
    }
}

fn outcome(event: &TraceEvent) -> TraceResult<TracedOutcome> {
    let (result, wanted): (i32, i32) = match event.is_smbus {
        true => (event.number("res=", 10)?, 0),
        false => (event.number("ret=", 10)?, event.number("n=", 10)?),
    };
    Ok(match result {
        _ if result >= wanted => TracedOutcome::Acked,
        _ if NACKS.contains(&result) => TracedOutcome::Nacked,
        _ => TracedOutcome::Failed,
    })
}

fn i2c_message(event: &TraceEvent) -> TraceResult<TracedMessage> {
    let mut message = TracedMessage::of(
        event,
        event.number("#", 10)?,
        event.phase != TracePhase::Write,
    )?;
    if event.phase != TracePhase::Read {
        (message.data, message.is_whole) = event.bytes()?;
    }
    Ok(message)
}

/// The one or two messages of an SMBus request. For a reply, the last holds its data.
fn smbus_messages(event: &TraceEvent) -> TraceResult<Vec<TracedMessage>> {
    let (protocol, command) = (event.protocol(), event.number::<u8>("c=", 16)?);
    let mut write = TracedMessage::of(event, 0, false)?;
    let mut read = TracedMessage::of(event, 1, true)?;
    let mut data = match event.phase {
        TracePhase::Read => Vec::new(),
        _ => event.bytes()?.0,
    };
    let is_call = match protocol {
        "QUICK" | "BYTE" | "BYTE_DATA" | "WORD_DATA" | "BLOCK_DATA" | "I2C_BLOCK_DATA" => false,
        "PROC_CALL" | "BLOCK_PROC_CALL" => true,
        _ => return Err(format!("{} is no SMBus protocol", quote(protocol))),
    };
    // The kernel keeps a block's length in its first byte, which plain I2C does not send.
    if protocol == "I2C_BLOCK_DATA" && !data.is_empty() {
        data.remove(0);
    }
    write.data.extend((protocol != "QUICK").then_some(command));
    read.is_whole = event.phase == TracePhase::Reply || protocol == "QUICK";
    match event.phase {
        TracePhase::Write => write.data.extend(data),
        _ => read.data = data,
    }
    Ok(match (event.phase, protocol) {
        (TracePhase::Write, _) if !is_call => vec![write],
        (_, "QUICK" | "BYTE") => vec![read],
        _ => vec![write, read],
    })
}

fn add_pec(messages: &mut [TracedMessage]) {
    let bytes = messages
        .iter()
        .flat_map(|m| [m.header()].into_iter().chain(m.data.clone()));
    let pec = bytes.fold(0, |crc, byte| Check::Pec.add(crc, byte));
    if let Some(last) = messages.last_mut().filter(|last| last.is_whole) {
        last.data.push(pec);
    }
}
