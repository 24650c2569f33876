//! The byte-level I2C slave.

use embedded_hal::i2c::Operation;
use regtwin_map::{Burst, Undefined};

use super::{Model, State};
use crate::device::byte_by_byte;
use crate::layout::{Layout, Masks};
use crate::log::Event;
use crate::{BusError, Device, FindingKind};

/// What the slave expects next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Phase {
    #[default]
    Idle,
    PointerHigh,
    PointerLow,
    Writing,
    Reading,
    /// The one register of a transfer without bursts has been written, or read.
    Written,
    Read,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Transfer {
    phase: Phase,
    /// The next byte of the current register.
    index: u8,
    /// The pointer or register being received, or the snapshot being sent.
    buffer: u32,
}

impl Device for Model {
    #[inline]
    fn advance_to(&mut self, ns: u64) {
        if ns > self.state.now {
            self.state.advance_to(&self.layout, ns);
        }
    }

    #[inline]
    fn start(&mut self, address: u8, read: bool) -> bool {
        self.stop();
        if address != self.state.address(&self.layout) {
            return false;
        }
        self.state.transfer.phase = match (read, self.layout.wide_pointer) {
            (true, _) => Phase::Reading,
            (false, true) => Phase::PointerHigh,
            (false, false) => Phase::PointerLow,
        };
        true
    }

    #[inline]
    fn write(&mut self, byte: u8) -> bool {
        let (state, layout) = (&mut self.state, &*self.layout);
        let ack = match state.transfer.phase {
            Phase::PointerHigh => {
                state.transfer.buffer = u32::from(byte) << 8;
                state.transfer.phase = Phase::PointerLow;
                true
            }
            Phase::PointerLow => state.take_pointer(layout, byte),
            Phase::Writing => state.take_data(layout, byte),
            Phase::Written => {
                state.report(FindingKind::UnsupportedBurst, state.pointer);
                false
            }
            Phase::Idle | Phase::Reading | Phase::Read => false,
        };
        if !ack {
            state.transfer = Transfer::default();
        }
        ack
    }

    #[inline]
    fn read(&mut self) -> u8 {
        let state = &mut self.state;
        match state.transfer.phase {
            Phase::Reading => return state.load_data(&self.layout),
            Phase::Read => state.report(FindingKind::UnsupportedBurst, state.pointer),
            _ => {}
        }
        0xFF
    }

    #[inline]
    fn stop(&mut self) {
        self.state.transfer = Transfer::default();
    }

    fn note(&mut self, text: &str) {
        self.state.log.note(self.state.now, text);
    }

    /// Nearly all that a driver does is to read or write one register of one byte, which takes a
    /// single step here.
    #[inline]
    fn transaction(
        &mut self,
        ns: u64,
        address: u8,
        operations: &mut [Operation<'_>],
    ) -> Result<(), BusError> {
        let (state, layout) = (&mut self.state, &*self.layout);
        if ns > state.now {
            return self.transaction_after_wait(ns, address, operations);
        }
        if address == state.address(layout) {
            if let [Operation::Write([pointer]), Operation::Read([reply])] = operations
                && let Some(masks) = layout.byte_masks_at(*pointer)
            {
                state.pointer = (*pointer).into();
                *reply = state.read_register(masks, state.pointer) as u8;
                state.end_transaction(layout, Phase::Read);
                return Ok(());
            }
            if let [Operation::Write([pointer, byte])] = operations
                && let Some(masks) = layout.byte_masks_at(*pointer)
            {
                state.pointer = (*pointer).into();
                return state.write_and_end(layout, masks, *byte);
            }
        }
        byte_by_byte(self, ns, address, operations)
    }
}

impl Model {
    #[inline(never)]
    fn transaction_after_wait(
        &mut self,
        ns: u64,
        address: u8,
        operations: &mut [Operation<'_>],
    ) -> Result<(), BusError> {
        if address > 0x7F {
            return Err(BusError::InvalidAddress);
        }
        self.advance_to(ns);
        self.transaction(ns, address, operations)
    }
}

impl State {
    /// Out of line, so that reads do not pay for its registers.
    #[inline(never)]
    fn write_and_end(&mut self, layout: &Layout, masks: &Masks, byte: u8) -> Result<(), BusError> {
        self.data_was_acked(layout);
        self.write_register(layout, masks, self.pointer, byte.into());
        self.end_transaction(layout, Phase::Written);
        Ok(())
    }

