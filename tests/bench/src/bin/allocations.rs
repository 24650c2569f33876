//! Prints the allocations for each transaction on the model, then on the mock.
//!
//! It is a program of its own because counting would slow the mock in the timed runs.

use std::alloc::System;

use regtwin_bench::accessors::cost;
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

const ROUNDS: u64 = 1 << 17;

fn count(work: &mut dyn FnMut()) -> f64 {
    let region = Region::new(ALLOCATOR);
    work();
    let change = region.change();
    (change.allocations + change.reallocations) as f64
}

fn main() {
    for batch in [None, Some(64)] {
        let each =
            ["bytes", "words", "bursts"].map(|workload| cost(workload, ROUNDS, batch, count));
        println!("{}", each.iter().sum::<f64>() / 3.0);
    }
}
