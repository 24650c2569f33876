//! The chips on a bench, in virtual time. Each dereferences to its [`PowerBench`].
//!
//! docs/chips/chargers.md lists what is modelled and what is assumed.

mod boost;
mod jw3903;
mod lm3658;
mod prog;
mod table;
mod ws4508s;
mod ws4538q;

use regtwin_power::Chip;
use regtwin_power::engine::Simulation;
pub use regtwin_power::prelude::*;

macro_rules! twin {
    ($doc:literal, $name:ident, $logic:expr, $($pin:ident),+) => {
        #[doc = $doc]
        #[derive(Clone, Debug)]
        pub struct $name(PowerBench);

        impl $name {
            /// A typical chip on a new bench.
            pub fn new(clock: &Clock) -> Self {
                Self::at_corner(clock, Corner::Typ)
            }

            /// A chip at the minimum, typical or maximum of every row of its tables.
            pub fn at_corner(clock: &Clock, corner: Corner) -> Self {
                Self(Simulation::new(clock, $logic(corner), ()).bench().clone())
            }

            $(
                #[doc = concat!("The `", stringify!($pin), "` pin.")]
                pub fn $pin(&self) -> Pin {
                    self.0.pin(stringify!($pin)).expect("the chip's Spec lists the pin")
                }
            )+
        }

        impl core::ops::Deref for $name {
            type Target = PowerBench;

            fn deref(&self) -> &PowerBench {
                &self.0
            }
        }

        impl Chip for $name {
            fn bench(&self) -> &PowerBench {
                &self.0
            }
        }
    };
}

twin! {
    "The WS4538Q: a 4.2 V linear charger for up to 28 V in, with a battery protector.",
    Ws4538q, |corner| ws4538q::Ws4538qLogic::new(false, corner), chgb
}
twin! {
    "The WS4538QB: a [`Ws4538q`] that charges to 4.35 V.",
    Ws4538qB, |corner| ws4538q::Ws4538qLogic::new(true, corner), chgb
}
twin! {
    "The WS4508S: a 1 A linear charger.",
    Ws4508s, ws4508s::Ws4508sLogic::new, chgb, stdbyb, ce
}
twin! {
    "The LM3658: a linear charger for an adapter (`chg_in`) and USB (`usbpwr`).",
    Lm3658, |corner| lm3658::Lm3658Logic::new(lm3658::Version::Plain, corner), stat1, stat2, en_b, usb_sel
}
twin! {
    "The LM3658-A: an [`Lm3658`] whose timers last twice as long while USB_sel is low.",
    Lm3658A, |corner| lm3658::Lm3658Logic::new(lm3658::Version::A, corner), stat1, stat2, en_b, usb_sel
}
twin! {
    "The LM3658-B: an [`Lm3658`] that turns into a regulator when TS floats.",
    Lm3658B, |corner| lm3658::Lm3658Logic::new(lm3658::Version::B, corner), stat1, stat2, en_b, usb_sel
}
twin! {
    "The JW3903: a boost charger for two or three cells.",
    Jw3903, jw3903::Jw3903Logic::new, stat, fchg, en
}
