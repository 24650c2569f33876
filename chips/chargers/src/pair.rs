//! Two status pins, read as one.

use embedded_hal::digital::InputPin;

/// Whether each pin is low.
///
/// The chip may switch both pins between the two reads, which would show a state that it never was
/// in, such as a bad battery at the end of a charge. So the first pin is read again, and if it has
/// moved, the second too.
pub fn read<A, B>(first: &mut A, second: &mut B) -> Result<(bool, bool), A::Error>
where
    A: InputPin,
    B: InputPin<Error = A::Error>,
{
    let (before, between, after) = (first.is_low()?, second.is_low()?, first.is_low()?);
    if before == after {
        return Ok((after, between));
    }
    Ok((after, second.is_low()?))
}

/// Defines `StatusPins` from two pins' names and the `Status` of each pair of "is low".
macro_rules! status_pins {
    ($first:ident, $second:ident, { $($levels:pat => $status:ident,)* }) => {
        /// The chip's status pins. Both are open-drain, and need pull-ups.
        #[derive(Debug)]
        pub struct StatusPins<A, B> {
            $first: A,
            $second: B,
        }

        impl<A, B> StatusPins<A, B>
        where
            A: embedded_hal::digital::InputPin,
            B: embedded_hal::digital::InputPin<Error = A::Error>,
        {
            /// Takes the pins.
            pub const fn new($first: A, $second: B) -> Self {
                Self { $first, $second }
            }

            /// What the pins say now. A change during the call gives the old status or the new.
            pub fn read(&mut self) -> Result<Status, A::Error> {
                Ok(match crate::pair::read(&mut self.$first, &mut self.$second)? {
                    $($levels => Status::$status,)*
                })
            }

            /// Gives the pins back.
            pub fn release(self) -> (A, B) {
                (self.$first, self.$second)
            }
        }
    };
}

pub(crate) use status_pins;
