//! What a chip does beyond its registers, over typed fields.

use core::fmt;
use core::marker::PhantomData;

use regtwin_model::behaviour as untyped;

use super::{Hardware, Modelled};

/// Logic for a [`Twin`](super::Twin) of chip `C`, and the pins and quantities that it has.
///
/// The logic is one function. It is called for each write, read, timer and other trigger, and asks
/// its [`Hardware`] which of them it is. docs/guides/behaviour.md has an example.
pub struct Behaviour<C> {
    untyped: untyped::ModelBehaviour,
    chip: PhantomData<fn() -> C>,
}

impl<C: Modelled> Behaviour<C> {
    /// `logic` runs while the twin is locked, so it panics if it uses the twin, its pins or its
    /// bus. It may use other twins. Nothing that it does to its own chip is a trigger.
    pub fn new(mut logic: impl FnMut(&mut Hardware<'_, C>) + Send + 'static) -> Self {
        Self::of(untyped::ModelBehaviour::new(
            move |model, circuit, trigger| {
                logic(&mut Hardware::new(model, circuit, trigger));
            },
        ))
    }

    /// Gives the chip a pin, which is high until the logic or the test drives it.
    #[must_use]
    pub fn pin(self, name: &str) -> Self {
        Self::of(self.untyped.pin(name))
    }

    /// Gives the chip a quantity that the test sets, such as a temperature. `unit` is a symbol
    /// without a prefix (`V`, `A`, `W`, `ohm`, `C`, `%`), and `value` is the first value.
    /// The test cannot set what the unit rules out, such as a negative resistance.
    #[must_use]
    pub fn input(self, name: &str, unit: &str, value: f64) -> Self {
        Self::of(self.untyped.input(name, unit, value))
    }

    /// Gives the chip an [input](Self::input) that the test can set only within `range`.
    #[must_use]
    pub fn input_within(
        self,
        name: &str,
        unit: &str,
        value: f64,
        range: core::ops::RangeInclusive<f64>,
    ) -> Self {
        Self::of(self.untyped.input_within(name, unit, value, range))
    }

    /// Gives the chip a quantity that the logic sets, such as the voltage of a DAC. It starts at 0.
    #[must_use]
    pub fn output(self, name: &str, unit: &str) -> Self {
        Self::of(self.untyped.output(name, unit))
    }

    /// The behaviour without its types, for a model of this map that is made at run time.
    #[doc(hidden)]
    pub fn into_untyped(self) -> untyped::ModelBehaviour {
        self.untyped
    }

    fn of(untyped: untyped::ModelBehaviour) -> Self {
        let chip = PhantomData;
        Self { untyped, chip }
    }
}

impl<C> fmt::Debug for Behaviour<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.untyped.fmt(f)
    }
}
