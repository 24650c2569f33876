//! The suite `addressing`: tests each key of docs/reference/addressing.md where it matters.

use regtwin_map::tables::{Check, Direction, Snapshot};
use regtwin_map::{BurstMode, CodeSet, Condition, Field, FieldId};

use super::element::RegisterElement;
use super::sample::sample;
use super::script::StimulusScript;
use super::{StimulusPlan, Suite, bursts};
use crate::bus::Op;

#[derive(Clone, Copy)]
enum AddressingCase {
    /// An index into the map's burst rules.
    BurstRule(usize),
    Views(RegisterElement),
    PartialAccesses(RegisterElement),
    Lock(RegisterElement),
    Fifo(RegisterElement),
    Command(RegisterElement),
    Busy(RegisterElement),
    CheckBytes(RegisterElement),
    /// The key that fires a reset domain, by the domain's index in the map.
    Key(usize),
}

fn cases(plan: &StimulusPlan) -> Vec<AddressingCase> {
    let (map, most) = (&plan.dut.map, if plan.choices.quick { 4 } else { 64 });
    let mut cases: Vec<_> = (0..map.burst_rules.len())
        .map(AddressingCase::BurstRule)
        .collect();
    // The last element of an array is the one that a wrong length or stride would miss.
    let all = map
        .registers
        .iter()
        .enumerate()
        .map(|(index, r)| (RegisterElement::new(map, index, r.count - 1), r));
    let mut add = |case: fn(RegisterElement) -> AddressingCase,
                   test: &dyn Fn(&regtwin_map::Register) -> bool| {
        let chosen: Vec<_> = all
            .clone()
            .filter(|(_, r)| test(r))
            .map(|(target, _)| case(target))
            .collect();
        cases.extend(sample(&chosen, most));
    };
    add(AddressingCase::Views, &|r| {
        !(r.port.aliases.is_empty()
            && r.port.when.is_empty()
            && r.port.direction == Direction::Both)
    });
    // A sample of each kind, so that a rule which few registers have is not left out.
    for snapshot in [
        Snapshot::Register,
        Snapshot::None,
        Snapshot::Transfer,
        Snapshot::Held,
    ] {
        for byte_writes in [false, true] {
            let is_usual = snapshot == Snapshot::Register && !byte_writes;
            add(AddressingCase::PartialAccesses, &|r| {
                (r.port.snapshot, r.port.byte_writes) == (snapshot, byte_writes)
                    && (!is_usual || map.addresses_each(r) > 1)
            });
        }
    }
    add(AddressingCase::Lock, &|r| r.port.lock.is_some());
    add(AddressingCase::Fifo, &|r| r.port.fifo.is_some());
    add(AddressingCase::Command, &|r| r.port.is_command);
    add(AddressingCase::Busy, &|r| {
        r.port.busy_micros > 0 && plan.dut.has_tick()
    });
    add(AddressingCase::CheckBytes, &|r| {
        map.check != Check::None && r.port.direction != Direction::Read
    });
    let has_key = |&domain: &usize| {
        map.domains[domain]
            .field
            .is_some_and(|id| map.field(id).width > 1)
    };
    cases.extend(
        (0..map.domains.len())
            .filter(has_key)
            .map(AddressingCase::Key),
    );
    cases
}

pub fn suite(plan: &StimulusPlan) -> Suite {
    let what = "burst rules, banks, aliases, snapshots, locks, FIFOs, commands";
    Suite::new(what, cases(plan).len(), |s, case| {
        s.randomise_all(false);
        match cases(s.plan)[case] {
            AddressingCase::BurstRule(index) => burst_rule(s, index),
            AddressingCase::Views(target) => views(s, target),
            AddressingCase::PartialAccesses(target) => partial_accesses(s, target),
            AddressingCase::Lock(target) => lock(s, target),
            AddressingCase::Fifo(target) => fifo(s, target),
            AddressingCase::Command(target) => command(s, target),
            AddressingCase::Busy(target) => busy(s, target),
            AddressingCase::CheckBytes(target) => check_bytes(s, target),
            AddressingCase::Key(domain) => key(s, domain),
        }
        s.read_all();
    })
}

/// Codes at the edges of a set: one bit away from its first code, and if it has several,
/// on both sides of each end of its ranges.
fn near_codes(field: &Field, codes: &CodeSet, most: usize) -> Vec<u64> {
    let bits = sample(&Vec::from_iter(0..field.width), most).into_iter();
    let mut all = Vec::from_iter(bits.map(|bit| codes.first() ^ (1 << bit)));
    let runs = Vec::from_iter(codes.ends().filter(|_| codes.only().is_none()));
    for (first, last) in sample(&runs, most) {
        for code in [first.saturating_sub(1), first, last, last.saturating_add(1)] {
            if code != codes.first() && code <= field.max_code() && !all.contains(&code) {
                all.push(code);
            }
        }
    }
    all
}

