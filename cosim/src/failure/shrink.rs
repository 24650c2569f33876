//! Leaves out of a failing case whatever it can fail without.

use std::mem::{Discriminant, discriminant};
use std::ops::Range;

use regtwin_map::FieldId;
use regtwin_scenario::Timing;

use crate::bus::{ByteRole, Culprit, FaultKind, Op, transactions};
use crate::harness::{FailedRun, LockstepHarness};
use crate::{Error, Rule, waiver};

/// The most clocks of RTL spent on shrinking. Counting clocks, not seconds, keeps it reproducible.
const BUDGET: u64 = 400_000_000;

/// What makes two failures the same one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Symptom {
    rule: Rule,
    fault_kind: Discriminant<FaultKind>,
    field: Option<FieldId>,
    register: Option<u16>,
}

impl Symptom {
    pub fn of(failed_run: &FailedRun) -> Self {
        let (fault_kind, framer) = (&failed_run.fault.kind, &failed_run.master.slave.framer);
        let read = matches!(fault_kind, FaultKind::Sda { .. }) && framer.role == ByteRole::Read;
        Self {
            rule: failed_run.rule(),
            fault_kind: discriminant(fault_kind),
            field: fault_kind.field(),
            register: read.then_some(framer.slot.address),
        }
    }
}

struct Shrinker<'a> {
    harness: &'a LockstepHarness,
    rtls: Range<usize>,
    seed: u64,
    ops: Vec<Op>,
    failed_run: Box<FailedRun>,
    spent: u64,
    /// The last ops, which must stay.
    ending: Vec<Op>,
}

/// Gives the smaller case, and its run.
pub fn shrink(
    harness: &LockstepHarness,
    ops: &[Op],
    seed: u64,
    failed_run: Box<FailedRun>,
) -> Result<(Vec<Op>, Box<FailedRun>), Error> {
    let rtls = match failed_run.fault.culprit {
        Culprit::Rtl(index) => index..index + 1,
        Culprit::Pins => 0..0,
    };
    let mut shrinker = Shrinker {
        harness,
        rtls,
        seed,
        ops: ops.to_vec(),
        failed_run,
        spent: 0,
        ending: Vec::new(),
    };
    shrinker.drop_tail();
    shrinker.thin_out_fully()?;
    if shrinker.read_directly()? {
        shrinker.thin_out_fully()?;
    }
    Ok((shrinker.ops, shrinker.failed_run))
}

/// The pieces that a repeated START ends or begins.
fn transfers(ops: &[Op]) -> Vec<Range<usize>> {
    let marks = (0..ops.len()).filter(|&at| matches!(ops[at], Op::Start | Op::Stop | Op::Recover));
    let marks: Vec<_> = marks.collect();
    let starts = |mark: Option<&usize>| mark.is_some_and(|&at| ops[at] == Op::Start);
    let is_chained = |&index: &usize| {
        starts(marks.get(index)) && (starts(marks.get(index + 1)) || starts(marks[..index].last()))
    };
    let chained = (0..marks.len().saturating_sub(1)).filter(is_chained);
    chained
        .map(|index| marks[index]..marks[index + 1])
        .collect()
}

/// The ops that leave the shape of a transfer alone, and the bytes of a burst.
fn extras(ops: &[Op]) -> Vec<Range<usize>> {
    let is_extra = |at: &usize| match ops[*at] {
        Op::Act(_) | Op::Timing(_) | Op::Spike(..) | Op::NearExpiry(..) => true,
        Op::Recv { ack } => ack,
        Op::Send(_) => *at >= 2 && matches!(ops[at - 2..*at], [Op::Send(_), Op::Send(_)]),
        _ => false,
    };
    (0..ops.len())
        .filter(is_extra)
        .map(|at| at..at + 1)
        .collect()
}

