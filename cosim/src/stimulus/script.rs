//! Writes a case in terms of registers and fields.

use std::collections::HashMap;

use fastrand::Rng;
use regtwin_map::tables::{Check, Direction};
use regtwin_map::{Access, Field, FieldId, Map, Register};
use regtwin_model::Model;

use super::follower::CaseModel;
use super::{Spot, StimulusPlan};
use crate::bus::{Op, SidebandAction};

pub struct StimulusScript<'a> {
    pub plan: &'a StimulusPlan,
    pub map: &'a Map,
    pub rng: Rng,
    ops: &'a mut Vec<Op>,
    /// What was last stored in each register, so that setting one field keeps the others.
    pub stored: HashMap<Spot, u64>,
    follower: Option<CaseModel>,
    /// The ops being added will be taken out again, so the follower must not see them.
    pub is_in_bits: bool,
    /// How many conditions are being established, one for the sake of another.
    pub depth: u8,
    /// A write does not open its register's lock.
    pub leaves_locks: bool,
    /// Each STOP is followed by a wait for the end of any busy time.
    pub awaits_ready: bool,
    /// The check byte of what has been sent.
    pub crc: u8,
}

impl<'a> StimulusScript<'a> {
    pub fn new(plan: &'a StimulusPlan, seed: u64, ops: &'a mut Vec<Op>) -> Self {
        Self {
            plan,
            map: &plan.reach.map,
            rng: Rng::with_seed(seed),
            ops,
            stored: HashMap::new(),
            follower: plan
                .follows
                .then(|| CaseModel::new(&plan.reach, &plan.model)),
            is_in_bits: false,
            depth: 0,
            leaves_locks: false,
            awaits_ready: true,
            crc: 0,
        }
    }

    #[inline]
    pub fn push(&mut self, op: Op) {
        self.ops.push(op);
        if self.follower.is_some()
            && matches!(op, Op::Stop | Op::Recover)
            && self.awaits_ready
            && !self.is_in_bits
        {
            self.await_ready();
        }
    }

    pub fn extend(&mut self, ops: &[Op]) {
        ops.iter().for_each(|&op| self.push(op));
    }

    /// The model after the ops so far, if the plan follows it.
    pub fn model(&mut self) -> Option<&Model> {
        let follower = self.follower.as_mut()?;
        if !self.is_in_bits {
            follower.follow(self.ops);
        }
        Some(follower.model())
    }

    /// Gives what `write` would add, and adds nothing.
    pub fn in_ops(&mut self, write: impl FnOnce(&mut Self)) -> Vec<Op> {
        self.model();
        let (start, was_in_bits) = (
            self.ops.len(),
            std::mem::replace(&mut self.is_in_bits, true),
        );
        write(self);
        self.is_in_bits = was_in_bits;
        self.ops.split_off(start)
    }

    /// The same with each byte as nine bits.
    pub fn in_bits(&mut self, write: impl FnOnce(&mut Self)) -> Vec<Op> {
        let mut bits = Vec::new();
        for op in self.in_ops(write) {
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

    pub fn register(&self, spot: Spot) -> &'a Register {
        &self.map.registers[spot.register]
    }

    pub fn fields(&self, spot: Spot) -> impl Iterator<Item = (FieldId, &'a Field)> + use<'a> {
        let fields = self.register(spot).fields.iter().enumerate();
        fields.map(move |(field, found)| {
            let id = FieldId {
                register: spot.register,
                field,
                element: spot.element,
            };
            (id, found)
        })
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())]
    }

    /// A START, the address and a pointer.
    pub fn point(&mut self, address: u16) {
        self.extend(&[Op::Start, Op::Select { read: false }]);
        self.crc = Check::Pec.add(0, self.map.address << 1);
        self.pointer(address);
    }

