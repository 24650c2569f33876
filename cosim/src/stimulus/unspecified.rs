//! Keeps a case away from behaviour that the map does not specify.

use regtwin_map::Undefined;
use regtwin_map::tables::Habits;
use regtwin_model::Model;

use crate::bus::{BitMaster, Op, Single};
use crate::dut::DutAccess;
use crate::rtl::USUAL_CLOCK_HZ;

/// Removes each transaction whose result the map does not specify, such as one to an undefined
/// address under `undefined: any`.
pub fn remove_unspecified_transactions(dut: &DutAccess, model: &Model, ops: &mut Vec<Op>) {
    if model.map().undefined != Undefined::Any && model.map().habits == Habits::DEFAULT {
        return;
    }
    let mut framer = dut.framer(model.clone());
    let all = std::mem::take(ops);
    for transaction in all.split_inclusive(|op| matches!(op, Op::Stop | Op::Recover)) {
        let mut master = BitMaster::new(Single::new(framer.clone()), USUAL_CLOCK_HZ);
        for op in transaction {
            _ = master.apply(op);
        }
        if master.slave.framer.is_unspecified {
            // A later transaction may count on the timing that this one set.
            ops.extend(transaction.iter().filter(|op| matches!(op, Op::Timing(_))));
        } else {
            framer = master.slave.framer;
            ops.extend(transaction);
        }
    }
}
