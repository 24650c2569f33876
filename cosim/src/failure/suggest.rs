//! Finds the key of the map under which a mismatch goes away.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use regtwin_map::tables::Rest;
use regtwin_map::{BurstMode, FieldId, Map, Undefined};

use crate::bus::Op;
use crate::harness::LockstepHarness;
use crate::stimulus::StimulusPlan;
use crate::{Error, case};

/// The suites on which a choice must prove itself, and how many cases of each.
const TRIALS: [(&str, u64); 4] = [
    ("power-on", 1),
    ("pointers", 3),
    ("bursts", 3),
    ("interruptions", 2),
];

/// A changed map, and how to write the change.
#[derive(Clone, Debug)]
pub struct Choice {
    /// Where the keys go, such as `device`.
    pub place: String,
    pub keys: String,
    pub map: Map,
}

/// The ops before and after the one at which a case fails, or `None` if it passes.
type Progress = Option<(usize, usize)>;

/// Tries the choices on which datasheets differ.
pub struct Adviser {
    /// Cases, with their seeds.
    trials: Vec<(Vec<Op>, u64)>,
    /// For each map that was tried, how far each case ran.
    progress: Mutex<HashMap<String, Vec<Progress>>>,
}

impl Adviser {
    pub fn new(plan: &StimulusPlan) -> Self {
        let mut trials = Vec::new();
        for suite in plan.suites() {
            let wanted = TRIALS.iter().find(|trial| trial.0 == suite.name);
            for case in 0..wanted.map_or(0, |trial| trial.1.min(suite.cases)) {
                let mut ops = Vec::new();
                plan.fill(&suite, case, &mut ops);
                trials.push((ops, plan.seed(suite.name, case)));
            }
        }
        Self {
            trials,
            progress: Mutex::default(),
        }
    }

    /// Returns the choice that explains some failing steps best, if one does. A choice is dropped
    /// if it fails a case that passes without it, so a lucky match is not offered.
    pub fn advise(
        &self,
        harness: &LockstepHarness,
        ops: &[Op],
        seed: u64,
        field: Option<FieldId>,
    ) -> Result<Option<Choice>, Error> {
        if let Some(choice) = without_reset(harness, ops, seed, field)? {
            return Ok(Some(choice));
        }
        let mut best = None;
        for choice in choices(harness.model.map()) {
            let changed = harness.with_model(choice.map.clone());
            if !case::passes(&changed, ops, seed)? {
                continue;
            }
            // This choice compares less than the others, so it would always do best.
            if choice.map.undefined == Undefined::Any
                && harness.model.map().undefined != Undefined::Any
            {
                best = best.or(Some(((0, 0), choice)));
                continue;
            }
            let (before, after) = (self.progress(harness)?, self.progress(&changed)?);
            let pairs = || before.iter().zip(&after);
            let is_refuted = pairs().any(|(old, new)| old.is_none() && new.is_some());
            let gain: i32 = pairs().map(|(&old, &new)| gain(old, new)).sum();
            let score = (after.iter().filter(|ended| ended.is_none()).count(), gain);
            if !is_refuted && gain >= 0 && best.as_ref().is_none_or(|(most, _)| score > *most) {
                best = Some((score, choice));
            }
        }
        Ok(best.map(|(_, choice)| choice))
    }

    fn progress(&self, harness: &LockstepHarness) -> Result<Vec<Progress>, Error> {
        let key = format!(
            "{:?}",
            (harness.model.map(), harness.waived, &harness.ignored)
        );
        let known = || self.progress.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(found) = known().get(&key) {
            return Ok(found.clone());
        }
        let mut found = Vec::new();
        for (ops, seed) in &self.trials {
            let mut ops = ops.clone();
            let failed_run = case::run(harness, &mut ops, *seed, &mut None)?.err();
            found.push(failed_run.map(|failed_run| (failed_run.at, ops.len() - failed_run.at)));
        }
        known().insert(key, found.clone());
        Ok(found)
    }
}

/// 1 if a case gets further, and -1 if it fails sooner. A choice may change its number of ops, so
/// the place is counted from both ends.
fn gain(old: Progress, new: Progress) -> i32 {
    match (old, new) {
        (Some(old), Some(new)) => (new.0.cmp(&old.0) as i32 + old.1.cmp(&new.1) as i32) / 2,
        _ => i32::from(old.is_some()) - i32::from(new.is_some()),
    }
}

