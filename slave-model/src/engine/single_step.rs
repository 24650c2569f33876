//! The single-step path, which does the commonest transactions without going byte by byte: a
//! pointer, then a write of one whole register or a read of several of one width and byte order.
//!
//! Where each register lies and what follows it is asked of [`addressing`](super::addressing) once,
//! beforehand. Anything unusual is found before the first change, and left to
//! [`transfer`](super::transfer). `regtwin verify` runs this against the RTL with each transaction
//! of its accessor suites.

use regtwin_tables::{Check, Direction, Habits, Snapshot, Step, Tables, WriteKind};

use super::{ByteRole, Engine, EngineState, Memory, Observer, RegisterCell, RegisterEvent};

/// The single-step path covers this many addresses, from 0.
const ADDRESSES: usize = 256;

/// What is at each of the lowest addresses.
#[derive(Debug)]
pub struct SingleStepTable([SingleStepRegister; ADDRESSES]);

/// A register that every transfer sees at one address, and can take in one step. The default
/// stands for anything else, and fits no transfer.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub struct SingleStepRegister {
    cell: RegisterCell,
    word: u32,
    bytes: u8,
    little_endian: bool,
    /// A write of all its bytes can be one step too.
    can_write: bool,
    /// A read may go on to the next register.
    continues: bool,
    readable: u64,
    cleared_by_read: u64,
    /// The most bytes that a read from here can take in steps like this one.
    longest_read: usize,
    /// The pointer after a read of the register.
    after_read: u16,
    /// The pointer after a write of the register.
    after_write: u16,
}

impl SingleStepTable {
    /// Works out the table. `state` is scratch space: its pointer is moved, and no entry depends on it.
    pub fn new<M: Memory>(tables: &Tables<'_>, state: &mut EngineState<M>) -> Self {
        let is_fixed = tables
            .bursts
            .iter()
            .all(|rule| rule.when.is_empty() && rule.pointer_bits == 0);
        let is_usual = tables.check == Check::None
            && tables.habits == Habits::DEFAULT
            && tables.pointer_bytes > 0;
        let mut all = [SingleStepRegister::default(); ADDRESSES];
        if is_fixed && is_usual {
            for (address, register) in (0..).zip(&mut all).take(tables.index.len()) {
                *register = SingleStepRegister::at(tables, state, address).unwrap_or_default();
            }
        }
        for address in 0..ADDRESSES {
            let run = core::iter::successors(Some(&all[address]), |register| register.next(&all));
            all[address].longest_read =
                run.take(ADDRESSES).count() * usize::from(all[address].bytes);
        }
        Self(all)
    }

    /// The register that the first bytes of a write point to, and the bytes after them.
    #[inline(always)]
    pub fn split<'a>(
        &self,
        tables: &Tables<'_>,
        bytes: &'a [u8],
    ) -> Option<(&SingleStepRegister, &'a [u8])> {
        let (low, data) = match bytes {
            [low, data @ ..] if tables.pointer_bytes == 1 => (low, data),
            [0, low, data @ ..] => (low, data),
            _ => return None,
        };
        Some((&self.0[usize::from(*low)], data))
    }
}

impl SingleStepRegister {
    fn at<M: Memory>(
        tables: &Tables<'_>,
        state: &mut EngineState<M>,
        address: u16,
    ) -> Option<Self> {
        let target = state.target(tables, address, Direction::Both)?;
        let register = &tables.registers[target.cell().register];
        let is_plain =
            target.index == 0 && !target.is_block && register.fifo.is_none() && register.bytes > 0;
        let last = address
            + if tables.byte_addressed {
                register.bytes.max(1) - 1
            } else {
                0
            } as u16;
        let has_fixed_address = (address..=last).all(|at| {
            tables
                .index
                .get(usize::from(at))
                .is_some_and(|&i| i != Tables::SEARCH)
        });
        // Where the pointer goes, and whether the transfer may go on.
        let mut after = |direction| {
            let mut step_at = |at: u16| {
                state.pointer = at;
                let step = state.step(tables, Some(target.cell()), direction);
                (step != Step::Pointer).then(|| {
                    (
                        step.pointer_after(at, tables.pointer_mask),
                        step != Step::Single,
                    )
                })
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
        let (after_read, continues) = after(Direction::Read)?;
        (is_plain && has_fixed_address && is_current).then_some(Self {
            cell: target.cell(),
            word: register.word_of(target.element) as u32,
            bytes: register.bytes,
            little_endian: register.little_endian,
            can_write: target.write == WriteKind::Store
                && register.locks.is_empty()
                && register.busy_micros == 0
                && !register.byte_writes,
            continues,
            readable: !register.hidden,
            cleared_by_read: register.cleared_by_read,
            longest_read: 0,
            after_read,
            after_write: after(Direction::Write)?.0,
        })
    }

    /// The register that a read takes next, if it has this width and byte order. A clear-on-read
    /// register ends the run, so that only the last register of a read has a side effect.
    fn next<'a>(&self, all: &'a [Self]) -> Option<&'a Self> {
        let next = all.get(usize::from(self.after_read))?;
        let has_same_layout = (next.bytes, next.little_endian) == (self.bytes, self.little_endian);
        (self.continues && self.cleared_by_read == 0 && has_same_layout).then_some(next)
    }

