//! The choice of what to emit.

/// The parts of the code that depend on a feature of the `regtwin` crate. Each is switched off by
/// that feature too, so leaving it out only saves time.
#[derive(Clone, Copy, Debug)]
pub struct OptionalParts {
    /// The tables of the slave.
    pub slave: bool,
    /// The names that its log needs, the twin, and the accessor test.
    pub model: bool,
    /// `defmt::Format` for registers and enums.
    pub defmt: bool,
}
