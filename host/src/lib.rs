//! Typed I2C accessors and a slave model from one YAML register map.
