//! The verilog emitter.
