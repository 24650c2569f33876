//! The drivers' whole-number units, such as `Millivolts`, in place of the bench's, such as `Volts`.
//!
//! Each converts to the other and compares with it. A conversion to a whole number rounds.

use std::cmp::Ordering;

use regtwin::units as whole;

use crate::setup::{Load, Supply, Thermistor};
use crate::units::{Amps, DegreesCelsius, Ohms, Percent, Volts, Watts};

/// Values closer than this share of the whole-number unit are equal: it is only rounding error.
const SAME: f64 = 1e-6;

/// The temperature at which the die is held. Any temperature converts to it, and `None` for no hold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct HeldDie(pub(crate) Option<DegreesCelsius>);

impl From<Option<DegreesCelsius>> for HeldDie {
    fn from(temperature: Option<DegreesCelsius>) -> Self {
        Self(temperature)
    }
}

impl From<DegreesCelsius> for HeldDie {
    fn from(temperature: DegreesCelsius) -> Self {
        Self(Some(temperature))
    }
}

/// `$whole` counts `$per` to each `$real`, and also converts to what `$real` converts to.
macro_rules! interchangeable {
    ($($whole:ident = $real:ident / $per:literal $(=> $($setting:ident),+)?;)*) => {$(
        impl From<whole::$whole> for $real {
            fn from(value: whole::$whole) -> Self {
                Self(f64::from(value.0) / $per)
            }
        }

        impl From<$real> for whole::$whole {
            fn from(value: $real) -> Self {
                Self((value.0 * $per).round() as i32)
            }
        }

        impl PartialOrd<whole::$whole> for $real {
            fn partial_cmp(&self, other: &whole::$whole) -> Option<Ordering> {
                let difference = self.0 * $per - f64::from(other.0);
                match difference.abs() <= SAME {
                    true => Some(Ordering::Equal),
                    false => difference.partial_cmp(&0.0),
                }
            }
        }

        impl PartialOrd<$real> for whole::$whole {
            fn partial_cmp(&self, other: &$real) -> Option<Ordering> {
                other.partial_cmp(self).map(Ordering::reverse)
            }
        }

        impl PartialEq<whole::$whole> for $real {
            fn eq(&self, other: &whole::$whole) -> bool {
                self.partial_cmp(other) == Some(Ordering::Equal)
            }
        }

        impl PartialEq<$real> for whole::$whole {
            fn eq(&self, other: &$real) -> bool {
                other == self
            }
        }

        $($(
            impl From<whole::$whole> for $setting {
                fn from(value: whole::$whole) -> Self {
                    $real::from(value).into()
                }
            }
        )+)?
    )*};
}

interchangeable! {
    Millivolts = Volts / 1e3 => Supply, Thermistor;
    Microvolts = Volts / 1e6 => Supply, Thermistor;
    Nanovolts = Volts / 1e9 => Supply, Thermistor;
    Milliamps = Amps / 1e3 => Load;
    Microamps = Amps / 1e6 => Load;
    Nanoamps = Amps / 1e9 => Load;
    Milliwatts = Watts / 1e3 => Load;
    Microwatts = Watts / 1e6 => Load;
    Celsius = DegreesCelsius / 1.0 => Thermistor, HeldDie;
    Millicelsius = DegreesCelsius / 1e3 => Thermistor, HeldDie;
    Microcelsius = DegreesCelsius / 1e6 => Thermistor, HeldDie;
    Ohms = Ohms / 1.0;
    Milliohms = Ohms / 1e3;
    Percent = Percent / 1.0 => Thermistor;
    Millipercent = Percent / 1e3 => Thermistor;
}
