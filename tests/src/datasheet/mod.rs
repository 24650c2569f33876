//! The GD30WS8663 datasheet (section 6.6) as literal tables.
//!
//! They are expected values for tests. Nothing in them is computed or taken from the
//! register map, so a slip in either shows as a difference between the two. Where the
//! datasheet disagrees with itself, its per-bit tables count.

mod fields;
mod quantities;
mod registers;

pub use fields::{FIELDS, Field};
pub use quantities::{CHOICES, Choice, Point, SCALES, Scale, WATCHDOG_PERIODS_MS};
pub use registers::{REGISTERS, Register};

/// The 7-bit bus address at power-on.
pub const BUS_ADDRESS: u8 = 0x07;
