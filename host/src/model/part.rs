//! What a behaviour can name in a chip.

use crate::{Field, Register, RegisterValue, Value};

/// A register or a field of chip `C`.
pub trait Part<C>: Copy {
    #[doc(hidden)]
    type Register: RegisterValue<Chip = C>;

    /// The part's register, and the mask of the part's bits in it.
    #[doc(hidden)]
    fn place(self) -> (Register<Self::Register>, u64);
}

impl<R: RegisterValue> Part<R::Chip> for Register<R> {
    type Register = R;

    fn place(self) -> (Self, u64) {
        (self, !0)
    }
}

impl<R: RegisterValue, T: Value, A> Part<R::Chip> for Field<R, T, A> {
    type Register = R;

    fn place(self) -> (Register<R>, u64) {
        (self.register(), self.__mask())
    }
}
