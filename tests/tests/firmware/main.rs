//! What a firmware crate gets from the macro: accessors, model and virtual bus.

mod accessors;
mod addressing;
mod async_time;
mod behaviour;
mod bus;
mod bus_findings;
mod datasheet;
mod event_order;
mod model;
mod pins;
mod promises;
#[path = "../released/da65a5c/mod.rs"]
mod released;
mod routes;
mod runtimes;
mod slave;
mod values;
mod whole_registers;

mod charger {
    regtwin::device!("gd30ws8663");
}

mod logger {
    regtwin::device!("../examples/logger.yaml");
}

mod sensor {
    regtwin::device!("maps/sensor.yaml");
}
