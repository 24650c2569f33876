//! Task-level calls, written once for the blocking and the async driver.

use crate::enums::{Ceb, EnVbusloop};
use crate::fields::{CC_FINE, CEB, EN_NTC, FET_DIS, VBAT_REG};
use crate::registers::{REG00H, REG02H, REG03H, REG05H, REG07H, REG08H, REG09H, Reg02h};
use crate::{AsyncDriver, Config, Driver, Error, Faults, Status};

macro_rules! tasks {
    ($driver:ident, $hal:ident, [$($async:tt)?] [$($await:tt)*]) => {
        impl<I2C: $hal::i2c::I2c> $driver<I2C> {
            /// Writes a [`Config`] and restarts the watchdog, which from then on needs
            /// [`feed_watchdog`](Self::feed_watchdog). Other settings are kept.
            ///
            /// Charging is enabled last or disabled first. A cycle that is under way goes on, and
            /// so does its safety timer.
            ///
            /// # Errors
            /// After [`Error::Value`] nothing has been sent, and [`Config::validate`] names the
            /// field. After [`Error::Bus`] some of the settings may be in place: call it again.
            pub $($async)? fn configure(&mut self, config: &Config) -> Result<(), Error<I2C::Error>> {
                config.check()?;
                let (icc, fine) = config.icc()?;
                if !config.charging {
                    self.set(CEB, Ceb::ChargeDisabled)$($await)*?;
                }
                // In this order the current is never above both the old and the new one.
                if fine {
                    self.set(CC_FINE, true)$($await)*?;
                }
                // The kick comes before the period, which applies to the running count.
                self.modify(REG02H, |r| {
                    r.set_wd_rst(true);
                    r.set_icc(icc)
                })$($await)*?;
                if !fine {
                    self.set(CC_FINE, false)$($await)*?;
                }
                self.set(VBAT_REG, config.voltage)$($await)*?;
                if let Some(current) = config.termination {
                    self.modify(REG03H, |r| r.set_iterm(current))$($await)*?;
                }
                self.modify(REG05H, |r| {
                    r.set_watchdog(config.watchdog);
                    r.set_en_term(config.termination.is_some());
                    r.set_term_tmr(false);
                    r.set_en_timer(config.safety_timer.is_some());
                    if let Some(limit) = config.safety_timer {
                        r.set_chg_tmr(limit);
                    }
                })$($await)*?;
                self.modify(REG00H, |r| {
                    r.set_ibus_lim(config.input_limit)?;
                    r.set_vbus_min(config.input_floor)
                })$($await)*?;
                // These two would override the limit, and only power-on resets them.
                self.modify(REG08H, |r| {
                    r.set_no_in_ilim(false);
                    r.set_ilim_add200ma(false);
                })$($await)*?;
                self.modify(REG07H, |r| {
                    r.set_en_vbusloop(EnVbusloop::LoopEnabled);
                    if let Some(guarded) = config.thermistor {
                        r.set_en_pcb_otp(guarded);
                    }
                })$($await)*?;
                self.set(EN_NTC, config.thermistor.is_some())$($await)*?;
                if config.charging {
                    self.set(CEB, Ceb::ChargeEnabled)$($await)*?;
                }
                Ok(())
            }

            /// Restarts the watchdog with one write and no read. `config` must be the one that
            /// [`configure`](Self::configure) last wrote.
            ///
            /// The watchdog's bit shares a register with the charge current.
            /// [`kick_watchdog`](Self::kick_watchdog) writes back the current that it has just
            /// read, so a bit that flips on the wire stays. This call writes the current of
            /// `config`, so the next call repairs such a bit.
            ///
            /// # Errors
            /// [`Error::Bus`], or [`Error::Value`] if the chip cannot take the current.
            pub $($async)? fn feed_watchdog(&mut self, config: &Config) -> Result<(), Error<I2C::Error>> {
                let mut value = Reg02h::default();
                value.set_wd_rst(true);
                value.set_icc(config.icc()?.0)?;
                self.write(REG02H, value)$($await)*
            }

            /// The status, from one read.
            ///
            /// # Errors
            /// [`Error::Bus`].
            pub $($async)? fn status(&mut self) -> Result<Status, Error<I2C::Error>> {
                let status = self.read(REG08H)$($await)*?;
                Ok(Status {
                    charge: status.chg_stat(),
                    power_good: status.pg_stat(),
                    input_limited: status.ppm_stat(),
                    thermally_limited: status.therm_stat(),
                    watchdog_expired: status.watchdog_fault(),
                })
            }

            /// All faults, from one read, which clears those that have ended.
            ///
            /// # Errors
            /// [`Error::Bus`].
            pub $($async)? fn faults(&mut self) -> Result<Faults, Error<I2C::Error>> {
                let faults = self.read(REG09H)$($await)*?;
                Ok(Faults {
                    input: faults.vbus_fault(),
                    thermal_shutdown: faults.them_sd(),
                    battery_over_voltage: faults.bat_fault(),
                    safety_timer: faults.stmr_fault(),
                    thermistor: faults.ntc_state(),
                })
            }

            /// Asks for shipping mode: after EN_SHIPPING_DGL (1 s at power-on) the chip cuts the
            /// battery off. A supply or a press on INT wakes it, so unplug the supply first.
            ///
            /// # Errors
            /// [`Error::Bus`].
            pub $($async)? fn ship(&mut self) -> Result<(), Error<I2C::Error>> {
                self.set(FET_DIS, true)$($await)*
            }
        }
    };
}

tasks!(Driver, embedded_hal, [] []);
tasks!(AsyncDriver, embedded_hal_async, [async] [.await]);
