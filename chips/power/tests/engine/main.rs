//! The bench and the engine, on a small made-up chip whose behaviour can be worked out on paper.

mod curves;
mod driver_units;
mod loads;
mod pins;
mod settings;
mod toy;
mod trajectories;
