//! Driver and twin of the GD30WS8663 Li-ion charger.

#![no_std]

regtwin::device!("gd30ws8663");
