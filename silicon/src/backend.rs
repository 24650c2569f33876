//! A real bus as the back end of a scenario.

use std::sync::Arc;
use std::time::Duration;

use regtwin_map::{Access, FieldId, Map};
use regtwin_model::engine::{BytePlace, RegisterCell};
use regtwin_model::{Device, Model};
use regtwin_scenario::{
    Addressed, Backend, NameResolver, Problem, Received, RegisterByte, Reply, ScenarioStep,
    StepError, Transaction,
};

use crate::RealBus;

pub enum RealBusAction {
    /// `expect` reads from this address.
    Address(u8),
    Nothing,
}

impl RealBusAction {
    /// Refuses what only a twin can do.
    pub fn of(
        step: &ScenarioStep,
        names: Option<&NameResolver<'_>>,
        map: &Arc<Map>,
    ) -> Result<Option<Self>, Problem> {
        match (step, names) {
            (
                ScenarioStep::Write { .. }
                | ScenarioStep::Read { .. }
                | ScenarioStep::Probe { .. }
                | ScenarioStep::Wait(_),
                _,
            ) => Ok(None),
            (ScenarioStep::Address(address), _) => Ok(Some(Self::Address(*address))),
            (ScenarioStep::Timing(_), _) => Ok(Some(Self::Nothing)),
            (
                ScenarioStep::Expect(condition) | ScenarioStep::WaitUntil(condition, _),
                Some(names),
            ) => match read_of(map, names.field(&condition.name)?) {
                Some(_) => Ok(None),
                None => Err(Problem::at(
                    &condition.name,
                    "one plain read does not show this field; use `read`, if any shows it",
                )),
            },
            _ => Err(Problem::of_line(
                "a real chip cannot take this step; on i2c-dev, use write, read, probe, address, \
                 wait and expect",
            )),
        }
    }
}

/// The place of each byte in a read of a field's register, unless such a read does not show the field.
fn read_of(map: &Arc<Map>, id: FieldId) -> Option<Vec<Option<BytePlace>>> {
    let (register, field) = (&map.registers[id.register], map.field(id));
    let is_hidden = matches!(field.access, Access::WriteOnly | Access::Pulse);
    if is_hidden || !register.port.when.is_empty() {
        return None;
    }
    let mut model = Model::new(map.clone());
    model.start(model.address(), true);
    model.set_pointer(map.address_of(id));
    let (mut places, mut missing) = (Vec::new(), field.mask());
    // Check bytes may come between its bytes.
    while missing != 0 && places.len() < 2 * register.bytes() {
        model.read();
        let place = model
            .last_byte()
            .place
            .filter(|p| p.cell == RegisterCell::from(id));
        missing &= !place.map_or(0, |place| 0xFF << place.shift);
        places.push(place);
    }
    (missing == 0).then_some(places)
}

pub struct RealBusBackend<'a> {
    bus: &'a mut dyn RealBus,
    /// For each chip, a model that follows its traffic to tell where bytes come from.
    shadows: Vec<Model>,
    address: u8,
    /// Why the bus itself has failed.
    pub broken: Option<String>,
    /// `wait until` does not poll.
    pub skips_polling: bool,
}

impl<'a> RealBusBackend<'a> {
    pub fn new(bus: &'a mut dyn RealBus, chips: &[Addressed]) -> Self {
        Self {
            bus,
            shadows: chips
                .iter()
                .map(|chip| Model::new(chip.map.clone()))
                .collect(),
            address: chips.first().map_or(0, |chip| chip.address),
            broken: None,
            skips_polling: false,
        }
    }

    fn note<T>(&mut self, result: Result<T, String>) -> Result<T, StepError> {
        result.map_err(|why| StepError::new(self.broken.insert(why).as_str()))
    }
}

fn refused<T>() -> Result<T, StepError> {
    Err(StepError::new("a real bus takes only whole transactions"))
}

