//! A shorter way through the commonest transactions: a pointer, then whole registers.
//!
//! Where each register lies and what follows it is asked of [`addressing`](super::addressing) once,
//! beforehand. Anything unusual is left to [`transfer`](super::transfer). `regtwin verify` runs this
//! against the RTL with each transaction of its accessor suites.

use embedded_hal::i2c::Operation;
use regtwin_tables::{Check, Direction, Habits, Snapshot, Step, Tables, WriteKind};

use super::addressing::moved;
use super::{Cell, Engine, Event, Memory, Observer, Role, State};
use crate::BusError;
use crate::device::byte_by_byte;

/// A register that every transfer sees at one address, and can take in one step.
#[derive(Clone, Copy, Debug)]
pub struct Whole {
    cell: Cell,
    word: u32,
    bytes: u8,
    little_endian: bool,
    /// A write can be one step too.
    is_stored_whole: bool,
    readable: u64,
    cleared_by_read: u64,
    after_read: Onward,
    after_write: Onward,
}

/// Where the pointer goes, and whether the transfer may go on.
#[derive(Clone, Copy, Debug)]
struct Onward(u16, bool);

impl Whole {
    /// The one at each of the lowest addresses. The state may be any, since none depends on it.
    pub fn all<'a, M: Memory>(
        tables: &'a Tables<'_>,
        state: &'a mut State<M>,
    ) -> impl Iterator<Item = Option<Self>> {
        let is_fixed = tables
            .bursts
            .iter()
            .all(|rule| rule.when.is_empty() && rule.pointer_bits == 0);
        let is_usual = tables.check == Check::None
            && tables.habits == Habits::DEFAULT
            && tables.pointer_bytes > 0;
        let addresses = 0..if is_fixed && is_usual {
            tables.index.len() as u16
        } else {
            0
        };
        addresses.map(|address| Self::at(tables, state, address))
    }

    fn at<M: Memory>(tables: &Tables<'_>, state: &mut State<M>, address: u16) -> Option<Self> {
        let target = state.target(tables, address, Direction::Both)?;
        let register = &tables.registers[target.cell.register];
        let is_plain =
            target.index == 0 && !target.is_block && register.fifo.is_none() && register.bytes > 0;
        let last = address
            + if tables.byte_addressed {
                register.bytes.max(1) - 1
            } else {
                0
            } as u16;
        let is_alone = (address..=last).all(|at| {
            tables
                .index
                .get(usize::from(at))
                .is_some_and(|&i| i != Tables::SEARCH)
        });
        let mut onward = |direction| {
            let mut step_at = |at: u16| {
                state.pointer = at;
                let step = state.step(tables, Some(target.cell), direction);
                (step != Step::Pointer)
                    .then(|| Onward(moved(tables, at, step), step != Step::Single))
            };
            let runs_through =
                (address..last).all(|at| step_at(at).is_some_and(|next| next.0 == at + 1));
            step_at(last).filter(|_| runs_through)
        };
        // Within one call, only a read of the register itself can make a sample differ from it.
        let is_current = match register.snapshot {
            Snapshot::Register => true,
            Snapshot::Transfer => register.cleared_by_read == 0,
            Snapshot::None | Snapshot::Held => false,
        };
        (is_plain && is_alone && is_current).then_some(Self {
            cell: target.cell,
            word: register.word_of(target.cell.element) as u32,
            bytes: register.bytes,
            little_endian: register.little_endian,
            is_stored_whole: target.write == WriteKind::Store
                && register.locks.is_empty()
                && register.busy_micros == 0
                && !register.byte_writes,
            readable: !register.hidden,
            cleared_by_read: register.cleared_by_read,
            after_read: onward(Direction::Read)?,
            after_write: onward(Direction::Write)?,
        })
    }
}

/// A pointer below 256, and the data after it.
#[inline(always)]
fn split<'a>(tables: &Tables<'_>, bytes: &'a [u8]) -> Option<(u16, &'a [u8])> {
    match (tables.pointer_bytes, bytes) {
        (1, [low, data @ ..]) | (2, [0, low, data @ ..]) => Some((u16::from(*low), data)),
        _ => None,
    }
}

#[inline(always)]
fn whole_at(wholes: &[Option<Whole>], pointer: u16, bytes: usize) -> Option<&Whole> {
    wholes
        .get(usize::from(pointer))?
        .as_ref()
        .filter(|whole| usize::from(whole.bytes) <= bytes)
}

