//! The pin-level model or an RTL as the back end of a scenario.

use std::time::Duration;

use regtwin_map::FieldId;
use regtwin_model::engine::{EngineOwner, RegisterCell};
use regtwin_scenario::{Backend, Received, RegisterByte, StepError};

use super::prepare::PinAction;
use crate::bus::{BitMaster, BusHalt, ByteRole, Op, SidebandAction, Single, TICK, Verilated};
use crate::failure::describe;
use crate::harness::LockstepHarness;

/// The most bytes that are read from a copy of the RTL to come to a register.
const LONGEST_PEEK: usize = 1024;

pub struct PinBackend<'a> {
    pub master: BitMaster<Single<'a>>,
    harness: &'a LockstepHarness,
    seed: u64,
    /// The scenario's time.
    now_ns: u64,
    /// How many ticks the RTL has had.
    ticks: u64,
    /// `now_ns` and `ticks` when the busy time under way began.
    busy_since: Option<(u64, u64)>,
    /// All that RTL has been through, to bring a second instance to the same state.
    history: Vec<Op>,
    /// The values that were read from a second instance since the latest op. Each costs a rerun
    /// of the history.
    peeked: Vec<(RegisterCell, u64)>,
    /// For each pulse field that has been asked about, the writes until then.
    asked: Vec<(FieldId, u64)>,
    /// The bus has failed.
    broken: bool,
}

impl<'a> PinBackend<'a> {
    pub fn new(mut master: BitMaster<Single<'a>>, harness: &'a LockstepHarness, seed: u64) -> Self {
        // A decoder must see the free bus before the first START.
        master
            .slave
            .wave
            .iter_mut()
            .for_each(|wave| wave.pass(harness.clock_hz / 100_000));
        Self {
            master,
            harness,
            seed,
            now_ns: 0,
            ticks: 0,
            busy_since: None,
            history: Vec::new(),
            peeked: Vec::new(),
            asked: Vec::new(),
            broken: false,
        }
    }

    fn explain(&self, fault: &BusHalt, master: &BitMaster<Single<'_>>) -> StepError {
        let told = describe(fault, &master.slave.framer, &self.harness.dut.wirings);
        StepError {
            message: told.message,
            details: told.details,
        }
    }

    fn apply(&mut self, op: Op) -> Result<u8, StepError> {
        if self.master.slave.rtl.is_some() {
            self.history.push(op);
            self.peeked.clear();
        }
        self.master.contended = false;
        let answer = self.master.apply(&op);
        self.broken = answer.is_err();
        let answer = answer.map_err(|fault| self.explain(&fault, &self.master))?;
        match op {
            _ if self.master.contended => Err(StepError::sda_contended()),
            Op::Start | Op::Stop if answer > 0 => Err(StepError::sda_held(op == Op::Start)),
            _ => Ok(answer),
        }
    }

    /// Gives the RTL the ticks that are due. A busy time counts its ticks from its own start, so that
    /// it never ends early. A tick that this holds back follows when the busy time is over.
    fn give_ticks(&mut self, wait_began_ns: u64) -> Result<(), StepError> {
        if self.is_busy() {
            let (ns, ticks) = *self.busy_since.get_or_insert((wait_began_ns, self.ticks));
            self.tick_to(ticks + (self.now_ns - ns) / TICK)?;
        }
        if self.is_busy() {
            return Ok(());
        }
        self.busy_since = None;
        self.tick_to(self.now_ns / TICK)
    }

    fn tick_to(&mut self, ticks: u64) -> Result<(), StepError> {
        match ticks - std::mem::replace(&mut self.ticks, ticks) {
            0 => Ok(()),
            due => self.apply(Op::Act(SidebandAction::Ticks(due))).map(drop),
        }
    }

    fn is_busy(&self) -> bool {
        let model = &self.master.slave.framer.model;
        model.state().busy_until() > model.now_ns()
    }

    fn fired(&mut self, id: FieldId) -> Result<u64, StepError> {
        self.apply(Op::Idle(0))?;
        let slave = &mut self.master.slave;
        let Some((tap, rtl)) = slave
            .rtl
            .as_mut()
            .and_then(|rtl| Some((rtl.wiring.pulse(id)?, rtl)))
        else {
            return Ok(slave.model().take_pulses(id));
        };
        let writes = slave.framer.writes;
        let before = self
            .asked
            .extract_if(.., |asked| asked.0 == id)
            .last()
            .map_or(0, |asked| asked.1);
        self.asked.push((id, writes));
        rtl.take_pulses(tap, writes - before)
            .map_err(|fault| self.explain(&fault, &self.master))
    }

    /// A field's code, with no side effect.
    fn peek(&mut self, id: FieldId) -> Result<u64, StepError> {
        if !matches!(self.history.last(), Some(Op::Idle(0) | Op::Stop)) {
            // Lets the slave take a byte whose last clock has not ended.
            self.apply(Op::Idle(0))?;
        }
        let Some(rtl) = &self.master.slave.rtl else {
            return Ok(self.master.slave.model().get(id));
        };
        if let Some(tap) = rtl.wiring.output(id) {
            return Ok(rtl.get(tap));
        }
        let cell = RegisterCell::from(id);
        let value = match self.peeked.iter().find(|peeked| peeked.0 == cell) {
            Some(peeked) => peeked.1,
            None => {
                let value = self.read_a_copy(id)?;
                self.peeked.push((cell, value));
                value
            }
        };
        Ok(self.harness.dut.map.field(id).extract(value))
    }