    /// Whether a read of this many bytes from here may be a single step.
    #[inline(always)]
    pub fn can_read(&self, bytes: usize) -> bool {
        (1..=self.longest_read).contains(&bytes)
    }

    /// The register and its new value, if these bytes are a write in one step.
    #[inline(always)]
    pub fn written(&self, data: &[u8]) -> Option<(RegisterCell, u64)> {
        let gather = |all: u64, &byte: &u8| (all << 8) | u64::from(byte);
        let value = match *data {
            _ if !self.can_write || data.len() != self.bytes.into() => return None,
            [only] => only.into(),
            [low, high] if self.little_endian => u16::from_le_bytes([low, high]).into(),
            [high, low] => u16::from_be_bytes([high, low]).into(),
            _ if self.little_endian => data.iter().rev().fold(0, gather),
            _ => data.iter().fold(0, gather),
        };
        Some((self.cell, value))
    }
}

impl<M: Memory> EngineState<M> {
    /// Whether the chip has reached time `ns`, and would ACK this address on a free bus.
    #[inline(always)]
    pub fn is_ready_for(&self, tables: &Tables<'_>, ns: u64, address: u8) -> bool {
        ns <= self.now
            && self.busy_until <= self.now
            && self.next_role() == ByteRole::Idle
            && address == self.address(tables)
    }
}

/// Call these methods only if [`EngineState::is_ready_for`] holds.
impl<M: Memory, O: Observer> Engine<'_, M, O> {
    /// A transaction that reads from `first` on. Gives `false` if it cannot, and has done nothing.
    #[inline(always)]
    pub fn read_in_one_step(
        &mut self,
        table: &SingleStepTable,
        first: &SingleStepRegister,
        reply: &mut [u8],
    ) -> bool {
        if !first.can_read(reply.len()) {
            return false;
        }
        // Constant sizes make the loop much shorter.
        match (first.bytes, first.little_endian) {
            (1, _) => self.read_same_layout(table, first, reply, (1, true)),
            (2, true) => self.read_same_layout(table, first, reply, (2, true)),
            (2, false) => self.read_same_layout(table, first, reply, (2, false)),
            (bytes, order) => self.read_same_layout(table, first, reply, (bytes.into(), order)),
        }
    }

    #[inline(always)]
    fn read_same_layout<'w>(
        &mut self,
        table: &'w SingleStepTable,
        mut register: &'w SingleStepRegister,
        reply: &mut [u8],
        (bytes, little_endian): (usize, bool),
    ) -> bool {
        if reply.len() % bytes != 0 {
            return false;
        }
        self.address_was_acked();
        let (mut rest, now) = (reply, self.state.now);
        let value = loop {
            let (own, later) = rest.split_at_mut(bytes);
            let value = self.state.memory.get(register.word as usize) & register.readable;
            let mut unsent = match little_endian {
                true => value,
                false => value.swap_bytes() >> (64 - 8 * bytes),
            };
            for byte in own {
                (*byte, unsent) = (unsent as u8, unsent >> 8);
            }
            let cell = register.cell;
            self.observer
                .event(now, RegisterEvent::Read { cell, value });
            if later.len() < bytes {
                break value;
            }
            (rest, register) = (later, &table.0[usize::from(register.after_read as u8)]);
        };
        (self.state.pointer, self.state.pointer_flags) = (register.after_read, 0);
        if value & register.cleared_by_read != 0 {
            self.reborrow().clear_after_read(register.cell, value);
        }
        true
    }

    #[cold]
    fn clear_after_read(&mut self, cell: RegisterCell, value: u64) {
        self.clear_by_read(&self.tables.registers[cell.register], cell, value);
    }

    /// A transaction that stores the value which [`SingleStepRegister::written`] gave.
    #[inline(always)]
    pub fn write_in_one_step(&mut self, register: &SingleStepRegister, value: u64) {
        self.address_was_acked();
        self.data_was_acked();
        (self.state.pointer, self.state.pointer_flags) = (register.after_write, 0);
        let mask = u64::MAX >> (64 - 8 * register.bytes);
        self.store(register.cell, WriteKind::Store, mask, value);
    }
}
