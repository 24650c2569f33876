//! A bus that waits for a chip which NACKs its address while it is busy.

use embedded_hal::i2c::{Error, ErrorKind, ErrorType, NoAcknowledgeSource, Operation};

/// With a delay, the busy time is cut into this many pauses, since most writes end sooner.
const PAUSES: u32 = 16;

/// A bus, blocking or async, that repeats a transaction while the chip NACKs its address. A driver on
/// it completes calls that take several transactions, and can be called straight after a write.
///
/// A NACK whose source the bus does not know counts as one of the address. Any other error, and the
/// NACK that remains when the time or the polls are used up, is returned.
#[derive(Clone, Debug)]
pub struct BusyWait<I2C, D = NoDelay> {
    i2c: I2C,
    delay: D,
    polls: u32,
    pause_micros: u32,
}

/// The delay of a [`BusyWait`] that polls without a pause.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct NoDelay;

impl<I2C> BusyWait<I2C> {
    /// Repeats a transaction up to `polls` times. Each takes at least 9 clocks of the bus.
    pub const fn with_polls(i2c: I2C, polls: u32) -> Self {
        Self {
            i2c,
            delay: NoDelay,
            polls,
            pause_micros: 0,
        }
    }
}

impl<I2C, D> BusyWait<I2C, D> {
    /// Repeats a transaction, with pauses, for at least `micros`. Pass the map's `Chip::BUSY_MICROS`.
    pub const fn with_delay(i2c: I2C, delay: D, micros: u32) -> Self {
        Self {
            i2c,
            delay,
            polls: PAUSES,
            pause_micros: micros.div_ceil(PAUSES),
        }
    }

    /// Gives the bus and the delay back.
    pub fn release(self) -> (I2C, D) {
        (self.i2c, self.delay)
    }
}

fn is_busy(error: &impl Error) -> bool {
    use NoAcknowledgeSource::{Address, Unknown};
    matches!(error.kind(), ErrorKind::NoAcknowledge(Address | Unknown))
}

impl<I2C: ErrorType, D> ErrorType for BusyWait<I2C, D> {
    type Error = I2C::Error;
}

/// Implements the traits of `$hal`. Each method calls its namesake, which a bus may do in its own way.
macro_rules! busy_wait {
    ($hal:ident, [$($async:tt)?] $await:tt) => {
        impl $hal::delay::DelayNs for NoDelay {
            $($async)? fn delay_ns(&mut self, _: u32) {}
        }

        impl<I2C: $hal::i2c::I2c, D: $hal::delay::DelayNs> $hal::i2c::I2c for BusyWait<I2C, D> {
            busy_wait!(@ [$($async)?] $await read(reply: &mut [u8]));
            busy_wait!(@ [$($async)?] $await write(bytes: &[u8]));
            busy_wait!(@ [$($async)?] $await write_read(bytes: &[u8], reply: &mut [u8]));
            busy_wait!(@ [$($async)?] $await transaction(operations: &mut [Operation<'_>]));
        }
    };
    (@ [$($async:tt)?] [$($await:tt)*] $method:ident($($name:ident: $type:ty),*)) => {
        $($async)? fn $method(&mut self, address: u8, $($name: $type),*) -> Result<(), Self::Error> {
            let mut polls = 0..self.polls;
            loop {
                match self.i2c.$method(address, $($name),*)$($await)* {
                    Err(error) if is_busy(&error) && polls.next().is_some() => {}
                    outcome => return outcome,
                }
                self.delay.delay_us(self.pause_micros)$($await)*;
            }
        }
    };
}

busy_wait!(embedded_hal, [] []);
busy_wait!(embedded_hal_async, [async] [.await]);
