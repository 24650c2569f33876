//! The supply, battery, load and thermistor around the chip, and changes to them.

mod battery;
mod change;
mod curve;
mod curve_csv;
mod load;
mod state;
mod supply;
mod text;
mod thermistor;

pub(crate) use battery::Battery;
pub use battery::Cell;
pub(crate) use change::{InputLevel, SetupChange};
pub use curve::Curve;
pub use load::Load;
pub(crate) use state::PinSpec;
pub use state::Setup;
pub use supply::Supply;
pub(crate) use text::{curve_file, find, setting_names};
pub use thermistor::Thermistor;
