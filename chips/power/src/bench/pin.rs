//! The chip's pins as embedded-hal pins.

use std::fmt;
use std::future::poll_fn;
use std::task::Poll;

use embedded_hal::digital::{self, ErrorType, InputPin, OutputPin, StatefulOutputPin};
use embedded_hal_async::digital::Wait;
use regtwin_model::Sleep;

use super::power_bench::PowerBench;
use super::shared::lock;
use crate::setup::{Change, PinSpec, find};
use crate::sim::{Watch, Wire};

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

/// The host's end of a wire to the chip. Open-drain outputs have a pull-up.
///
/// Reading takes no time, so a polling loop needs a delay. [`Wait`] moves the clock itself.
#[derive(Clone, Debug)]
pub struct Pin {
    bench: PowerBench,
    wire: usize,
    pub(super) spec: PinSpec,
}

impl PowerBench {
    /// The names of the pins: outputs, then inputs.
    pub fn pins(&self) -> Vec<&'static str> {
        let mut runner = lock(&self.shared.runner);
        runner.bench().setup.pins.iter().map(|p| p.name).collect()
    }

    /// The pin of that datasheet name.
    pub fn pin(&self, name: &str) -> Result<Pin, crate::Error> {
        let wire = find(self.shared.spec, "pin", name, self.pins())?;
        let bench = self.clone();
        let spec = lock(&self.shared.runner).bench().setup.pins[wire];
        Ok(Pin { bench, wire, spec })
    }
}

impl Pin {
    pub(super) fn wire(&self) -> Wire {
        self.bench.shared.caught_up().wire(self.wire)
    }

    /// How often the pin has gone low, however briefly.
    pub fn falling_edges(&self) -> u64 {
        self.wire().falls
    }

    fn input(&self) -> Result<usize, PinError> {
        self.spec.input.ok_or(PinError::NotAnInput)
    }

    fn drive(&self, high: bool) -> Result<(), PinError> {
        let change = Change::Input(self.input()?, high);
        self.bench.shared.caught_up().apply(&change);
        Ok(())
    }

    /// Waits until `happened` holds for the wire as it was at the start and as it is.
    async fn wait(&self, happened: fn(&Wire, &Wire) -> bool) -> Result<(), PinError> {
        let (clock, first) = (self.bench.clock(), self.wire());
        let give_up = clock.now_ns().saturating_add(WAIT_LIMIT_NS);
        let mut sleep: Option<(u64, Sleep)> = None;
        poll_fn(|context| {
            loop {
                if happened(&first, &self.wire()) {
                    return Poll::Ready(Ok(()));
                }
                if clock.now_ns() >= give_up {
                    return Poll::Ready(Err(PinError::NeverCame));
                }
                // Asked at every poll, because another task may have changed the bench.
                let watch = Some(Watch::Pin(self.wire));
                let next = self.bench.shared.caught_up().next_event(watch);
                let next = next.map_or(give_up, |next| next.min(give_up));
                sleep.take_if(|sleep| sleep.0 != next);
                let (_, sleep) = sleep.get_or_insert_with(|| (next, clock.sleep_until(next)));
                std::task::ready!(std::pin::Pin::new(sleep).poll(context));
            }
        })
        .await
    }
}

impl ErrorType for Pin {
    type Error = PinError;
}

impl InputPin for Pin {
    fn is_high(&mut self) -> Result<bool, PinError> {
        Ok(!self.wire().low)
    }

    fn is_low(&mut self) -> Result<bool, PinError> {
        Ok(self.wire().low)
    }
}

impl OutputPin for Pin {
    fn set_low(&mut self) -> Result<(), PinError> {
        self.drive(false)
    }

    fn set_high(&mut self) -> Result<(), PinError> {
        self.drive(true)
    }
}

impl StatefulOutputPin for Pin {
    fn is_set_high(&mut self) -> Result<bool, PinError> {
        let input = self.input()?;
        Ok(self.bench.shared.caught_up().bench().setup.inputs[input])
    }

    fn is_set_low(&mut self) -> Result<bool, PinError> {
        self.is_set_high().map(|high| !high)
    }
}

impl Wait for Pin {
    async fn wait_for_high(&mut self) -> Result<(), PinError> {
        self.wait(|then, now| !now.low || now.rises_since(then) > 0)
            .await
    }

    async fn wait_for_low(&mut self) -> Result<(), PinError> {
        self.wait(|then, now| now.low || now.falls > then.falls)
            .await
    }

    async fn wait_for_rising_edge(&mut self) -> Result<(), PinError> {
        self.wait(|then, now| now.rises_since(then) > 0).await
    }

    async fn wait_for_falling_edge(&mut self) -> Result<(), PinError> {
        self.wait(|then, now| now.falls > then.falls).await
    }

    async fn wait_for_any_edge(&mut self) -> Result<(), PinError> {
        self.wait(|then, now| now.falls > then.falls || now.low != then.low)
            .await
    }
}
