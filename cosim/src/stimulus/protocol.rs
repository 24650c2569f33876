//! The suites about I2C itself: `addresses`, `interruptions`, `races`, `timing` and `spikes`.

use regtwin_map::{Access, FieldId};
use regtwin_scenario::{StepLine, Timing};

use super::element::RegisterElement;
use super::sample::sample;
use super::script::StimulusScript;
use super::{StimulusPlan, Suite};
use crate::bus::{Limits, Op, SidebandAction};

/// How a transfer is broken off. With no op, the next transfer's START does it.
const ENDINGS: [&[Op]; 4] = [
    &[Op::Stop],
    &[],
    &[Op::Recover],
    &[Op::Act(SidebandAction::PowerCycle)],
];

/// Some codes of the field that sets the bus address, or a single `None` if the address is fixed.
fn address_settings(plan: &StimulusPlan) -> Vec<Option<(FieldId, u64)>> {
    let map = &plan.dut.map;
    let field = map.address_field.map(|address| address.field);
    let field = field.filter(|&id| map.field(id).access.is_setting() || plan.dut.can_drive(id));
    let Some(id) = field else { return vec![None] };
    let codes: Vec<_> = (0..=map.field(id).max_code())
        .map(|code| Some((id, code)))
        .collect();
    sample(&codes, if plan.choices.quick { 2 } else { 8 })
}

pub fn addresses(plan: &StimulusPlan) -> Suite {
    let what = match address_settings(plan).len() {
        1 => "all 128 addresses; general call; other slaves' traffic".into(),
        count => {
            format!("all 128 addresses at {count} of its own; general call")
        }
    };
    Suite::new(what, address_settings(plan).len(), |s, case| {
        let setting = address_settings(s.plan)[case];
        s.invert_all();
        for address in 0..128 {
            setting
                .into_iter()
                .filter(|_| address % 16 == 0)
                .for_each(|(id, code)| s.set(id, code));
            // The master goes on as if another slave had answered.
            let target = s.pick(&s.plan.detailed);
            s.extend(&[Op::Start, Op::Send(address << 1)]);
            s.send_pointer(target.address);
            s.send(target, s.unchanged_value(target));
            s.extend(&[Op::Start, Op::Send(address << 1 | 1)]);
            s.recv(1);
            s.push(Op::Stop);
        }
        // The general call's reset, a 10-bit address and the High-speed master code.
        for first in [0x00, 0xF0, 0x08] {
            s.extend(&[Op::Start, Op::Send(first), Op::Send(0x06), Op::Stop]);
        }
        other_slave(s);
        s.read_all();
    })
}

/// A write that another slave ACKs, and whose data looks like a write to this one.
pub fn other_slave(s: &mut StimulusScript<'_>) {
    let target = s.pick(&s.plan.detailed);
    let value = s.rng.u64(..);
    let bits = s.capture_bits(|s| s.write_untracked(target, value));
    let other = s.map.address ^ 0x40;
    s.push(Op::Start);
    (0..9).for_each(|bit| s.push(Op::Bit(bit < 7 && other << bit & 0x40 != 0)));
    for byte in bits[1..].chunks_exact(9) {
        s.extend(&byte[..8]);
        s.push(Op::Bit(false));
    }
    s.push(Op::Stop);
}

/// The registers with the most writable, clear-on-read and readable bits, and the widest. Unless
/// the run is quick, also the first and the last.
fn registers_to_interrupt(plan: &StimulusPlan) -> Vec<RegisterElement> {
    let register = |target: &RegisterElement| &plan.dut.map.registers[target.register];
    let most = |test: fn(Access) -> bool| {
        let targets = plan.detailed.iter().rev();
        targets
            .max_by_key(|target| register(target).mask(test).count_ones())
            .copied()
    };
    let widest = plan
        .detailed
        .iter()
        .rev()
        .max_by_key(|target| register(target).bits)
        .copied();
    let readable = most(|a| a != Access::WriteOnly && a != Access::Pulse && a != Access::Reserved);
    let chosen = [
        most(|a| a == Access::ReadWrite),
        most(Access::is_cleared_by_read),
        widest,
        readable,
    ];
    let mut targets: Vec<_> = chosen.into_iter().flatten().collect();
    targets.extend(
        sample(&plan.detailed, 2)
            .iter()
            .filter(|_| !plan.choices.quick),
    );
    targets.sort_by_key(|target| target.address);
    targets.dedup();
    targets
}

