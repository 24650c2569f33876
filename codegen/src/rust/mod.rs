//! The rust emitter.