    /// What follows the last byte of a register and a STOP.
    #[inline(always)]
    fn end_transaction(&mut self, layout: &Layout, done: Phase) {
        self.end_register(layout, done);
        self.transfer = Transfer::default();
        self.hold_count(layout);
    }

    #[cold]
    fn report(&mut self, kind: FindingKind, address: u16) {
        self.record(Event::Refused { kind, address });
        self.findings.add(self.now, kind, address, 0);
    }

    #[inline]
    fn take_pointer(&mut self, layout: &Layout, low: u8) -> bool {
        let pointer = self.transfer.buffer as u16 | u16::from(low);
        if layout.masks_at(pointer).is_none() && layout.map.undefined == Undefined::Nack {
            self.report(FindingKind::UndefinedRegister, pointer);
            return false;
        }
        self.pointer = pointer;
        self.transfer = Transfer {
            phase: Phase::Writing,
            ..Transfer::default()
        };
        true
    }

    #[inline]
    fn take_data(&mut self, layout: &Layout, byte: u8) -> bool {
        let Some(masks) = layout.masks_at(self.pointer) else {
            self.report(FindingKind::UndefinedRegister, self.pointer);
            if layout.map.undefined == Undefined::Nack {
                return false;
            }
            self.data_was_acked(layout);
            self.end_register(layout, Phase::Written);
            return true;
        };
        self.data_was_acked(layout);
        self.transfer.buffer |= u32::from(byte) << masks.shift(self.transfer.index);
        self.transfer.index += 1;
        if self.transfer.index == masks.bytes {
            self.write_register(layout, masks, self.pointer, self.transfer.buffer);
            self.hold_count(layout);
            self.end_register(layout, Phase::Written);
        }
        true
    }

    #[inline]
    fn load_data(&mut self, layout: &Layout) -> u8 {
        let Some(masks) = layout.masks_at(self.pointer) else {
            self.report(FindingKind::UndefinedRegister, self.pointer);
            self.end_register(layout, Phase::Read);
            return match layout.map.undefined {
                Undefined::Nack => 0xFF,
                Undefined::Reads(fill) => fill,
            };
        };
        if self.transfer.index == 0 {
            self.transfer.buffer = self.read_register(masks, self.pointer);
            self.hold_count(layout);
        }
        let byte = (self.transfer.buffer >> masks.shift(self.transfer.index)) as u8;
        self.transfer.index += 1;
        if self.transfer.index == masks.bytes {
            self.end_register(layout, Phase::Read);
        }
        byte
    }

    /// Applies the burst policy. `done` is the phase that ends a transfer in this direction.
    #[inline(always)]
    fn end_register(&mut self, layout: &Layout, done: Phase) {
        self.transfer.index = 0;
        self.transfer.buffer = 0;
        match layout.burst {
            Burst::Single => self.transfer.phase = done,
            Burst::Hold => {}
            Burst::Increment {
                wrap_after,
                write_page,
                read_page,
            } => {
                let next = self.pointer.wrapping_add(1) & layout.map.last_pointer();
                self.pointer = match if done == Phase::Read {
                    read_page
                } else {
                    write_page
                } {
                    Some(size) => {
                        let within = (size - 1) as u16;
                        self.pointer & !within | next & within
                    }
                    None if self.pointer == wrap_after => 0,
                    None => next,
                };
            }
        }
    }
}
