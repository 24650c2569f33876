//! What the bundled clocks, sensors, expanders and potentiometer do beyond their registers.
//!
//! Each module has what `regtwin::device!` makes of a bundled map, and a `behaviour()`:
//! `ds3231::Twin::on(&bus).with(ds3231::behaviour())` is a running clock. They use only the public
//! interface of `regtwin::model`. docs/chips/bundled-maps.md lists their inputs, pins and assumptions.

pub mod ad5258;
mod calendar;
pub mod ds1307;
pub mod ds3231;
pub mod ina219;
pub mod mcp23017;
pub mod pca9571;
mod port;
pub mod rtc8564;
pub mod sht31;
pub mod tca6408a;
mod ticks;