/// One setting of fields that meets a condition, then settings that differ from it in one field.
fn near_conditions(s: &StimulusScript<'_>, condition: &Condition) -> Vec<Condition> {
    let firsts = Vec::from_iter(
        condition
            .iter()
            .map(|(id, codes)| (*id, CodeSet::one(codes.first()))),
    );
    let mut all = vec![firsts.clone()];
    for (index, (id, codes)) in condition.iter().enumerate() {
        for code in near_codes(s.map.field(*id), codes, 8) {
            let mut other = firsts.clone();
            other[index].1 = CodeSet::one(code);
            all.push(other);
        }
    }
    all
}

/// Runs bursts in and around a rule's addresses, with its condition and pointer flags met and just
/// missed.
fn burst_rule(s: &mut StimulusScript<'_>, index: usize) {
    let rule = &s.map.burst_rules[index];
    let (first, last) = rule.addresses;
    let inside = s
        .plan
        .detailed
        .iter()
        .map(|target| target.address)
        .filter(|at| (first..=last).contains(at));
    let mut starts = sample(&Vec::from_iter(inside), 3);
    starts.extend([first.saturating_sub(1), first, last.saturating_sub(1), last]);
    starts.extend(bursts::wrap_points(rule.burst, &starts));
    starts.sort_unstable();
    starts.dedup();
    let bytes = 3 * s.map.registers.iter().map(|r| r.bytes()).max().unwrap_or(1);
    let fewer_flags = (0..16)
        .map(|bit| rule.pointer_flags & !(1 << bit))
        .filter(|&f| f != rule.pointer_flags);
    let tries = near_conditions(s, &rule.when)
        .into_iter()
        .map(|when| (when, rule.pointer_flags));
    for (when, flags) in tries.chain(fewer_flags.map(|flags| (rule.when.clone(), flags))) {
        for &start in &starts {
            s.establish(&when);
            bursts::burst(s, start | flags, bytes);
            if rule.burst == BurstMode::Pairs {
                s.establish(&when);
                s.set_pointer(start | flags);
                for _ in 0..3 {
                    let target = s.pick(&s.plan.detailed);
                    let value = s.random_without_pulses(target);
                    s.send(target, value);
                    s.send_pointer(target.address | flags);
                }
                s.push(Op::Stop);
                s.read_current(2);
            }
        }
        s.read_all();
    }
}

/// Writes and reads each address of a register, in its own bank and in neighbouring ones.
fn views(s: &mut StimulusScript<'_>, target: RegisterElement) {
    let register = s.register(target);
    for view in register.views() {
        let address = view.address + (target.address - register.address);
        for when in near_conditions(s, view.when) {
            let pattern = s.random_without_pulses(target);
            for value in [pattern, s.without_pulses(target, !pattern), pattern] {
                s.establish(&when);
                s.set_pointer(address);
                s.send(target, value);
                s.push(Op::Stop);
                s.establish(&when);
                s.set_pointer(address);
                s.read_current(s.bytes_on_bus(target));
                s.read(target);
            }
        }
    }
}

/// Drives each input of a register with a random code.
fn randomise_inputs(s: &mut StimulusScript<'_>, target: RegisterElement) {
    for (id, field) in s.fields(target) {
        let code = s.rng.u64(..=field.max_code());
        s.drive(id, code);
    }
}

/// Accesses each part of a wide register alone, and changes its inputs between the bytes of a read.
fn partial_accesses(s: &mut StimulusScript<'_>, target: RegisterElement) {
    let (register, each) = (s.register(target), s.map.addresses_each(s.register(target)));
    let flags = s
        .map
        .burst_rules
        .iter()
        .fold(0, |all, rule| all | rule.pointer_flags);
    for (first, bytes) in
        (0..each).flat_map(|first| (1..=register.bytes() - first).map(move |n| (first, n)))
    {
        let pointer = (target.address + first as u16) | flags;
        s.read(target);
        s.set_pointer(pointer);
        s.send_random(bytes);
        s.push(Op::Stop);
        for _ in 0..2 {
            randomise_inputs(s, target);
            s.set_pointer(pointer);
            s.read_current(bytes);
        }
    }
    // One burst starts a register earlier, to tell a snapshot at the start of the transfer from one
    // at the start of the register.
    let earlier = s
        .plan
        .sampled
        .iter()
        .map(|other| other.address)
        .filter(|&at| at < target.address)
        .max();
    for start in earlier.into_iter().chain([target.address; 2]) {
        s.read(target);
        s.set_pointer(start | flags);
        s.extend(&[Op::Start, Op::Select { read: true }]);
        for left in (0..=2 * register.bytes() + 1).rev() {
            randomise_inputs(s, target);
            s.push(Op::Recv { ack: left > 0 });
        }
        s.push(Op::Stop);
    }
}

