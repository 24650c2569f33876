//! The settings that most products need.

use core::fmt;

use crate::enums::{ChgTmr, EnPcbOtp, Watchdog};
use crate::fields::{IBUS_LIM, ICC, ITERM, VBAT_REG, VBUS_MIN};
use crate::{Milliamps, Millivolts, ValueError};

/// What [`Driver::configure`](crate::Driver::configure) writes. Nothing is rounded: a value that
/// the chip cannot take is refused.
///
/// ```
/// use gd30ws8663::{Config, Milliamps, Millivolts, ValueError};
///
/// const CELL: Config =
///     Config::new(Millivolts(4350), Milliamps(96)).with_termination(Some(Milliamps(5)));
/// assert_eq!(CELL.check(), Ok(()));
/// assert_eq!(CELL.with_input_limit(Milliamps(100)).check(), Err(ValueError::OffStep));
/// assert_eq!(CELL.with_input_limit(Milliamps(100)).validate().unwrap_err().field, "IBUS_LIM");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Config {
    /// The charge voltage: 3600 to 4545 mV in steps of 15.
    pub voltage: Millivolts,
    /// The charge current: 8 to 456 mA in steps of 8, or 2 to 114 mA in steps of 2.
    pub current: Milliamps,
    /// The current at which charging ends: 1 to 31 mA in steps of 2. With `None` it never ends.
    pub termination: Option<Milliamps>,
    /// The input current limit: 50 to 500 mA in steps of 30.
    pub input_limit: Milliamps,
    /// The lowest voltage to which the chip pulls its supply: 3880 to 5080 mV in steps of 80.
    pub input_floor: Millivolts,
    /// The limit on the time in fast charge. `None` turns the pre-charge timer off too.
    pub safety_timer: Option<ChgTmr>,
    /// What the thermistor guards. `None` is for a board without one.
    pub thermistor: Option<EnPcbOtp>,
    /// The watchdog's period.
    pub watchdog: Watchdog,
    /// Whether to charge.
    pub charging: bool,
}

/// A value in a [`Config`] that the chip cannot take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct ConfigError {
    /// The member of [`Config`], such as `input_limit`.
    pub setting: &'static str,
    /// The chip's field, such as `IBUS_LIM`.
    pub field: &'static str,
    /// What is wrong with the value.
    pub cause: ValueError,
}

impl fmt::Display for ConfigError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({}): {}", self.setting, self.field, self.cause)
    }
}

impl core::error::Error for ConfigError {}

macro_rules! builders {
    ($($method:ident $field:ident: $type:ty,)*) => {$(
        #[doc = concat!("The same with another [`", stringify!($field), "`](Self::", stringify!($field), ").")]
        #[must_use]
        pub const fn $method(self, $field: $type) -> Self {
            Self { $field, ..self }
        }
    )*};
}

impl Config {
    /// Charges to `voltage` at `current`. The rest is as at power-on: termination at 3 mA, at most
    /// 500 mA and at least 4.6 V at the input, a 5 h safety timer, a thermistor that guards the
    /// board, and a 160 s watchdog.
    pub const fn new(voltage: Millivolts, current: Milliamps) -> Self {
        Self {
            voltage,
            current,
            termination: Some(Milliamps(3)),
            input_limit: Milliamps(500),
            input_floor: Millivolts(4600),
            safety_timer: Some(ChgTmr::H5),
            thermistor: Some(EnPcbOtp::PcbProtection),
            watchdog: Watchdog::S160,
            charging: true,
        }
    }

    builders! {
        with_termination termination: Option<Milliamps>,
        with_input_limit input_limit: Milliamps,
        with_input_floor input_floor: Millivolts,
        with_safety_timer safety_timer: Option<ChgTmr>,
        with_thermistor thermistor: Option<EnPcbOtp>,
        with_watchdog watchdog: Watchdog,
        with_charging charging: bool,
    }

    /// Whether the chip can take every value.
    ///
    /// # Errors
    /// [`ValueError::OutOfRange`] or [`ValueError::OffStep`]. [`validate`](Self::validate) also
    /// names the field.
    pub fn check(&self) -> Result<(), ValueError> {
        self.validate().map_err(|error| error.cause)
    }

    /// Whether the chip can take every value, and if not, which one it cannot take.
    ///
    /// # Errors
    /// The first value that [`configure`](crate::Driver::configure) would refuse.
    pub fn validate(&self) -> Result<(), ConfigError> {
        let blame = |setting, field| {
            move |cause| ConfigError {
                setting,
                field,
                cause,
            }
        };
        self.icc().map_err(blame("current", "ICC"))?;
        (VBAT_REG.encode(self.voltage)).map_err(blame("voltage", "VBAT_REG"))?;
        (IBUS_LIM.encode(self.input_limit)).map_err(blame("input_limit", "IBUS_LIM"))?;
        (VBUS_MIN.encode(self.input_floor)).map_err(blame("input_floor", "VBUS_MIN"))?;
        if let Some(current) = self.termination {
            (ITERM.encode(current)).map_err(blame("termination", "ITERM"))?;
        }
        Ok(())
    }

    /// ICC and CC_FINE.
    pub(crate) fn icc(&self) -> Result<(Milliamps, bool), ValueError> {
        let fine = Milliamps(self.current.0.saturating_mul(4));
        match ICC.encode(self.current) {
            Ok(_) => Ok((self.current, false)),
            Err(_) if ICC.encode(fine).is_ok() => Ok((fine, true)),
            Err(error) => Err(error),
        }
    }
}
