//! Saves a device's traffic as a scenario.
//!
//! A scenario starts at power-on and a capture need not. So each step is also run on a second
//! model, which shows what must be written or driven first for a read to give what silicon gave.

mod prepare;

use std::collections::{HashMap, HashSet};
use std::fmt::Display;
use std::io::{self, Write};
use std::sync::Arc;
use std::time::Duration;

use regtwin_map::{Map, Register, literal};
use regtwin_model::engine::{ByteReport, EngineOwner, RegisterCell};
use regtwin_model::{Device, Model};
use regtwin_scenario::{BytePattern, PlacedWord, RegisterRef, ScenarioStep, limits};

use crate::check::TransferFindings;
use crate::transaction::{CapturedTransaction, CapturedTransfer};

const MILLISECOND: u64 = 1_000_000;
const ADDED: &str = "not in the capture";

/// Writes a scenario that passes under `regtwin run --map` if the replay had no mismatch, and
/// fails where it had one.
pub struct ScenarioRecorder<'a> {
    out: &'a mut dyn Write,
    map: Arc<Map>,
    /// The model as the scenario so far leaves it.
    model: Model,
    /// Whom the scenario talks to.
    address: u8,
    /// The capture's time that the scenario's waits have reached.
    time_ns: Option<i64>,
    lines: usize,
    bytes: usize,
}

impl<'a> ScenarioRecorder<'a> {
    /// Begins the scenario.
    pub fn new(map: &Map, out: &'a mut dyn Write) -> io::Result<Self> {
        let map = Arc::new(map.clone());
        let mut recorder = Self {
            out,
            model: Model::new(Arc::clone(&map)),
            address: map.address,
            time_ns: None,
            lines: 0,
            bytes: 0,
            map,
        };
        recorder.line(format!(
            "# Traffic of the {}, saved by `regtwin replay`.",
            recorder.map.name
        ))?;
        recorder.line(format!(
            "# Steps marked `{ADDED}` bring about the state that silicon showed."
        ))?;
        Ok(recorder)
    }

    /// Adds a transaction, with the findings of its transfers.
    pub fn add(
        &mut self,
        transaction: &CapturedTransaction,
        findings: &[TransferFindings],
    ) -> io::Result<()> {
        let all = transaction.transfers.iter().zip(findings);
        let all = all.map(|(transfer, f)| (f.answered.as_ref().unwrap_or(transfer), f));
        let mut ours = all
            .filter(|(t, f)| f.is_ours && t.header.ack.is_some())
            .peekable();
        while let Some((transfer, findings)) = ours.next() {
            self.wait_until(transfer.header.time_ns)?;
            self.require(&findings.required)?;
            if transfer.header.ack == Some(false) {
                // Silicon may be busy with something that the scenario has not done.
                if findings.has_mismatch() || self.busy_nanos() > 0 {
                    self.step(ScenarioStep::Probe { nack: true }, note(findings))?;
                }
            } else if transfer.is_read() {
                self.read(transfer, findings, None)?;
            } else if let Some((read, findings)) = ours.next_if(|(next, next_findings)| {
                let only_points = !findings.has_mismatch() && self.only_points(transfer);
                only_points && next.is_read() && !next_findings.visits.is_empty()
            }) {
                self.require(&findings.required)?;
                self.read(read, findings, Some(&transfer.bytes_until_nack()))?;
            } else {
                self.write(transfer, findings)?;
            }
        }
        Ok(())
    }

    fn busy_nanos(&self) -> u64 {
        (self.model.state().busy_until()).saturating_sub(self.model.now_ns())
    }

    /// The model is busy for the longest time that the map allows, which silicon seldom is.
    fn wait_while_busy(&mut self) -> io::Result<()> {
        let nanos = self.busy_nanos();
        if nanos > 0 {
            self.step(ScenarioStep::Wait(Duration::from_nanos(nanos)), Some(ADDED))?;
            self.model.advance(nanos);
        }
        Ok(())
    }

    fn pointer_bytes(&self) -> usize {
        usize::from(self.map.pointer_bits / 8)
    }

    fn only_points(&self, write: &CapturedTransfer) -> bool {
        write.data.len() == self.pointer_bytes() && write.data.iter().all(|b| b.ack == Some(true))
    }

