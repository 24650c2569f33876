//! The reference emitter.
