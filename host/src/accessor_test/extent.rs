//! How much of a map the accessor test covers.

use regtwin_map::Map;

/// How much the test covers.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// Every register, and every valid code of a field that has few.
    Whole,
    /// A sample of the codes, and in a large map a sample of the registers.
    Sample,
}

impl Extent {
    /// The most registers in a sample.
    const SAMPLE: usize = 64;

    /// The indexes of the registers that are tested.
    pub fn registers(self, map: &Map) -> impl Iterator<Item = usize> + use<> {
        let count = map.registers.len();
        (0..count).step_by(match self {
            Self::Whole => 1,
            Self::Sample => count.div_ceil(Self::SAMPLE),
        })
    }
}
