//! What the slave did to the bus.

/// The slave's pins at the end of a run of clocks, and what they did during it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pins(pub(crate) u32);

// The bits are those of `Flag` in device.h.
impl Pins {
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

    /// The slave's pull on SDA changed during the call.
    #[inline]
    pub fn sda_moved(self) -> bool {
        self.0 & 4 != 0
    }

    /// The slave's pull on SDA changed during the call while SCL was high, which I2C forbids.
    #[inline]
    pub fn sda_moved_while_scl_high(self) -> bool {
        self.0 & 8 != 0
    }

    /// The simulation has ended for good; [`Simulator::halt_reason`](crate::Simulator::halt_reason)
    /// says why.
    #[inline]
    pub fn halted(self) -> bool {
        self.0 & 16 != 0
    }
}
