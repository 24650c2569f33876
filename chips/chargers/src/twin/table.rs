//! The parts of a chip's tables.

use regtwin_power::Unit;
use regtwin_power::engine::Component;

/// A row of an electrical table: minimum, typical and maximum. A blank takes the typical value.
pub type ElectricalRow = [f64; 3];

/// A set-up resistor, which may be removed.
pub const fn resistor(
    name: &'static str,
    default: Option<f64>,
    ranges: &'static [(f64, f64)],
) -> Component {
    Component {
        name,
        unit: Unit::Ohms,
        default,
        ranges,
        may_be_open: true,
    }
}