/// Offers `reset: unknown` only if the field starts differently from seed to seed. A value that is
/// wrong in the same way each time is a bug in the map or the RTL.
fn without_reset(
    harness: &LockstepHarness,
    ops: &[Op],
    seed: u64,
    field: Option<FieldId>,
) -> Result<Option<Choice>, Error> {
    let Some(id) = field else { return Ok(None) };
    let mut map = Map::clone(harness.model.map());
    let register = &mut map.registers[id.register];
    let field = &mut register.fields[id.field];
    if !field.access.is_setting() {
        return Ok(None);
    }
    (field.reset, field.unknown) = (0, field.max_code());
    let place = format!("field {}.{}", register.name, field.name);
    let mut endings = Vec::new();
    for other in 0..12 {
        let ended = harness
            .run(ops, harness.all(), seed + other, &mut None)?
            .err();
        endings.push(ended.map(|failed_run| (failed_run.master.bits, failed_run.fault)));
    }
    let varies = endings.iter().any(|ending| *ending != endings[0]);
    let keys = "reset: unknown".into();
    let explains = varies && case::passes(&harness.with_model(map.clone()), ops, seed)?;
    Ok(explains.then_some(Choice { place, keys, map }))
}

/// The choices for the device. Of two that do equally well, the earlier is offered.
fn choices(map: &Map) -> Vec<Choice> {
    let mut choices = Vec::new();
    let mut add = |keys: String, edit: &dyn Fn(&mut Map)| {
        let mut changed = map.clone();
        edit(&mut changed);
        if changed != *map {
            let (place, map) = ("`device`".into(), changed);
            choices.push(Choice { place, keys, map });
        }
    };
    for (name, on_rise) in [("rise", true), ("fall", false)] {
        add(format!("commit_point: {name}"), &|map| {
            map.habits.takes_on_rise = on_rise;
        });
    }
    for (keys, write, read, clears) in pointer_rests(map) {
        add(keys, &|map| {
            let habits = &mut map.habits;
            (habits.after_write, habits.after_read) = (write, read);
            habits.stop_clears_pointer = clears;
            habits.reads_ahead |= read == Rest::Ahead;
        });
    }
    for ahead in [true, false] {
        add(format!("read_ahead: {ahead}"), &|map| {
            map.habits.reads_ahead = ahead;
        });
    }
    let last = map.registers.iter().map(|r| r.address_of(r.count - 1));
    let needed = u16::BITS - last.max().unwrap_or(0).leading_zeros();
    for bits in needed.max(1)..map.pointer_bits.into() {
        let mask = (1 << bits) - 1;
        add(format!("pointer_mask: 0x{mask:02X}"), &|map| {
            map.pointer_mask = mask;
            if let BurstMode::Increment { wrap_after, .. } = &mut map.burst {
                *wrap_after = mask.min(*wrap_after);
            }
        });
    }
    for (name, undefined) in [
        ("nack", Undefined::Nack),
        ("0", Undefined::Reads(0)),
        ("0xFF", Undefined::Reads(0xFF)),
        ("any", Undefined::Any),
    ] {
        add(format!("undefined: {name}"), &|map| {
            map.undefined = undefined
        });
    }
    add("pointer: none".into(), &|map| map.pointer_bits = 0);
    add("pointer: none, burst: hold".into(), &|map| {
        (map.pointer_bits, map.burst) = (0, BurstMode::Hold);
    });
    choices
}

/// Each value of `pointer_rest`, the simplest first: its text, and what it says of a write, a read
/// and a STOP.
fn pointer_rests(map: &Map) -> Vec<(String, Rest, Rest, bool)> {
    let rests = [
        ("next", Rest::Next),
        ("last", Rest::Last),
        ("first", Rest::First),
        ("ahead", Rest::Ahead),
    ];
    let mut all = Vec::new();
    for clears in [false, true] {
        for (write_name, write) in &rests[..3] {
            for (read_name, read) in rests {
                let parts = [
                    (*write != Rest::Next).then(|| format!("write: {write_name}")),
                    (read != Rest::Next).then(|| format!("read: {read_name}")),
                    clears.then(|| "stop: zero".into()),
                ];
                let parts: Vec<_> = parts.into_iter().flatten().collect();
                let mut keys = format!("pointer_rest: {{{}}}", parts.join(", "));
                if read == Rest::Ahead && !map.habits.reads_ahead {
                    keys += ", read_ahead: true";
                }
                all.push((keys, *write, read, clears));
            }
        }
    }
    all.sort_by_key(|(keys, ..)| keys.matches(':').count());
    all
}
