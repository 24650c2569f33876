//! Prints the allocations for each transaction on the model, then on the mock.
//!
//! It is a program of its own because counting would slow the mock in the timed runs.

use std::alloc::System;

use regtwin_bench::accessors::{self, TRANSACTIONS_PER_ROUND, chip};
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

const ROUNDS: u64 = 1 << 17;

fn count(work: impl FnOnce()) {
    let region = Region::new(ALLOCATOR);
    work();
    let change = region.change();
    let calls = change.allocations + change.reallocations;
    let transactions = ROUNDS * TRANSACTIONS_PER_ROUND;
    println!("{}", calls as f64 / transactions as f64);
}

fn main() {
    let mut driver = chip::Driver::new(chip::Twin::new().bus());
    // The first transaction allocates the log, once.
    accessors::round(&mut driver, 0);
    count(|| (0..ROUNDS).for_each(|round| accessors::round(&mut driver, round)));
    count(|| _ = accessors::on_mock(ROUNDS, 64));
}
