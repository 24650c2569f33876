//! Masks, memory, reset domains and the watchdog.

use regtwin_tables::{self as tables, Reset, Snapshot, Start};

use super::{Lowered, append, bits};
use crate::{Access, ByteOrder, CodeSet, Field, FieldId, Map, Period, Register, WatchdogStart};

impl Lowered {
    pub(super) fn add_registers(&mut self, map: &Map) {
        for index in 0..map.registers.len() {
            let mut register = Self::masks(map, index, &map.registers[index]);
            register.conditions_at = add_words(&mut register.words, (register.latched != 0).into());
            let port = &map.registers[index].port;
            register.unknown_at = add_words(&mut register.words, (register.unknown != 0).into());
            let samples = matches!(port.snapshot, Snapshot::Transfer | Snapshot::Held);
            register.sample_at = add_words(&mut register.words, 2 * u8::from(samples));
            let samples_unknown = samples && register.unknown != 0;
            register.sample_unknown_at = add_words(&mut register.words, samples_unknown.into());
            if port.snapshot == Snapshot::Transfer {
                self.sampled_at_start.push(index as u32);
            }
            if let Some(lock) = &port.lock {
                let open_when = self.condition(map, &lock.open_when);
                register.locks = append(&mut self.locks, [tables::Lock(lock.mask, open_when)]);
            }
            if let Some(fifo) = port.fifo {
                register.fifo = Some(self.fifos.len() as u16);
                let fifo = tables::Fifo {
                    word: 0,
                    depth: fifo.depth,
                    overwrites: fifo.overwrites,
                    count: fifo.count.map(|id| bits(map, id)),
                    overflow: fifo.overflow.map(|id| bits(map, id)),
                };
                self.fifos.push(fifo);
            }
            register.word = self.take_memory(register.count * u32::from(register.words));
            self.registers.push(register);
        }
        // The FIFOs come last, so that a model on a host need not allocate their words.
        for index in 0..self.fifos.len() {
            self.fifos[index].word = self.take_memory(2 + self.fifos[index].depth);
        }
    }

    /// Gives the first of some words.
    fn take_memory(&mut self, words: u32) -> u32 {
        self.scalars.words += words;
        self.scalars.words - words
    }

    pub(super) fn add_domains(&mut self, map: &Map) {
        let mut members = vec![Vec::<Reset>::new(); map.domains.len()];
        for (id, field) in map.fields() {
            let field_bits = bits(map, id);
            for &domain in &field.reset_by {
                match members[domain].last_mut() {
                    Some(last) if last.0 == field_bits.0 => last.1 |= field_bits.1,
                    _ => members[domain].push(Reset(field_bits.0, field_bits.1)),
                }
            }
        }
        for (domain, members) in map.domains.iter().zip(members) {
            let key_ranges = self.add_ranges(&domain.key);
            self.domains.push(tables::Domain {
                resets: append(&mut self.resets, members),
                key: domain.field.map(|id| (bits(map, id), domain.key.first())),
                key_ranges,
                by_watchdog: domain.watchdog,
                by_hardware: domain.hardware,
                stops_watchdog: domain.stops_watchdog,
            });
        }
    }

    pub(super) fn add_watchdog(&mut self, map: &Map) {
        let Some(watchdog) = &map.watchdog else {
            return;
        };
        let period;
        (period, self.periods) = match &watchdog.period {
            Period::Fixed(millis) => (None, vec![*millis]),
            Period::Field { field, millis } => (Some(bits(map, *field)), millis.clone()),
        };
        let paused = Vec::from_iter(
            watchdog
                .counts_while
                .iter()
                .map(|&id| (id, CodeSet::one(0))),
        );
        self.scalars.watchdog = Some(tables::Watchdog {
            period,
            kick: watchdog.kick.map(|id| bits(map, id)),
            feed: watchdog.feed,
            status: watchdog.status.map(|id| bits(map, id)),
            faulted_at_power_on: watchdog.expired_at_power_on,
            fault: watchdog.fault.map(|id| bits(map, id)),
            start: match watchdog.start {
                WatchdogStart::PowerOn => Start::PowerOn,
                WatchdogStart::Write => Start::Write,
                WatchdogStart::Kick => Start::Kick,
            },
            paused_while: self.condition(map, &paused),
        });
    }

    /// The masks of `register`, which stands or could stand at `index` in the map. This is the one
    /// place where access kinds become masks.
    pub fn masks(map: &Map, index: usize, register: &Register) -> tables::Register {
        let mask = |test: &dyn Fn(FieldId, &Field) -> bool| {
            let id = |field| FieldId {
                register: index,
                field,
                element: 0,
            };
            let fields = register.fields.iter().enumerate();
            let chosen = fields.filter(|(number, field)| test(id(*number), field));
            chosen.fold(0, |all, (_, field)| all | field.mask())
        };
        let only = |access| mask(&|_, field| field.access == access);
        let spoken_for =
            mask(&|_, field| field.access != Access::Reserved || (field.volatile && !field.keep));
        tables::Register {
            address: register.address,
            stride: register.stride,
            count: register.count,
            bytes: if register.port.is_command {
                0
            } else {
                register.bits / 8
            },
            snapshot: register.port.snapshot,
            byte_writes: register.port.byte_writes,
            busy_micros: register.port.busy_micros,
            little_endian: register.byte_order == ByteOrder::Little,
            reset: register.reset(),
            unknown: register.unknown(),
            stored: mask(&|_, field| field.access.is_setting()),
            hidden: only(Access::WriteOnly) | only(Access::Pulse),
            pulse: only(Access::Pulse),
            live: only(Access::ReadOnly),
            latched: only(Access::Latched),
            cleared_by_hardware: only(Access::HardwareClear),
            cleared_by_read: mask(&|_, field| field.access.is_cleared_by_read()),
            cleared_by_one: only(Access::WriteOneClear),
            cleared_by_zero: only(Access::WriteZeroClear),
            inputs: mask(&|id, _| map.has_input(id)),
            reserved: !(spoken_for | register.unknown()) & (u64::MAX >> (64 - register.bits)),
            masking: mask(&|_, field| field.masks),
            ..tables::Register::DEFAULT
        }
    }
}

/// Adds words to those of each element. Gives where the first lies, or 0 if there are none.
fn add_words(words: &mut u8, count: u8) -> u8 {
    *words += count;
    if count == 0 { 0 } else { *words - count }
}
