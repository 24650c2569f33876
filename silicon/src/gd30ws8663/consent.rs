//! How much the user allows the kit to do to a board.

/// What the user has said that the board is safe for. Each level includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Consent {
    /// Reads, and the pointer bytes that they need.
    Read,
    /// Writes that leave the power path alone, and REG_RST.
    Reset,
    /// Lower limits, watchdog expiries and COLD_RESET, all of which can cut SYS.
    CutSys,
}

impl Consent {
    /// Why a check that needs this level is not run without it.
    pub(super) fn advice(self) -> &'static str {
        match self {
            Self::CutSys => "it can cut SYS; give --cut-sys",
            _ => "it writes to the chip and resets it; give --allow-reset",
        }
    }
}
