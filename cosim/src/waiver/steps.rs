//! Takes out of a case the steps that test a waived rule.
//!
//! A break of one of these rules leaves the RTL in another state than the model, so later
//! comparisons would fail too. Without those steps the two stay alike, and all else is compared.

use std::sync::Arc;

use regtwin_map::{Access, Map};
use regtwin_model::Model;
use regtwin_scenario::Timing;

use crate::Rule;
use crate::bus::{BitMaster, ByteRole, Framer, Limits, Op, SidebandAction, Single};
use crate::harness::LockstepHarness;
use crate::rule::Rules;

/// The rules that are waived by changing the stimulus.
pub const OF_STIMULUS: [Rule; 5] = [
    Rule::Spikes,
    Rule::BusTiming,
    Rule::CommitPoint,
    Rule::ReadPoint,
    Rule::PointerRest,
];

/// Whether a timing is the even clock of its mode.
pub fn is_usual(timing: Timing) -> bool {
    timing == Limits::of(timing).usual
}

/// The bytes that set the pointer to an address.
pub fn address_bytes(map: &Map, address: u16) -> Vec<Op> {
    address.to_be_bytes().map(Op::Send)[2 - usize::from(map.pointer_bits / 8)..].to_vec()
}

/// The bytes that set the pointer to the model's, or to the first register if none is there.
pub fn pointer_bytes(model: &Model) -> Vec<Op> {
    let (map, pointer) = (model.map(), model.pointer());
    let first = map.registers[0].address_of(0);
    address_bytes(map, model.locate(pointer).map_or(first, |_| pointer))
}

/// Makes a case fit the harness's waivers, model and inputs.
pub fn adapt(harness: &LockstepHarness, ops: &mut Vec<Op>) {
    let map = harness.model.map();
    let rewrites = OF_STIMULUS.iter().any(|&rule| harness.waived.has(rule));
    if rewrites {
        let clears =
            |register: &regtwin_map::Register| register.mask(Access::is_cleared_by_read) != 0;
        let mut rewriter = Rewriter {
            master: BitMaster::new(Single::new(harness.framer()), harness.clock_hz),
            ops: Vec::with_capacity(ops.len()),
            waived: harness.waived,
            reads_clear: map.registers.iter().any(clears),
        };
        for (index, &op) in ops.iter().enumerate() {
            rewriter.add(op, &ops[index + 1..]);
        }
        *ops = rewriter.ops;
    }
    if rewrites || !Arc::ptr_eq(map, &harness.dut.map) {
        crate::stimulus::remove_unspecified_transactions(&harness.dut, &harness.model, ops);
    }
    crate::watchdog_bounds::remove_unsure_waits(&harness.dut, ops);
}

/// Writes a case anew, while a model says where each transfer stands.
struct Rewriter {
    master: BitMaster<Single<'static>>,
    ops: Vec<Op>,
    waived: Rules,
    /// Some register has flags that a read clears.
    reads_clear: bool,
}

impl Rewriter {
    fn framer(&self) -> &Framer {
        &self.master.slave.framer
    }

    fn push(&mut self, op: Op) {
        // A model alone has no faults.
        _ = self.master.apply(&op);
        self.ops.push(op);
    }

    fn has_just_set_pointer(&self) -> bool {
        let framer = self.framer();
        (framer.role, framer.clock) == (ByteRole::Pointer, 9)
            && framer.model.next_role() == ByteRole::Write
    }

    fn add(&mut self, op: Op, rest: &[Op]) {
        let (waived, role) = (self.waived, self.framer().role);
        let races = match role {
            ByteRole::Write => waived.has(Rule::CommitPoint),
            ByteRole::Address | ByteRole::Read => waived.has(Rule::ReadPoint),
            ByteRole::Idle | ByteRole::Pointer => false,
        };
        match op {
            Op::Spike(..) if waived.has(Rule::Spikes) => {}
            Op::Timing(timing) if waived.has(Rule::BusTiming) => {
                self.push(Op::Timing(Limits::of(timing).usual));
            }
            Op::Act(SidebandAction::PowerCycle) => self.push(op),
            Op::Act(_) | Op::Race(..) | Op::NearExpiry(..) if races => {}
            Op::Start | Op::Stop | Op::Recover => self.end_transfer(op, rest),
            _ => self.push(op),
        }
    }

    fn end_transfer(&mut self, op: Op, rest: &[Op]) {
        if self.waived.has(Rule::CommitPoint) {
            let Framer { role, clock, .. } = *self.framer();
            // Nine clocks lead to the same bit of the next byte.
            if clock == 7
                && (op == Op::Recover || matches!(role, ByteRole::Pointer | ByteRole::Write))
            {
                self.push(Op::Bit(true));
            }
            if op == Op::Start && role == ByteRole::Write {
                self.push(Op::Stop);
            }
        }
        if self.waived.has(Rule::ReadPoint) && self.reads_clear {
            while self.is_within_read() {
                self.push(Op::Bit(true));
            }
        }
        let is_unsure = self.waived.has(Rule::PointerRest) && !self.has_just_set_pointer();
        let model = &self.framer().model;
        let has_pointer = model.map().pointer_bits > 0;
        if op == Op::Start && is_unsure && has_pointer && selects_read(rest, model.address()) {
            self.push(Op::Start);
            self.push(Op::Select { read: false });
            for byte in pointer_bytes(&self.framer().model) {
                self.push(byte);
            }
        }
        self.push(op);
    }

    /// Whether the slave sends, or may be about to, and the master has not NACKed.
    fn is_within_read(&self) -> bool {
        let framer = self.framer();
        let is_nack = matches!(
            self.ops.last(),
            Some(Op::Recv { ack: false } | Op::Bit(true))
        );
        match framer.role {
            ByteRole::Read => !(framer.clock == 9 && is_nack),
            ByteRole::Address => framer.clock >= 8,
            _ => false,
        }
    }
}

/// Whether the first eight bits of some ops are this address for a read.
fn selects_read(ops: &[Op], address: u8) -> bool {
    let (mut bits, mut count) = (0u32, 0);
    for op in ops {
        let (more, width) = match *op {
            Op::Select { read } => ((address << 1) | u8::from(read), 8),
            Op::Send(byte) => (byte, 8),
            Op::Recv { .. } | Op::Recover => (0xFF, 8),
            Op::AddressBit(bit) => ((address >> bit) & 1, 1),
            Op::Bit(level) => (level.into(), 1),
            Op::Start | Op::Stop => return false,
            _ => continue,
        };
        (bits, count) = ((bits << width) | u32::from(more), count + width);
        if count >= 8 {
            return bits >> (count - 8) == u32::from((address << 1) | 1);
        }
    }
    false
}
