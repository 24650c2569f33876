//! A board as the back end of a scenario.

use std::time::Duration;

use regtwin_map::FieldId;
use regtwin_model::engine::BytePlace;
use regtwin_model::{Bus, BusError, Model, nanos};
use regtwin_power::PowerBench;
use regtwin_scenario::{Backend, Injection, Received, RegisterByte, Reply, StepError, Transaction};

use crate::action::BoardAction;
use crate::{Board, PlacedChip};

/// `wait until` looks this often, in all, at a value that can change with no event.
const LOOKS: u32 = 10_000;

/// It looks at no more than this many periods of a counter, which is each second for over a day.
const COUNTER_LOOKS: u32 = 100_000;

/// A byte for the master, and where each chip took it from.
type LoadedByte = (u8, Vec<Option<BytePlace>>);

pub struct BoardBackend<'a> {
    board: &'a Board,
    bus: &'a Bus,
    /// When the latest wait ends. A host that moves the clock meanwhile does not delay later steps.
    due_ns: u64,
    /// The next byte follows a START.
    address_is_next: bool,
    /// The byte that the chips have begun to send. Their pins load it at the ACK before it.
    loaded: Option<Result<LoadedByte, BusError>>,
    /// The transaction under way is a `probe`.
    is_probe: bool,
    /// The injected fault that has broken off the latest transaction.
    broken: Option<BusError>,
}

impl<'a> BoardBackend<'a> {
    pub fn new(board: &'a Board) -> Self {
        Self {
            board,
            bus: board.any_bus(),
            due_ns: board.clock().now_ns(),
            address_is_next: false,
            loaded: None,
            is_probe: false,
            broken: None,
        }
    }

    fn chip(&self, index: usize) -> &'a PlacedChip {
        &self.board.chips()[index]
    }

    fn load_byte(&mut self) {
        let place = |chip: &PlacedChip| chip.with_model(|model| model.last_byte().place).ok()?;
        let places = || self.board.chips().iter().map(place).collect();
        self.loaded = Some(self.bus.read_byte().map(|byte| (byte, places())));
    }

    fn break_off(&mut self, fault: BusError) -> StepError {
        self.broken = Some(fault);
        StepError::new(fault.to_string())
    }
}

