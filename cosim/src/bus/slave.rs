//! What the bit-level master needs of a slave.

use super::{BusResult, Culprit, Framer, Op, SidebandAction};

/// Whatever is on the other end of the lines. Times are in clocks of the RTL.
pub trait PinSlave {
    /// The master leaves the lines like this (`true` is released) for a while. Gives whether the
    /// slave then pulls SDA low. A slave that stretches the clock makes it take longer.
    fn hold(&mut self, scl: bool, sda: bool, clocks: u32) -> BusResult<bool>;

    /// As [`hold`](Self::hold), for a spike. The models are ideal filters and never see it.
    fn glitch(&mut self, scl: bool, sda: bool, clocks: u32);

    /// Leaves the lines as they are for a long while.
    fn idle(&mut self, clocks: u64) -> BusResult<()>;

    fn act(&mut self, action: SidebandAction) -> BusResult<()>;

    /// The byte-level model, which says where a transfer stands.
    fn framer(&self) -> &Framer;

    /// The slave to blame if SDA is stuck.
    fn holder(&self) -> Culprit;

    /// The bus is free, so outputs must have settled.
    fn rest(&mut self) -> BusResult<()> {
        Ok(())
    }

    /// Announces an op that the lines do not show, such as a new timing.
    fn note(&mut self, _op: &Op) {}
}
