//! What several chips do alike with their registers and timers.

use std::time::Duration;

use regtwin::model::{Hardware, Modelled, Part};

pub const SECOND: Duration = Duration::from_secs(1);

/// The counter of seconds.
pub const TICK: &str = "tick";

/// Sets the bits of `mask` in a register, if that changes it.
pub fn store<C: Modelled>(chip: &mut Hardware<'_, C>, part: impl Part<C>, mask: u64, bits: u64) {
    let old = chip.bits(part);
    if old & mask != bits {
        chip.set_bits(part, (old & !mask) | bits);
    }
}

/// Starts or stops a timer, unless it is due and its trigger is about to come.
pub fn schedule<C: Modelled>(chip: &mut Hardware<'_, C>, name: &str, after: Option<Duration>) {
    match after {
        _ if chip.time_left(name) == Some(Duration::ZERO) => {}
        Some(after) => chip.start_timer(name, after),
        None => chip.stop_timer(name),
    }
}

/// The time to the end of the `nth` period, if the first ends after `first`.
pub fn time_to(nth: u64, first: Duration, period: Duration) -> Option<Duration> {
    Some(first + period.checked_mul(nth.checked_sub(1)?.try_into().ok()?)?)
}

/// Puts out a square wave that falls as each second begins, while the clock runs.
pub fn square_wave<C: Modelled>(chip: &mut Hardware<'_, C>, pin: &str, hertz: u32) {
    match chip.time_left(TICK) {
        Some(left) => chip.set_square_wave_from(pin, hertz, chip.now() + left - SECOND),
        None => chip.release_pin(pin, true),
    }
}