pub fn interruptions(plan: &StimulusPlan) -> Suite {
    let what = "STOP, START, nine clocks or reset at every bit; chains";
    Suite::new(
        what,
        registers_to_interrupt(plan).len() * ENDINGS.len() + 1,
        |s, case| {
            let Some(&target) = registers_to_interrupt(s.plan).get(case / ENDINGS.len()) else {
                return chains(s);
            };
            let ending = ENDINGS[case % ENDINGS.len()];
            for read in [false, true] {
                let value = s.random_without_pulses(target);
                let bits = s.capture_bits(|s| {
                    if read {
                        s.read(target)
                    } else {
                        s.write_untracked(target, value)
                    }
                });
                for split in 1..bits.len() {
                    // Only a slave that sends 1 lets a START or STOP through; one that sends 0 is
                    // what nine clocks are for.
                    let ones = read && ending != [Op::Recover];
                    s.preload(target, if ones { !0 } else { !value }, false);
                    let elsewhere = s.pick(&s.plan.detailed);
                    s.set_pointer(elsewhere.address);
                    s.extend(&bits[..split]);
                    if ending == [Op::Act(SidebandAction::PowerCycle)] {
                        s.lower_scl_for_reset();
                    }
                    s.extend(ending);
                    // The slave must ignore the rest of the transfer.
                    if matches!(ending, [Op::Stop | Op::Act(_)]) {
                        s.extend(&bits[split..]);
                    }
                    s.read_current(1);
                    s.read(target);
                }
            }
        },
    )
}

/// Chains of repeated STARTs, then bits without a START, reads after a NACK, and empty transfers.
fn chains(s: &mut StimulusScript<'_>) {
    (0..20).for_each(|_| chain(s));
    let target = s.pick(&s.plan.detailed);
    let value = s.without_pulses(target, !s.register(target).reset());
    // The slave must ignore a transfer without a START, and whatever follows the master's NACK.
    let bits = s.capture_bits(|s| s.write_untracked(target, value));
    s.extend(&bits[1..]);
    s.extend(&[Op::Start, Op::Select { read: true }]);
    s.recv(1);
    s.recv(2);
    s.extend(&[
        Op::Stop,
        Op::Stop,
        Op::Start,
        Op::Stop,
        Op::Start,
        Op::Start,
    ]);
    s.read_all();
}

/// Transfers joined by repeated STARTs.
pub fn chain(s: &mut StimulusScript<'_>) {
    for _ in 0..s.rng.u32(3..7) {
        let target = s.pick(&s.plan.detailed);
        match s.rng.u32(..4) {
            0 => s.set_pointer(target.address),
            1 => {
                let value = s.random_without_pulses(target);
                s.set_pointer(target.address);
                s.send(target, value);
            }
            2 => {
                s.extend(&[Op::Start, Op::Select { read: true }]);
                s.recv(s.register(target).bytes());
            }
            _ => {
                s.push(Op::Start);
                s.send_random(1);
            }
        }
    }
    s.push(Op::Stop);
}

/// The inputs to change at every bit of a transfer, and the clear-on-read flags to raise at every
/// clock around the edge that loads them.
fn racing_inputs(plan: &StimulusPlan) -> (Vec<FieldId>, Vec<FieldId>) {
    let is_fault = |id: &FieldId| plan.dut.map.field(*id).access.is_cleared_by_read();
    let faults: Vec<_> = plan.inputs.iter().copied().filter(is_fault).collect();
    let most = if plan.choices.quick { 2 } else { 8 };
    let mut inputs = sample(&faults, most);
    inputs.extend(
        sample(&plan.inputs, 2 * most)
            .iter()
            .filter(|id| !is_fault(id)),
    );
    (inputs, sample(&faults, most))
}

/// How many clocks of the RTL a slave may take to load its byte after SCL falls.
fn race_offsets(plan: &StimulusPlan) -> usize {
    let clocks = plan.clock_hz * u64::from(Timing::FAST.low) / 1_000_000_000;
    clocks.clamp(8, 100) as usize
}

pub fn races(plan: &StimulusPlan) -> Suite {
    let (inputs, faults) = racing_inputs(plan);
    let what = match faults.len() {
        0 => "inputs that change at every bit of a transfer",
        _ => "inputs at every bit; faults at every clock of their read",
    };
    Suite::new(
        what,
        inputs.len() + faults.len() * race_offsets(plan),
        |s, case| {
            let (inputs, faults) = racing_inputs(s.plan);
            let Some(case) = case.checked_sub(inputs.len()) else {
                return change_at_every_bit(s, inputs[case]);
            };
            let (id, clocks) = (
                faults[case / race_offsets(s.plan)],
                case % race_offsets(s.plan),
            );
            let (target, delay) = (
                RegisterElement::of(s.map, id),
                clocks as u64 * 1_000_000_000 / s.plan.clock_hz,
            );
            s.read(target);
            s.set_pointer(target.address);
            s.extend(&[Op::Start, Op::Select { read: true }]);
            (0..s.bytes_before(target)).for_each(|_| s.push(Op::Recv { ack: true }));
            s.push(Op::Race(id, s.map.field(id).max_code(), delay as u32));
            s.recv(s.register(target).bytes());
            s.push(Op::Stop);
            s.read(target);
            s.read(target);
        },
    )
}

