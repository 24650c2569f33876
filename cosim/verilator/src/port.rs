//! The ports of a design beyond its clock, reset, bus and tick.

/// Names a port to a [`Simulator`](crate::Simulator) of the same design.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PortId(pub(crate) u32);

/// Which way a port points, seen from the RTL.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PortDirection {
    /// The bench drives it.
    Input,
    /// The RTL drives it.
    Output,
}

/// A port other than the clock, reset, bus and tick.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DataPort {
    /// The handle that a [`Simulator`](crate::Simulator) takes for this port.
    pub id: PortId,
    /// The port's name after any renaming by [`Design::port`](crate::Design::port).
    pub name: String,
    /// The port's name in the RTL.
    pub rtl_name: String,
    /// Which way it points.
    pub direction: PortDirection,
    /// Its width in bits.
    pub width: u32,
    /// The value that [`Design::tie`](crate::Design::tie) gave it. Other inputs start at 0.
    pub tied: Option<u64>,
}
