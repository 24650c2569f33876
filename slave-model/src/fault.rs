//! Bus faults, and when they strike.

use std::fmt;

/// Something that goes wrong on the wire, at one byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// A byte from the master is lost, and so not ACKed. It waits for such a byte.
    Nack,
    /// Another master wins; the byte and the rest of the transaction do not happen.
    ArbitrationLoss,
    /// A misplaced START or STOP, with the same effect.
    BusError,
    /// This bit of the byte (0 to 7) is inverted, and nobody notices.
    FlipBit(u8),
    /// The addressed device drops off the bus until [`Bus::reconnect`](crate::Bus::reconnect).
    DeviceGone,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Nack => f.write_str("NACK"),
            Self::ArbitrationLoss => f.write_str("arbitration loss"),
            Self::BusError => f.write_str("bus error"),
            Self::FlipBit(bit) => write!(f, "bit {bit} flipped"),
            Self::DeviceGone => f.write_str("device gone"),
        }
    }
}

/// A place in the traffic of a bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Point {
    /// The transaction, from 0.
    pub transaction: u64,
    /// The byte within it, from 0. Address bytes count.
    pub byte: u32,
}

impl Point {
    /// The first address byte of transaction `index`.
    pub const fn transaction(index: u64) -> Self {
        Self {
            transaction: index,
            byte: 0,
        }
    }

    /// Byte `index` of the same transaction. In a register read with an 8-bit pointer, 0 and 2 are
    /// addresses, 1 is the pointer and 3 the data.
    #[must_use]
    pub const fn byte(self, index: u32) -> Self {
        Self {
            byte: index,
            ..self
        }
    }
}

#[derive(Debug)]
struct Random {
    rng: fastrand::Rng,
    one_in: u32,
    faults: Vec<Fault>,
}

/// The faults that are still to come.
#[derive(Debug, Default)]
pub struct FaultPlan {
    chosen: Vec<(Point, Fault)>,
    random: Option<Random>,
}

impl FaultPlan {
    pub fn is_empty(&self) -> bool {
        self.chosen.is_empty() && self.random.is_none()
    }

    pub fn chosen(&self) -> &[(Point, Fault)] {
        &self.chosen
    }

    pub fn add(&mut self, point: Point, fault: Fault) {
        let place = self.chosen.partition_point(|&(other, _)| other <= point);
        self.chosen.insert(place, (point, fault));
    }

    pub fn randomise(&mut self, seed: u64, one_in: u32, faults: &[Fault]) {
        self.random = (one_in > 0 && !faults.is_empty()).then(|| Random {
            rng: fastrand::Rng::with_seed(seed),
            one_in,
            faults: faults.to_vec(),
        });
    }

    /// The fault that strikes the byte at `point`, if any.
    pub fn take(&mut self, point: Point, from_master: bool) -> Option<Fault> {
        let applies = |fault| from_master || fault != Fault::Nack;
        let mut due = self.chosen.iter().take_while(|&&(at, _)| at <= point);
        if let Some(index) = due.position(|&(_, fault)| applies(fault)) {
            return Some(self.chosen.remove(index).1);
        }
        let random = self.random.as_mut()?;
        if random.rng.u32(..random.one_in) != 0 {
            return None;
        }
        // Drawn as u32, so that a seed means the same on every platform.
        let fault = random.faults[random.rng.u32(..random.faults.len() as u32) as usize];
        applies(fault).then_some(fault)
    }
}
