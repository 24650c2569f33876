//! The engine on constants, with no observer.

use core::marker::PhantomData;

use regtwin_model::Device;
use regtwin_model::engine::{Engine, EngineOwner, EngineState, Memory};
use regtwin_model::tables::Tables;

use super::Backing;
use crate::Chip;

/// A [`Chip`] that has a [`Slave`](super::Slave). Only generated code implements it.
pub trait HasSlave: Chip {
    #[doc(hidden)]
    const TABLES: &'static Tables<'static>;
    #[doc(hidden)]
    type Words: Memory + Clone;
    #[doc(hidden)]
    const WORDS: Self::Words;
}

#[doc(hidden)]
pub struct Bare<C: HasSlave> {
    state: EngineState<C::Words>,
    observer: (),
    chip: PhantomData<fn() -> C>,
}

impl<C: HasSlave> Bare<C> {
    pub(super) fn new() -> Self {
        Self::with(EngineState::new(C::TABLES, C::WORDS, 0))
    }

    fn with(state: EngineState<C::Words>) -> Self {
        Self {
            state,
            observer: (),
            chip: PhantomData,
        }
    }
}

impl<C: HasSlave> Clone for Bare<C> {
    fn clone(&self) -> Self {
        Self::with(self.state.clone())
    }
}

impl<C: HasSlave> Backing for Bare<C> {}

impl<C: HasSlave> EngineOwner for Bare<C> {
    type Memory = C::Words;
    type Observer = ();

    #[inline]
    fn tables(&self) -> &Tables<'_> {
        C::TABLES
    }

    #[inline]
    fn state(&self) -> &EngineState<C::Words> {
        &self.state
    }

    #[inline]
    fn engine(&mut self) -> Engine<'_, C::Words, ()> {
        Engine::new(C::TABLES, &mut self.state, &mut self.observer)
    }
}

impl<C: HasSlave> Device for Bare<C> {
    fn advance_to(&mut self, ns: u64) {
        self.engine().advance_to(ns);
    }

    fn start(&mut self, address: u8, read: bool) -> bool {
        self.engine().start(address, read).ack
    }

    fn write(&mut self, byte: u8) -> bool {
        self.engine().write(byte).ack
    }

    fn read(&mut self) -> u8 {
        self.engine().read().value
    }

    fn stop(&mut self) {
        self.engine().stop();
    }

    fn takes_on_rise(&self) -> bool {
        self.state.takes_on_rise(C::TABLES)
    }
}
