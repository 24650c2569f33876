//! The transactions behind a driver's call, blocking and async from one source.

/// How often a register that can tear is read again, byte by byte, until two passes agree.
const REREADS: usize = 4;

/// Defines the module `$hal`, for the `I2c` of that crate. `N` is always the chip's frame size.
macro_rules! link {
    ($hal:ident, [$($async:tt)?] [$($await:tt)*]) => {
        pub mod $hal {
            use core::slice::from_ref;

            use ::$hal::i2c::I2c;

            use crate::operations::Parts;
            use crate::route::transfer::{RegisterSpan, SpanTransfer};
            use crate::route::*;
            use crate::run::{decode, encode};
            use crate::{Chip, Error, Register, RegisterValue, Run, ValueError, WritableRegister, WritableRun};

            type BusResult<B, T = ()> = Result<T, Error<<B as ::embedded_hal::i2c::ErrorType>::Error>>;

            /// Reads a register. Clear-on-read fields outside `delivered` are kept.
            pub $($async)? fn fetch<B: I2c, R: RegisterValue, const N: usize>(
                driver: &mut impl Parts<B, R::Chip, N>,
                register: Register<R>,
                delivered: u64,
            ) -> BusResult<B, R> {
                let mut data = [0; 8];
                Link::new(driver).register(register.item(), READ, &mut data)$($await)*?;
                Ok(driver.parts().1.after_read(register, decode::<R>(&data), delivered))
            }

            /// Writes a register.
            pub $($async)? fn store<B: I2c, R: RegisterValue, const N: usize>(
                driver: &mut impl Parts<B, R::Chip, N>,
                register: Register<R>,
                value: R,
            ) -> BusResult<B> {
                let (layout, mut operation) = (R::LAYOUT, STORE);
                let bits = value.wide().to_wire(&layout);
                if layout.traits & COMMAND != 0 && bits == 0 {
                    return Ok(());
                }
                if const { R::LAYOUT.traits & LOCKED != 0 } {
                    let writes = if layout.traits & NO_STORE != 0 { SET } else { STORE };
                    match Link::new(driver).check_lock(register.item(), writes)$($await)* {
                        // The write may go ahead if it leaves the locked fields as they are.
                        Err(Error::Locked) if layout.unlocked != 0 => {
                            let old = match layout.has_settings_to_read() {
                                true => fetch(driver, register, 0)$($await)*?,
                                false => driver.parts().1.without_read(register),
                            };
                            if (old.wide().to_wire(&layout) ^ bits) & !layout.unlocked != 0 {
                                return Err(Error::Locked);
                            }
                        }
                        outcome => outcome?,
                    }
                }
                if layout.traits & NO_STORE != 0 {
                    let zeros = !bits & (layout.settings | layout.write_only | layout.cleared_by_zero);
                    put(driver, register, CLEAR, zeros)$($await)*?;
                    operation = SET;
                }
                put(driver, register, operation, bits)$($await)*?;
                driver.parts().1.after_write(register, value);
                Ok(())
            }

            /// Sets or clears the bits in `mask` through an alias.
            pub $($async)? fn put_alias<B: I2c, R: RegisterValue, const N: usize>(
                driver: &mut impl Parts<B, R::Chip, N>,
                register: Register<R>,
                operation: u8,
                mask: u64,
            ) -> BusResult<B> {
                if const { R::LAYOUT.traits & LOCKED != 0 } && mask & !R::LAYOUT.unlocked != 0 {
                    Link::new(driver).check_lock(register.item(), operation)$($await)*?;
                }
                put(driver, register, operation, mask)$($await)*
            }

            /// Sends exactly these bits.
            $($async)? fn put<B: I2c, R: RegisterValue, const N: usize>(
                driver: &mut impl Parts<B, R::Chip, N>,
                register: Register<R>,
                operation: u8,
                bits: u64,
            ) -> BusResult<B> {
                let mut data = [0; 8];
                encode::<R>(bits, &mut data);
                Link::new(driver).register(register.item(), operation, &mut data)$($await)*
            }

            pub $($async)? fn read_run<B: I2c, U: Run, const N: usize>(
                driver: &mut impl Parts<B, U::Chip, N>,
                run: U,
            ) -> BusResult<B, U::Values> {
                let mut found = None;
                read_rounds(driver, run, 1, |_, values| found = Some(values))$($await)*?;
                found.ok_or(Error::NoBurst)
            }

            pub $($async)? fn read_runs<B: I2c, U: Run, const N: usize>(
                driver: &mut impl Parts<B, U::Chip, N>,
                run: U,
                values: &mut [U::Values],
            ) -> BusResult<B> {
                let rounds = values.len();
                let keep = |round: usize, found| {
                    if let Some(place) = values.get_mut(round) {
                        *place = found;
                    }
                };
                read_rounds(driver, run, rounds, keep)$($await)*
            }

            pub $($async)? fn write_runs<B: I2c, U: WritableRun, const N: usize>(
                driver: &mut impl Parts<B, U::Chip, N>,
                run: U,
                values: &[U::Values],
            ) -> BusResult<B> {
                write_rounds(driver, run, values.iter().copied())$($await)*
            }

            pub $($async)? fn write_bytes<B: I2c, R: WritableRegister, const N: usize>(
                driver: &mut impl Parts<B, R::Chip, N>,
                register: Register<R>,
                data: &[u8],
            ) -> BusResult<B> {
                write_rounds(driver, register, crate::run::values::<R>(data)?)$($await)*
            }

            /// Reads a run `rounds` times over, and gives the values of each round to `each`.
            $($async)? fn read_rounds<B: I2c, U: Run, const N: usize>(
                driver: &mut impl Parts<B, U::Chip, N>,
                run: U,
                rounds: usize,
                mut each: impl FnMut(usize, U::Values),
            ) -> BusResult<B> {
                let mut buffer = [0; N];
                let data = buffer.get_mut(..rounds.saturating_mul(U::BYTES)).ok_or(Error::TooLong)?;
                Link::new(driver).run(run.items().as_ref(), rounds, READ, data)$($await)*?;
                for (bytes, round) in data.chunks_exact(U::BYTES).zip(0..rounds) {
                    each(round, run.decode(round, bytes, driver.parts().1));
                }
                Ok(())
            }

            /// Writes a run once for each of `values`.
            $($async)? fn write_rounds<B: I2c, U: WritableRun, const N: usize>(
                driver: &mut impl Parts<B, U::Chip, N>,
                run: U,
                values: impl ExactSizeIterator<Item = U::Values> + Clone,
            ) -> BusResult<B> {
                let (mut buffer, rounds) = ([0; N], values.len());
                let data = buffer.get_mut(..rounds.saturating_mul(U::BYTES)).ok_or(Error::TooLong)?;
                for (bytes, values) in data.chunks_exact_mut(U::BYTES).zip(values.clone()) {
                    U::encode(values, bytes);
                }
                Link::new(driver).run(run.items().as_ref(), rounds, STORE, data)$($await)*?;
                for (values, round) in values.zip(0..rounds) {
                    run.written(round, values, driver.parts().1);
                }
                Ok(())
            }

            /// Reads elements or entries straight into `data`.
            pub $($async)? fn read_bytes<B: I2c, R: RegisterValue, const N: usize>(
                driver: &mut impl Parts<B, R::Chip, N>,
                register: Register<R>,
                data: &mut [u8],
            ) -> BusResult<B> {
                let rounds = crate::run::whole_values::<R>(data)?;
                Link::new(driver).run(&[register.item()], rounds, READ, data)$($await)*?;
                for (bytes, round) in data.chunks_exact_mut(R::LAYOUT.bytes).zip(0..rounds) {
                    encode::<R>(register.decode(round, bytes, driver.parts().1).wide().bits, bytes);
                }
                Ok(())
            }

            /// A chip on its bus. It knows no register's type, so firmware holds one copy.
            struct Link<'a, B, const N: usize> {
                i2c: &'a mut B,
                address: u8,
                chip: &'static Addressing,
                memory: &'a mut [u8],
            }

            impl<'a, B: I2c, const N: usize> Link<'a, B, N> {
                fn new<C: Chip>(driver: &'a mut impl Parts<B, C, N>) -> Self {
                    let (i2c, state) = driver.parts();
                    Self { i2c, address: state.address, chip: C::ADDRESSING, memory: state.memory() }
                }

                fn known(&self) -> AddressingState {
                    AddressingState::load(self.chip, self.memory)
                }

                fn note_modes(&mut self, modes: When) {
                    let known = self.known();
                    AddressingState { modes: modes.apply(known.modes), ..known }.save(self.chip, self.memory);
                }

                fn note_command(&mut self, command: Option<u16>) {
                    AddressingState { command, ..self.known() }.save(self.chip, self.memory);
                }

                /// Transfers one register, in as many transactions as that takes.
                $($async)? fn register(&mut self, item: Item, operation: u8, data: &mut [u8; 8]) -> BusResult<B> {
                    self.select(RegisterSpan::of(from_ref(&item), 1, operation), 0)$($await)*?;
                    self.in_selected_bank(item, operation, data)$($await)*
                }

                /// Fails if the write lock of a register is shut.
                $($async)? fn check_lock(&mut self, item: Item, operation: u8) -> BusResult<B> {
                    self.select_unlocked(RegisterSpan::of(from_ref(&item), 1, operation), &[])$($await)*
                }

                /// Selects the bank of a span, and fails if a write of `data` would meet a shut lock there.
                $($async)? fn select_unlocked(&mut self, span: RegisterSpan<'_>, data: &[u8]) -> BusResult<B> {
                    let chip = self.chip;
                    let locks = span.items.iter().filter_map(|item| chip.guard(item, true));
                    let keys = locks.fold(0, |all, (_, lock)| all | lock.mask);
                    self.select(span, keys)$($await)*?;
                    let Some(number) = chip.shut_lock(span, data, self.known().modes) else { return Ok(()) };
                    Addressing::note_unmet(number, self.memory);
                    Err(Error::Locked)
                }

                /// Writes elements of an array, in a transaction for each page.
                $($async)? fn write_pages(&mut self, first: Item, count: usize, mut data: &mut [u8]) -> BusResult<B> {
                    let (chip, known) = (self.chip, self.known());
                    let parts = || crate::route::pages::parts(chip, known, first, count);
                    if parts().fold(0usize, |sum, part| sum.wrapping_add(part.1)) != count {
                        return Err(Error::NoBurst);
                    }
                    for (item, length) in parts() {
                        let span = RegisterSpan::of(from_ref(&item), length, STORE);
                        let (page, rest) = data.split_at_mut_checked(span.size()).ok_or(Error::TooLong)?;
                        self.transfer(span, page)$($await)*?;
                        data = rest;
                    }
                    Ok(())
                }

                /// Transfers `items`, `rounds` times over, in one transaction or one for each write page.
                $($async)? fn run(&mut self, items: &[Item], rounds: usize, operation: u8, data: &mut [u8]) -> BusResult<B> {
                    let is_beyond = |&Item { port, element }: &Item| {
                        port.count > 1 && rounds as u64 > u64::from(port.count.saturating_sub(element.into()))
                    };
                    if items.iter().any(is_beyond) {
                        return Err(ValueError::NoSuchElement.into());
                    }
                    let span = RegisterSpan::of(items, rounds.saturating_mul(items.len()), operation);
                    if rounds == 0 {
                        return Ok(());
                    } else if span.steers() || items.iter().any(|item| item.port.has(COMMAND)) {
                        return Err(Error::NoBurst);
                    } else if span.size() != data.len() {
                        return Err(Error::TooLong);
                    }
                    match operation {
                        READ => self.select(span, 0)$($await)*?,
                        _ => self.select_unlocked(span, data)$($await)*?,
                    }
                    match *items {
                        [item] if operation != READ && item.port.has(PAGED) => self.write_pages(item, rounds, data)$($await)*,
                        _ => self.transfer(span, data)$($await)*,
                    }
                }

                /// Reads the selectors on which a span depends and those in the mask `keys`, and writes those that
                /// select its bank.
                $($async)? fn select(&mut self, span: RegisterSpan<'_>, keys: u32) -> BusResult<B> {
                    let (chip, operation) = (self.chip, span.operation);
                    let routes = span.items.iter().flat_map(|item| item.port.routes);
                    let banks = routes.filter(|route| route.operations & operation != 0).fold(0, |all, route| all | route.when.mask);
                    let pointer_moves = span.count > 1 || (chip.byte_addressed && span.size() > 1) || chip.pointer_bytes == 0;
                    let rules = chip.rules.iter().filter(|rule| pointer_moves && rule.operations & operation != 0);
                    let needed = rules.fold(banks | keys, |all, rule| all | rule.when.mask);
                    let mut data = [0; 8];
                    for selector in chip.selectors {
                        if selector.source == Source::Read && selector.mask & needed != 0 {
                            self.in_selected_bank(Item { port: selector.port, element: 0 }, READ, &mut data)$($await)*?;
                            self.note_modes(selector.extract(&data));
                        }
                    }
                    let known = self.known();
                    let wanted = span.items.iter().try_fold(known, |known, item| item.port.select(operation, known).ok_or(item));
                    let wanted = match wanted.map_err(|item| chip.guard(item, false)) {
                        Ok(wanted) => wanted.modes,
                        Err(Some((number, mode))) if mode.mask & banks != 0 => {
                            Addressing::note_unmet(number, self.memory);
                            return Err(Error::WrongMode);
                        }
                        Err(_) => return Err(Error::NoRoute),
                    };
                    for selector in chip.selectors {
                        let unsure = if selector.source == Source::Written { banks } else { 0 };
                        if selector.mask & ((wanted ^ known.modes) | unsure) != 0 {
                            let item = Item { port: selector.port, element: 0 };
                            if selector.shares {
                                self.in_selected_bank(item, READ, &mut data)$($await)*?;
                            }
                            selector.port.write_back(&mut data);
                            selector.insert(wanted, &mut data);
                            self.in_selected_bank(item, STORE, &mut data)$($await)*?;
                            self.note_modes(When { mask: selector.mask, value: wanted & selector.mask });
                        }
                    }
                    Ok(())
                }

                /// Transfers one register whose bank is selected. That takes a span from the start of
                /// its block or of a chip without a pointer, or one transaction, or one for each byte.
                $($async)? fn in_selected_bank(&mut self, item: Item, operation: u8, data: &mut [u8; 8]) -> BusResult<B> {
                    let (port, first) = (item.port, Item { element: 0, ..item });
                    let data = data.get_mut(..port.size()).unwrap_or_default();
                    if let Some((span, position)) = RegisterSpan::around(self.chip, item, &first, operation) {
                        return self.transfer_within(span, position, data)$($await)*;
                    }
                    let span = RegisterSpan::of(from_ref(&item), 1, operation);
                    let is_bytewise = operation != READ && port.has(BYTEWISE);
                    if !is_bytewise && SpanTransfer::new(self.chip, span, self.known()).is_some() {
                        return self.transfer(span, data)$($await)*;
                    }
                    if !port.has(if operation == READ { SPLIT_READ } else { SPLIT_WRITE }) {
                        return Err(Error::NoRoute);
                    }
                    for pass in 0..=super::REREADS {
                        let mut agrees = pass > 0;
                        for (byte, only) in data.iter_mut().zip(0..port.bytes) {
                            let (before, span) = (*byte, RegisterSpan { only: Some(only), ..span });
                            self.transfer(span, core::slice::from_mut(byte))$($await)*?;
                            agrees &= *byte == before;
                        }
                        if agrees || operation != READ || !port.has(TEARS) {
                            return Ok(());
                        }
                    }
                    Err(Error::Unsettled)
                }

                /// Transfers the register at `position`. The others in the span stay as they are.
                $($async)? fn transfer_within(&mut self, span: RegisterSpan<'_>, position: usize, data: &mut [u8]) -> BusResult<B> {
                    let (reads, reading) = (span.operation == READ, RegisterSpan { operation: READ, ..span });
                    let can = |span| SpanTransfer::new(self.chip, span, self.known()).is_some();
                    if matches!(span.operation, SET | CLEAR) || span.consumes(reads.then_some(position)) || !can(reading) || !can(span) {
                        return Err(Error::NoRoute);
                    }
                    let mut buffer = [0; N];
                    let all = buffer.get_mut(..span.size()).ok_or(Error::TooLong)?;
                    self.transfer(reading, all)$($await)*?;
                    let mut rest = &mut *all;
                    for (Item { port, .. }, at) in span.elements().zip(0..span.count) {
                        let (bytes, later) = rest.split_at_mut_checked(port.size()).unwrap_or_default();
                        if at == position {
                            bytes.iter_mut().zip(&mut *data).for_each(|(a, b)| core::mem::swap(a, b));
                        } else if !reads && !port.write_back(bytes) {
                            return Err(Error::NoRoute);
                        }
                        rest = later;
                    }
                    if reads { Ok(()) } else { self.transfer(span, all)$($await)* }
                }

                /// Puts one transaction on the bus, and checks the reply.
                $($async)? fn transfer(&mut self, span: RegisterSpan<'_>, data: &mut [u8]) -> BusResult<B> {
                    let transfer = SpanTransfer::new(self.chip, span, self.known()).ok_or(Error::NoBurst)?;
                    let mut frame = [0; N];
                    let framed = transfer.fill(self.address, data, &mut frame);
                    let (sent, rest) = frame.split_at_mut_checked(framed.sent).ok_or(Error::TooLong)?;
                    if !sent.is_empty() {
                        self.note_command(None);
                    }
                    if span.operation != READ {
                        self.i2c.write(self.address, sent)$($await)*.map_err(Error::Bus)?;
                        self.note_command(data.is_empty().then_some(framed.address));
                        return Ok(());
                    }
                    let is_checked = self.chip.check != Check::None;
                    let reply = match is_checked {
                        true => rest.get_mut(..framed.received).ok_or(Error::TooLong)?,
                        false => &mut *data,
                    };
                    let outcome = match sent.is_empty() {
                        true => self.i2c.read(self.address, reply)$($await)*,
                        false => self.i2c.write_read(self.address, sent, reply)$($await)*,
                    };
                    outcome.map_err(Error::Bus)?;
                    self.note_command(None);
                    match !is_checked || transfer.unpack(&framed, rest, data) {
                        true => Ok(()),
                        false => Err(Error::CheckByte),
                    }
                }
            }
        }
    };
}

link!(embedded_hal, [] []);
link!(embedded_hal_async, [async] [.await]);
