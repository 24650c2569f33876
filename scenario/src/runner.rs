//! Runs the bus steps of a scenario over any byte-level master.

use std::fmt::{self, Display, Formatter};

use regtwin_map::Map;

use crate::cursor::{Cursor, Place};
use crate::differ::{differing_fields, shift_of};
use crate::{Names, Pattern, Step, Target};

/// Why a step failed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    /// One line.
    pub message: String,
    /// Further lines, such as one for each field that differs.
    pub details: Vec<String>,
}

impl Failure {
    /// A failure without details.
    pub fn new(message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            details: Vec::new(),
        }
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)?;
        self.details.iter().try_for_each(|d| write!(f, "\n  {d}"))
    }
}

impl std::error::Error for Failure {}

/// An I2C master, a byte at a time. An error means that the bus itself failed.
pub trait Master {
    /// A START or repeated START.
    fn start(&mut self) -> Result<(), Failure>;
    /// Sends a byte, an address byte too, and tells whether it was ACKed.
    fn send(&mut self, byte: u8) -> Result<bool, Failure>;
    /// Reads a byte and answers it.
    fn recv(&mut self, ack: bool) -> Result<u8, Failure>;
    /// A STOP.
    fn stop(&mut self) -> Result<(), Failure>;
}

/// Runs `write`, `read`, `probe`, `address`, `start`, `stop`, `send` and `recv`.
#[derive(Clone, Debug)]
pub struct Runner<'a> {
    map: &'a Map,
    names: Names<'a>,
    address: u8,
    cursor: Cursor<'a>,
}

/// The byte that a slave refused, in words.
type Refusal = Option<String>;

impl<'a> Runner<'a> {
    /// Talks to the map's power-on address.
    pub fn new(map: &'a Map) -> Self {
        Self {
            map,
            names: Names::new(map),
            address: map.address,
            cursor: Cursor::new(map),
        }
    }

    /// The address that it talks to.
    pub fn address(&self) -> u8 {
        self.address
    }

    /// Runs a step, or gives `None` if it is for the caller to run. Give it every step: it follows
    /// the pointer so that it can name registers.
    pub fn step(&mut self, step: &Step, bus: &mut impl Master) -> Option<Result<(), Failure>> {
        Some(match step {
            Step::Write {
                register,
                data,
                nack,
            } => self.write(bus, Some(register), data, *nack),
            Step::Probe { nack } => self.write(bus, None, &[], *nack),
            Step::Read { register, expect } => self.read(bus, register.as_ref(), expect),
            Step::Address(address) => {
                self.address = *address;
                Ok(())
            }
            Step::Start => self.start(bus),
            Step::Stop => bus.stop(),
            Step::Send { byte, ack } => self.send(bus, *byte).and_then(|acked| {
                let refusal = (!acked).then(|| format!("0x{byte:02X}"));
                ack.map_or(Ok(()), |ack| judge(refusal, !ack))
            }),
            Step::Recv { expect, ack } => bus.recv(*ack).and_then(|byte| {
                let place = self.cursor.received();
                self.compare(&[*expect], &[(byte, place)])
            }),
            Step::PowerCycle => {
                self.cursor = Cursor::new(self.map);
                return None;
            }
            Step::Bits(_) | Step::Recover => {
                self.cursor.lose();
                return None;
            }
            _ => return None,
        })
    }

    fn start(&mut self, bus: &mut impl Master) -> Result<(), Failure> {
        self.cursor.started();
        bus.start()
    }

    fn send(&mut self, bus: &mut impl Master, byte: u8) -> Result<bool, Failure> {
        let acked = bus.send(byte)?;
        self.cursor.sent(byte, acked);
        Ok(acked)
    }

    fn select(&mut self, bus: &mut impl Master, read: bool) -> Result<Refusal, Failure> {
        self.start(bus)?;
        let acked = self.send(bus, self.address << 1 | u8::from(read))?;
        Ok((!acked).then(|| format!("address 0x{:02X}", self.address)))
    }

