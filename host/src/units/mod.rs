//! Physical quantities as whole numbers. Each unit is a type of its own, so none can be mistaken
//! for another. A field takes the coarsest unit in which all its values are whole, or else an
//! [`Exact`].

mod exact;

use core::fmt;

use crate::Value;
pub use exact::{Exact, Symbol};

macro_rules! units {
    ($($name:ident $symbol:literal,)*) => {$(
        #[doc = concat!("A quantity in ", $symbol, ".")]
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[cfg_attr(feature = "defmt", derive(defmt::Format))]
        pub struct $name(pub i32);

        impl Symbol for $name {
            const SYMBOL: &'static str = $symbol;
        }

        impl Value for $name {
            #[inline(always)]
            fn to_number(self) -> i64 {
                self.0.into()
            }

            #[inline(always)]
            fn from_number(number: i64) -> Self {
                Self(number as i32)
            }
        }

        impl fmt::Display for $name {
            #[inline]
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "{} {}", self.0, $symbol)
            }
        }
    )*};
}

units! {
    Millivolts "mV",
    Microvolts "µV",
    Nanovolts "nV",
    Milliamps "mA",
    Microamps "µA",
    Nanoamps "nA",
    Milliwatts "mW",
    Microwatts "µW",
    Seconds "s",
    Milliseconds "ms",
    Microseconds "µs",
    Nanoseconds "ns",
    Celsius "°C",
    Millicelsius "m°C",
    Microcelsius "µ°C",
    Ohms "Ω",
    Milliohms "mΩ",
    Hertz "Hz",
    Millihertz "mHz",
    Percent "%",
    Millipercent "m%",
}