impl<M: Memory, O: Observer> Engine<'_, M, O> {
    /// A whole transaction, as [`Device::transaction`](crate::Device::transaction) means it.
    #[inline(always)]
    pub fn transact(
        &mut self,
        wholes: &[Option<Whole>],
        ns: u64,
        address: u8,
        operations: &mut [Operation<'_>],
    ) -> Result<(), BusError> {
        let (tables, state) = (self.tables, &*self.state);
        let is_ready =
            ns <= state.now && state.busy_until <= state.now && state.next_role() == Role::Idle;
        if is_ready && address == state.address(tables) {
            match operations {
                [Operation::Write(pointer), Operation::Read(reply)] => {
                    if let Some((pointer, [])) = split(tables, pointer) {
                        if let Some(first) = whole_at(wholes, pointer, reply.len()) {
                            self.read_registers(wholes, first, reply);
                            return Ok(());
                        }
                    }
                }
                [Operation::Write(bytes)] => {
                    if let Some((pointer, data)) = split(tables, bytes) {
                        let first = whole_at(wholes, pointer, data.len());
                        if let Some(first) = first.filter(|whole| whole.is_stored_whole) {
                            return self.write_register(first, data);
                        }
                    }
                }
                _ => {}
            }
        }
        byte_by_byte(self, ns, address, operations)
    }

    #[inline(always)]
    fn read_registers<'s>(
        &mut self,
        wholes: &'s [Option<Whole>],
        mut whole: &'s Whole,
        mut reply: &mut [u8],
    ) {
        self.address_was_acked();
        self.state.pointer_flags = 0;
        loop {
            let (cell, value) = (
                whole.cell,
                self.state.memory.get(whole.word as usize) & whole.readable,
            );
            reply = match (whole.bytes, reply) {
                (1, [only, rest @ ..]) => {
                    *only = value as u8;
                    rest
                }
                (2, [first, second, rest @ ..]) => {
                    let word = if whole.little_endian {
                        value as u16
                    } else {
                        (value as u16).swap_bytes()
                    };
                    [*first, *second] = word.to_le_bytes();
                    rest
                }
                (_, reply) => self.put_bytes(cell, value, reply),
            };
            self.report(Event::Read { cell, value });
            let Onward(pointer, goes_on) = whole.after_read;
            self.state.pointer = pointer;
            if value & whole.cleared_by_read != 0 {
                self.clear_by_read(&self.tables.registers[cell.register], cell, value);
            }
            match whole_at(wholes, pointer, reply.len()) {
                _ if reply.is_empty() => return,
                Some(next) if goes_on => whole = next,
                _ => return self.read_rest(goes_on, reply),
            }
        }
    }

    #[inline(never)]
    fn put_bytes<'b>(&self, cell: Cell, value: u64, reply: &'b mut [u8]) -> &'b mut [u8] {
        let register = &self.tables.registers[cell.register];
        let (bytes, rest) = reply.split_at_mut(register.bytes.into());
        for (index, byte) in (0..).zip(bytes) {
            *byte = (value >> register.shift(index)) as u8;
        }
        rest
    }

    #[inline(never)]
    fn read_rest(&mut self, goes_on: bool, reply: &mut [u8]) {
        // Nothing that has been read so far changes a register which is sampled at the start.
        self.sample_at_start();
        self.resume(
            if goes_on { Step::Hold } else { Step::Single },
            Direction::Read,
        );
        reply.fill_with(|| self.read().value);
        self.stop();
    }

    #[inline(never)]
    fn write_register(&mut self, whole: &Whole, data: &[u8]) -> Result<(), BusError> {
        let (bytes, rest) = data.split_at(whole.bytes.into());
        let gather = |all: u64, &byte: &u8| (all << 8) | u64::from(byte);
        let value = match *bytes {
            [only] => only.into(),
            _ if whole.little_endian => bytes.iter().rev().fold(0, gather),
            _ => bytes.iter().fold(0, gather),
        };
        self.address_was_acked();
        self.data_was_acked();
        self.store(
            whole.cell,
            WriteKind::Store,
            u64::MAX >> (64 - 8 * whole.bytes),
            value,
        );
        let Onward(pointer, goes_on) = whole.after_write;
        (self.state.pointer, self.state.pointer_flags) = (pointer, 0);
        if rest.is_empty() {
            Ok(())
        } else {
            self.write_rest(goes_on, rest)
        }
    }

    #[inline(never)]
    fn write_rest(&mut self, goes_on: bool, data: &[u8]) -> Result<(), BusError> {
        self.resume(
            if goes_on { Step::Hold } else { Step::Single },
            Direction::Write,
        );
        let is_acked = data.iter().all(|&byte| self.write(byte).ack);
        self.stop();
        is_acked.then_some(()).ok_or(BusError::DataNack)
    }
}
