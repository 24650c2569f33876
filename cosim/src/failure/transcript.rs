//! Writes ops down as a scenario, with the model's answers as its expectations.

use std::time::Duration;

use regtwin_map::{FieldId, Map};
use regtwin_model::Model;
use regtwin_scenario::{
    BytePattern, PlacedWord, RegisterRef, Relation, ScenarioStep, StepCondition,
};

use crate::bus::{BitMaster, FaultKind, MasterAction, Op, SidebandAction, Single};
use crate::harness::LockstepHarness;

type SampledBits = Vec<(bool, Option<bool>)>;

/// The steps, and a check of the port at fault if there is one.
pub fn scenario(harness: &LockstepHarness, ops: &[Op], fault_kind: &FaultKind) -> String {
    let map = &*harness.dut.map;
    let mut master = BitMaster::new(Single::new(harness.framer()), harness.clock_hz);
    let mut writer = TranscriptWriter::default();
    let is_pulse = !matches!(fault_kind, FaultKind::Output { .. });
    for (index, op) in ops.iter().enumerate() {
        master.log = Some(Vec::new());
        // The model alone has no faults.
        _ = master.apply(op);
        master
            .log
            .iter()
            .flatten()
            .for_each(|&entry| writer.add(map, entry));
        // Lock-step takes pulses at each STOP, so an earlier one must not hide the last.
        if let Some(id) = fault_kind
            .field()
            .filter(|_| is_pulse && index + 1 < ops.len())
            && matches!(op, Op::Stop | Op::Recover)
            && let bits @ 1.. = master.slave.model().take_pulses(id)
        {
            let (field, value) = (label(map, id), code(map, id, bits));
            writer.steps.push(ScenarioStep::Fired { field, value });
        }
    }
    writer.flush();
    if let Some(id) = fault_kind.field() {
        let (field, model) = (label(map, id), master.slave.model());
        writer.steps.push(if is_pulse {
            let value = code(map, id, model.take_pulses(id));
            ScenarioStep::Fired { field, value }
        } else {
            ScenarioStep::Expect(StepCondition {
                name: field,
                relation: Relation::Equal,
                value: code(map, id, model.get(id)),
                tolerance: None,
            })
        });
    }
    if writer.steps.is_empty() {
        writer.steps.push(ScenarioStep::PowerCycle);
    }
    fold(&harness.model, &writer.steps)
        .iter()
        .map(|step| format!("{step}\n"))
        .collect()
}

/// A name as one word. Lookups ignore the kind of separator.
fn word(name: &str) -> PlacedWord {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || ".[]".contains(c);
    PlacedWord::new(name.replace(|c| !is_plain(c), "_"))
}

fn label(map: &Map, id: FieldId) -> PlacedWord {
    word(&map.field_label(id))
}

/// In hexadecimal where a decimal could be taken for a signed number or a variant's name.
fn code(map: &Map, id: FieldId, code: u64) -> PlacedWord {
    PlacedWord::new(map.field(id).code_text(code))
}

/// Gathers bits into bytes.
#[derive(Default)]
struct TranscriptWriter {
    steps: Vec<ScenarioStep>,
    bits: SampledBits,
    /// Clocks since the START.
    clocks: usize,
    reading: bool,
}

impl TranscriptWriter {
    fn add(&mut self, map: &Map, entry: MasterAction) {
        let op = match entry {
            MasterAction::Op(op) => op,
            MasterAction::Bit(sent, seen) => {
                self.bits.push((sent, seen));
                self.clocks += 1;
                self.reading |= self.clocks == 8 && sent;
                if self.clocks.is_multiple_of(9) {
                    self.flush();
                }
                return;
            }
        };
        self.flush();
        if matches!(op, Op::Start | Op::Stop) {
            (self.clocks, self.reading) = (0, false);
        }
        self.steps.push(match op {
            Op::Start => ScenarioStep::Start,
            Op::Stop => ScenarioStep::Stop,
            Op::Timing(timing) => ScenarioStep::Timing(timing),
            Op::Spike(wire, nanos) => ScenarioStep::Spike { wire, nanos },
            Op::Race(id, value, delay) => ScenarioStep::Race {
                field: label(map, id),
                value: code(map, id, value),
                delay,
            },
            Op::Act(SidebandAction::Drive(id, value)) => ScenarioStep::Drive {
                field: label(map, id),
                value: code(map, id, value),
            },
            Op::Act(SidebandAction::Ticks(count)) => {
                ScenarioStep::Wait(Duration::from_millis(count))
            }
            Op::Idle(nanos) => ScenarioStep::Wait(Duration::from_nanos(nanos)),
            Op::Act(SidebandAction::Reset(domain)) => {
                ScenarioStep::Reset(word(&map.domains[domain].name))
            }
            Op::Act(SidebandAction::PowerCycle) => ScenarioStep::PowerCycle,
            // The master reports the rest as bits or as ticks.
            _ => return,
        });
    }

