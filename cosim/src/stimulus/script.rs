//! Writes a case in terms of registers and fields.

use std::collections::HashMap;

use fastrand::Rng;
use regtwin_map::tables::{Check, Direction};
use regtwin_map::{Access, Field, FieldId, Map, Register};
use regtwin_model::Model;

use super::StimulusPlan;
use super::case_model::CaseModel;
use super::element::RegisterElement;
use crate::bus::{Op, SidebandAction};

/// Appends ops to one case. `access_path.rs` has the methods that find the way to a register.
pub struct StimulusScript<'a> {
    pub plan: &'a StimulusPlan,
    pub map: &'a Map,
    pub rng: Rng,
    ops: &'a mut Vec<Op>,
    /// What was last stored in each register, so that setting one field keeps the others.
    pub stored: HashMap<RegisterElement, u64>,
    /// `None` unless the way to some register depends on the chip's state.
    case_model: Option<CaseModel>,
    /// The ops being added go to [`capture_ops`](Self::capture_ops), so the model must not see
    /// them.
    pub is_capturing: bool,
    /// How deeply calls of [`establish`](Self::establish) are nested.
    pub condition_depth: u8,
    /// If set, a write does not first open its register's lock.
    pub skips_unlock: bool,
    /// If set, each STOP is followed by a wait for the end of any busy time.
    pub awaits_ready: bool,
    /// The check byte of what has been sent.
    pub crc: u8,
}

impl<'a> StimulusScript<'a> {
    pub fn new(plan: &'a StimulusPlan, seed: u64, ops: &'a mut Vec<Op>) -> Self {
        Self {
            plan,
            map: &plan.dut.map,
            rng: Rng::with_seed(seed),
            ops,
            stored: HashMap::new(),
            case_model: plan
                .needs_model
                .then(|| CaseModel::new(&plan.dut, &plan.model)),
            is_capturing: false,
            condition_depth: 0,
            skips_unlock: false,
            awaits_ready: true,
            crc: 0,
        }
    }

    /// Appends an op, and after a STOP waits for the end of any busy time.
    #[inline]
    pub fn push(&mut self, op: Op) {
        self.ops.push(op);
        if self.case_model.is_some()
            && matches!(op, Op::Stop | Op::Recover)
            && self.awaits_ready
            && !self.is_capturing
        {
            self.await_ready();
        }
    }

    pub fn extend(&mut self, ops: &[Op]) {
        ops.iter().for_each(|&op| self.push(op));
    }

    /// The model after the ops so far, or `None` if the map needs none to reach its registers.
    pub fn model(&mut self) -> Option<&Model> {
        let case_model = self.case_model.as_mut()?;
        if !self.is_capturing {
            case_model.follow(self.ops);
        }
        Some(case_model.model())
    }

    /// Returns the ops that `write` would append, and leaves them out of the case.
    pub fn capture_ops(&mut self, write: impl FnOnce(&mut Self)) -> Vec<Op> {
        self.model();
        let (start, was_capturing) = (
            self.ops.len(),
            std::mem::replace(&mut self.is_capturing, true),
        );
        write(self);
        self.is_capturing = was_capturing;
        self.ops.split_off(start)
    }

    /// As [`capture_ops`](Self::capture_ops), with each byte split into nine ops of one bit, so
    /// that a suite can put something between any two.
    pub fn capture_bits(&mut self, write: impl FnOnce(&mut Self)) -> Vec<Op> {
        let mut bits = Vec::new();
        for op in self.capture_ops(write) {
            match op {
                Op::Select { read } => {
                    bits.extend((0..7).rev().map(Op::AddressBit));
                    bits.extend([read, true].map(Op::Bit));
                }
                Op::Send(byte) => {
                    bits.extend((0..8).rev().map(|bit| Op::Bit(byte >> bit & 1 == 1)));
                    bits.push(Op::Bit(true));
                }
                Op::Recv { ack } => bits.extend((0..9).map(|bit| Op::Bit(bit < 8 || !ack))),
                _ => bits.push(op),
            }
        }
        bits
    }

