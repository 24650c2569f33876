//! The transactions behind a driver's call, blocking and async from one source.

/// How often the bytes of a register that tears are read again, for two passes that agree.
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

            type Done<B, T = ()> = Result<T, Error<<B as ::embedded_hal::i2c::ErrorType>::Error>>;

            /// Reads a register. Clear-on-read fields outside `delivered` are kept.
            pub $($async)? fn fetch<B: I2c, R: RegisterValue, const N: usize>(
                driver: &mut impl Parts<B, R::Chip, N>,
                register: Register<R>,
                delivered: u64,
            ) -> Done<B, R> {
                let mut data = [0; 8];
                Link::new(driver).register(register.item(), READ, &mut data)$($await)*?;
                Ok(driver.parts().1.after_read(register, decode::<R>(&data), delivered))
            }

            /// Writes a register.
            pub $($async)? fn store<B: I2c, R: RegisterValue, const N: usize>(
                driver: &mut impl Parts<B, R::Chip, N>,
                register: Register<R>,
                value: R,
            ) -> Done<B> {
                let (layout, mut way) = (R::LAYOUT, STORE);
                let bits = value.wide().to_wire(&layout);
                if layout.traits & COMMAND != 0 && bits == 0 {
                    return Ok(());
                }
                if layout.traits & NO_STORE != 0 {
                    let zeros = !bits & (layout.settings | layout.write_only | layout.cleared_by_zero);
                    put(driver, register, CLEAR, zeros)$($await)*?;
                    way = SET;
                }
                put(driver, register, way, bits)$($await)*?;
                driver.parts().1.after_write(register, value);
                Ok(())
            }

            /// Sends exactly these bits.
            pub $($async)? fn put<B: I2c, R: RegisterValue, const N: usize>(
                driver: &mut impl Parts<B, R::Chip, N>,
                register: Register<R>,
                way: u8,
                bits: u64,
            ) -> Done<B> {
                let mut data = [0; 8];
                encode::<R>(bits, &mut data);
                Link::new(driver).register(register.item(), way, &mut data)$($await)*
            }

            pub $($async)? fn read_run<B: I2c, U: Run, const N: usize>(
                driver: &mut impl Parts<B, U::Chip, N>,
                run: U,
            ) -> Done<B, U::Values> {
                let mut found = None;
                read_rounds(driver, run, 1, |_, values| found = Some(values))$($await)*?;
                found.ok_or(Error::NoBurst)
            }

            pub $($async)? fn read_runs<B: I2c, U: Run, const N: usize>(
                driver: &mut impl Parts<B, U::Chip, N>,
                run: U,
                values: &mut [U::Values],
            ) -> Done<B> {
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
            ) -> Done<B> {
                write_rounds(driver, run, values.iter().copied())$($await)*
            }

            pub $($async)? fn write_bytes<B: I2c, R: WritableRegister, const N: usize>(
                driver: &mut impl Parts<B, R::Chip, N>,
                register: Register<R>,
                data: &[u8],
            ) -> Done<B> {
                write_rounds(driver, register, crate::run::values::<R>(data)?)$($await)*
            }

            /// Reads a run `rounds` times over, and gives the values of each round to `each`.
            $($async)? fn read_rounds<B: I2c, U: Run, const N: usize>(
                driver: &mut impl Parts<B, U::Chip, N>,
                run: U,
                rounds: usize,
                mut each: impl FnMut(usize, U::Values),
            ) -> Done<B> {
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
            ) -> Done<B> {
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
            ) -> Done<B> {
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

                fn known(&self) -> Known {
                    Known::load(self.chip, self.memory)
                }

                fn note_modes(&mut self, modes: When) {
                    let known = self.known();
                    Known { modes: modes.apply(known.modes), ..known }.save(self.chip, self.memory);
                }

                fn note_command(&mut self, command: Option<u16>) {
                    Known { command, ..self.known() }.save(self.chip, self.memory);
                }

                /// Transfers one register, in as many transactions as that takes.
                $($async)? fn register(&mut self, item: Item, way: u8, data: &mut [u8; 8]) -> Done<B> {
                    self.select(RegisterSpan::of(from_ref(&item), 1, way))$($await)*?;
                    self.in_bank(item, way, data)$($await)*
                }

                /// Transfers several in one transaction.
                $($async)? fn run(&mut self, items: &[Item], rounds: usize, way: u8, data: &mut [u8]) -> Done<B> {
                    let is_beyond = |&Item(port, element): &Item| {
                        port.count > 1 && rounds as u64 > u64::from(port.count.saturating_sub(element.into()))
                    };
                    if items.iter().any(is_beyond) {
                        return Err(ValueError::NoSuchElement.into());
                    }
                    let span = RegisterSpan::of(items, rounds.saturating_mul(items.len()), way);
                    if rounds == 0 {
                        return Ok(());
                    } else if span.steers() || items.iter().any(|item| item.0.has(COMMAND)) {
                        return Err(Error::NoBurst);
                    } else if span.size() != data.len() {
                        return Err(Error::TooLong);
                    }
                    self.select(span)$($await)*?;
                    self.transfer(span, data)$($await)*
                }

                /// Learns the modes on which a span depends, and selects its bank.
                $($async)? fn select(&mut self, span: RegisterSpan<'_>) -> Done<B> {
                    let (chip, way) = (self.chip, span.way);
                    let routes = span.items.iter().flat_map(|item| item.0.routes);
                    let banks = routes.filter(|route| route.0 & way != 0).fold(0, |all, route| all | route.1.0);
                    let steps = span.count > 1 || (chip.byte_addressed && span.size() > 1) || chip.pointer_bytes == 0;
                    let rules = chip.rules.iter().filter(|rule| steps && rule.2 & way != 0);
                    let needed = rules.fold(banks, |all, rule| all | rule.4.0);
                    let mut data = [0; 8];
                    for selector in chip.selectors {
                        if selector.source == Source::Read && selector.mask & needed != 0 {
                            self.in_bank(Item(selector.port, 0), READ, &mut data)$($await)*?;
                            self.note_modes(selector.extract(&data));
                        }
                    }
                    let known = self.known();
                    let wanted = span.items.iter().try_fold(known, |known, item| item.0.select(way, known));
                    let wanted = wanted.ok_or(Error::NoRoute)?.modes;
                    for selector in chip.selectors {
                        let unsure = if selector.source == Source::Written { banks } else { 0 };
                        if selector.mask & ((wanted ^ known.modes) | unsure) != 0 {
                            let item = Item(selector.port, 0);
                            if selector.shares {
                                self.in_bank(item, READ, &mut data)$($await)*?;
                            }
                            selector.port.write_back(&mut data);
                            selector.insert(wanted, &mut data);
                            self.in_bank(item, STORE, &mut data)$($await)*?;
                            self.note_modes(When(selector.mask, wanted & selector.mask));
                        }
                    }
                    Ok(())
                }

                /// Transfers one register whose bank is selected: with those before it, alone, or
                /// byte by byte.
                $($async)? fn in_bank(&mut self, item: Item, way: u8, data: &mut [u8; 8]) -> Done<B> {
                    let (port, first) = (item.0, Item(item.0, 0));
                    let data = data.get_mut(..port.size()).unwrap_or_default();
                    if let Some((span, position)) = RegisterSpan::around(self.chip, item, &first, way) {
                        return self.among_others(span, position, data)$($await)*;
                    }
                    let span = RegisterSpan::of(from_ref(&item), 1, way);
                    let is_bytewise = way != READ && port.has(BYTEWISE);
                    if !is_bytewise && SpanTransfer::new(self.chip, span, self.known()).is_some() {
                        return self.transfer(span, data)$($await)*;
                    }
                    if !port.has(if way == READ { SPLIT_READ } else { SPLIT_WRITE }) {
                        return Err(Error::NoRoute);
                    }
                    for pass in 0..=super::REREADS {
                        let mut agrees = pass > 0;
                        for (byte, only) in data.iter_mut().zip(0..port.bytes) {
                            let (before, span) = (*byte, RegisterSpan { only: Some(only), ..span });
                            self.transfer(span, core::slice::from_mut(byte))$($await)*?;
                            agrees &= *byte == before;
                        }
                        if agrees || way != READ || !port.has(TEARS) {
                            return Ok(());
                        }
                    }
                    Err(Error::Unsettled)
                }

                /// Transfers the register at `position`. The others in the span stay as they are.
                $($async)? fn among_others(&mut self, span: RegisterSpan<'_>, position: usize, data: &mut [u8]) -> Done<B> {
                    let (reads, reading) = (span.way == READ, RegisterSpan { way: READ, ..span });
                    let can = |span| SpanTransfer::new(self.chip, span, self.known()).is_some();
                    if span.way > STORE || span.consumes(reads.then_some(position)) || !can(reading) || !can(span) {
                        return Err(Error::NoRoute);
                    }
                    let mut buffer = [0; N];
                    let all = buffer.get_mut(..span.size()).ok_or(Error::TooLong)?;
                    self.transfer(reading, all)$($await)*?;
                    let mut rest = &mut *all;
                    for (Item(port, _), at) in span.pieces().zip(0..span.count) {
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

                /// One transaction.
                $($async)? fn transfer(&mut self, span: RegisterSpan<'_>, data: &mut [u8]) -> Done<B> {
                    let transfer = SpanTransfer::new(self.chip, span, self.known()).ok_or(Error::NoBurst)?;
                    let mut frame = [0; N];
                    let framed = transfer.fill(self.address, data, &mut frame);
                    let (sent, rest) = frame.split_at_mut_checked(framed.sent).ok_or(Error::TooLong)?;
                    if !sent.is_empty() {
                        self.note_command(None);
                    }
                    if span.way != READ {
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