    /// RTL shows a status field only to a read, which may clear it. So a copy is read instead.
    fn read_a_copy(&self, id: FieldId) -> Result<u64, StepError> {
        let (map, wiring) = (&self.harness.dut.map, &self.harness.dut.wirings[0]);
        let mut copy = Single::new(self.harness.framer());
        copy.rtl =
            Some(Verilated::new(wiring, 0, self.seed).map_err(|e| StepError::new(e.to_string()))?);
        let mut master = BitMaster::new(copy, self.harness.clock_hz);
        let mut apply = |op: Op| {
            let answer = master
                .apply(&op)
                .map_err(|fault| self.explain(&fault, &master))?;
            Ok::<_, StepError>((answer, master.slave.framer.slot))
        };
        for &op in &self.history {
            apply(op)?;
        }
        let register = &map.registers[id.register];
        let refusal = || {
            let advice = match register.port.when.is_empty() {
                true => "",
                false => "; select its bank first",
            };
            StepError::new(format!(
                "the RTL shows {} on no port, and a read does not reach it{advice}",
                register.name
            ))
        };
        let flags = map
            .burst_rules
            .iter()
            .fold(0, |all, rule| all | rule.pointer_flags);
        let pointer = (map.address_of(id) | flags).to_be_bytes().map(Op::Send);
        let pointer = &pointer[2 - usize::from(map.pointer_bits / 8)..];
        let [write, read] = [false, true].map(|read| [Op::Start, Op::Select { read }]);
        for op in [&write, pointer, &read].concat() {
            if apply(op)?.0 == 0 && op != Op::Start {
                return Err(refusal());
            }
        }
        // Check bytes, or other registers, may come first.
        let mut value = 0;
        for _ in 0..LONGEST_PEEK {
            let (byte, slot) = apply(Op::Recv { ack: true })?;
            if slot.register == Some((id.register, id.element)) {
                value |= u64::from(byte) << slot.shift;
                if slot.last {
                    return Ok(value);
                }
            }
        }
        Err(refusal())
    }
}

impl Backend for PinBackend<'_> {
    type Action = PinAction;

    fn perform(&mut self, _chip: usize, task: &PinAction) -> Result<(), StepError> {
        if let PinAction::Op(Op::Act(SidebandAction::PowerCycle)) = task {
            // The busy time ends here, and a tick that it held back is not owed to the fresh chip.
            (self.busy_since, self.ticks) = (None, self.now_ns / TICK);
        }
        match task {
            PinAction::Op(op) => self.apply(*op).map(drop),
            PinAction::Nothing => Ok(()),
        }
    }

    fn goes_on_after_failure(&self) -> bool {
        !self.broken
    }

    fn wait(&mut self, time: Duration) -> Result<(), StepError> {
        let (nanos, began_ns) = (time.as_nanos() as u64, self.now_ns);
        self.now_ns += nanos;
        let Some(rtl) = &self.master.slave.rtl else {
            self.apply(Op::Idle(nanos))?;
            self.master.slave.framer.model.advance(nanos);
            self.master.slave.model().advance(nanos);
            return Ok(());
        };
        // RTL without `tick` can only be counting clocks, so it gets them all.
        let gets_clocks = nanos < TICK || !rtl.wiring.library.has_tick();
        self.give_ticks(began_ns)?;
        match gets_clocks {
            true => self.apply(Op::Idle(nanos)).map(drop),
            false => Ok(()),
        }
    }

    /// On a map, only the watchdog changes a field while time passes.
    fn time_to_next_look(
        &mut self,
        _: usize,
        _: Option<&PinAction>,
        timeout: Duration,
    ) -> Duration {
        let model = &self.master.slave.framer.model;
        let expiry = model.next_expiry().filter(|_| !self.broken);
        expiry.map_or(timeout, |at| Duration::from_nanos(at - model.now_ns()))
    }

    fn field(&mut self, _chip: usize, id: FieldId) -> Result<u64, StepError> {
        self.peek(id)
    }

    fn drive(&mut self, _chip: usize, id: FieldId, code: u64) -> Result<(), StepError> {
        let mut wirings = self.harness.dut.wirings.iter();
        if let Some(rtl) = wirings.find(|rtl| rtl.input(id).is_none()) {
            let name = rtl.name();
            return Err(format!("the {name} has no free port for a field of this value").into());
        }
        self.apply(Op::Act(SidebandAction::Drive(id, code)))
            .map(drop)
    }

    fn take_pulses(&mut self, _chip: usize, id: FieldId) -> Result<u64, StepError> {
        self.fired(id)
    }

    fn start(&mut self) -> Result<(), StepError> {
        self.apply(Op::Start).map(drop)
    }

    fn send(&mut self, byte: u8) -> Result<bool, StepError> {
        self.apply(Op::Send(byte)).map(|ack| ack == 1)
    }

    fn recv(&mut self, _chip: usize, ack: bool) -> Result<Received, StepError> {
        let byte = self.apply(Op::Recv { ack })?;
        let framer = &self.master.slave.framer;
        let register = framer
            .slot
            .register
            .filter(|_| framer.role == ByteRole::Read);
        let from = register.map(|(register, element)| RegisterByte {
            register,
            element,
            shift: framer.slot.shift,
        });
        Ok(Received { byte, from })
    }

    fn bit(&mut self, level: bool) -> Result<bool, StepError> {
        self.apply(Op::Bit(level)).map(|line| line == 1)
    }

    fn stop(&mut self) -> Result<(), StepError> {
        self.apply(Op::Stop).map(drop)
    }
}