    fn wait_until(&mut self, time: Option<i64>) -> io::Result<()> {
        let Some(time) = time else { return Ok(()) };
        let reached = self.time_ns.get_or_insert(time);
        let nanos = time.abs_diff(*reached) / MILLISECOND * MILLISECOND;
        if nanos == 0 {
            return Ok(());
        }
        *reached = reached.saturating_add_unsigned(nanos);
        self.step(ScenarioStep::Wait(Duration::from_nanos(nanos)), None)?;
        self.model.advance(nanos);
        Ok(())
    }

    fn write(
        &mut self,
        transfer: &CapturedTransfer,
        findings: &TransferFindings,
    ) -> io::Result<()> {
        let mut bytes = transfer.bytes_until_nack();
        let last_ack = transfer.data[..bytes.len()].last().map(|byte| byte.ack);
        if last_ack == Some(None) {
            bytes.pop();
        }
        let nack = last_ack == Some(Some(false));
        let Some((pointer, data)) = bytes.split_at_checked(self.pointer_bytes()) else {
            self.wait_while_busy()?;
            send(&mut self.model, &[]);
            self.model.stop();
            return self.step(
                ScenarioStep::Probe {
                    nack: nack && findings.has_mismatch(),
                },
                note(findings),
            );
        };
        let pointer = number(pointer);
        // What the map leaves open, or a bank that was chosen before the capture, may differ.
        if !findings.has_mismatch() && self.would_nack(pointer, data) != nack {
            return self.probe("in place of a write that cannot be repeated");
        }
        self.put(pointer, data.to_vec(), nack, note(findings))
    }

    fn probe(&mut self, note: &str) -> io::Result<()> {
        self.wait_while_busy()?;
        self.step(ScenarioStep::Probe { nack: false }, Some(note))?;
        send(&mut self.model, &[]);
        self.model.stop();
        Ok(())
    }

    fn bytes_of(&self, pointer: u16, data: &[u8]) -> Vec<u8> {
        [&pointer.to_be_bytes()[2 - self.pointer_bytes()..], data].concat()
    }

    fn would_nack(&self, pointer: u16, data: &[u8]) -> bool {
        let mut trial = self.model.clone();
        trial.set_busy_until(0);
        !send(&mut trial, &self.bytes_of(pointer, data))
    }

    fn put(
        &mut self,
        pointer: u16,
        data: Vec<u8>,
        nack: bool,
        note: Option<&str>,
    ) -> io::Result<()> {
        self.wait_while_busy()?;
        let bytes = self.bytes_of(pointer, &data);
        let register = self.target(pointer);
        self.step(
            ScenarioStep::Write {
                register,
                data,
                nack,
            },
            note,
        )?;
        send(&mut self.model, &bytes);
        self.model.stop();
        Ok(())
    }

    /// `pointed` is the pointer, if the capture wrote it just before.
    fn read(
        &mut self,
        transfer: &CapturedTransfer,
        findings: &TransferFindings,
        pointed: Option<&[u8]>,
    ) -> io::Result<()> {
        let Some(pointer) = findings.visits.first().and_then(|visit| visit.pointer) else {
            return self.unplaced_read(transfer, findings);
        };
        let mut prepared = HashSet::new();
        for visit in &findings.visits {
            if let Some(place) = visit.register.filter(|&place| prepared.insert(place)) {
                self.prepare(place, visit.value, visit.seen & !visit.differs)?;
            }
        }
        let must_point = pointed.is_none() && self.model.pointer() != pointer;
        let must_point = must_point && self.pointer_bytes() > 0;
        let pointer = pointed.map_or(pointer, number);
        if (must_point || pointed.is_some()) && self.would_nack(pointer, &[]) {
            return self.probe("in place of a read that cannot be repeated");
        } else if must_point {
            self.put(pointer, Vec::new(), false, Some(ADDED))?;
        }
        self.wait_while_busy()?;
        let register = pointed.map(|_| self.target(pointer));
        if let Some(pointer) = pointed {
            send(&mut self.model, pointer);
        }
        self.model.start(self.model.address(), true);
        let starts: HashMap<_, _> = findings.visits.iter().map(|v| (v.first_byte, v)).collect();
        let (mut expect, mut visit) = (Vec::new(), None);
        for (index, silicon) in transfer.bytes_until_nack().into_iter().enumerate() {
            let modelled = self.model.read();
            let ByteReport {
                place, is_check, ..
            } = *self.model.last_byte();
            visit = starts
                .get(&index)
                .copied()
                .filter(|v| !v.is_check)
                .or(visit);
            let visit = if is_check {
                starts.get(&index).copied()
            } else {
                visit
            };
            let volatile = place.map_or(0, |place| {
                volatile_bits(&self.map.registers[place.cell.register])
            });
            let shift = place.map_or(0, |place| place.shift);
            let [differs, volatile] = [visit.map_or(0, |visit| visit.differs), volatile]
                .map(|bits| (bits >> shift) as u8);
            // What is still not as on silicon, such as an input that moved within the burst, is left open.
            let open = ((silicon ^ modelled) & !differs) | volatile;
            expect.push(BytePattern::masked(silicon, !open));
        }
        self.model.stop();
        self.step(ScenarioStep::Read { register, expect }, note(findings))
    }

