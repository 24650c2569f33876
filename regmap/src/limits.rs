//! Limits on what is read. `docs/reference/limits.md` states them.

/// The largest file, and the most text that aliases may expand a map to.
pub const FILE_BYTES: usize = 64 << 20;
/// The most keys and values in a map, with its aliases expanded.
pub const NODES: usize = 16_000_000;
/// The deepest nesting of lists and mappings.
pub const DEPTH: usize = 32;
/// The most registers: one for each value of a 16-bit pointer.
pub const REGISTERS: usize = 65_536;
/// The longest name, in characters.
pub const NAME_CHARS: usize = 128;
/// The most diagnostics kept from one file; further ones are only counted.
pub const DIAGNOSTICS: usize = 100;
/// Entries in one FIFO.
pub const FIFO_DEPTH: u32 = 1 << 16;
/// Entries in all FIFOs together.
pub const FIFO_ENTRIES: u64 = 1 << 31;
/// Registers at one address.
pub const BANKS: usize = 256;
