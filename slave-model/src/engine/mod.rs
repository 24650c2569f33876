//! The rules of registers and transfers, over the tables of a map. It never allocates.
//!
//! Each byte gives a [`ByteReport`] that says where it went and why, and each change of a register a
//! [`RegisterEvent`]. Logs, findings, coverage, failure messages and replay all work from those.
//!
//! Read `state` first, then follow a byte: `transfer` takes it from the bus, `addressing` finds its
//! register, and `registers` reads or changes that register. A *transfer* runs from a START to the
//! next START or STOP, and a *transaction* is all the transfers up to a STOP.

mod addressing;
mod decode_cache;
mod fifo;
mod memory;
mod registers;
mod report;
mod single_step;
mod state;
mod transfer;
mod watchdog;

use regtwin_tables::{Bits, Tables};

pub use decode_cache::DecodeCache;
pub use memory::Memory;
pub use report::{
    BytePlace, ByteReport, ByteRole, ByteRule, Observer, RegisterCell, RegisterEvent,
};
pub use single_step::{SingleStepRegister, SingleStepTable};
pub use state::EngineState;

/// Owns all that an [`Engine`] needs.
pub trait EngineOwner {
    /// Where the registers are.
    type Memory: Memory;
    /// Who is told what happens.
    type Observer: Observer;

    /// The chip's tables.
    fn tables(&self) -> &Tables<'_>;

    /// The chip's state.
    fn state(&self) -> &EngineState<Self::Memory>;

    /// The engine, to change the state.
    fn engine(&mut self) -> Engine<'_, Self::Memory, Self::Observer>;
}

impl<M: Memory> EngineState<M> {
    /// A chip that is powered on at time `ns`. The memory must be zero.
    pub fn new(tables: &Tables<'_>, memory: M, ns: u64) -> Self {
        let mut state = Self::unpowered(tables, memory, ns);
        Engine::new(tables, &mut state, &mut ()).power_on(false);
        state
    }
}

/// Runs the tables of a chip on its state, and tells an observer what happens.
pub struct Engine<'a, M, O> {
    tables: &'a Tables<'a>,
    state: &'a mut EngineState<M>,
    observer: &'a mut O,
}

impl<'a, M: Memory, O: Observer> Engine<'a, M, O> {
    /// The state must have been made from these tables.
    #[inline]
    pub fn new(tables: &'a Tables<'a>, state: &'a mut EngineState<M>, observer: &'a mut O) -> Self {
        Self {
            tables,
            state,
            observer,
        }
    }

    /// Gives the chip another bus address, as its address pins would.
    pub fn set_address(&mut self, address: u8) {
        self.state.address = address;
        if let Some((Bits(register, mask), lsb)) = self.tables.address_field {
            let bits = u64::from(address >> lsb) << mask.trailing_zeros();
            self.load(RegisterCell::of(register as usize), mask, bits);
        }
    }

    /// Another engine on the same chip, for calling a function that is not inlined. Passing
    /// `&mut self` would force the three references out of CPU registers and onto the stack.
    #[inline(always)]
    fn reborrow(&mut self) -> Engine<'_, M, O> {
        Engine::new(self.tables, self.state, self.observer)
    }

    #[inline(always)]
    fn report(&mut self, event: RegisterEvent) {
        self.observer.event(self.state.now, event);
    }
}
