//! Runs lists of ops in lock-step, each on fresh models and fresh instances of the RTL.

use std::ops::{AddAssign, Range};
use std::sync::Arc;

use regtwin_map::{FieldId, Map};
use regtwin_model::Model;

use crate::bus::{BitMaster, BusHalt, BusResult, FaultKind, Framer, Op, PinSlave, Verilated};
use crate::coverage::CoverageObserver;
use crate::dut::DutAccess;
use crate::lockstep::{LockStep, RaceOrder};
use crate::rtl::USUAL_CLOCK_HZ;
use crate::rule::Rules;
use crate::{Error, Rule};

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
            transactions: master.transactions,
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
pub struct FailedRun {
    /// The index of the op that failed.
    pub at: usize,
    pub master: BitMaster<LockStep>,
    pub fault: BusHalt,
}

impl FailedRun {
    /// The rule whose comparison failed.
    pub fn rule(&self) -> Rule {
        self.fault.kind.rule(&self.master.slave.framer)
    }

    /// The field whose port, or whose bit in a read, is wrong; as element 0.
    pub fn field(&self) -> Option<FieldId> {
        let framer = &self.master.slave.framer;
        let (register, field) = match self.fault.kind.field() {
            Some(id) => (id.register, id.field),
            None => {
                let (register, _) = framer
                    .slot
                    .register
                    .filter(|_| self.rule() == Rule::ReadData)?;
                let bit = framer.slot.shift + 8 - u32::from(framer.clock);
                let mut fields = framer.model.map().registers[register].fields.iter();
                (
                    register,
                    fields.position(|field| (field.mask() >> bit) & 1 == 1)?,
                )
            }
        };
        Some(FieldId {
            register,
            field,
            element: 0,
        })
    }

    /// Gives the faulty slave alone 18 more clocks with SDA released, and returns the levels of
    /// SDA.
    pub fn clock_on(&mut self) -> BusResult<Vec<u32>> {
        let master = &mut self.master;
        let framer = master.slave.framer.clone();
        master.slave.solo = Some(self.fault.culprit);
        let levels = (0..18).map(|_| master.apply(&Op::Bit(true)).map(u32::from));
        let levels = levels.collect();
        master.slave.framer = framer;
        levels
    }

    /// Whether the culprit goes on to hold a line for good.
    pub fn locks_bus(&mut self) -> bool {
        match self.clock_on() {
            Ok(levels) => !levels.contains(&1),
            Err(fault) => fault.kind == FaultKind::SclStuck,
        }
    }
}

/// How a run ended, if it could start.
pub type RunResult = Result<Result<Counts, Box<FailedRun>>, Error>;

/// What each run starts from.
#[derive(Clone, Debug)]
pub struct LockstepHarness {
    pub dut: DutAccess,
    pub model: Model,
    pub clock_hz: u64,
    pub waived: Rules,
    /// Fields that are known to be wrong and are not compared, each as element 0.
    pub ignored: Vec<FieldId>,
}

impl LockstepHarness {
    /// `model` is the map of the models: the testbench's own, or a mutant of it.
    pub fn new(dut: DutAccess, model: &Arc<Map>) -> Self {
        Self {
            model: dut.model(model.clone()),
            clock_hz: dut
                .wirings
                .first()
                .map_or(USUAL_CLOCK_HZ, |w| w.library.clock_hz()),
            dut,
            waived: Rules::NONE,
            ignored: Vec::new(),
        }
    }

    /// A copy of this harness with other waivers.
    pub fn waiving(&self, waived: Rules) -> Self {
        Self {
            waived,
            ..self.clone()
        }
    }

    /// A copy of this harness with the models of a changed map.
    pub fn with_model(&self, map: Map) -> Self {
        Self {
            model: self.dut.model(Arc::new(map)),
            ..self.clone()
        }
    }

    /// A copy of this harness that does not compare a field.
    pub fn ignoring(&self, field: FieldId) -> Self {
        let mut harness = self.clone();
        Arc::make_mut(&mut harness.dut.unknown)[field.register] |= self.dut.map.field(field).mask();
        harness.ignored.push(field);
        harness
    }

