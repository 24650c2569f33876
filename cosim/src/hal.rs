//! RTL as an embedded-hal bus.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use embedded_hal::delay::DelayNs;
use embedded_hal::i2c::{ErrorType, I2c, Operation};
use regtwin::walk::{self, Extent};
use regtwin_map::{FieldId, Map};
use regtwin_model::{BusError, Model};
use regtwin_scenario::Timing;

use crate::bus::{BitMaster, BusHalt, Culprit, FaultKind, Op, SidebandAction, Ticker};
use crate::dut::DutAccess;
use crate::failure::describe;
use crate::harness::LockstepHarness;
use crate::in_one_call::InOneCall;
use crate::lockstep::LockStep;
use crate::watchdog_bounds::WatchdogBounds;
use crate::wiring::Wiring;
use crate::{Error, Rtl};

pub(crate) struct Session {
    pub master: BitMaster<LockStep>,
    in_one_call: InOneCall,
    dut: DutAccess,
    ticker: Ticker,
    bounds: Option<WatchdogBounds>,
    /// In lock-step, all that was done, so that a failure can be run again and shrunk.
    pub history: Vec<Op>,
    /// The first fault; nothing runs after it.
    pub fault: Option<Box<BusHalt>>,
    /// The testbench takes small samples.
    pub quick: bool,
    /// What the suite could not check.
    pub gaps: Vec<String>,
    /// `pointer-rest` is waived, so a read without a pointer gets one.
    pub repeats_pointer: bool,
}

impl Session {
    pub fn apply(&mut self, op: Op) -> Result<u8, BusError> {
        if self.fault.is_some() {
            return Err(BusError::Bus);
        }
        if self.master.slave.solo.is_none() {
            if self.bounds.as_mut().is_some_and(|d| d.admit(op).is_none()) {
                return Ok(0);
            }
            self.history.push(op);
        }
        self.master.apply(&op).map_err(|fault| {
            self.fault = Some(fault);
            BusError::Bus
        })
    }

    fn send(&mut self, byte: u8, refusal: BusError) -> Result<(), BusError> {
        (self.apply(Op::Send(byte))? == 1)
            .then_some(())
            .ok_or(refusal)
    }

    fn transfers(&mut self, address: u8, operations: &mut [Operation<'_>]) -> Result<(), BusError> {
        let is_read = |operation: &Operation<'_>| matches!(operation, Operation::Read(_));
        if self.repeats_pointer && is_read(&operations[0]) {
            let model = &self.master.slave.framer.model;
            let select = [Op::Start, Op::Send(address << 1)];
            for op in [&select[..], &crate::waiver::pointer_bytes(model)].concat() {
                self.apply(op)?;
            }
        }
        for transfer in operations.chunk_by_mut(|a, b| is_read(a) == is_read(b)) {
            self.apply(Op::Start)?;
            self.send(
                address << 1 | u8::from(is_read(&transfer[0])),
                BusError::AddressNack,
            )?;
            let length = |operation: &Operation<'_>| match operation {
                Operation::Read(buffer) => buffer.len(),
                Operation::Write(_) => 0,
            };
            let mut unread: usize = transfer.iter().map(length).sum();
            for operation in transfer {
                match operation {
                    Operation::Write(bytes) => {
                        bytes
                            .iter()
                            .try_for_each(|&byte| self.send(byte, BusError::DataNack))?;
                    }
                    Operation::Read(buffer) => {
                        for byte in buffer.iter_mut() {
                            unread -= 1;
                            *byte = self.apply(Op::Recv { ack: unread > 0 })?;
                        }
                    }
                }
            }
        }
        Ok(())
    }

    fn wait(&mut self, nanos: u64) {
        let ops = match self.master.slave.solo {
            Some(_) => self
                .ticker
                .wait(nanos, self.dut.wirings[0].library.has_tick()),
            None if self.dut.runs_watchdog => [self.ticker.wait(nanos, true)[0], None],
            None => [None, None],
        };
        // A fault is kept for the next transaction to report.
        ops.into_iter().flatten().for_each(|op| _ = self.apply(op));
    }
}

/// A bit-level master with RTL on its lines, as embedded-hal's `I2c` and `DelayNs`. Clones share
/// the bus, so a test can keep one while a driver owns another.
///
/// A delay strobes `tick` once for each millisecond, and transactions take none of that time.
/// Once the bus has failed, every transaction gives [`BusError::Bus`] and
/// [`fault`](Self::fault) says why.
#[derive(Clone)]
pub struct Bus(pub(crate) Rc<RefCell<Session>>);

impl Bus {
    /// Builds RTL and puts it alone on a bus at 400 kHz, just after power-on.
    ///
    /// # Errors
    /// If the RTL does not build, or Verilator is missing.
    pub fn new(map: &Map, rtl: impl Into<Rtl>) -> Result<Self, Error> {
        let map = Arc::new(map.clone());
        let wiring = Wiring::new(&map, &rtl.into())?;
        let harness = LockstepHarness::new(DutAccess::new(&map, vec![wiring]), &map);
        let mut master = harness.master(harness.all(), 1)?;
        master.slave.solo = Some(Culprit::Rtl(0));
        Ok(Self::over(master, harness.dut))
    }