/// Raises an input at each bit, in turn, of a transfer that reads or clears its field.
fn change_at_every_bit(s: &mut StimulusScript<'_>, id: FieldId) {
    let (target, field) = (RegisterElement::of(s.map, id), s.map.field(id));
    let value = match field.access {
        Access::WriteZeroClear => 0,
        _ => s.without_pulses(target, !0),
    };
    let written = field.access.has_strobe_input() && !field.access.is_cleared_by_read();
    let bits = s.capture_bits(|s| {
        if written {
            s.write_untracked(target, value)
        } else {
            s.read(target)
        }
    });
    let change = |s: &mut StimulusScript<'_>, bits: &[Op], split: usize| {
        s.extend(&bits[..split]);
        s.drive(id, field.max_code());
        if field.access == Access::Latched {
            s.drive(id, 0);
        }
        s.extend(&bits[split..]);
        s.drive(id, 0);
        s.read(target);
    };
    (1..bits.len()).for_each(|split| change(s, &bits, split));
    // Only a fault that comes after the first load shows whether a further byte clears it.
    if field.access.is_cleared_by_read() && s.plan.choices.wants("bursts") {
        let burst = s.capture_bits(|s| s.read_past(target, 1));
        change(s, &burst, bits.len() - 5);
    }
}

/// The corners of what the I2C specification allows a master.
fn timings(plan: &StimulusPlan) -> Vec<Timing> {
    let timing = |(low, high, hold)| Timing { low, high, hold };
    let standard = [
        (5_500, 4_500, 0),
        (4_700, 12_000, 0),
        (16_000, 4_000, 15_750),
    ];
    let fast = [
        (1_375, 1_125, 0),
        (1_300, 4_000, 900),
        (1_900, 600, 0),
        (1_900, 600, 1_800),
    ];
    let mut timings = vec![Timing::STANDARD];
    timings.extend(standard.map(timing));
    let plus = [
        (1_375, 1_125, 250),
        (500, 1_500, 450),
        (740, 260, 0),
        (740, 260, 690),
    ];
    if !plan.choices.is_standard_mode() {
        timings.extend(fast.map(timing));
    }
    if *plan.choices.mode == Limits::FAST_PLUS {
        timings.extend(plus.map(timing));
    }
    timings
}

/// Any timing that the specification allows.
pub fn any_timing(s: &mut StimulusScript<'_>) -> Timing {
    let limits = s.plan.choices.mode;
    let low = s.rng.u32(limits.low..3 * limits.low);
    let high = s
        .rng
        .u32(limits.high..4 * limits.high)
        .max(limits.period().saturating_sub(low));
    let hold = if s.rng.bool() {
        0
    } else {
        s.rng.u32(..limits.data_valid)
    };
    Timing { low, high, hold }
}

/// Returns a write of a random value and a read of it, as single bits.
fn write_and_read_bits(s: &mut StimulusScript<'_>, target: RegisterElement) -> Vec<Op> {
    let value = s.random_without_pulses(target);
    s.capture_bits(|s| {
        s.write_untracked(target, value);
        s.read(target);
    })
}

/// A few writes and reads as single bits, on which timing is measured.
pub fn writes_and_reads(plan: &StimulusPlan) -> Vec<Op> {
    let mut ops = Vec::new();
    let mut script = StimulusScript::new(plan, 1, &mut ops);
    for target in sample(&plan.detailed, 4).repeat(2) {
        let bits = write_and_read_bits(&mut script, target);
        script.extend(&bits);
    }
    ops
}

pub fn timing(plan: &StimulusPlan) -> Suite {
    let rates = match plan.choices.mode.scl_hz {
        100_000 => "100",
        400_000 => "100 and 400",
        _ => "100, 400 and 1,000",
    };
    let what = format!("{rates} kHz, zero hold, least setup, uneven clocks");
    Suite::new(what, timings(plan).len() + 1, |s, case| {
        let fixed = timings(s.plan).get(case).copied();
        s.extend(fixed.map(Op::Timing).as_slice());
        for target in sample(&s.plan.detailed, 16) {
            for op in write_and_read_bits(s, target) {
                let changing = fixed.is_none().then(|| Op::Timing(any_timing(s)));
                s.extend(changing.as_slice());
                s.push(op);
            }
        }
    })
}

pub fn spikes(_: &StimulusPlan) -> Suite {
    let what = "50 ns on SCL and SDA: in each bit, START and STOP, and idle";
    Suite::new(what, 4, |s, case| {
        let spike = Op::Spike([StepLine::Scl, StepLine::Sda][case % 2], 50);
        s.push(Op::Timing(
            [s.plan.choices.mode.usual, Timing::STANDARD][case / 2],
        ));
        for target in sample(&s.plan.detailed, 8) {
            for op in write_and_read_bits(s, target) {
                s.extend(&[spike, op]);
            }
            // If a spike on the idle bus was taken for a START, this write gets an answer.
            if s.plan.choices.wants("interruptions") {
                let value = s.random_without_pulses(target);
                let bits = s.capture_bits(|s| s.write_untracked(target, value));
                s.extend(&bits[1..]);
            }
            s.read(target);
        }
    })
}
