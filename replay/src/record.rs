//! Saves a device's traffic as a scenario.
//!
//! A scenario starts at power-on and a capture need not. So each step is also run on a second
//! model, which shows what must be written or driven first for a read to give what silicon gave.

use std::collections::HashSet;
use std::fmt::Display;
use std::io::{self, Write};
use std::sync::Arc;
use std::time::Duration;

use regtwin_map::{Access, FieldId, Map, Register, Undefined, literal};
use regtwin_model::engine::Cell;
use regtwin_model::{Device, Model};
use regtwin_scenario::{Pattern, Step, Target, Word, limits, shift_of};

use crate::check::Visit;
use crate::{Findings, Transaction, Transfer};

const MILLISECOND: u64 = 1_000_000;
const ADDED: &str = "not in the capture";

/// Writes a scenario that passes under `regtwin run --map` if the replay had no mismatch, and
/// fails where it had one.
pub struct Recorder<'a> {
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

impl<'a> Recorder<'a> {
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
    pub fn add(&mut self, transaction: &Transaction, findings: &[Findings]) -> io::Result<()> {
        let all = transaction.transfers.iter().zip(findings);
        let mut ours = all
            .filter(|(t, f)| f.is_ours && t.header.ack.is_some())
            .peekable();
        while let Some((transfer, findings)) = ours.next() {
            self.wait_until(transfer.header.time_ns)?;
            if transfer.header.ack == Some(false) {
                self.step(Step::Probe { nack: true }, note(findings))?;
            } else if transfer.is_read() {
                self.read(transfer, findings, false)?;
            } else if let Some((read, findings)) = ours.next_if(|(next, next_findings)| {
                let only_points = !findings.has_mismatch() && self.only_points(transfer);
                only_points && next.is_read() && !next_findings.visits.is_empty()
            }) {
                self.read(read, findings, true)?;
            } else {
                self.write(transfer, findings)?;
            }
        }
        Ok(())
    }

    fn pointer_bytes(&self) -> usize {
        usize::from(self.map.pointer_bits / 8)
    }

    fn only_points(&self, write: &Transfer) -> bool {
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
        self.step(Step::Wait(Duration::from_nanos(nanos)), None)?;
        self.model.advance(nanos);
        Ok(())
    }

    fn write(&mut self, transfer: &Transfer, findings: &Findings) -> io::Result<()> {
        let mut bytes = transfer.bytes_until_nack();
        let last_ack = transfer.data[..bytes.len()].last().map(|byte| byte.ack);
        if last_ack == Some(None) {
            bytes.pop();
        }
        let nack = last_ack == Some(Some(false));
        let Some((pointer, data)) = bytes.split_at_checked(self.pointer_bytes()) else {
            return self.step(Step::Probe { nack }, note(findings));
        };
        let pointer = pointer
            .iter()
            .fold(0, |all, &byte| all << 8 | u16::from(byte));
        self.put(pointer, data.to_vec(), nack, note(findings))
    }

    fn put(
        &mut self,
        pointer: u16,
        data: Vec<u8>,
        nack: bool,
        note: Option<&str>,
    ) -> io::Result<()> {
        let bytes = [&pointer.to_be_bytes()[2 - self.pointer_bytes()..], &data].concat();
        let register = self.target(pointer);
        self.step(
            Step::Write {
                register,
                data,
                nack,
            },
            note,
        )?;
        self.model.start(self.address, false);
        for byte in bytes {
            self.model.write(byte);
        }
        self.model.stop();
        Ok(())
    }

    /// `pointed` is whether the capture wrote the pointer just before.
    fn read(&mut self, transfer: &Transfer, findings: &Findings, pointed: bool) -> io::Result<()> {
        let Some(pointer) = findings.visits.first().and_then(|visit| visit.pointer) else {
            return self.unplaced_read(transfer, findings);
        };
        let mut prepared = HashSet::new();
        for visit in &findings.visits {
            if let Some(place) = visit.register.filter(|&place| prepared.insert(place)) {
                self.prepare(place, visit)?;
            }
        }
        if !pointed && self.model.pointer() != pointer {
            if self.model.locate(pointer).is_none() && self.map.undefined == Undefined::Nack {
                return self.unplaced_read(transfer, findings);
            }
            self.put(pointer, Vec::new(), false, Some(ADDED))?;
        }
        self.model.set_pointer(pointer);
        self.model.start(self.model.address(), true);
        let (mut expect, mut ended) = (Vec::new(), 0);
        for silicon in transfer.bytes_until_nack() {
            let modelled = self.model.read();
            let place = self.model.last_byte().place;
            let visit = findings.visits.get(ended);
            ended += usize::from(place.is_none_or(|place| place.last));
            let volatile = place.map_or(0, |place| {
                volatile_bits(&self.map.registers[place.cell.register])
            });
            let shift = place.map_or(0, |place| place.shift);
            let [differs, volatile] = [visit.map_or(0, |visit| visit.differs), volatile]
                .map(|bits| (bits >> shift) as u8);
            // What is still not as on silicon, such as an input that moved within the burst, is left open.
            let open = ((silicon ^ modelled) & !differs) | volatile;
            expect.push(Pattern::masked(silicon, !open));
        }
        self.model.stop();
        let register = pointed.then(|| self.target(pointer));
        self.step(Step::Read { register, expect }, note(findings))
    }

