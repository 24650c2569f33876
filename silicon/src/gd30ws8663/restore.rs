//! Putting the chip back, on a bus that may fail.

use std::time::Duration;

use super::chip::{MAP, QUIET, RealChip, StepResult, code, field, settings};

/// The pauses between attempts, in milliseconds. The first ones are within the 1 s in which a stray
/// FET_DIS can be cancelled. Together they outlast a cut of SYS, which may take the pull-ups away.
const PAUSES: [u64; 10] = [0, 0, 0, 10, 50, 200, 500, 2000, 4000, 8000];

/// The state in which the chip is left.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FinalState {
    Unchanged,
    AsFound,
    WatchdogRunning,
    WatchdogOff,
    Unknown,
}

impl FinalState {
    /// The end of a sentence that begins "the chip is".
    pub fn describe(self) -> &'static str {
        match self {
            Self::Unchanged => "unchanged",
            Self::AsFound => "as it was found",
            Self::WatchdogRunning => {
                "set as it was found. That has started its watchdog: feed it with WD_RST, or within \
                 160 s SYS is cut for up to 4 s and most settings return to their defaults"
            }
            Self::WatchdogOff => {
                "set as it was found, except that WATCHDOG is off so that it cannot cut SYS. Remove \
                 and restore its supply and battery to turn that on again"
            }
            Self::Unknown => {
                "NOT put back. Its settings and address may be wrong, and within 160 s its watchdog \
                 may cut SYS for 4 s. Shut down what SYS feeds, then remove the supply and the battery; \
                 the chip has its defaults when they return"
            }
        }
    }
}

impl RealChip<'_> {
    /// Finds the chip among the addresses that ADDR can give, and brings it back. All those were free.
    fn return_address(&mut self) -> StepResult {
        self.address = MAP.address;
        if self.read(QUIET).is_ok() {
            return Ok(());
        }
        let moved = (0..MAP.address)
            .rev()
            .find(|&at| self.answers(at) == Ok(true));
        self.address = moved.ok_or("the chip does not answer")?;
        let register = field("ADDR").0;
        let written = self.write(register, self.value(register, &[]));
        self.address = MAP.address;
        written
    }

    /// Gives each setting its value as found, but for `codes`, and reads all back. Gives whether
    /// that took a write.
    fn restore_settings(&mut self, codes: &[(&str, u64)]) -> Result<bool, String> {
        for round in 0..3 {
            let mut is_right = true;
            for register in 0..MAP.registers.len() as u8 {
                let wanted = self.value(register, codes);
                if self.agreed(|chip| Ok(chip.read(register)? & settings(register)))? != wanted {
                    self.write(register, wanted)?;
                    is_right = false;
                }
            }
            if is_right {
                return Ok(round > 0);
            }
        }
        Err("some setting does not keep its value".into())
    }

    /// Stops the watchdog and restores the settings. Gives whether that started it again.
    fn reset_and_restore(&mut self) -> Result<bool, String> {
        self.return_address()?;
        let reset = self.reset();
        if reset.is_ok() && self.after_reset.is_none() {
            self.after_reset = self.agreed(Self::read_all).ok();
        }
        let wrote = self.restore_settings(&[])?;
        reset.map(|_| wrote)
    }

    /// Gives how the chip is left, and what went wrong if that is not as it was found.
    pub fn put_back(&mut self) -> (FinalState, StepResult) {
        let (mut cause, mut rewrites) = (String::new(), 0);
        for pause in PAUSES {
            self.pause(Duration::from_millis(pause));
            let left = match self.reset_and_restore() {
                Ok(false) => FinalState::AsFound,
                // A setting that REG_RST leaves alone needs no write the second time.
                Ok(true) if rewrites == 0 => {
                    rewrites += 1;
                    continue;
                }
                Ok(true) if code(&self.found, "WATCHDOG") == 0 => FinalState::AsFound,
                Ok(true) => FinalState::WatchdogRunning,
                Err(why) => {
                    cause = why;
                    continue;
                }
            };
            self.is_written = false;
            return (left, Ok(()));
        }
        let left = match self.restore_settings(&[("WATCHDOG", 0)]) {
            Ok(_) => FinalState::WatchdogOff,
            Err(_) => FinalState::Unknown,
        };
        (left, Err(cause))
    }
}
