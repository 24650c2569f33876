//! A chip's pins as embedded-hal pins.

use std::fmt;
use std::future::poll_fn;
use std::sync::Arc;
use std::task::Poll;

use embedded_hal::digital::{self, ErrorType, InputPin, OutputPin, StatefulOutputPin};
use embedded_hal_async::digital::Wait;

use crate::time_source::only_looking;
use crate::{Clock, Sleep};

/// How long a wait lasts before it gives up: a year of virtual time.
const WAIT_LIMIT_NS: u64 = 365 * 24 * 3600 * 1_000_000_000;

/// Why a pin failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PinError {
    /// The pin is an output of the chip, so the host cannot drive it.
    NotAnInput,
    /// What was waited for did not come in a year of virtual time.
    NeverCame,
}

impl fmt::Display for PinError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NotAnInput => "the pin is an output of the chip and cannot be driven",
            Self::NeverCame => "the pin did not change in a year of virtual time",
        })
    }
}

impl std::error::Error for PinError {}

impl digital::Error for PinError {
    fn kind(&self) -> digital::ErrorKind {
        digital::ErrorKind::Other
    }
}

/// The level of a pin, and how often it has gone low.
#[derive(Clone, Copy, Debug)]
pub struct PinLevel {
    /// The pin is low.
    pub low: bool,
    /// The pin's falling edges so far.
    pub falls: u64,
}

impl PinLevel {
    fn has_risen_since(self, earlier: Self) -> bool {
        self.falls - earlier.falls + u64::from(earlier.low) > u64::from(self.low)
    }
}

/// A chip behind [`Pin`]s, which it numbers. Each method first catches up with the clock.
pub trait PinSource: Send + Sync {
    /// The level of a pin.
    fn level(&self, pin: usize) -> PinLevel;

    /// The time before which the pin does not change by itself; `None` if it never will.
    fn next_change(&self, pin: usize) -> Option<u64>;

    /// The host drives the pin.
    fn drive(&self, pin: usize, high: bool) -> Result<(), PinError>;

    /// The level to which the host has set the pin.
    fn is_driven_high(&self, pin: usize) -> Result<bool, PinError>;
}

/// The host's end of a wire to the chip. Open-drain outputs have a pull-up.
///
/// Reading takes no time, so a polling loop needs a delay. [`Wait`] moves the clock itself.
#[derive(Clone)]
pub struct Pin {
    chip: Arc<dyn PinSource>,
    number: usize,
    clock: Clock,
}

impl Pin {
    #[doc(hidden)]
    pub fn new(chip: Arc<dyn PinSource>, number: usize, clock: &Clock) -> Self {
        let clock = clock.clone();
        Self {
            chip,
            number,
            clock,
        }
    }

    pub(crate) fn level(&self) -> PinLevel {
        self.chip.level(self.number)
    }

    /// How often the pin has gone low, however briefly.
    pub fn falling_edges(&self) -> u64 {
        self.level().falls
    }

    /// Waits until `happened` holds for the level as it was at the start and as it is.
    async fn wait(&self, happened: fn(PinLevel, PinLevel) -> bool) -> Result<(), PinError> {
        let (clock, first) = (&self.clock, self.level());
        let give_up = clock.now_ns().saturating_add(WAIT_LIMIT_NS);
        let mut sleep: Option<(u64, Sleep)> = None;
        poll_fn(|context| {
            clock.wake_on_use(context.waker());
            only_looking(|| {
                loop {
                    // Asked at every poll, because another task may have changed the chip. Asked
                    // before the level, so that a change between the two is not slept through.
                    let next = [clock.settle(), self.chip.next_change(self.number)];
                    if happened(first, self.level()) {
                        return Poll::Ready(Ok(()));
                    }
                    if clock.now_ns() >= give_up {
                        return Poll::Ready(Err(PinError::NeverCame));
                    }
                    let next = next.into_iter().flatten().fold(give_up, u64::min);
                    sleep.take_if(|sleep| sleep.0 != next);
                    let (_, sleep) = sleep.get_or_insert_with(|| (next, clock.sleep_until(next)));
                    std::task::ready!(std::pin::Pin::new(sleep).poll(context));
                }
            })
        })
        .await
    }
}

impl fmt::Debug for Pin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Pin").field(&self.number).finish()
    }
}

impl ErrorType for Pin {
    type Error = PinError;
}

impl InputPin for Pin {
    fn is_high(&mut self) -> Result<bool, PinError> {
        Ok(!self.level().low)
    }

    fn is_low(&mut self) -> Result<bool, PinError> {
        Ok(self.level().low)
    }
}

impl OutputPin for Pin {
    fn set_low(&mut self) -> Result<(), PinError> {
        self.chip.drive(self.number, false)
    }

    fn set_high(&mut self) -> Result<(), PinError> {
        self.chip.drive(self.number, true)
    }
}

impl StatefulOutputPin for Pin {
    fn is_set_high(&mut self) -> Result<bool, PinError> {
        self.chip.is_driven_high(self.number)
    }

    fn is_set_low(&mut self) -> Result<bool, PinError> {
        self.is_set_high().map(|high| !high)
    }
}

impl Wait for Pin {
    async fn wait_for_high(&mut self) -> Result<(), PinError> {
        self.wait(|then, now| !now.low || now.has_risen_since(then))
            .await
    }

    async fn wait_for_low(&mut self) -> Result<(), PinError> {
        self.wait(|then, now| now.low || now.falls > then.falls)
            .await
    }

    async fn wait_for_rising_edge(&mut self) -> Result<(), PinError> {
        self.wait(|then, now| now.has_risen_since(then)).await
    }

    async fn wait_for_falling_edge(&mut self) -> Result<(), PinError> {
        self.wait(|then, now| now.falls > then.falls).await
    }

    async fn wait_for_any_edge(&mut self) -> Result<(), PinError> {
        self.wait(|then, now| now.falls > then.falls || now.low != then.low)
            .await
    }
}
