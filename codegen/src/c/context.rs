//! The parts of a signature that all accessors of one register share.

/// What the functions of a register and of its fields have in common.
pub struct RegisterContext {
    /// The register's part of a name.
    pub stem: String,
    /// Its value type.
    pub ty: String,
    /// The driver as a parameter, and for an array the index.
    pub parameters: String,
    /// The leading arguments of the runtime's transfers.
    pub place: String,
}
