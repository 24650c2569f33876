//! Runs lists of ops in lock-step, each on fresh models and fresh instances of the RTL.

use std::ops::{AddAssign, Range};
use std::sync::Arc;

use regtwin_map::Map;
use regtwin_model::Model;

use crate::Error;
use crate::bus::{BitMaster, Fault, Flow, Framer, Op, Slave, Verilated};
use crate::coverage::Observer;
use crate::lockstep::{LockStep, Order};
use crate::rtl::USUAL_CLOCK_HZ;
use crate::wiring::Reach;

/// How much was compared.
#[derive(Clone, Copy, Debug, Default)]
pub struct Counts {
    pub transactions: u64,
    pub bits: u64,
    pub ports: u64,
}

impl Counts {
    pub fn of(master: &BitMaster<LockStep>) -> Self {
        Self {
            transactions: master.frames,
            bits: master.bits,
            ports: master.slave.ports_compared,
        }
    }
}

impl AddAssign for Counts {
    fn add_assign(&mut self, more: Self) {
        self.transactions += more.transactions;
        self.bits += more.bits;
        self.ports += more.ports;
    }
}

/// A run as it stood at its fault.
pub struct Stopped {
    /// The index of the op that failed.
    pub at: usize,
    pub master: BitMaster<LockStep>,
    pub fault: Fault,
}

/// How a run ended, if it could start.
pub type Ended = Result<Result<Counts, Box<Stopped>>, Error>;

/// What each run starts from.
#[derive(Clone, Debug)]
pub struct Rig {
    pub reach: Reach,
    pub model: Model,
    pub clock_hz: u64,
}

impl Rig {
    /// `model` is the map of the models: the bench's own, or a mutant of it.
    pub fn new(reach: Reach, model: &Arc<Map>) -> Self {
        Self {
            model: reach.model(model.clone()),
            clock_hz: reach
                .wirings
                .first()
                .map_or(USUAL_CLOCK_HZ, |w| w.library.clock_hz()),
            reach,
        }
    }

    pub fn framer(&self) -> Framer {
        self.reach.framer(self.model.clone())
    }

    pub fn all(&self) -> Range<usize> {
        0..self.reach.wirings.len()
    }

    /// The models and some of the RTLs, just after power-on.
    pub fn master(&self, rtls: Range<usize>, seed: u64) -> Result<BitMaster<LockStep>, Error> {
        let rtls = rtls.map(|index| Verilated::new(&self.reach.wirings[index], index, seed));
        let lockstep = LockStep::new(self.framer(), rtls.collect::<Result<_, _>>()?);
        Ok(BitMaster::new(lockstep, self.clock_hz))
    }

    /// Runs a case on some of the RTLs.
    pub fn run(
        &self,
        ops: &[Op],
        rtls: Range<usize>,
        seed: u64,
        observer: &mut Option<Box<Observer>>,
    ) -> Ended {
        let mut attempt = |rtls, order| -> Ended {
            let mut master = self.master(rtls, seed)?;
            master.slave.order = order;
            Ok(observed(master, ops, observer))
        };
        if rtls.is_empty() || !ops.iter().any(|op| matches!(op, Op::Race(..))) {
            return attempt(rtls, Order::After);
        }
        // Each RTL may settle a race its own way.
        let mut counts = Counts::default();
        for index in rtls {
            let mut ended = attempt(index..index + 1, Order::After)?;
            for order in [Order::Before, Order::Around] {
                if ended.is_err() {
                    ended = attempt(index..index + 1, order)?.or(ended);
                }
            }
            match ended {
                Ok(found) => counts = found,
                stopped => return Ok(stopped),
            }
        }
        Ok(Ok(counts))
    }
}

fn observed(
    mut master: BitMaster<LockStep>,
    ops: &[Op],
    observer: &mut Option<Box<Observer>>,
) -> Result<Counts, Box<Stopped>> {
    master.slave.observe(observer.take());
    let result = play(&mut master, ops);
    *observer = master.slave.observer.take();
    match result {
        Ok(()) => Ok(Counts::of(&master)),
        Err((at, fault)) => Err(Box::new(Stopped {
            at,
            master,
            fault: *fault,
        })),
    }
}

/// Gives the first fault and the index of its op.
pub fn play(master: &mut BitMaster<LockStep>, ops: &[Op]) -> Result<(), (usize, Box<Fault>)> {
    let placed = |at: usize, flow: Flow<()>| flow.map_err(|fault| (at, fault));
    placed(0, master.slave.rest())?;
    for (at, op) in ops.iter().enumerate() {
        let flow = master.apply(op).map(drop);
        // Stimulus keeps clear of this, but shrinking and mutants may lead there.
        if master.slave.framer.is_lost {
            break;
        }
        placed(at, flow)?;
    }
    Ok(())
}
