//! The hard cases of I2C itself.

use regtwin_map::{Access, FieldId};
use regtwin_scenario::{StepLine, Timing};

use super::{Spot, StimulusPlan, StimulusScript, Suite, thin};
use crate::bus::{Limits, Op, SidebandAction};

/// How a transfer is broken off. With no op, the next transfer's START does it.
const ENDINGS: [&[Op]; 4] = [
    &[Op::Stop],
    &[],
    &[Op::Recover],
    &[Op::Act(SidebandAction::PowerCycle)],
];

/// The field that moves the bus address and some of its codes, or one case with no field.
fn homes(plan: &StimulusPlan) -> Vec<Option<(FieldId, u64)>> {
    let map = &plan.reach.map;
    let field = map.address_field.map(|address| address.field);
    let field = field.filter(|&id| map.field(id).access.is_setting() || plan.reach.drives(id));
    let Some(id) = field else { return vec![None] };
    let codes: Vec<_> = (0..=map.field(id).max_code())
        .map(|code| Some((id, code)))
        .collect();
    thin(&codes, if plan.choices.quick { 2 } else { 8 })
}

pub fn addresses(plan: &StimulusPlan) -> Suite {
    let what = match homes(plan).len() {
        1 => "all 128 addresses; general call; other slaves' traffic".into(),
        homes => format!("all 128 addresses at {homes} of its own; general call"),
    };
    Suite::new(what, homes(plan).len(), |s, case| {
        let home = homes(s.plan)[case];
        s.invert_all();
        for address in 0..128 {
            home.into_iter()
                .filter(|_| address % 16 == 0)
                .for_each(|(id, code)| s.set(id, code));
            // The master goes on as if another slave had answered.
            let spot = s.pick(&s.plan.detailed);
            s.extend(&[Op::Start, Op::Send(address << 1)]);
            s.pointer(spot.address);
            s.send(spot, s.quiet(spot));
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
    let spot = s.pick(&s.plan.detailed);
    let value = s.rng.u64(..);
    let bits = s.in_bits(|s| s.write_once(spot, value));
    let other = s.map.address ^ 0x40;
    s.push(Op::Start);
    (0..9).for_each(|bit| s.push(Op::Bit(bit < 7 && other << bit & 0x40 != 0)));
    for byte in bits[1..].chunks_exact(9) {
        s.extend(&byte[..8]);
        s.push(Op::Bit(false));
    }
    s.push(Op::Stop);
}

/// Registers that between them are writable, wide, and cleared by a read, if any are.
fn victims(plan: &StimulusPlan) -> Vec<Spot> {
    let register = |spot: &Spot| &plan.reach.map.registers[spot.register];
    let most = |test: fn(Access) -> bool| {
        let spots = plan.detailed.iter().rev();
        spots
            .max_by_key(|spot| register(spot).mask(test).count_ones())
            .copied()
    };
    let widest = plan
        .detailed
        .iter()
        .rev()
        .max_by_key(|spot| register(spot).bits)
        .copied();
    let readable = most(|a| a != Access::WriteOnly && a != Access::Pulse && a != Access::Reserved);
    let chosen = [
        most(|a| a == Access::ReadWrite),
        most(Access::is_cleared_by_read),
        widest,
        readable,
    ];
    let mut spots: Vec<_> = chosen.into_iter().flatten().collect();
    spots.extend(
        thin(&plan.detailed, 2)
            .iter()
            .filter(|_| !plan.choices.quick),
    );
    spots.sort_by_key(|spot| spot.address);
    spots.dedup();
    spots
}

pub fn interruptions(plan: &StimulusPlan) -> Suite {
    let what = "STOP, START, nine clocks or reset at every bit; chains";
    Suite::new(what, victims(plan).len() * ENDINGS.len() + 1, |s, case| {
        let Some(&spot) = victims(s.plan).get(case / ENDINGS.len()) else {
            return chains(s);
        };
        let ending = ENDINGS[case % ENDINGS.len()];
        for read in [false, true] {
            let value = s.random_calm(spot);
            let bits = s.in_bits(|s| {
                if read {
                    s.read(spot)
                } else {
                    s.write_once(spot, value)
                }
            });
            for split in 1..bits.len() {
                // Only a slave that sends 1 lets a START or STOP through; one that sends 0 is
                // what nine clocks are for.
                let ones = read && ending != [Op::Recover];
                s.fill(spot, if ones { !0 } else { !value }, false);
                let elsewhere = s.pick(&s.plan.detailed);
                s.point(elsewhere.address);
                s.extend(&bits[..split]);
                if ending == [Op::Act(SidebandAction::PowerCycle)] {
                    s.lower_scl_for_reset();
                }
                s.extend(ending);
                // The rest of the transfer must fall on deaf ears.
                if matches!(ending, [Op::Stop | Op::Act(_)]) {
                    s.extend(&bits[split..]);
                }
                s.read_on(1);
                s.read(spot);
            }
        }
    })
}

fn chains(s: &mut StimulusScript<'_>) {
    (0..20).for_each(|_| chain(s));
    let spot = s.pick(&s.plan.detailed);
    let value = s.calm(spot, !s.register(spot).reset());
    // With no START, a transfer is for nobody; nor is what follows the master's NACK.
    let bits = s.in_bits(|s| s.write_once(spot, value));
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
        let spot = s.pick(&s.plan.detailed);
        match s.rng.u32(..4) {
            0 => s.point(spot.address),
            1 => {
                let value = s.random_calm(spot);
                s.point(spot.address);
                s.send(spot, value);
            }
            2 => {
                s.extend(&[Op::Start, Op::Select { read: true }]);
                s.recv(s.register(spot).bytes());
            }
            _ => {
                s.push(Op::Start);
                s.send_random(1);
            }
        }
    }
    s.push(Op::Stop);
}

/// The inputs that are changed at every bit, and the faults that race the edge that loads them.
fn racers(plan: &StimulusPlan) -> (Vec<FieldId>, Vec<FieldId>) {
    let is_fault = |id: &FieldId| plan.reach.map.field(*id).access.is_cleared_by_read();
    let faults: Vec<_> = plan.inputs.iter().copied().filter(is_fault).collect();
    let most = if plan.choices.quick { 2 } else { 8 };
    let mut inputs = thin(&faults, most);
    inputs.extend(
        thin(&plan.inputs, 2 * most)
            .iter()
            .filter(|id| !is_fault(id)),
    );
    (inputs, thin(&faults, most))
}

/// The clocks after SCL falls within which a slave has loaded its byte.
fn offsets(plan: &StimulusPlan) -> usize {
    let clocks = plan.clock_hz * u64::from(Timing::FAST.low) / 1_000_000_000;
    clocks.clamp(8, 100) as usize
}

pub fn races(plan: &StimulusPlan) -> Suite {
    let (inputs, faults) = racers(plan);
    let what = match faults.len() {
        0 => "inputs that change at every bit of a transfer",
        _ => "inputs at every bit; faults at every clock of their read",
    };
    Suite::new(
        what,
        inputs.len() + faults.len() * offsets(plan),
        |s, case| {
            let (inputs, faults) = racers(s.plan);
            let Some(case) = case.checked_sub(inputs.len()) else {
                return change_at_every_bit(s, inputs[case]);
            };
            let (id, clocks) = (faults[case / offsets(s.plan)], case % offsets(s.plan));
            let (spot, delay) = (
                Spot::of(s.map, id),
                clocks as u64 * 1_000_000_000 / s.plan.clock_hz,
            );
            s.read(spot);
            s.point(spot.address);
            s.extend(&[Op::Start, Op::Select { read: true }]);
            s.push(Op::Race(id, s.map.field(id).max_code(), delay as u32));
            s.recv(s.register(spot).bytes());
            s.push(Op::Stop);
            s.read(spot);
            s.read(spot);
        },
    )
}

fn change_at_every_bit(s: &mut StimulusScript<'_>, id: FieldId) {
    let (spot, field) = (Spot::of(s.map, id), s.map.field(id));
    let value = match field.access {
        Access::WriteZeroClear => 0,
        _ => s.calm(spot, !0),
    };
    let written = field.access.has_strobe_input() && !field.access.is_cleared_by_read();
    let bits = s.in_bits(|s| {
        if written {
            s.write_once(spot, value)
        } else {
            s.read(spot)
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
        s.read(spot);
    };
    (1..bits.len()).for_each(|split| change(s, &bits, split));
    // Only a fault that comes after the first load shows whether a further byte clears it.
    if field.access.is_cleared_by_read() && s.plan.choices.wants("bursts") {
        let burst = s.in_bits(|s| {
            s.point(spot.address);
            s.read_on(s.register(spot).bytes() + 1);
        });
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

/// A write and a read in bits.
fn exercise(s: &mut StimulusScript<'_>, spot: Spot) -> Vec<Op> {
    let value = s.random_calm(spot);
    s.in_bits(|s| {
        s.write_once(spot, value);
        s.read(spot);
    })
}

/// A few writes and reads in bits, on which timing is measured.
pub fn writes_and_reads(plan: &StimulusPlan) -> Vec<Op> {
    let mut ops = Vec::new();
    let mut script = StimulusScript::new(plan, 1, &mut ops);
    for spot in thin(&plan.detailed, 4).repeat(2) {
        let bits = exercise(&mut script, spot);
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
        for spot in thin(&s.plan.detailed, 16) {
            for op in exercise(s, spot) {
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
        for spot in thin(&s.plan.detailed, 8) {
            for op in exercise(s, spot) {
                s.extend(&[spike, op]);
            }
            // If a spike on the idle bus was taken for a START, this write gets an answer.
            if s.plan.choices.wants("interruptions") {
                let value = s.random_calm(spot);
                let bits = s.in_bits(|s| s.write_once(spot, value));
                s.extend(&bits[1..]);
            }
            s.read(spot);
        }
    })
}