impl Backend for RealBusBackend<'_> {
    type Action = RealBusAction;

    fn perform(&mut self, _: usize, action: &RealBusAction) -> Result<(), StepError> {
        if let RealBusAction::Address(address) = *action {
            self.address = address;
        }
        Ok(())
    }

    /// Later writes may rely on the step that failed.
    fn goes_on_after_failure(&self) -> bool {
        false
    }

    fn wait(&mut self, time: Duration) -> Result<(), StepError> {
        let result = self.bus.sleep(time);
        self.note(result)
    }

    fn time_to_next_look(
        &mut self,
        _: usize,
        _: Option<&RealBusAction>,
        timeout: Duration,
    ) -> Duration {
        if self.skips_polling {
            return timeout;
        }
        (timeout / 100).clamp(Duration::from_millis(1), Duration::from_secs(1))
    }

    fn field(&mut self, chip: usize, id: FieldId) -> Result<u64, StepError> {
        let map = self.shadows[chip].map().clone();
        let Some(places) = read_of(&map, id) else {
            return refused();
        };
        let transaction = Transaction {
            address: self.address,
            pointer: Some((map.address_of(id), (map.pointer_bits / 8).into())),
            data: &[],
            reads: places.len(),
        };
        match self.transact(chip, &transaction)? {
            Reply::Acked(bytes) => {
                let placed = bytes.iter().zip(places);
                // The places are those after power-on, and a write may have chosen another bank.
                let is_elsewhere = |(got, place): (&Received, Option<BytePlace>)| {
                    let from = got.from.map(|it| (it.register, it.element, it.shift));
                    place.is_some_and(|it| from != Some((id.register, id.element, it.shift.into())))
                };
                if placed.clone().any(is_elsewhere) {
                    let name = &map.registers[id.register].name;
                    let why = "with the bank or burst mode that is selected";
                    return Err(format!("a read does not reach {name} {why}").into());
                }
                let value =
                    placed.filter_map(|(got, place)| Some(u64::from(got.byte) << place?.shift));
                Ok(map.field(id).extract(value.sum()))
            }
            Reply::Nacked(what) | Reply::Broken(what) => Err(format!("{what} was NACKed").into()),
        }
    }

    fn transact(&mut self, chip: usize, transaction: &Transaction<'_>) -> Result<Reply, StepError> {
        if let Some(why) = &self.broken {
            return Err(StepError::new(why));
        }
        let &Transaction {
            address,
            pointer,
            data,
            reads,
        } = transaction;
        let pointer = pointer.map(|(pointer, length)| pointer.to_be_bytes()[2 - length..].to_vec());
        let bytes = [&pointer.unwrap_or_default(), data].concat();
        let write = (!bytes.is_empty() || reads == 0).then_some(&bytes[..]);
        let result = self.bus.transact(address, write, reads);
        let Some(read) = self.note(result)? else {
            return Ok(Reply::Nacked(format!(
                "address 0x{address:02X}, or a byte after it,"
            )));
        };
        let shadow = &mut self.shadows[chip];
        shadow.set_busy_until(0);
        if shadow.start(shadow.address(), false) {
            _ = bytes.iter().all(|&byte| shadow.write(byte));
        }
        shadow.start(shadow.address(), true);
        let received = read.into_iter().map(|byte| {
            shadow.read();
            let from = shadow.last_byte().place.map(RegisterByte::from);
            Received { byte, from }
        });
        let received = received.collect();
        shadow.stop();
        Ok(Reply::Acked(received))
    }

    fn take_pulses(&mut self, _: usize, _: FieldId) -> Result<u64, StepError> {
        refused()
    }

    fn start(&mut self) -> Result<(), StepError> {
        refused()
    }

    fn send(&mut self, _: u8) -> Result<bool, StepError> {
        refused()
    }

    fn recv(&mut self, _: usize, _: bool) -> Result<Received, StepError> {
        refused()
    }

    fn stop(&mut self) -> Result<(), StepError> {
        refused()
    }
}