impl Shrinker<'_> {
    fn drop_tail(&mut self) {
        let mut pieces = transactions(&self.ops).into_iter();
        let last = pieces.find(|piece| piece.contains(&self.failed_run.at));
        self.ops.truncate(last.map_or(0, |piece| piece.end));
    }

    fn thin_out_fully(&mut self) -> Result<(), Error> {
        loop {
            let before = self.ops.len();
            self.thin_out(transactions)?;
            self.thin_out(transfers)?;
            self.thin_out(extras)?;
            if self.ops.len() == before {
                return Ok(());
            }
        }
    }

    /// Tries without runs of pieces: first all, then halves, and so on down to each one.
    fn thin_out(&mut self, split: fn(&[Op]) -> Vec<Range<usize>>) -> Result<(), Error> {
        let mut pieces = split(&self.ops);
        let mut run = pieces.len().next_power_of_two();
        while run > 0 {
            let mut first = 0;
            while first < pieces.len() && self.spent < BUDGET {
                if self.fails_without(&pieces[first..pieces.len().min(first + run)])? {
                    pieces = split(&self.ops);
                } else {
                    first += run;
                }
            }
            run /= 2;
        }
        Ok(())
    }

    fn fails_without(&mut self, pieces: &[Range<usize>]) -> Result<bool, Error> {
        // A slave that was tried at 100 kHz need not work at 400 kHz.
        if pieces[0].start == 0 && self.ops[0] == Op::Timing(Timing::STANDARD) {
            return Ok(false);
        }
        let (mut ops, mut next) = (Vec::with_capacity(self.ops.len()), 0);
        for piece in pieces {
            ops.extend_from_slice(&self.ops[next..piece.start]);
            next = piece.end;
        }
        ops.extend_from_slice(&self.ops[next..]);
        waiver::adapt(self.harness, &mut ops);
        let is_usable = ops.len() < self.ops.len() && ops.ends_with(&self.ending);
        Ok(is_usable && self.take_if_it_fails(ops)?)
    }

    /// Tries a plain read of the wrong register in place of the read that fails. If that is enough,
    /// the fault lies in the register, and not in the way that the pointer came to it.
    fn read_directly(&mut self) -> Result<bool, Error> {
        let framer = &self.failed_run.master.slave.framer;
        let (Rule::ReadData, Some((index, element))) =
            (self.failed_run.rule(), framer.slot.register)
        else {
            return Ok(false);
        };
        let (map, before) = (framer.model.map(), &self.ops[..self.failed_run.at]);
        let start = before.iter().rposition(|&op| op == Op::Start);
        let register = &map.registers[index];
        let mut ops = vec![Op::Start, Op::Select { read: false }];
        ops.extend(waiver::address_bytes(map, register.address_of(element)));
        ops.extend([Op::Start, Op::Select { read: true }]);
        ops.extend(
            (0..register.bytes())
                .rev()
                .map(|left| Op::Recv { ack: left > 0 }),
        );
        ops.push(Op::Stop);
        self.ending.clone_from(&ops);
        ops.splice(..0, before[..start.unwrap_or(0)].iter().copied());
        waiver::adapt(self.harness, &mut ops);
        Ok(map.pointer_bits > 0 && self.take_if_it_fails(ops)?)
    }

    fn take_if_it_fails(&mut self, ops: Vec<Op>) -> Result<bool, Error> {
        // No attempt takes much longer than the run that it shortens.
        let lockstep = &self.failed_run.master.slave;
        self.spent += lockstep.rtls.first().map_or(0, |rtl| rtl.sim.clocks()) + 10_000;
        match self
            .harness
            .run(&ops, self.rtls.clone(), self.seed, &mut None)?
        {
            Err(failed_run) if Symptom::of(&failed_run) == Symptom::of(&self.failed_run) => {
                (self.ops, self.failed_run) = (ops, failed_run);
                self.drop_tail();
                Ok(true)
            }
            _ => Ok(false),
        }
    }
}
