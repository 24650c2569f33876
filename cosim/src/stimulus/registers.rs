//! The suites `fields`, `values` and `pointers`, which test each register on its own.

use regtwin_map::{Access, Field, FieldId};

use super::element::RegisterElement;
use super::sample::{describe_sample, sample};
use super::script::StimulusScript;
use super::{StimulusPlan, Suite};
use crate::bus::Op;

/// Pointers in one case.
const POINTERS_PER_CASE: usize = 64;

pub fn fields(plan: &StimulusPlan) -> Suite {
    let registers = describe_sample(plan.detailed.len(), plan.register_count);
    let what = format!("each bit and hardware input of {registers} registers");
    Suite::new(what, plan.detailed.len(), |s, case| {
        let target = s.plan.detailed[case];
        let register = s.register(target);
        // A flag that starts at 1 must meet a write before a read can clear it.
        s.write(target, s.unchanged_value(target));
        let walking = (0..register.bits).map(|bit| 1 << bit);
        for value in [0, s.without_pulses(target, !0), !0]
            .into_iter()
            .chain(walking)
        {
            s.write(target, value);
            s.read(target);
        }
        for (id, field) in s.fields(target) {
            if s.plan.dut.can_drive(id) {
                input(s, target, id, field);
            }
        }
    })
}

/// Drives a field's input through its codes. Each is read twice, since a read may clear it.
fn input(s: &mut StimulusScript<'_>, target: RegisterElement, id: FieldId, field: &Field) {
    let all = field.max_code();
    let codes: Vec<u64> = match field.width {
        ..=8 => sample(
            &(0..=all).collect::<Vec<_>>(),
            if s.plan.choices.quick { 8 } else { 256 },
        ),
        width => (0..width).map(|bit| 1 << bit).chain([all, 0]).collect(),
    };
    let raise = |s: &mut StimulusScript<'_>| match field.access {
        Access::HardwareClear => s.set(id, all),
        _ => s.drive(id, all),
    };
    for code in codes {
        match field.access {
            Access::HardwareClear => raise(s),
            _ => s.clear_flags(target),
        }
        s.drive(id, code);
        s.read(target);
        s.read(target);
        s.drive(id, 0);
        s.read(target);
        s.read(target);
    }
    // A flag is set and its input released. Then comes each access that might wrongly clear it.
    let random = s.random_without_pulses(target);
    for value in [0, s.without_pulses(target, !0), random] {
        raise(s);
        s.drive(id, 0);
        s.write(target, value);
        s.set_pointer(target.address);
        s.push(Op::Stop);
        let others = sample(&s.plan.detailed, 16)
            .into_iter()
            .filter(|&other| other != target);
        others
            .filter(|_| value == 0)
            .for_each(|other| s.read(other));
        s.read(target);
        s.read(target);
    }
}

pub fn values(plan: &StimulusPlan) -> Suite {
    let registers = describe_sample(plan.detailed.len(), plan.register_count);
    let wide = plan
        .dut
        .map
        .registers
        .iter()
        .any(|register| register.bits > 8);
    let values = match (plan.choices.quick, wide) {
        (true, _) => "16 values",
        (false, true) => "256 values (a sample if wide)",
        (false, false) => "all 256 values",
    };
    let what = format!("{values} in {registers} registers");
    Suite::new(what, plan.detailed.len(), |s, case| {
        let target = s.plan.detailed[case];
        let register = s.register(target);
        for count in (0..256).step_by(if s.plan.choices.quick { 17 } else { 1 }) {
            let mut value = if register.bits == 8 {
                count
            } else {
                s.rng.u64(..)
            };
            // In a wide register, each field of up to 8 bits still gets every code.
            let narrow = register
                .fields
                .iter()
                .filter(|f| register.bits > 8 && f.width <= 8);
            for field in narrow {
                let code = count + 11 * u64::from(field.lsb);
                value = value & !field.mask() | code << field.lsb & field.mask();
            }
            s.write(target, value);
            s.read(target);
        }
        s.read_all();
    })
}

/// The pointers to try: all if they have 8 bits. With 16 bits, those with a zero byte, and each
/// register's neighbours and one-bit aliases.
fn chosen_pointers(plan: &StimulusPlan) -> Vec<u16> {
    match plan.dut.map.pointer_bits {
        0 => return vec![0],
        8 => return (0..256).collect(),
        _ => {}
    }
    let mut pointers: Vec<u16> = (0..=255).flat_map(|low| [low, low << 8]).collect();
    for target in sample(&plan.detailed, if plan.choices.quick { 4 } else { 64 }) {
        let at = target.address;
        pointers.extend([
            at,
            at.wrapping_sub(1),
            at.wrapping_add(1),
            at.swap_bytes(),
            0xFFFF,
        ]);
        pointers.push(at.wrapping_add(plan.dut.map.registers[target.register].stride));
        pointers.extend((0..16).map(|bit| at ^ 1 << bit));
    }
    pointers.sort_unstable();
    pointers.dedup();
    pointers
}

pub fn pointers(plan: &StimulusPlan) -> Suite {
    let count = chosen_pointers(plan).len();
    let pointers = describe_sample(count, 1 << plan.dut.map.pointer_bits);
    let registers = describe_sample(plan.sampled.len(), plan.register_count);
    let what = format!("{pointers} pointers; {registers} registers told apart");
    Suite::new(what, count.div_ceil(POINTERS_PER_CASE) + 1, |s, case| {
        let pointers = chosen_pointers(s.plan);
        let Some(pointers) = pointers.chunks(POINTERS_PER_CASE).nth(case) else {
            return check_aliasing(s);
        };
        s.randomise_all(false);
        for &pointer in pointers {
            // A refused pointer must leave the last one in place.
            let last = s.pick(&s.plan.detailed);
            s.set_pointer(last.address);
            s.set_pointer(pointer);
            s.push(Op::Stop);
            s.read_current(1);
            s.set_pointer(pointer);
            s.send_random(1);
            s.push(Op::Stop);
            s.set_pointer(pointer);
            s.read_current(1);
        }
        s.read_all();
    })
}

/// Writes all registers before it reads any, which shows up two that share their storage.
fn check_aliasing(s: &mut StimulusScript<'_>) {
    let mut targets = s.plan.sampled.clone();
    for _ in 0..2 {
        for &target in &targets {
            let value = s.random_without_pulses(target);
            s.write_untracked(target, value);
        }
        targets.iter().for_each(|&target| s.read(target));
        targets.reverse();
    }
}
