//! The GD30WS8663's watchdog, under a capture's times. ICC powers on as 0x0F.

use regtwin_replay::StartingState;

use crate::{Replayed, map, replay, replay_from};

/// A period of 40 s that counts even on battery power, or only while the input is good.
const ALWAYS: &str = "S 0E 05 BA P";
const WITH_INPUT: &str = "S 0E 05 3A P";
const KICK_WITH_ICC_0X1F: &str = "S 0E 02 5F P";

fn reads_after(setup: &str, seconds: u32, register: u8, value: u8) -> Replayed {
    let wait = seconds * 1000;
    let traffic =
        format!("{setup} {KICK_WITH_ICC_0X1F} +{wait} S 0E {register:02X} S 0F {value:02X}- P");
    replay(&map("gd30ws8663", &[]), &traffic)
}

#[test]
fn well_within_the_period_settings_must_last() {
    reads_after(ALWAYS, 30, 0x02, 0x1F).agrees().bits([8, 0, 0]);
    reads_after(ALWAYS, 30, 0x02, 0x0F).differs(1);
    reads_after("", 30, 0x02, 0x0F).differs(1);
}

#[test]
fn around_the_period_either_outcome_is_right_but_no_third() {
    for seconds in [33, 49] {
        reads_after(ALWAYS, seconds, 0x02, 0x1F).agrees();
        reads_after(ALWAYS, seconds, 0x02, 0x0F)
            .agrees()
            .says("may have expired");
        reads_after(ALWAYS, seconds, 0x02, 0x1E).differs(1);
    }
}

#[test]
fn well_past_the_period_it_must_have_expired() {
    reads_after(ALWAYS, 51, 0x02, 0x0F)
        .agrees()
        .says("must have expired")
        .bits([8, 0, 0]);
    reads_after(ALWAYS, 51, 0x02, 0x1F).differs(1);
    reads_after(ALWAYS, 51, 0x08, 0x80).agrees();
    reads_after(ALWAYS, 51, 0x08, 0x00)
        .differs(1)
        .says("WATCHDOG_FAULT");
}

#[test]
fn polling_does_not_hide_a_missing_expiry() {
    let polls = format!(
        "{ALWAYS} {KICK_WITH_ICC_0X1F} {}",
        "+10000 S 0F 1F- P ".repeat(6)
    );
    replay(&map("gd30ws8663", &[]), &polls).differs(1);
}

#[test]
fn an_unseen_input_may_hold_the_count() {
    reads_after(WITH_INPUT, 500, 0x02, 0x1F).agrees();
    reads_after(WITH_INPUT, 500, 0x02, 0x0F).agrees();
}

#[test]
fn a_watchdog_that_is_off_excuses_nothing() {
    reads_after("S 0E 05 9A P", 500, 0x02, 0x0F).differs(1);
}

#[test]
fn a_fault_needs_an_expiry() {
    let clear = format!("{ALWAYS} {KICK_WITH_ICC_0X1F} S 0E 08 S 0F 00- P");
    reads_after(&clear, 10, 0x08, 0x80).differs(1);
    reads_after(&clear, 45, 0x08, 0x80).agrees();
}

#[test]
fn before_any_kick_it_may_expire_at_any_time() {
    let gd = map("gd30ws8663", &[]);
    replay(&gd, "S 0E 02 1F P +1000 S 0F 0F- P").agrees();
    replay(&gd, "S 0E 02 1F P S 0F 0F- P").differs(1);
    let fresh = StartingState {
        address: None,
        power_on: true,
    };
    replay_from(fresh, &gd, "S 0E 02 1F P +1000 S 0F 0F- P").differs(1);
}
