//! The driver and the whole chip, against literal values from the datasheet.

mod charging;
mod driver;
mod effects;
mod electrical;
mod harness;
mod interrupt;
mod mistakes;
mod modes;
mod power_path;
mod protection;
mod rig;
mod time;