    pub fn framer(&self) -> Framer {
        let mut framer = self.dut.framer(self.model.clone());
        framer.ignores_reads = self.waived.has(Rule::ReadData);
        framer
    }

    /// Puts the models and some instances of RTL on one bus, under this harness's waivers.
    pub fn connect(&self, mut rtls: Vec<Verilated>) -> BitMaster<LockStep> {
        let mut ignored = self.ignored.clone();
        for rtl in &mut rtls {
            rtl.waived = self.waived;
            let wiring = &rtl.wiring;
            for (rule, field_ports) in [
                (Rule::Outputs, &wiring.outputs),
                (Rule::Pulses, &wiring.pulses),
            ] {
                if self.waived.has(rule) {
                    ignored.extend(
                        field_ports
                            .iter()
                            .map(|field_port| field_port.field)
                            .filter(|id| id.element == 0),
                    );
                }
            }
        }
        let mut lockstep = LockStep::new(self.framer(), rtls);
        lockstep.ignored = ignored;
        BitMaster::new(lockstep, self.clock_hz)
    }

    /// The indexes of all RTLs.
    pub fn all(&self) -> Range<usize> {
        0..self.dut.wirings.len()
    }

    /// The models and some of the RTLs, just after power-on.
    pub fn master(&self, rtls: Range<usize>, seed: u64) -> Result<BitMaster<LockStep>, Error> {
        let rtls = rtls.map(|index| Verilated::new(&self.dut.wirings[index], index, seed));
        Ok(self.connect(rtls.collect::<Result<_, _>>()?))
    }

    /// Runs a case on some of the RTLs.
    pub fn run(
        &self,
        ops: &[Op],
        rtls: Range<usize>,
        seed: u64,
        observer: &mut Option<Box<CoverageObserver>>,
    ) -> RunResult {
        let mut attempt = |rtls, order| -> RunResult {
            let mut master = self.master(rtls, seed)?;
            master.slave.order = order;
            Ok(observed(master, ops, observer))
        };
        if rtls.is_empty() || !ops.iter().any(|op| matches!(op, Op::Race(..))) {
            return attempt(rtls, RaceOrder::After);
        }
        // Each RTL may settle a race its own way.
        let mut counts = Counts::default();
        for index in rtls {
            let mut ended = attempt(index..index + 1, RaceOrder::After)?;
            for order in [RaceOrder::Before, RaceOrder::Around] {
                if ended.is_err() {
                    ended = attempt(index..index + 1, order)?.or(ended);
                }
            }
            match ended {
                Ok(found) => counts = found,
                failed_run => return Ok(failed_run),
            }
        }
        Ok(Ok(counts))
    }
}

fn observed(
    mut master: BitMaster<LockStep>,
    ops: &[Op],
    observer: &mut Option<Box<CoverageObserver>>,
) -> Result<Counts, Box<FailedRun>> {
    // Reads that are not compared cover nothing.
    if !master.slave.framer.ignores_reads {
        master.slave.observe(observer.take());
    }
    let result = play(&mut master, ops);
    *observer = master.slave.observer.take().or(observer.take());
    match result {
        Ok(()) => Ok(Counts::of(&master)),
        Err((at, fault)) => Err(Box::new(FailedRun {
            at,
            master,
            fault: *fault,
        })),
    }
}

/// Gives the first fault and the index of its op.
pub fn play(master: &mut BitMaster<LockStep>, ops: &[Op]) -> Result<(), (usize, Box<BusHalt>)> {
    let placed = |at: usize, flow: BusResult<()>| flow.map_err(|fault| (at, fault));
    placed(0, master.slave.rest())?;
    for (at, op) in ops.iter().enumerate() {
        let flow = master.apply(op).map(drop);
        // Stimulus avoids what the map does not specify, but shrinking and mutants may lead there.
        if master.slave.framer.is_unspecified {
            break;
        }
        placed(at, flow)?;
    }
    Ok(())
}
