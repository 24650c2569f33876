//! A board as the back end of a scenario.

use std::time::Duration;

use regtwin_map::FieldId;
use regtwin_model::{Bus, Model, nanos};
use regtwin_power::PowerBench;
use regtwin_scenario::{Backend, Injection, Received, RegisterByte, Reply, StepError, Transaction};

use crate::action::BoardAction;
use crate::master::BoardMaster;
use crate::{Board, PlacedChip};

/// `wait until` looks this often, in all, at a value that can change with no event.
const LOOKS: u32 = 10_000;

/// `wait until` looks at no more than this many periods of a counter, which is each second for over a day.
const COUNTER_LOOKS: u32 = 100_000;

pub struct BoardBackend<'a> {
    board: &'a Board,
    bus: &'a Bus,
    /// When the latest wait ends. A host that moves the clock meanwhile does not delay later steps.
    due_ns: u64,
    master: BoardMaster<'a>,
    /// An injected fault has broken off the latest transaction.
    is_broken: bool,
}

impl<'a> BoardBackend<'a> {
    pub fn new(board: &'a Board) -> Self {
        Self {
            board,
            bus: board.any_bus(),
            due_ns: board.clock().now_ns(),
            master: BoardMaster::new(board),
            is_broken: false,
        }
    }

    fn chip(&self, index: usize) -> &'a PlacedChip {
        &self.board.chips()[index]
    }

    fn condition(&mut self, start: bool) -> Result<(), StepError> {
        let is_made = self.master.condition(start);
        self.master.slave().fault = None;
        self.master.slave().places.clear();
        is_made
            .then_some(())
            .ok_or_else(|| StepError::sda_held(start))
    }

    /// Fails if an injected fault has struck the latest byte, or a chip has pulled SDA out of turn.
    fn check_byte(&mut self, is_contended: bool) -> Result<(), StepError> {
        let fault = self.master.slave().fault.take();
        self.is_broken = fault.is_some();
        match fault {
            Some(fault) => Err(fault.to_string().into()),
            None if is_contended => Err(StepError::sda_contended()),
            None => Ok(()),
        }
    }
}

impl Backend for BoardBackend<'_> {
    type Action = BoardAction;

    fn perform(&mut self, chip: usize, action: &BoardAction) -> Result<(), StepError> {
        let chip = self.chip(chip);
        if !matches!(action, BoardAction::PowerCycle | BoardAction::Nothing) {
            self.master.end_clock();
        }
        match *action {
            BoardAction::PowerCycle => {
                chip.power_cycle();
                if let Ok(mut model) = chip.hardware() {
                    model.forget_pulses();
                }
                self.master.abort();
            }
            BoardAction::Race(id, code) => chip.hardware()?.blip(id, code),
            BoardAction::Recover => {
                (0..9).for_each(|_| _ = self.master.bit(true));
                _ = self.stop();
            }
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
        self.master.end_clock();
        // The time for which a chip has held SCL low is not taken from the wait.
        let stretched = std::mem::take(&mut self.master.slave().stretched_ns);
        self.due_ns = (self.due_ns.saturating_add(stretched)).saturating_add(nanos(time));
        self.board.clock().advance_to(self.due_ns);
        Ok(())
    }

    fn time_to_next_look(
        &mut self,
        chip: usize,
        action: Option<&BoardAction>,
        timeout: Duration,
    ) -> Duration {
        // An event of any chip's behaviour may change this chip.
        let of_behaviour = self.board.clock().settle();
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
            let next = next.into_iter().chain(of_behaviour).min();
            return next.map_or(timeout, |ns| Duration::from_nanos(ns).saturating_sub(now));
        }
        let expiry = chip.with_model(Model::next_expiry).ok().flatten();
        let event = chip.bench().ok().and_then(PowerBench::next_event);
        let changes = [
            expiry.map(Duration::from_nanos),
            of_behaviour.map(Duration::from_nanos),
            event,
        ]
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
        self.master.end_clock();
        Ok(self.chip(chip).with_model(|model| model.get(id))?)
    }

    fn drive(&mut self, chip: usize, id: FieldId, code: u64) -> Result<(), StepError> {
        self.perform(chip, &BoardAction::Drive(id, code))
    }

    fn take_pulses(&mut self, chip: usize, id: FieldId) -> Result<u64, StepError> {
        self.master.end_clock();
        Ok(self.chip(chip).hardware()?.take_pulses(id))
    }

    fn start(&mut self) -> Result<(), StepError> {
        self.condition(true)
    }

    fn send(&mut self, byte: u8) -> Result<bool, StepError> {
        let (heard, is_nacked) = (self.master.byte(byte), self.master.bit(true));
        self.check_byte(heard != byte).map(|()| !is_nacked)
    }

    fn recv(&mut self, chip: usize, ack: bool) -> Result<Received, StepError> {
        let (byte, line) = (self.master.byte(0xFF), self.master.bit(!ack));
        self.check_byte(line == ack)?;
        let places = std::mem::take(&mut self.master.slave().places);
        let from = places
            .get(chip)
            .and_then(|&place| place.map(RegisterByte::from));
        Ok(Received { byte, from })
    }

    fn bit(&mut self, level: bool) -> Result<bool, StepError> {
        let line = self.master.bit(level);
        self.check_byte(false).map(|()| line)
    }

    fn stop(&mut self) -> Result<(), StepError> {
        self.condition(false)
    }

    fn transact(&mut self, chip: usize, transaction: &Transaction<'_>) -> Result<Reply, StepError> {
        let has_data = transaction.pointer.is_some() || !transaction.data.is_empty();
        self.master.slave().is_probe = !has_data && transaction.reads == 0;
        self.is_broken = false;
        let reply = transaction.byte_by_byte(self, chip);
        self.master.slave().is_probe = false;
        let reply = match reply {
            Err(fault) if self.is_broken => Reply::Broken(fault.message),
            reply => reply?,
        };
        self.stop().map(|()| reply)
    }
}
