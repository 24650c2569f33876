//! Builds an I2C slave with Verilator and drives it through cxx.
