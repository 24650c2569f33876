//! Edge counts and charge. They only add up, and no logic depends on them.

/// The most pins that a chip can have.
pub(super) const MAX_PINS: usize = 6;

/// The charge from the supplies, into the battery and into the load; or the three currents.
pub(super) type Flows = [f64; 3];

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct RunningTotals {
    /// How often each pin has gone low.
    pub falls: [u64; MAX_PINS],
    /// How often the chip has begun to pull each pin low.
    pub pulls: [u64; MAX_PINS],
    /// The charge that has flowed, in coulombs. The battery's entry leaves out the charge that it
    /// holds at present.
    pub flows: Flows,
}

impl RunningTotals {
    /// Adds `other` so many times.
    pub fn add(&mut self, other: &Self, times: u64) {
        for pin in 0..MAX_PINS {
            self.falls[pin] += other.falls[pin] * times;
            self.pulls[pin] += other.pulls[pin] * times;
        }
        self.add_flows(other.flows, times as f64);
    }

    pub fn add_flows(&mut self, flows: Flows, factor: f64) {
        for (total, flow) in self.flows.iter_mut().zip(flows) {
            *total += flow * factor;
        }
    }
}

/// How much each flow changes for each coulomb, from `first` to `last` over `coulombs`.
pub(super) fn slopes(first: Flows, last: Flows, coulombs: f64) -> Flows {
    std::array::from_fn(|flow| (last[flow] - first[flow]) / coulombs)
}