    /// Of a read that could not be compared only the ACK is kept; one that no pointer explains stays whole.
    fn unplaced_read(&mut self, transfer: &Transfer, findings: &Findings) -> io::Result<()> {
        let bytes = transfer.bytes_until_nack();
        if !findings.has_mismatch() || bytes.is_empty() {
            let note = "in place of a read that cannot be repeated";
            return self.step(Step::Probe { nack: false }, Some(note));
        }
        self.model.start(self.model.address(), true);
        for _ in &bytes {
            self.model.read();
        }
        self.model.stop();
        let expect = bytes.into_iter().map(Pattern::exact).collect();
        self.step(
            Step::Read {
                register: None,
                expect,
            },
            note(findings),
        )
    }

    /// Gives a register what silicon showed, in the bits where that was no mismatch.
    fn prepare(&mut self, cell: Cell, visit: &Visit) -> io::Result<()> {
        let (index, element) = (cell.register, cell.element);
        let map = Arc::clone(&self.map);
        let register = &map.registers[index];
        let address = register.address_of(element);
        let stored = self.model.value(cell);
        let trusted = visit.seen & !visit.differs & !volatile_bits(register);
        let wanted = stored & !trusted | visit.value & trusted;

        let readable_setting = |access| matches!(access, Access::ReadWrite | Access::HardwareClear);
        let cleared_by = |access| register.mask(|a| a == access) & stored & !wanted;
        let must_set = register.mask(|a| a == Access::HardwareClear) & wanted & !stored;
        let (by_one, by_zero) = (
            cleared_by(Access::WriteOneClear),
            cleared_by(Access::WriteZeroClear),
        );
        if (wanted ^ stored) & register.mask(|a| a == Access::ReadWrite)
            | must_set
            | by_one
            | by_zero
            != 0
        {
            let value = wanted & register.mask(readable_setting)
                | stored & register.mask(|a| matches!(a, Access::WriteOnly | Access::Reserved))
                | register.mask(|a| a == Access::WriteZeroClear) & !by_zero
                | by_one;
            let bytes = (0..register.bytes()).map(|at| (value >> shift_of(register, at)) as u8);
            self.put(address, bytes.collect(), false, Some(ADDED))?;
        }

        for (position, field) in register.fields.iter().enumerate() {
            let id = FieldId {
                register: index,
                field: position,
                element,
            };
            let (has, wants) = (self.model.get(id), field.extract(wanted));
            match field.access {
                _ if !map.has_input(id) || has == wants => {}
                Access::ReadOnly => self.drive(id, wants)?,
                Access::HardwareClear => self.drive(id, has & !wants)?,
                _ if wants & !has == 0 => {}
                Access::Latched => {
                    self.drive(id, wants)?;
                    self.drive(id, 0)?;
                }
                _ => self.drive(id, wants & !has)?,
            }
        }
        Ok(())
    }

    fn drive(&mut self, id: FieldId, code: u64) -> io::Result<()> {
        let (register, field) = (&self.map.registers[id.register], self.map.field(id));
        let name = match register.is_array() {
            _ if is_plain(&field.name) && is_plain(&register.name) => self.map.field_label(id),
            true => format!("{}[{}]", field.ident, id.element),
            false => field.ident.clone(),
        };
        let value = match code {
            0..=9 if field.number(code) == code.into() => code.to_string(),
            _ => format!("0x{code:02X}"),
        };
        self.step(
            Step::Drive {
                field: Word::new(name),
                value: Word::new(value),
            },
            None,
        )?;
        self.model.drive(id, code);
        Ok(())
    }

    fn target(&self, pointer: u16) -> Target {
        let place = self.model.locate(pointer);
        match place.map(|cell| (&self.map.registers[cell.register], cell.element)) {
            Some((register, element)) if is_plain(&register.name) => {
                Target::Name(Word::new(register.label(element)))
            }
            _ => Target::Address(pointer),
        }
    }

    /// Writes a step. It goes to the model's address, which a strap may not have on silicon.
    fn step(&mut self, step: Step, note: Option<&str>) -> io::Result<()> {
        if self.address != self.model.address() {
            self.address = self.model.address();
            self.line(Step::Address(self.address))?;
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

fn note(findings: &Findings) -> Option<&'static str> {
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
