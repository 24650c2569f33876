//! Runs the watchdog of an RTL that has no input for one of the fields that let it count.
//!
//! The RTL may hold that field at any value, and even change it. Its count then lies between those
//! of two models: one in which the field never lets the watchdog count, and one in which it always
//! does. A wait is kept only if both come out of it alike.

use std::sync::Arc;

use regtwin_map::Map;
use regtwin_model::Model;

use crate::bus::{BitMaster, Op, SidebandAction, Single, TICK};
use crate::dut::DutAccess;
use crate::rtl::USUAL_CLOCK_HZ;

/// The two models between which the RTL's watchdog count lies.
pub struct WatchdogBounds([BitMaster<Single<'static>>; 2]);

impl WatchdogBounds {
    /// Returns both models just after power-on, or `None` if the RTL has all watchdog inputs.
    pub fn new(dut: &DutAccess) -> Option<Self> {
        let master = |always: bool| {
            let mut map = Map::clone(&dut.map);
            if let Some(watchdog) = &mut map.watchdog {
                let gates = &mut watchdog.counts_while;
                gates.retain(|gate| !always && !dut.hidden_gates.contains(gate));
            }
            let framer = dut.framer(dut.model(Arc::new(map)));
            BitMaster::new(Single::new(framer), USUAL_CLOCK_HZ)
        };
        (dut.runs_watchdog && !dut.hidden_gates.is_empty()).then(|| Self([false, true].map(master)))
    }

    /// Returns the op to run in place of `op`, or `None` if it is a wait that must be dropped.
    pub fn admit(&mut self, op: Op) -> Option<Op> {
        let op = match op {
            Op::NearExpiry(before, limit) => {
                let [model, _] = self.settled();
                let left = until_expiry(model)? / TICK;
                let near = left > before.into() && left <= limit.into();
                Op::Act(SidebandAction::Ticks(
                    near.then(|| left - u64::from(before))?,
                ))
            }
            _ => op,
        };
        if let Op::Act(SidebandAction::Ticks(count)) = op {
            let [never, always] = self.settled().map(|model| outcome(model, count * TICK));
            if never != always {
                return None;
            }
        }
        self.apply(op);
        Some(op)
    }

    fn apply(&mut self, op: Op) {
        // A model alone has no faults.
        self.0.iter_mut().for_each(|master| _ = master.apply(&op));
    }

    /// Ends the current clock, as a wait does, so that both models take a pending byte.
    fn settled(&mut self) -> [&Model; 2] {
        self.apply(Op::Idle(0));
        self.0.each_ref().map(|master| &master.slave.framer.model)
    }
}

fn until_expiry(model: &Model) -> Option<u64> {
    model.next_expiry().map(|at| at - model.now_ns())
}

/// When the watchdog first expires within a wait, and how often it has expired by the end.
fn outcome(model: &Model, nanos: u64) -> Option<(u64, u64)> {
    let first = until_expiry(model).filter(|&left| left <= nanos)?;
    let mut after = model.clone();
    after.advance(nanos);
    Some((first, after.expiries()))
}

/// Removes each wait whose outcome depends on a watchdog input that the RTL lacks.
pub fn remove_unsure_waits(dut: &DutAccess, ops: &mut Vec<Op>) {
    let waits = |op: &Op| matches!(op, Op::Act(SidebandAction::Ticks(_)) | Op::NearExpiry(..));
    if let Some(mut bounds) = WatchdogBounds::new(dut)
        && ops.iter().any(waits)
    {
        ops.retain_mut(|op| bounds.admit(*op).map(|admitted| *op = admitted).is_some());
    }
}
