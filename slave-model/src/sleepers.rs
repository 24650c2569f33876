//! What a clock knows of the tasks that wait for it.

/// The sleeps that are awaited on one clock.
#[derive(Debug, Default)]
pub(crate) struct Sleepers {
    pub deadlines: Vec<u64>,
    /// Counts what shows that tasks are still getting on: new sleeps, and traffic.
    pub activity: u64,
    /// How far time would have come if traffic took time.
    pub free_traffic_until: u64,
}

impl Sleepers {
    pub fn earliest_after(&self, now: u64) -> Option<u64> {
        let ahead = self.deadlines.iter().filter(|&&deadline| deadline > now);
        ahead.min().copied()
    }
}