    pub(crate) fn over(master: BitMaster<LockStep>, dut: DutAccess) -> Self {
        Self(Rc::new(RefCell::new(Session {
            in_one_call: InOneCall::new(&master.slave.framer.model),
            master,
            bounds: WatchdogBounds::new(&dut),
            dut,
            ticker: Ticker::default(),
            history: Vec::new(),
            fault: None,
            quick: false,
            gaps: Vec::new(),
            repeats_pointer: false,
        })))
    }

    /// Runs SCL at 100 kHz from here on.
    pub fn standard_mode(&self) {
        _ = self.0.borrow_mut().apply(Op::Timing(Timing::STANDARD));
    }

    /// Resets the slave as power-on does.
    pub fn power_cycle(&self) {
        _ = self
            .0
            .borrow_mut()
            .apply(Op::Act(SidebandAction::PowerCycle));
    }

    /// Drives a field's hardware input: a level that stays, or one strobe, by its access kind.
    ///
    /// # Errors
    /// If there is no such field, the code does not fit it, or the RTL has no input for it.
    pub fn drive(&self, field: &str, code: u32) -> Result<(), Error> {
        let id = self.find(field)?;
        let mut session = self.0.borrow_mut();
        if !session.dut.can_drive(id) {
            return Err(Error::new(format!("the RTL has no input for {field}")));
        }
        let code = u64::from(code);
        if code > session.dut.map.field(id).max_code() {
            return Err(Error::new(format!("{code} does not fit {field}")));
        }
        _ = session.apply(Op::Act(SidebandAction::Drive(id, code)));
        Ok(())
    }

    /// The code that the RTL shows on a field's output port.
    ///
    /// # Errors
    /// If there is no such field, or no RTL on the bus has a port for it.
    pub fn output(&self, field: &str) -> Result<u32, Error> {
        let (id, session) = (self.find(field)?, self.0.borrow());
        let mut rtls = session.master.slave.rtls.iter();
        let found = rtls.find_map(|rtl| Some(rtl.get(rtl.wiring.output(id)?)));
        let found =
            found.ok_or_else(|| Error::new(format!("the RTL has no output for {field}")))?;
        u32::try_from(found).map_err(|_| {
            Error::new(format!(
                "{field} holds {found:#X}, which does not fit 32 bits"
            ))
        })
    }

    /// Why the bus failed, if it has.
    pub fn fault(&self) -> Option<String> {
        let session = self.0.borrow();
        let slave = &session.master.slave;
        let wirings = &session.dut.wirings;
        session
            .fault
            .as_ref()
            .map(|fault| describe(fault, &slave.framer, wirings).message)
    }

    /// The map, and how much of it the accessor test should cover.
    pub(crate) fn accessor_test_settings(&self) -> (Arc<Map>, Extent) {
        let session = self.0.borrow();
        let extent = match session.quick {
            true => Extent::Sample,
            false => Extent::Whole,
        };
        (session.dut.map.clone(), extent)
    }

    fn find(&self, field: &str) -> Result<FieldId, Error> {
        self.0
            .borrow()
            .dut
            .map
            .find_field(field)
            .map_err(Error::new)
    }
}

impl walk::RtlOnBus for Bus {
    fn model(&self) -> Model {
        self.0.borrow().master.slave.framer.model.clone()
    }

    fn has_input(&self, field: FieldId) -> bool {
        self.0.borrow().dut.can_drive(field)
    }

    fn drive(&mut self, field: FieldId, code: u64) {
        // A fault is kept for the next transaction to report.
        _ = self
            .0
            .borrow_mut()
            .apply(Op::Act(SidebandAction::Drive(field, code)));
    }

    fn wait(&mut self, millis: u32) -> bool {
        let mut session = self.0.borrow_mut();
        let before = session.history.len();
        session.wait(u64::from(millis) * 1_000_000);
        millis == 0 || session.history.len() > before
    }

    fn power_cycle(&mut self) {
        Bus::power_cycle(self);
    }
}

impl std::fmt::Debug for Bus {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Bus").finish_non_exhaustive()
    }
}

impl ErrorType for Bus {
    type Error = BusError;
}

impl I2c for Bus {
    fn transaction(
        &mut self,
        address: u8,
        operations: &mut [Operation<'_>],
    ) -> Result<(), BusError> {
        if address > 0x7F {
            return Err(BusError::InvalidAddress);
        }
        if operations.is_empty() {
            return Ok(());
        }
        let session = &mut *self.0.borrow_mut();
        let before = &session.master.slave.framer.model;
        session.in_one_call.run(before, address, operations);
        let result = session.transfers(address, operations);
        session.apply(Op::Stop)?;
        let (slave, in_one_call) = (&session.master.slave, &session.in_one_call);
        if slave.solo.is_none() && !in_one_call.agrees(&slave.framer.model, result, operations) {
            let fault_kind = FaultKind::Halted(
                "the model takes this transaction otherwise in one call than bit by bit".into(),
            );
            session.fault = Some(Box::new(BusHalt {
                culprit: Culprit::Pins,
                kind: fault_kind,
            }));
            return Err(BusError::Bus);
        }
        result
    }
}

impl DelayNs for Bus {
    fn delay_ns(&mut self, ns: u32) {
        self.0.borrow_mut().wait(ns.into());
    }

    fn delay_us(&mut self, us: u32) {
        self.0.borrow_mut().wait(u64::from(us) * 1_000);
    }

    fn delay_ms(&mut self, ms: u32) {
        self.0.borrow_mut().wait(u64::from(ms) * 1_000_000);
    }
}
