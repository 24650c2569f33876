//! A board as the back end of a scenario.

use std::time::Duration;

use regtwin_map::FieldId;
use regtwin_model::{Device, Model, nanos};
use regtwin_power::PowerBench;
use regtwin_scenario::{Backend, Failure, Received, RegisterByte};

use crate::action::Action;
use crate::{Board, PlacedChip};

/// `wait until` looks this often, in all, at a value that can change with no event.
const LOOKS: u32 = 10_000;

pub struct BoardBackend<'a> {
    board: &'a Board,
    slaves: Box<dyn Device>,
    /// When the latest wait ends. A host that moves the clock meanwhile does not delay later steps.
    due_ns: u64,
    /// The next byte follows a START.
    address_is_next: bool,
}

impl<'a> BoardBackend<'a> {
    pub fn new(board: &'a Board) -> Self {
        Self {
            board,
            slaves: Box::new(board.slaves()),
            due_ns: board.clock().now_ns(),
            address_is_next: false,
        }
    }

    fn chip(&self, index: usize) -> &'a PlacedChip {
        &self.board.chips()[index]
    }
}

impl Backend for BoardBackend<'_> {
    type Action = Action;

    fn perform(&mut self, chip: usize, action: &Action) -> Result<(), Failure> {
        let chip = self.chip(chip);
        match *action {
            Action::PowerCycle => chip.power_cycle(),
            Action::Reset(domain) => chip.hardware()?.reset_domain(domain),
            Action::Drive(id, code) => chip.hardware()?.drive(id, code),
            Action::Set(ref controls, ref name, ref value) => {
                controls
                    .set(name, value)
                    .map_err(|error| error.to_string())?;
            }
            Action::Expect(ref expectation) => expectation.check(chip.bench()?)?,
            Action::Nothing => {}
        }
        Ok(())
    }

    fn wait(&mut self, time: Duration) -> Result<(), Failure> {
        self.due_ns = self.due_ns.saturating_add(nanos(time));
        self.board.clock().advance_to(self.due_ns);
        Ok(())
    }

    fn time_to_next_look(
        &mut self,
        chip: usize,
        action: Option<&Action>,
        timeout: Duration,
    ) -> Duration {
        let (chip, now) = (self.chip(chip), self.board.clock().now());
        let expiry = chip.with_model(Model::next_expiry).ok().flatten();
        let event = chip.bench().ok().and_then(PowerBench::next_event);
        let changes = [expiry.map(Duration::from_nanos), event]
            .into_iter()
            .flatten();
        // A meter drifts between events, and a chip's behaviour may set a field at any time.
        let drifts = match action {
            Some(Action::Expect(expectation)) => expectation.drifts(),
            _ => chip.hardware().is_err(),
        };
        let longest = if drifts { timeout / LOOKS } else { timeout };
        changes
            .map(|at| at.saturating_sub(now))
            .fold(longest, Duration::min)
    }

    fn field(&mut self, chip: usize, id: FieldId) -> Result<u64, Failure> {
        Ok(self.chip(chip).with_model(|model| model.get(id))?)
    }

    fn take_pulses(&mut self, chip: usize, id: FieldId) -> Result<u64, Failure> {
        Ok(self.chip(chip).hardware()?.take_pulses(id))
    }

    fn start(&mut self) -> Result<(), Failure> {
        self.address_is_next = true;
        Ok(())
    }

    fn send(&mut self, byte: u8) -> Result<bool, Failure> {
        Ok(match std::mem::take(&mut self.address_is_next) {
            true => self.slaves.start(byte >> 1, byte & 1 == 1),
            false => self.slaves.write(byte),
        })
    }

    fn recv(&mut self, chip: usize, _ack: bool) -> Result<Received, Failure> {
        let byte = self.slaves.read();
        let place = self
            .chip(chip)
            .with_model(|model| model.last_byte().place)?;
        let from = place.map(|place| RegisterByte {
            register: place.cell.register,
            element: place.cell.element,
            shift: place.shift.into(),
        });
        Ok(Received { byte, from })
    }

    fn stop(&mut self) -> Result<(), Failure> {
        self.address_is_next = false;
        self.slaves.stop();
        Ok(())
    }
}
