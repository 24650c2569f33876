//! The keys of docs/reference/addressing.md, each where it makes a difference.

use regtwin_map::tables::{Check, Direction, Snapshot};
use regtwin_map::{BurstMode, CodeSet, Condition, Field, FieldId};

use super::{Spot, StimulusPlan, StimulusScript, Suite, bursts, thin};
use crate::bus::Op;

#[derive(Clone, Copy)]
enum AddressingCase {
    /// An index into the map's burst rules.
    BurstRule(usize),
    Views(Spot),
    Parts(Spot),
    Lock(Spot),
    Fifo(Spot),
    Command(Spot),
    Busy(Spot),
    CheckBytes(Spot),
    /// An index into the map's domains.
    Key(usize),
}

fn cases(plan: &StimulusPlan) -> Vec<AddressingCase> {
    let (map, most) = (&plan.reach.map, if plan.choices.quick { 4 } else { 64 });
    let mut cases: Vec<_> = (0..map.burst_rules.len())
        .map(AddressingCase::BurstRule)
        .collect();
    // The last element of an array is the one that a wrong length or stride would miss.
    let all = map
        .registers
        .iter()
        .enumerate()
        .map(|(index, r)| (Spot::new(map, index, r.count - 1), r));
    let mut add = |case: fn(Spot) -> AddressingCase,
                   test: &dyn Fn(&regtwin_map::Register) -> bool| {
        let chosen: Vec<_> = all
            .clone()
            .filter(|(_, r)| test(r))
            .map(|(spot, _)| case(spot))
            .collect();
        cases.extend(thin(&chosen, most));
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
            add(AddressingCase::Parts, &|r| {
                (r.port.snapshot, r.port.byte_writes) == (snapshot, byte_writes)
                    && (!is_usual || map.addresses_each(r) > 1)
            });
        }
    }
    add(AddressingCase::Lock, &|r| r.port.lock.is_some());
    add(AddressingCase::Fifo, &|r| r.port.fifo.is_some());
    add(AddressingCase::Command, &|r| r.port.is_command);
    add(AddressingCase::Busy, &|r| {
        r.port.busy_micros > 0 && plan.reach.has_tick()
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
            AddressingCase::Views(spot) => views(s, spot),
            AddressingCase::Parts(spot) => parts(s, spot),
            AddressingCase::Lock(spot) => lock(s, spot),
            AddressingCase::Fifo(spot) => fifo(s, spot),
            AddressingCase::Command(spot) => command(s, spot),
            AddressingCase::Busy(spot) => busy(s, spot),
            AddressingCase::CheckBytes(spot) => check_bytes(s, spot),
            AddressingCase::Key(domain) => key(s, domain),
        }
        s.read_all();
    })
}

/// Codes that tell a set from others: those one bit away from its first, and if it has several,
/// those on both sides of the ends of its runs.
fn near_codes(field: &Field, codes: &CodeSet, most: usize) -> Vec<u64> {
    let bits = thin(&Vec::from_iter(0..field.width), most).into_iter();
    let mut all = Vec::from_iter(bits.map(|bit| codes.first() ^ (1 << bit)));
    let runs = Vec::from_iter(codes.ends().filter(|_| codes.only().is_none()));
    for (first, last) in thin(&runs, most) {
        for code in [first.saturating_sub(1), first, last, last.saturating_add(1)] {
            if code != codes.first() && code <= field.max_code() && !all.contains(&code) {
                all.push(code);
            }
        }
    }
    all
}

