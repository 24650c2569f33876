//! The PCA9571 output expander.

use regtwin::model::Behaviour;

use crate::port::P;

regtwin::device!("pca9571");

/// Drives the pins `p0` to `p7`.
pub fn behaviour() -> Behaviour<Chip> {
    P.add_to(Behaviour::new(|chip| {
        P.drive(chip, chip.bits(fields::OUTPUTS), 0, 0);
    }))
}
