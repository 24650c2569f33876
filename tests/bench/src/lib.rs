//! The workloads of `tests/bench/run`. Each checks its own results, and panics if one is wrong.

pub mod accessors;
pub mod jumps;
pub mod lockstep;
pub mod month;
pub mod updates;

/// The CPU time of this process so far, in seconds.
pub fn cpu_seconds() -> f64 {
    cpu_time::ProcessTime::now().as_duration().as_secs_f64()
}

/// The result of `work`, and the CPU seconds that it took.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = cpu_seconds();
    let result = work();
    (result, cpu_seconds() - start)
}