    /// A write transfer up to its first NACK, without the STOP.
    fn put(
        &mut self,
        bus: &mut impl Master,
        register: Option<&Target>,
        data: &[u8],
    ) -> Result<Refusal, Failure> {
        let pointer = register.map(|r| self.names.register(r)).transpose();
        let pointer = pointer.map_err(|problem| Failure::new(problem.message))?;
        if let refusal @ Some(_) = self.select(bus, false)? {
            return Ok(refusal);
        }
        if let Some(pointer) = pointer {
            let skipped = usize::from(self.map.pointer_bits == 8);
            for &byte in &pointer.to_be_bytes()[skipped..] {
                if !self.send(bus, byte)? {
                    return Ok(Some(format!("pointer {}", Target::Address(pointer))));
                }
            }
        }
        for (index, &byte) in data.iter().enumerate() {
            if !self.send(bus, byte)? {
                return Ok(Some(format!("data byte {} (0x{byte:02X})", index + 1)));
            }
        }
        Ok(None)
    }

    fn write(
        &mut self,
        bus: &mut impl Master,
        register: Option<&Target>,
        data: &[u8],
        nack: bool,
    ) -> Result<(), Failure> {
        let refusal = self.put(bus, register, data)?;
        bus.stop()?;
        judge(refusal, nack)
    }

    fn read(
        &mut self,
        bus: &mut impl Master,
        register: Option<&Target>,
        expect: &[Pattern],
    ) -> Result<(), Failure> {
        let mut refusal = match register {
            Some(_) => self.put(bus, register, &[])?,
            None => None,
        };
        if refusal.is_none() {
            refusal = self.select(bus, true)?;
        }
        let mut found = Vec::new();
        if refusal.is_none() {
            // A slave that has ACKed a read is sending, so one byte is read even if none is wanted.
            for left in (0..expect.len().max(1)).rev() {
                found.push((bus.recv(left > 0)?, self.cursor.received()));
            }
        }
        bus.stop()?;
        judge(refusal, expect.is_empty())?;
        self.compare(expect, &found)
    }

    fn compare(&self, expect: &[Pattern], found: &[(u8, Option<Place>)]) -> Result<(), Failure> {
        let bytes: Vec<_> = expect.iter().zip(found).collect();
        if bytes.iter().all(|(want, got)| want.misses(got.0) == 0) {
            return Ok(());
        }
        let mut details = Vec::new();
        let same_value = |a: Option<Place>, b: Option<Place>| {
            a.zip(b).is_some_and(|(a, b)| b.byte == a.byte + 1)
        };
        for value in bytes.chunk_by(|a, b| same_value(a.1.1, b.1.1)) {
            let Some(first) = value[0].1.1 else { continue };
            let register = &self.map.registers[first.register];
            let (mut expected, mut seen, mut known) = (0, 0, 0);
            for (index, (want, got)) in value.iter().enumerate() {
                let shift = shift_of(register, first.byte + index);
                expected |= u32::from(want.value()) << shift;
                seen |= u32::from(got.0) << shift;
                known |= u32::from(want.misses(!want.value())) << shift;
            }
            let label = register.label(first.element);
            let lines = differing_fields(register, expected, seen, known);
            details.extend(lines.iter().map(|line| format!("{label} {line}")));
        }
        let expected: Vec<_> = expect.iter().map(Pattern::to_string).collect();
        let found: Vec<_> = found.iter().map(|f| format!("0x{:02X}", f.0)).collect();
        let message = format!("read {}, expected {}", found.join(" "), expected.join(" "));
        Err(Failure { message, details })
    }
}

fn judge(refusal: Refusal, nack: bool) -> Result<(), Failure> {
    match (refusal, nack) {
        (Some(byte), false) => Err(Failure::new(format!("{byte} was NACKed"))),
        (None, true) => Err(Failure::new("expected a NACK, but every byte was ACKed")),
        _ => Ok(()),
    }
}
