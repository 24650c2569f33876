//! How an entry of one table refers to entries of another.

/// A part of another table: its first index, and one more than its last.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span(pub u32, pub u32);

impl Span {
    /// No entries.
    pub const EMPTY: Self = Self(0, 0);

    /// The entries.
    #[inline]
    pub fn of<T>(self, table: &[T]) -> &[T] {
        &table[self.0 as usize..self.1 as usize]
    }

    /// Whether there are none.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.0 == self.1
    }
}

/// A field outside any array: an index into the registers, and its mask there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bits(pub u32, pub u64);

/// Holds while a field has this code, or one of its [`test_ranges`](crate::Tables::test_ranges). A condition is a
/// [`Span`] of tests that must all hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Test(pub Bits, pub u64);
