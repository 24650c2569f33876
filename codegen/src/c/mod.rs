//! The c emitter.