impl Backend for BoardBackend<'_> {
    type Action = BoardAction;

    fn perform(&mut self, chip: usize, action: &BoardAction) -> Result<(), StepError> {
        let chip = self.chip(chip);
        match *action {
            BoardAction::PowerCycle => chip.power_cycle(),
            BoardAction::Reset(domain) => chip.hardware()?.reset_domain(domain),
            BoardAction::Drive(id, code) => chip.hardware()?.drive(id, code),
            BoardAction::Set(ref controls, ref name, ref value) => {
                controls
                    .set(name, value)
                    .map_err(|error| error.to_string())?;
            }
            BoardAction::SetInput(ref name, ref value) => chip.set(name, value)?,
            BoardAction::Expect(ref expectation) => expectation.check(chip)?,
            BoardAction::Inject(Injection::At(fault, point)) => self.bus.inject(fault, point),
            BoardAction::Inject(Injection::Randomly {
                fault,
                one_in,
                seed,
            }) => self.bus.inject_randomly(seed.into(), one_in, &[fault]),
            BoardAction::Reconnect => self.bus.reconnect(),
            BoardAction::Allow(ref allowed) => self.board.add_allowed(allowed.clone()),
            BoardAction::Nothing => {}
        }
        Ok(())
    }

    fn wait(&mut self, time: Duration) -> Result<(), StepError> {
        self.due_ns = self.due_ns.saturating_add(nanos(time));
        self.board.clock().advance_to(self.due_ns);
        Ok(())
    }

    fn time_to_next_look(
        &mut self,
        chip: usize,
        action: Option<&BoardAction>,
        timeout: Duration,
    ) -> Duration {
        let (chip, now) = (self.chip(chip), self.board.clock().now());
        if let Ok(model) = chip.hardware() {
            let of_pin = match action {
                Some(BoardAction::Expect(expectation)) => {
                    model.next_change_of_pin(&expectation.probe)
                }
                _ => None,
            };
            let next =
                of_pin.unwrap_or_else(|| model.next_change(nanos(now + timeout / COUNTER_LOOKS)));
            return next.map_or(timeout, |ns| Duration::from_nanos(ns).saturating_sub(now));
        }
        let expiry = chip.with_model(Model::next_expiry).ok().flatten();
        let event = chip.bench().ok().and_then(PowerBench::next_event);
        let changes = [expiry.map(Duration::from_nanos), event]
            .into_iter()
            .flatten();
        // A meter drifts between events, and a charger may set a field at any time.
        let drifts = match action {
            Some(BoardAction::Expect(expectation)) => expectation.drifts(),
            _ => true,
        };
        let longest = if drifts { timeout / LOOKS } else { timeout };
        changes
            .map(|at| at.saturating_sub(now))
            .fold(longest, Duration::min)
    }

    fn field(&mut self, chip: usize, id: FieldId) -> Result<u64, StepError> {
        Ok(self.chip(chip).with_model(|model| model.get(id))?)
    }

    fn drive(&mut self, chip: usize, id: FieldId, code: u64) -> Result<(), StepError> {
        self.perform(chip, &BoardAction::Drive(id, code))
    }

    fn take_pulses(&mut self, chip: usize, id: FieldId) -> Result<u64, StepError> {
        Ok(self.chip(chip).hardware()?.take_pulses(id))
    }

    fn start(&mut self) -> Result<(), StepError> {
        (self.address_is_next, self.loaded) = (true, None);
        Ok(())
    }

    fn send(&mut self, byte: u8) -> Result<bool, StepError> {
        let (address, read) = (byte >> 1, byte & 1 == 1);
        let before = self.board.clock().now_ns();
        let is_address = std::mem::take(&mut self.address_is_next);
        let sent = match is_address {
            true if self.is_probe => self.bus.start_probe(address, read),
            true => self.bus.start(address, read),
            false => self.bus.write_byte(byte),
        };
        if is_address && read && sent.is_ok() {
            self.load_byte();
        }
        // The time for which a chip has held SCL low is not taken from the next wait.
        let held = self.board.clock().now_ns() - before;
        self.due_ns = self.due_ns.saturating_add(held);
        match sent {
            Ok(()) => Ok(true),
            Err(BusError::AddressNack | BusError::DataNack) => Ok(false),
            Err(fault) => Err(self.break_off(fault)),
        }
    }

    fn recv(&mut self, chip: usize, ack: bool) -> Result<Received, StepError> {
        let loaded = self.loaded.take();
        let Some((byte, places)) = loaded.transpose().map_err(|fault| self.break_off(fault))?
        else {
            let (byte, from) = (0xFF, None);
            return Ok(Received { byte, from });
        };
        if ack {
            self.load_byte();
        }
        let from = places[chip].map(|place| RegisterByte {
            register: place.cell.register,
            element: place.cell.element,
            shift: place.shift.into(),
        });
        Ok(Received { byte, from })
    }

    fn stop(&mut self) -> Result<(), StepError> {
        (self.address_is_next, self.loaded) = (false, None);
        self.bus.stop();
        Ok(())
    }

    fn transact(&mut self, chip: usize, transaction: &Transaction<'_>) -> Result<Reply, StepError> {
        let has_data = transaction.pointer.is_some() || !transaction.data.is_empty();
        (self.is_probe, self.broken) = (!has_data && transaction.reads == 0, None);
        let reply = transaction.byte_by_byte(self, chip);
        self.is_probe = false;
        self.stop()?;
        let broken = self.broken.map(|fault| Reply::Broken(fault.to_string()));
        broken.map_or(reply, Ok)
    }
}
