//! Runs a case on the model while it is being written, for stimulus that depends on the chip's state.

use regtwin_map::Undefined;
use regtwin_map::tables::Habits;
use regtwin_model::Model;

use crate::bus::{BitMaster, Op, Single};
use crate::rtl::USUAL_CLOCK_HZ;
use crate::wiring::Reach;

/// The model after the first ops of a case.
pub struct CaseModel {
    master: BitMaster<Single<'static>>,
    applied: usize,
}

impl CaseModel {
    pub fn new(reach: &Reach, model: &Model) -> Self {
        let framer = reach.framer(model.clone());
        Self {
            master: BitMaster::new(Single::new(framer), USUAL_CLOCK_HZ),
            applied: 0,
        }
    }

    /// Catches up with the ops, of which those already seen must be unchanged.
    pub fn follow(&mut self, ops: &[Op]) {
        // A model alone has no faults.
        for op in &ops[self.applied..] {
            _ = self.master.apply(op);
        }
        self.applied = ops.len();
    }

    pub fn model(&self) -> &Model {
        &self.master.slave.framer.model
    }
}

/// Removes each transaction that reaches an address, or reads from a pointer, which the map leaves open.
pub fn remove_open_transactions(reach: &Reach, model: &Model, ops: &mut Vec<Op>) {
    if model.map().undefined != Undefined::Any && model.map().habits == Habits::DEFAULT {
        return;
    }
    let mut framer = reach.framer(model.clone());
    let all = std::mem::take(ops);
    for transaction in all.split_inclusive(|op| matches!(op, Op::Stop | Op::Recover)) {
        let mut master = BitMaster::new(Single::new(framer.clone()), USUAL_CLOCK_HZ);
        for op in transaction {
            _ = master.apply(op);
        }
        if master.slave.framer.is_lost {
            // A later transaction may count on the timing that this one set.
            ops.extend(transaction.iter().filter(|op| matches!(op, Op::Timing(_))));
        } else {
            framer = master.slave.framer;
            ops.extend(transaction);
        }
    }
}