/// Writes a register with its lock open, and with settings that just fail to open it.
fn lock(s: &mut StimulusScript<'_>, target: RegisterElement) {
    let Some(lock) = &s.register(target).port.lock else {
        return;
    };
    for when in near_conditions(s, &lock.open_when) {
        let pattern = s.rng.u64(..);
        for value in [pattern, !pattern] {
            s.preload(target, !value, false);
            s.establish(&when);
            s.skips_unlock = true;
            s.write_untracked(target, value);
            s.skips_unlock = false;
            s.read(target);
        }
    }
}

/// Fills a FIFO to levels from empty to beyond full and drains it, reading its count and overflow
/// flag.
fn fifo(s: &mut StimulusScript<'_>, target: RegisterElement) {
    let Some(fifo) = s.register(target).port.fifo else {
        return;
    };
    let read_status = |s: &mut StimulusScript<'_>| {
        let flags = [fifo.count, fifo.overflow].into_iter().flatten();
        flags.for_each(|id: FieldId| s.read(RegisterElement::of(s.map, id)));
    };
    let depth = fifo.depth as usize;
    for entries in [0, 1, depth.min(3), depth, depth + 2] {
        s.add_entries(target, entries);
        read_status(s);
        s.read(target);
        read_status(s);
        s.begin(target, Direction::Read);
        s.read_current((entries + 2) * s.bytes_on_bus(target));
        // Without bursts, that read took only one entry, so the rest are read one by one.
        for _ in 0..if s.map.burst == BurstMode::Single {
            entries
        } else {
            0
        } {
            s.read(target);
        }
        read_status(s);
    }
    // Only an overflow sets the flag, so no other case writes to it while it is set.
    if let Some(id) = fifo.overflow {
        let (holder, mask) = (RegisterElement::of(s.map, id), s.map.field(id).mask());
        for flipped in [0, mask] {
            s.add_entries(target, depth + 1);
            s.write_untracked(holder, s.unchanged_value(holder) ^ flipped);
            s.read(holder);
        }
    }
}

/// Sends a command alone, with data that it does not take, and with a read after it.
fn command(s: &mut StimulusScript<'_>, target: RegisterElement) {
    for extra in 0..3 {
        s.invert_all();
        s.begin(target, Direction::Write);
        s.send(target, 0);
        s.send_random(extra);
        s.push(Op::Stop);
        s.read_current(3);
        s.read_all();
    }
    s.begin(target, Direction::Write);
    s.read_current(3);
}

/// Checks that a busy time begins at the STOP and not before, and ends to the millisecond.
fn busy(s: &mut StimulusScript<'_>, target: RegisterElement) {
    for read in [false, true] {
        s.begin(target, Direction::Write);
        s.send(target, s.unchanged_value(target));
        s.extend(&[Op::Start, Op::Select { read: false }]);
        s.awaits_ready = false;
        s.push(Op::Stop);
        let millis = s.busy_millis() as u32;
        for wait in [0, millis.saturating_sub(1), 1] {
            s.wait(wait);
            s.extend(&[Op::Start, Op::Select { read }]);
            s.recv(read.into());
            s.push(Op::Stop);
        }
        s.awaits_ready = true;
        s.await_ready();
    }
}

/// Corrupts each byte of a write in turn, and cuts the write off before each.
fn check_bytes(s: &mut StimulusScript<'_>, target: RegisterElement) {
    for index in 0..s.bytes_on_bus(target) {
        for spoils in [false, true] {
            let (value, flip) = (s.random_without_pulses(target), 1 << s.rng.u8(..8));
            s.begin(target, Direction::Write);
            let mut bytes = s.capture_ops(|s| s.send(target, value));
            match bytes.get_mut(index) {
                Some(Op::Send(byte)) if spoils => *byte ^= flip,
                _ => bytes.truncate(index),
            }
            s.extend(&bytes);
            s.push(Op::Stop);
            s.read(target);
        }
    }
}

/// Checks that each code of a reset domain's key fires it, and that codes near the key do not.
fn key(s: &mut StimulusScript<'_>, domain: usize) {
    let (Some(id), key) = (s.map.domains[domain].field, &s.map.domains[domain].key) else {
        return;
    };
    let codes = near_codes(s.map.field(id), key, 64).into_iter();
    let (right, wrong): (Vec<_>, Vec<_>) = codes.partition(|&code| key.contains(code));
    for code in right {
        s.invert_all();
        s.set(id, code);
        s.read_all();
    }
    s.invert_all();
    wrong.into_iter().for_each(|code| s.set(id, code));
    s.read_all();
    s.set(id, key.first());
}
