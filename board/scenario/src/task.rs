//! A step that is ready to run: its names are looked up, and its chip is chosen.

use std::time::Duration;

use regtwin_map::Map;

use crate::condition::FieldTest;
use crate::derived::DerivedStep;
use crate::differ::differing_fields;
use crate::{
    Backend, BytePattern, NameResolver, Problem, Received, RegisterRef, Relation, Reply,
    ScenarioStep, StepError, Transaction,
};

pub enum Task<'a, A> {
    /// A step that the back end does in its own way.
    Action(A),
    /// `address`, which has done its work once the later steps are ready.
    Nothing,
    Wait(Duration),
    Transact {
        transaction: Transaction<'a>,
        nack: bool,
        expect: &'a [BytePattern],
    },
    Start,
    Stop,
    Send(u8, Option<bool>),
    Recv(BytePattern, bool),
    Bits(&'a [(bool, Option<bool>)]),
    Expect(FieldTest),
    Fired(FieldTest),
    Derived(DerivedStep<'a>),
}

impl<'a, A> Task<'a, A> {
    /// The task of a step that the back end leaves to the runner.
    pub fn new(
        step: &'a ScenarioStep,
        address: u8,
        names: Option<&NameResolver<'_>>,
    ) -> Result<Self, Problem> {
        let names = || names.ok_or_else(|| Problem::of_line("this chip has no registers"));
        let transact = |register: Option<&RegisterRef>, data, reads, nack, expect| {
            let pointer = register.map(|register| names()?.pointer(register));
            let transaction = Transaction {
                address,
                pointer: pointer.transpose()?,
                data,
                reads,
            };
            Ok::<_, Problem>(Self::Transact {
                transaction,
                nack,
                expect,
            })
        };
        Ok(match step {
            ScenarioStep::Write {
                register,
                data,
                nack,
            } => transact(Some(register), &data[..], 0, *nack, &[][..])?,
            ScenarioStep::Probe { nack } => transact(None, &[], 0, *nack, &[])?,
            // A slave that has ACKed a read is sending, so one byte is read even if none is wanted.
            ScenarioStep::Read { register, expect } => {
                let reads = expect.len().max(1);
                transact(register.as_ref(), &[], reads, expect.is_empty(), expect)?
            }
            ScenarioStep::Address(_) => Self::Nothing,
            ScenarioStep::Wait(time) => Self::Wait(*time),
            ScenarioStep::Start => Self::Start,
            ScenarioStep::Bits(bits) => Self::Bits(bits),
            ScenarioStep::Stop => Self::Stop,
            ScenarioStep::Send { byte, ack } => Self::Send(*byte, *ack),
            ScenarioStep::Recv { expect, ack } => Self::Recv(*expect, *ack),
            ScenarioStep::Expect(condition) | ScenarioStep::WaitUntil(condition, _) => {
                if let Some(word) = &condition.tolerance {
                    let why = "a field has an exact code, so it takes no tolerance";
                    return Err(Problem::at(word, why));
                }
                let (map, id) = (names()?.map(), names()?.field(&condition.name)?);
                Self::Expect(FieldTest::new(
                    map,
                    id,
                    condition.relation,
                    &condition.value,
                )?)
            }
            ScenarioStep::Fired { field, value } => {
                let (map, (id, _)) = (names()?.map(), names()?.pulse(field, value)?);
                Self::Fired(FieldTest::new(map, id, Relation::Equal, value)?)
            }
            ScenarioStep::Inject(_) | ScenarioStep::Reconnect => {
                let why = "this step needs the virtual bus; run it on the byte-level model";
                return Err(Problem::of_line(why));
            }
            _ => return Err(Problem::of_line("this step cannot run here")),
        })
    }

    pub fn action(&self) -> Option<&A> {
        match self {
            Self::Action(action) => Some(action),
            _ => None,
        }
    }

    /// Does the step to a chip that has this map.
    pub fn perform(
        &self,
        backend: &mut impl Backend<Action = A>,
        chip: usize,
        map: Option<&Map>,
    ) -> Result<(), StepError> {
        let registers = || map.expect("the field was found in the map");
        match *self {
            Self::Action(ref action) => backend.perform(chip, action),
            Self::Nothing => Ok(()),
            Self::Wait(time) => backend.wait(time),
            Self::Transact {
                ref transaction,
                nack,
                expect,
            } => match (backend.transact(chip, transaction)?, nack) {
                (Reply::Acked(found), false) => compare_bytes(map, expect, &found),
                (Reply::Acked(_), true) => Err(no_nack()),
                (Reply::Nacked(byte), false) => Err(StepError::new(format!("{byte} was NACKed"))),
                (Reply::Broken(why), false) => Err(StepError::new(why)),
                (Reply::Nacked(_) | Reply::Broken(_), true) => Ok(()),
            },
            Self::Start => backend.start(),
            Self::Stop => backend.stop(),
            Self::Send(byte, ack) => match (backend.send(byte)?, ack) {
                (false, Some(true)) => Err(StepError::new(format!("0x{byte:02X} was NACKed"))),
                (true, Some(false)) => Err(no_nack()),
                _ => Ok(()),
            },
            Self::Recv(expect, ack) => compare_bytes(map, &[expect], &[backend.recv(chip, ack)?]),
            Self::Bits(bits) => compare_bits(backend, bits),
            Self::Expect(ref test) => test.check(registers(), "is", backend.field(chip, test.id)?),
            Self::Derived(ref step) => step.perform(backend, chip, registers()),
            Self::Fired(ref test) => {
                test.check(registers(), "fired", backend.take_pulses(chip, test.id)?)
            }
        }
    }
}

fn no_nack() -> StepError {
    StepError::new("expected a NACK, but every byte was ACKed")
}

fn compare_bits(
    backend: &mut impl Backend,
    bits: &[(bool, Option<bool>)],
) -> Result<(), StepError> {
    let (mut line, mut wrong) = (String::new(), None);
    for (clock, &(sent, expected)) in (1..).zip(bits) {
        let high = backend.bit(sent)?;
        line.push(if high { '1' } else { '0' });
        wrong = wrong.or((expected == Some(!high)).then_some(clock));
    }
    wrong.map_or(Ok(()), |clock: usize| {
        Err(format!("SDA showed {line}, which first differs in clock {clock}").into())
    })
}

fn compare_bytes(
    map: Option<&Map>,
    expect: &[BytePattern],
    found: &[Received],
) -> Result<(), StepError> {
    let pairs = || expect.iter().zip(found);
    if pairs().all(|(expected, found)| expected.misses(found.byte) == 0) {
        return Ok(());
    }
    // For each register that was read: the bits expected, found and compared, and those read at all.
    let mut values: Vec<((usize, u32), [u64; 4])> = Vec::new();
    for (expected, found) in pairs() {
        let Some(from) = found.from else { continue };
        let (register, compared) = ((from.register, from.element), expected.mask());
        let bits = [expected.value(), found.byte, compared, 0xFF];
        let bits = bits.map(|byte| u64::from(byte) << from.shift);
        match values.last_mut() {
            Some((last, value)) if *last == register && value[3] & bits[3] == 0 => {
                *value = std::array::from_fn(|index| value[index] | bits[index]);
            }
            _ => values.push((register, bits)),
        }
    }
    let mut details = Vec::new();
    for ((index, element), [expected, found, compared, _]) in values {
        let Some(map) = map else { break };
        let register = &map.registers[index];
        let label = register.label(element);
        let lines = differing_fields(register, expected, found, compared);
        details.extend(lines.iter().map(|line| format!("{label} {line}")));
    }
    let expected: Vec<_> = expect.iter().map(BytePattern::to_string).collect();
    let found: Vec<_> = found.iter().map(|f| format!("0x{:02X}", f.byte)).collect();
    let message = format!("read {}, expected {}", found.join(" "), expected.join(" "));
    Err(StepError { message, details })
}
