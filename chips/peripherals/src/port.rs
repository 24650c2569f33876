//! The eight pins of an expander's port.

use regtwin::model::{Behaviour, Hardware, Modelled};

/// The names of the pins, from bit 0.
#[derive(Clone, Copy)]
pub struct GpioPort(pub [&'static str; 8]);

pub const P: GpioPort = GpioPort(["p0", "p1", "p2", "p3", "p4", "p5", "p6", "p7"]);

impl GpioPort {
    pub fn add_to<C: Modelled>(self, behaviour: Behaviour<C>) -> Behaviour<C> {
        self.0.into_iter().fold(behaviour, Behaviour::pin)
    }

    /// Drives the pins that are not `inputs`, and gives the levels of all. An input that nothing
    /// drives is high if it is in `pulled_up`, and low otherwise.
    pub fn drive<C: Modelled>(
        self,
        chip: &mut Hardware<'_, C>,
        outputs: u64,
        inputs: u64,
        pulled_up: u64,
    ) -> u64 {
        let mut levels = 0;
        for (bit, name) in self.0.into_iter().enumerate() {
            let has = |bits: u64| (bits >> bit) & 1 == 1;
            match has(inputs) {
                true => chip.release_pin(name, has(pulled_up)),
                false => chip.set_pin(name, has(outputs)),
            }
            levels |= u64::from(chip.pin(name)) << bit;
        }
        levels
    }
}

/// Whether the `reset` pin is low. Meanwhile the chip does not answer.
pub fn is_in_reset<C: Modelled>(chip: &mut Hardware<'_, C>) -> bool {
    let is_low = !chip.pin("reset");
    if is_low {
        chip.refuse();
    }
    is_low
}
