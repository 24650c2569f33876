//! Runs a case on the model while it is being written, for stimulus that depends on the chip's state.

use regtwin_model::Model;

use crate::bus::{BitMaster, Op, Single};
use crate::dut::DutAccess;
use crate::rtl::USUAL_CLOCK_HZ;

/// The model in the state that the ops written so far leave it in.
pub struct CaseModel {
    master: BitMaster<Single<'static>>,
    applied: usize,
}

impl CaseModel {
    pub fn new(dut: &DutAccess, model: &Model) -> Self {
        let framer = dut.framer(model.clone());
        Self {
            master: BitMaster::new(Single::new(framer), USUAL_CLOCK_HZ),
            applied: 0,
        }
    }

    /// Applies the ops that were appended since the last call. Earlier ops must be unchanged.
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