    fn flush(&mut self) {
        let bits = std::mem::take(&mut self.bits);
        if !bits.is_empty() {
            self.steps
                .push(self.byte(&bits).unwrap_or(ScenarioStep::Bits(bits)));
        }
    }

    fn byte(&self, bits: &SampledBits) -> Option<ScenarioStep> {
        let [data @ .., (released, Some(line))] = *bits.as_array::<9>()? else {
            return None;
        };
        let gather = |bit: fn((bool, Option<bool>)) -> bool| {
            data.iter()
                .fold(0, |byte: u8, &both| byte << 1 | u8::from(bit(both)))
        };
        let byte = gather(|bit| bit.0);
        let expect = BytePattern::masked(
            gather(|bit| bit.1 == Some(true)),
            gather(|bit| bit.1.is_some()),
        );
        if self.reading && self.clocks > 9 && byte == 0xFF && line == released {
            let ack = !released;
            return Some(ScenarioStep::Recv { expect, ack });
        }
        let ack = Some(!line);
        (released && expect == BytePattern::exact(byte)).then_some(ScenarioStep::Send { byte, ack })
    }
}

/// Turns the transactions in which all is ACKed into `write` and `read`.
fn fold(model: &Model, mut steps: &[ScenarioStep]) -> Vec<ScenarioStep> {
    let (mut folded, mut current) = (Vec::new(), model.map().address);
    while let Some(first) = steps.first() {
        let (step, length) = match transaction(model, steps) {
            Some((address, step, length)) => {
                folded.extend((address != current).then_some(ScenarioStep::Address(address)));
                current = address;
                (step, length)
            }
            None => (first.clone(), 1),
        };
        folded.push(step);
        steps = &steps[length..];
    }
    folded
}

/// The address, the step, and how many steps it stands for.
fn transaction(model: &Model, steps: &[ScenarioStep]) -> Option<(u8, ScenarioStep, usize)> {
    let acked = |step: &ScenarioStep| match *step {
        ScenarioStep::Send {
            byte,
            ack: Some(true),
        } => Some(byte),
        _ => None,
    };
    let [ScenarioStep::Start, first, ..] = steps else {
        return None;
    };
    let (select, end) = (
        acked(first)?,
        steps.iter().position(|step| *step == ScenarioStep::Stop)?,
    );
    let (mut rest, mut register) = (&steps[2..end], None);
    if select & 1 == 0 {
        let sent: Vec<u8> = rest.iter().map_while(acked).collect();
        let (pointer, data) = sent.split_at_checked(usize::from(model.map().pointer_bits / 8))?;
        let target = target(
            model,
            pointer
                .iter()
                .fold(0, |all, &byte| all << 8 | u16::from(byte)),
        );
        match &rest[sent.len()..] {
            [] => {
                let write = ScenarioStep::Write {
                    register: target,
                    data: data.to_vec(),
                    nack: false,
                };
                return Some((select >> 1, write, end + 1));
            }
            [ScenarioStep::Start, again, tail @ ..]
                if data.is_empty() && acked(again)? == select | 1 =>
            {
                (rest, register) = (tail, Some(target));
            }
            _ => return None,
        }
    }
    let received = |(index, step): (usize, &ScenarioStep)| match *step {
        ScenarioStep::Recv { expect, ack } if ack == (index + 1 < rest.len()) => Some(expect),
        _ => None,
    };
    let expect: Vec<_> = rest
        .iter()
        .enumerate()
        .map(received)
        .collect::<Option<_>>()?;
    (!expect.is_empty()).then_some((
        select >> 1,
        ScenarioStep::Read { register, expect },
        end + 1,
    ))
}

fn target(model: &Model, address: u16) -> RegisterRef {
    let name = model
        .locate(address)
        .filter(|cell| model.map().registers[cell.register].address_of(cell.element) == address)
        .map(|cell| model.map().registers[cell.register].label(cell.element));
    let name = name.map(|name| word(&name));
    let usable = |name: &PlacedWord| name.text.starts_with(char::is_alphabetic) && !name.is("nack");
    name.filter(usable)
        .map_or(RegisterRef::Address(address), RegisterRef::Name)
}
