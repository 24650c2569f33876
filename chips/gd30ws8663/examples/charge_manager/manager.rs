//! The firmware. It uses only `core` and embedded-hal, so it builds for a microcontroller as it is.

use embassy_futures::select::{Either, select};
use embedded_hal_async::delay::DelayNs;
use embedded_hal_async::digital::Wait;
use embedded_hal_async::i2c::I2c;
use gd30ws8663::enums::{Ceb, EnPcbOtp, Watchdog};
use gd30ws8663::fields::{CEB, ICC, VBAT_REG};
use gd30ws8663::{AsyncDriver, Config, Error, Faults, Milliamps, Millivolts, Status};

/// For a 200 mAh cell with a thermistor.
const CONFIG: Config = Config::new(Millivolts(4200), Milliamps(200))
    .with_termination(Some(Milliamps(11)))
    .with_thermistor(Some(EnPcbOtp::BatteryNtc))
    .with_watchdog(Watchdog::S40);

/// Short enough that two rounds can fail before the watchdog expires. It also bounds how late an
/// event is seen whose pulse came while the manager was busy.
const ROUND_MS: u32 = 10_000;
const RETRIES: u32 = 4;
const RETRY_MS: u32 = 5;

/// What one round found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Report {
    pub status: Status,
    pub faults: Faults,
    /// The settings had to be written: at start-up, or because the chip had lost them.
    pub configured: bool,
}

/// Keeps the charger set up and its watchdog fed. Call `service` and `sleep` in turn, for ever.
pub struct Manager<Bus, Int, Delay> {
    chip: AsyncDriver<Bus>,
    int: Int,
    delay: Delay,
    /// Stays set until a round has gone through, so that one that broke off is made good.
    must_configure: bool,
}

impl<Bus: I2c, Int: Wait, Delay: DelayNs> Manager<Bus, Int, Delay> {
    pub fn new(bus: Bus, int: Int, delay: Delay) -> Self {
        Self {
            chip: AsyncDriver::new(bus),
            int,
            delay,
            must_configure: true,
        }
    }

    /// Waits for INT, or until the next round is due.
    pub async fn sleep(&mut self) {
        let round = self.delay.delay_ms(ROUND_MS);
        if let Either::First(Err(_)) = select(self.int.wait_for_falling_edge(), round).await {
            // Without the pin, polling still works.
            self.delay.delay_ms(ROUND_MS).await;
        }
    }

    /// One round, tried again a few times if the bus fails.
    pub async fn service(&mut self) -> Result<Report, Error<Bus::Error>> {
        for _ in 0..RETRIES {
            match self.round().await {
                Err(Error::Bus(_)) => self.delay.delay_ms(RETRY_MS).await,
                outcome => return outcome,
            }
        }
        self.round().await
    }

    async fn round(&mut self) -> Result<Report, Error<Bus::Error>> {
        self.chip.feed_watchdog(&CONFIG).await?;
        let mut status = self.chip.status().await?;
        self.must_configure |= status.watchdog_expired;
        if self.must_configure || !self.settings_hold().await? {
            self.must_configure = true;
            self.chip.configure(&CONFIG).await?;
            status = self.chip.status().await?;
        }
        // Last, because reading clears them: a failure after this would lose them.
        let faults = self.chip.faults().await?;
        let configured = core::mem::take(&mut self.must_configure);
        Ok(Report {
            status,
            faults,
            configured,
        })
    }

    /// A power-on reset sets no flag, and neither does a bit that was flipped on the wire.
    async fn settings_hold(&mut self) -> Result<bool, Error<Bus::Error>> {
        let current = match self.chip.get(ICC).await {
            Err(Error::Value(_)) => return Ok(false),
            current => current?,
        };
        Ok(current == CONFIG.current
            && self.chip.get(VBAT_REG).await? == CONFIG.voltage
            && self.chip.get(CEB).await? == Ceb::ChargeEnabled)
    }
}