/// The first codes of a condition, and some that differ from them in one field.
fn near(s: &StimulusScript<'_>, condition: &Condition) -> Vec<Condition> {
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

fn burst_rule(s: &mut StimulusScript<'_>, index: usize) {
    let rule = &s.map.burst_rules[index];
    let (first, last) = rule.addresses;
    let inside = s
        .plan
        .detailed
        .iter()
        .map(|spot| spot.address)
        .filter(|at| (first..=last).contains(at));
    let mut starts = thin(&Vec::from_iter(inside), 3);
    starts.extend([first.saturating_sub(1), first, last.saturating_sub(1), last]);
    starts.extend(bursts::ends(rule.burst, &starts));
    starts.sort_unstable();
    starts.dedup();
    let bytes = 3 * s.map.registers.iter().map(|r| r.bytes()).max().unwrap_or(1);
    let fewer_flags = (0..16)
        .map(|bit| rule.pointer_flags & !(1 << bit))
        .filter(|&f| f != rule.pointer_flags);
    let tries = near(s, &rule.when)
        .into_iter()
        .map(|when| (when, rule.pointer_flags));
    for (when, flags) in tries.chain(fewer_flags.map(|flags| (rule.when.clone(), flags))) {
        for &start in &starts {
            s.establish(&when);
            bursts::burst(s, start | flags, bytes);
            if rule.burst == BurstMode::Pairs {
                s.establish(&when);
                s.point(start | flags);
                for _ in 0..3 {
                    let spot = s.pick(&s.plan.detailed);
                    let value = s.random_calm(spot);
                    s.send(spot, value);
                    s.pointer(spot.address | flags);
                }
                s.push(Op::Stop);
                s.read_on(2);
            }
        }
        s.read_all();
    }
}

/// Each address of a register in both directions, in its bank and in those next to it.
fn views(s: &mut StimulusScript<'_>, spot: Spot) {
    let register = s.register(spot);
    for view in register.views() {
        let address = view.address + (spot.address - register.address);
        for when in near(s, view.when) {
            let pattern = s.random_calm(spot);
            for value in [pattern, s.calm(spot, !pattern), pattern] {
                s.establish(&when);
                s.point(address);
                s.send(spot, value);
                s.push(Op::Stop);
                s.establish(&when);
                s.point(address);
                s.read_on(s.length(spot));
                s.read(spot);
            }
        }
    }
}

/// Every input of a register changes.
fn stir(s: &mut StimulusScript<'_>, spot: Spot) {
    for (id, field) in s.fields(spot) {
        let code = s.rng.u64(..=field.max_code());
        s.drive(id, code);
    }
}

/// Each part of a wide register alone, and inputs that change between its bytes.
fn parts(s: &mut StimulusScript<'_>, spot: Spot) {
    let (register, each) = (s.register(spot), s.map.addresses_each(s.register(spot)));
    let flags = s
        .map
        .burst_rules
        .iter()
        .fold(0, |all, rule| all | rule.pointer_flags);
    for (first, bytes) in
        (0..each).flat_map(|first| (1..=register.bytes() - first).map(move |n| (first, n)))
    {
        let pointer = (spot.address + first as u16) | flags;
        s.read(spot);
        s.point(pointer);
        s.send_random(bytes);
        s.push(Op::Stop);
        for _ in 0..2 {
            stir(s, spot);
            s.point(pointer);
            s.read_on(bytes);
        }
    }
    // From the register before it, so that the start of the transfer is not that of the register.
    let earlier = s
        .plan
        .swept
        .iter()
        .map(|other| other.address)
        .filter(|&at| at < spot.address)
        .max();
    for start in earlier.into_iter().chain([spot.address; 2]) {
        s.read(spot);
        s.point(start | flags);
        s.extend(&[Op::Start, Op::Select { read: true }]);
        for left in (0..=2 * register.bytes() + 1).rev() {
            stir(s, spot);
            s.push(Op::Recv { ack: left > 0 });
        }
        s.push(Op::Stop);
    }
}

fn lock(s: &mut StimulusScript<'_>, spot: Spot) {
    let Some(lock) = &s.register(spot).port.lock else {
        return;
    };
    for when in near(s, &lock.open_when) {
        let pattern = s.rng.u64(..);
        for value in [pattern, !pattern] {
            s.fill(spot, !value, false);
            s.establish(&when);
            s.leaves_locks = true;
            s.write_once(spot, value);
            s.leaves_locks = false;
            s.read(spot);
        }
    }
}

/// From empty to beyond full and back, with the count and the overflow flag on the way.
fn fifo(s: &mut StimulusScript<'_>, spot: Spot) {
    let Some(fifo) = s.register(spot).port.fifo else {
        return;
    };
    let look = |s: &mut StimulusScript<'_>| {
        let flags = [fifo.count, fifo.overflow].into_iter().flatten();
        flags.for_each(|id: FieldId| s.read(Spot::of(s.map, id)));
    };
    let inputs: Vec<_> = s
        .fields(spot)
        .filter(|&(id, _)| s.plan.reach.drives(id))
        .collect();
    let depth = fifo.depth as usize;
    for entries in [0, 1, depth.min(3), depth, depth + 2] {
        for entry in 0..entries {
            let value = s.rng.u64(..);
            match inputs.get(entry % inputs.len().max(1)) {
                Some(&(id, field)) => s.drive(id, field.extract(value)),
                None => s.write_once(spot, value),
            }
        }
        look(s);
        s.read(spot);
        look(s);
        s.begin(spot, Direction::Read);
        s.read_on((entries + 2) * s.length(spot));
        // Without bursts that took one entry.
        for _ in 0..if s.map.burst == BurstMode::Single {
            entries
        } else {
            0
        } {
            s.read(spot);
        }
        look(s);
    }
}

/// Alone, with data that it does not take, and with a read after it.
fn command(s: &mut StimulusScript<'_>, spot: Spot) {
    for extra in 0..3 {
        s.invert_all();
        s.begin(spot, Direction::Write);
        s.send(spot, 0);
        s.send_random(extra);
        s.push(Op::Stop);
        s.read_on(3);
        s.read_all();
    }
    s.begin(spot, Direction::Write);
    s.read_on(3);
}

/// It begins at the STOP and not before, and ends to the millisecond.
fn busy(s: &mut StimulusScript<'_>, spot: Spot) {
    for read in [false, true] {
        s.begin(spot, Direction::Write);
        s.send(spot, s.quiet(spot));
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

/// A write with each of its bytes spoiled, and one that is cut off before each.
fn check_bytes(s: &mut StimulusScript<'_>, spot: Spot) {
    for index in 0..s.length(spot) {
        for spoils in [false, true] {
            let (value, flip) = (s.random_calm(spot), 1 << s.rng.u8(..8));
            s.begin(spot, Direction::Write);
            let mut bytes = s.in_ops(|s| s.send(spot, value));
            match bytes.get_mut(index) {
                Some(Op::Send(byte)) if spoils => *byte ^= flip,
                _ => bytes.truncate(index),
            }
            s.extend(&bytes);
            s.push(Op::Stop);
            s.read(spot);
        }
    }
}

/// Values near the key reset nothing, and each of its own codes does.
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