    pub fn pointer(&mut self, address: u16) {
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

    /// A whole write, which [`quiet`](Self::quiet) does not hear of.
    pub fn write_once(&mut self, spot: Spot, value: u64) {
        self.begin(spot, Direction::Write);
        for earlier in self.before(spot) {
            self.send(earlier, self.quiet(earlier));
        }
        self.send(spot, value);
        self.push(Op::Stop);
    }

    pub fn write(&mut self, spot: Spot, value: u64) {
        self.write_once(spot, value);
        self.stored.insert(spot, value);
    }

    /// A whole read from wherever the pointer is.
    pub fn read_on(&mut self, bytes: usize) {
        self.extend(&[Op::Start, Op::Select { read: true }]);
        self.recv(bytes);
        self.push(Op::Stop);
    }

    pub fn read(&mut self, spot: Spot) {
        self.begin(spot, Direction::Read);
        let spots = self.before(spot).into_iter().chain([spot]);
        self.read_on(spots.map(|spot| self.length(spot)).sum());
    }

    pub fn read_all(&mut self) {
        self.plan.detailed.iter().for_each(|&spot| self.read(spot));
    }

    pub fn drive(&mut self, field: FieldId, code: u64) {
        if self.plan.reach.drives(field) {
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

    /// Comes before a power cycle within a transfer. A slave that wakes to SCL high and SDA low
    /// may take that for a START: most do, and I2C does not forbid it. Ours must not.
    pub fn lower_scl_for_reset(&mut self) {
        if !self.plan.reach.is_ours() {
            self.push(Op::Idle(0));
        }
    }

    /// `value` without its pulse bits, so that it neither resets nor kicks.
    pub fn calm(&self, spot: Spot, value: u64) -> u64 {
        value & !self.register(spot).mask(|a| a == Access::Pulse)
    }

    pub fn random_calm(&mut self, spot: Spot) -> u64 {
        let value = self.rng.u64(..);
        self.calm(spot, value)
    }

    /// A write that stores `value`, and fires and clears nothing.
    fn storing(&self, spot: Spot, value: u64) -> u64 {
        let register = self.register(spot);
        value & register.mask(Access::is_setting) | register.mask(|a| a == Access::WriteZeroClear)
    }

    /// A write that repeats the last settings.
    pub fn quiet(&self, spot: Spot) -> u64 {
        let last = self.stored.get(&spot).copied();
        self.storing(spot, last.unwrap_or(self.register(spot).reset()))
    }

    /// Gives a field a code by whatever means it has, or fires it.
    pub fn set(&mut self, id: FieldId, code: u64) {
        let (spot, field) = (Spot::of(self.map, id), self.map.field(id));
        let with = |code: u64| self.quiet(spot) & !field.mask() | code << field.lsb & field.mask();
        match field.access {
            access if access.is_setting() || access == Access::Pulse => {
                self.write(spot, with(code))
            }
            Access::WriteOneClear if code == 0 => self.write(spot, with(!0)),
            Access::WriteZeroClear if code == 0 => self.write(spot, with(0)),
            access => {
                self.drive(id, code);
                if access.is_cleared_by_read() && code == 0 {
                    self.read(spot);
                }
            }
        }
    }

    /// Clears every flag of a register.
    pub fn clear_flags(&mut self, spot: Spot) {
        let is_flag = |a: Access| a == Access::Latched || a.has_strobe_input() && !a.is_setting();
        for (id, _) in self.fields(spot).filter(|(_, field)| is_flag(field.access)) {
            self.set(id, 0);
        }
    }

    /// Makes a register hold `value` as nearly as it can without clearing a flag. The conditions
    /// of latched bits go on only if `hold`.
    pub fn fill(&mut self, spot: Spot, value: u64, hold: bool) {
        self.write(spot, self.storing(spot, value));
        for (id, field) in self
            .fields(spot)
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
        for &spot in &self.plan.detailed {
            self.fill(spot, !self.register(spot).reset(), false);
        }
    }

    pub fn randomise_all(&mut self, hold: bool) {
        for &spot in &self.plan.detailed {
            let value = self.rng.u64(..);
            self.fill(spot, value, hold);
        }
    }
}