    pub fn register(&self, target: RegisterElement) -> &'a Register {
        &self.map.registers[target.register]
    }

    pub fn fields(
        &self,
        target: RegisterElement,
    ) -> impl Iterator<Item = (FieldId, &'a Field)> + use<'a> {
        let fields = self.register(target).fields.iter().enumerate();
        fields.map(move |(field, found)| {
            let id = FieldId {
                register: target.register,
                field,
                element: target.element,
            };
            (id, found)
        })
    }

    /// Returns a random item.
    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())]
    }

    /// Sends a START, the bus address for a write, and a register pointer. No STOP follows.
    pub fn set_pointer(&mut self, address: u16) {
        self.extend(&[Op::Start, Op::Select { read: false }]);
        self.crc = Check::Pec.add(0, self.map.address << 1);
        self.send_pointer(address);
    }

    /// Sends the bytes of a register pointer, the highest first.
    pub fn send_pointer(&mut self, address: u16) {
        for &byte in &address.to_be_bytes()[2 - usize::from(self.map.pointer_bits / 8)..] {
            self.send_byte(byte);
        }
        if self.map.check != Check::Pec {
            self.crc = self.map.check.initial();
        }
    }

    pub fn send_random(&mut self, bytes: usize) {
        for _ in 0..bytes {
            let byte = self.rng.u8(..);
            self.push(Op::Send(byte));
        }
    }

    /// Reads bytes and NACKs the last.
    pub fn recv(&mut self, bytes: usize) {
        (0..bytes)
            .rev()
            .for_each(|left| self.push(Op::Recv { ack: left > 0 }));
    }

    /// Writes a register in one transaction. [`unchanged_value`](Self::unchanged_value) keeps its
    /// earlier answer.
    pub fn write_untracked(&mut self, target: RegisterElement, value: u64) {
        self.begin(target, Direction::Write);
        for earlier in self.preceding(target) {
            self.send(earlier, self.unchanged_value(earlier));
        }
        self.send(target, value);
        self.push(Op::Stop);
    }

    /// Writes a register in one transaction, and remembers the value.
    pub fn write(&mut self, target: RegisterElement, value: u64) {
        self.write_untracked(target, value);
        self.stored.insert(target, value);
    }

    /// A current-address read: sends no pointer, reads `bytes` and ends with a STOP.
    pub fn read_current(&mut self, bytes: usize) {
        self.extend(&[Op::Start, Op::Select { read: true }]);
        self.recv(bytes);
        self.push(Op::Stop);
    }

    /// Reads a register in one transaction, which compares it with the model.
    pub fn read(&mut self, target: RegisterElement) {
        self.read_past(target, 0);
    }

    /// Reads a register, and `more` bytes after it.
    pub fn read_past(&mut self, target: RegisterElement, more: usize) {
        self.begin(target, Direction::Read);
        self.read_current(self.bytes_before(target) + self.bytes_on_bus(target) + more);
    }

    /// Adds entries to a FIFO, through its inputs or else by writes.
    pub fn add_entries(&mut self, target: RegisterElement, entries: usize) {
        let inputs = self
            .fields(target)
            .filter(|&(id, _)| self.plan.dut.can_drive(id));
        let inputs = Vec::from_iter(inputs);
        for entry in 0..entries {
            let value = self.rng.u64(..);
            match inputs.get(entry % inputs.len().max(1)) {
                Some(&(id, field)) => self.drive(id, field.extract(value)),
                None => self.write_untracked(target, value),
            }
        }
    }

    /// Reads each of the plan's `detailed` registers.
    pub fn read_all(&mut self) {
        self.plan
            .detailed
            .iter()
            .for_each(|&target| self.read(target));
    }

    /// Drives a field's hardware input. Does nothing if some RTL has no port for it.
    pub fn drive(&mut self, field: FieldId, code: u64) {
        if self.plan.dut.can_drive(field) {
            self.push(Op::Act(SidebandAction::Drive(field, code)));
        }
    }

    pub fn wait(&mut self, millis: u32) {
        if millis > 0 {
            self.push(Op::Act(SidebandAction::Ticks(millis.into())));
        }
    }

    pub fn power_cycle(&mut self) {
        self.push(Op::Act(SidebandAction::PowerCycle));
        self.stored.clear();
    }

    /// Lowers SCL before a power cycle within a transfer. A slave that wakes to SCL high and SDA
    /// low may take that for a START: most do, and I2C does not forbid it. regtwin's own RTL must
    /// not, so for it SCL stays high.
    pub fn lower_scl_for_reset(&mut self) {
        if !self.plan.dut.is_regtwin_rtl() {
            self.push(Op::Idle(0));
        }
    }

    /// Returns `value` without its pulse bits, so that writing it fires no reset and no watchdog
    /// kick.
    pub fn without_pulses(&self, target: RegisterElement, value: u64) -> u64 {
        value & !self.register(target).mask(|a| a == Access::Pulse)
    }

    pub fn random_without_pulses(&mut self, target: RegisterElement) -> u64 {
        let value = self.rng.u64(..);
        self.without_pulses(target, value)
    }

    /// The value to write so that the settings become those of `value`, and nothing fires or
    /// clears.
    fn storing_value(&self, target: RegisterElement, value: u64) -> u64 {
        let register = self.register(target);
        value & register.mask(Access::is_setting) | register.mask(|a| a == Access::WriteZeroClear)
    }

    /// The value to write so that the settings stay as they were last written, or as at power-on.
    pub fn unchanged_value(&self, target: RegisterElement) -> u64 {
        let last = self.stored.get(&target).copied();
        self.storing_value(target, last.unwrap_or(self.register(target).reset()))
    }

    /// Gives a field a code as its access kind allows: by a write, its input or a clearing read.
    pub fn set(&mut self, id: FieldId, code: u64) {
        let (target, field) = (RegisterElement::of(self.map, id), self.map.field(id));
        let with = |code: u64| {
            self.unchanged_value(target) & !field.mask() | code << field.lsb & field.mask()
        };
        match field.access {
            access if access.is_setting() || access == Access::Pulse => {
                self.write(target, with(code))
            }
            Access::WriteOneClear if code == 0 => self.write(target, with(!0)),
            Access::WriteZeroClear if code == 0 => self.write(target, with(0)),
            access => {
                self.drive(id, code);
                if access.is_cleared_by_read() && code == 0 {
                    self.read(target);
                }
            }
        }
    }

    /// Clears every flag of a register.
    pub fn clear_flags(&mut self, target: RegisterElement) {
        let is_flag = |a: Access| a == Access::Latched || a.has_strobe_input() && !a.is_setting();
        for (id, _) in self
            .fields(target)
            .filter(|(_, field)| is_flag(field.access))
        {
            self.set(id, 0);
        }
    }

    /// Makes a register hold `value` as nearly as it can without clearing a flag. The inputs
    /// of latched bits stay active if `hold`, and are released otherwise.
    pub fn preload(&mut self, target: RegisterElement, value: u64, hold: bool) {
        self.write(target, self.storing_value(target, value));
        for (id, field) in self
            .fields(target)
            .filter(|(_, field)| !field.access.is_setting())
        {
            self.drive(id, field.extract(value));
            if field.access == Access::Latched && !hold {
                self.drive(id, 0);
            }
        }
    }

    /// Moves every bit away from its power-on value, except flags that start at 1.
    pub fn invert_all(&mut self) {
        for &target in &self.plan.detailed {
            self.preload(target, !self.register(target).reset(), false);
        }
    }

    /// [Preloads](Self::preload) each `detailed` register with a random value.
    pub fn randomise_all(&mut self, hold: bool) {
        for &target in &self.plan.detailed {
            let value = self.rng.u64(..);
            self.preload(target, value, hold);
        }
    }
}
