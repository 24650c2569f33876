//! What the slave did to the bus.

/// The slave's pins at the end of a run of clocks, and what they did during it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RtlPins(pub(crate) u32);

// The bits are those of `Flag` in device.h.
impl RtlPins {
    /// The slave pulls SDA low.
    #[inline]
    pub fn sda_pulled(self) -> bool {
        self.0 & 1 != 0
    }

    /// The slave holds SCL low.
    #[inline]
    pub fn scl_pulled(self) -> bool {
        self.0 & 2 != 0
    }

    /// The slave drove SDA high during the call, where it should only let go.
    #[inline]
    pub fn sda_driven_high(self) -> bool {
        self.0 & 4 != 0
    }

    /// The slave drove SCL high during the call, where it should only let go.
    #[inline]
    pub fn scl_driven_high(self) -> bool {
        self.0 & 8 != 0
    }

    /// The slave's pull on SDA changed during the call.
    #[inline]
    pub fn sda_moved(self) -> bool {
        self.0 & 16 != 0
    }

    /// The slave's pull on SDA changed during the call while SCL was high, which I2C forbids.
    #[inline]
    pub fn sda_moved_while_scl_high(self) -> bool {
        self.0 & 32 != 0
    }

    /// The slave began to pull SCL during the call while it was high, which I2C forbids.
    #[inline]
    pub fn scl_pulled_while_high(self) -> bool {
        self.0 & 64 != 0
    }

    /// The slave drove a line high, changed a line while SCL was high, or halted.
    #[inline]
    pub fn misbehaved(self) -> bool {
        self.0 & (4 | 8 | 32 | 64 | 128) != 0
    }

    /// The simulation has ended for good; [`Simulator::halt_reason`](crate::Simulator::halt_reason)
    /// says why.
    #[inline]
    pub fn halted(self) -> bool {
        self.0 & 128 != 0
    }
}