    /// Records a read that could not be compared by its ACK alone. A read that no pointer explains
    /// is recorded whole.
    fn unplaced_read(
        &mut self,
        transfer: &CapturedTransfer,
        findings: &TransferFindings,
    ) -> io::Result<()> {
        let bytes = transfer.bytes_until_nack();
        if !findings.has_mismatch() || bytes.is_empty() {
            return self.probe("in place of a read that cannot be repeated");
        }
        self.wait_while_busy()?;
        self.model.start(self.model.address(), true);
        for _ in &bytes {
            self.model.read();
        }
        self.model.stop();
        let expect = bytes.into_iter().map(BytePattern::exact).collect();
        self.step(
            ScenarioStep::Read {
                register: None,
                expect,
            },
            note(findings),
        )
    }

    fn target(&self, pointer: u16) -> RegisterRef {
        // A name stands for a register's own first address, not for an alias or a later byte.
        let is_own = |cell: &RegisterCell| {
            self.map.registers[cell.register].address_of(cell.element) == pointer
        };
        let place = self.model.locate(pointer).filter(is_own);
        match place.map(|cell| (&self.map.registers[cell.register], cell.element)) {
            Some((register, element)) if is_plain(&register.name) => {
                RegisterRef::Name(PlacedWord::new(register.label(element)))
            }
            _ => RegisterRef::Address(pointer),
        }
    }

    /// Writes a step. It goes to the model's address, which a strap may not have on silicon.
    fn step(&mut self, step: ScenarioStep, note: Option<&str>) -> io::Result<()> {
        if self.address != self.model.address() {
            self.address = self.model.address();
            self.line(ScenarioStep::Address(self.address))?;
        }
        match note {
            Some(note) => self.line(format!("{step}  # {note}")),
            None => self.line(step),
        }
    }

    fn line(&mut self, text: impl Display) -> io::Result<()> {
        let text = format!("{text}\n");
        self.lines += 1;
        self.bytes += text.len();
        if self.lines > limits::STEPS
            || self.bytes > regtwin_map::limits::FILE_BYTES
            || text.len() > limits::LINE_BYTES
            || Duration::from_nanos(self.model.now_ns()) > limits::WAIT
        {
            return Err(io::Error::other(
                "the capture is too long for a scenario; save a part of it",
            ));
        }
        self.out.write_all(text.as_bytes())
    }
}

/// Begins a write, and gives whether all of it was ACKed.
fn send(model: &mut Model, bytes: &[u8]) -> bool {
    model.start(model.address(), false) && bytes.iter().all(|&byte| model.write(byte))
}

fn number(pointer: &[u8]) -> u16 {
    (pointer.iter()).fold(0, |all, &byte| (all << 8) | u16::from(byte))
}

fn note(findings: &TransferFindings) -> Option<&'static str> {
    findings.has_mismatch().then_some("mismatch")
}

fn volatile_bits(register: &Register) -> u64 {
    let fields = register.fields.iter().filter(|field| field.volatile);
    fields.fold(0, |all, field| all | field.mask())
}

/// Whether a scenario reads a name as a name.
fn is_plain(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.bytes().all(|c| c.is_ascii_alphanumeric() || c == b'_')
        && !name.eq_ignore_ascii_case("nack")
        && literal::integer(name).is_err()
}
