//! What a firmware crate gets from the macro: accessors, model and virtual bus.

mod accessors;
mod addressing;
mod async_time;
mod bus;
mod datasheet;
mod model;
mod pins;
mod slave;

mod charger {
    regtwin::device!("gd30ws8663");
}

mod sensor {
    regtwin::device!("maps/sensor.yaml");
}
