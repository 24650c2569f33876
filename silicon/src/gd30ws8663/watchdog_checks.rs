//! The watchdog, at its shortest period of 40 s. Each expiry cuts SYS.
//!
//! That nothing expired proves nothing by itself, so each such check also shows an expiry.

use std::time::Duration;

use super::Kit;
use super::chip::{StepResult, code, field};
use super::safety::other_codes;

/// A period of 40 s that counts on the battery too.
const SHORT: [(&str, u64); 2] = [("WATCHDOG", 1), ("EN_WD_DISCHG", 1)];
/// The longest that the kit waits for that period to end.
const PATIENCE: Duration = Duration::from_secs(70);
const NO_EXPIRY: &str = "the watchdog did not expire";
const FAULT: &str = "WATCHDOG_FAULT";

/// An ICC below the default, which an expiry removes.
fn marker() -> (&'static str, u64) {
    ("ICC", field("ICC").1.reset - 1)
}

impl Kit<'_> {
    /// Resets the chip, gives it these settings, and kicks. Gives the time of the kick.
    fn arm(&mut self, codes: &[(&str, u64)]) -> Result<Duration, String> {
        self.chip.reset()?;
        self.kick()?;
        self.chip.set(codes)?;
        self.kick()
    }

    fn kick(&mut self) -> Result<Duration, String> {
        self.chip.set(&[marker(), ("WD_RST", 1)])?;
        self.trusts_fault = self.chip.get(FAULT)? == 0;
        Ok(self.chip.now())
    }

    fn shows_fault(&mut self) -> Result<bool, String> {
        Ok(self.trusts_fault && self.chip.get(FAULT)? == 1)
    }

    /// The fault is read only if the marker is still there, so that it stays latched.
    fn has_expired(&mut self) -> Result<bool, String> {
        Ok(self.chip.get("ICC")? != marker().1 || self.shows_fault()?)
    }

    /// Waits until so many periods have passed since `began`.
    fn wait(&mut self, began: Duration, periods: f64) -> StepResult {
        let due = began + self.period.mul_f64(periods);
        self.chip.sleep(due.saturating_sub(self.chip.now()))?;
        match self.chip.now() > due + self.period / 5 {
            true => Err("this computer woke too late to time the watchdog".into()),
            false => Ok(()),
        }
    }

    fn has_expired_after(&mut self, began: Duration, periods: f64) -> Result<bool, String> {
        self.wait(began, periods)?;
        self.has_expired()
    }

    /// Settles a check that holds if the watchdog has expired by now. If it has not, only a later
    /// expiry contradicts it. Gives whether it holds.
    fn settle_by_expiry(&mut self, name: &'static str) -> Result<bool, String> {
        let holds = self.has_expired()?;
        if holds {
            self.settle(name, true, "");
        } else if self.has_expired_after(self.chip.now(), 1.3)? {
            self.settle(name, false, "it expired only later");
        } else {
            self.leave_open(&[name], NO_EXPIRY);
        }
        Ok(holds)
    }
}

pub fn feeding(kit: &mut Kit<'_>) -> StepResult {
    kit.period = Duration::from_secs(40);
    kit.arm(&SHORT)?;
    kit.chip.sleep(PATIENCE)?;
    let shows_fault = kit.shows_fault()?;
    if !shows_fault && !kit.has_expired()? {
        for name in ["watchdog-period", "feed-kick"] {
            kit.settle(name, false, "nothing expired in 70 s after a kick");
        }
        kit.leave_open(&["feed-read", "feed-write", "reset-fault"], NO_EXPIRY);
        return Ok(());
    }

    let began = kit.arm(&SHORT)?;
    let mut expired = None;
    while expired.is_none() && kit.chip.now() - began < PATIENCE {
        kit.chip.sleep(Duration::from_secs(1))?;
        expired = kit.has_expired()?.then(|| kit.chip.now() - began);
    }
    kit.settle("feed-read", expired.is_some(), "");
    match expired {
        Some(period) => {
            let seconds = period.as_secs_f64();
            kit.settle(
                "watchdog-period",
                (32.0..=51.0).contains(&seconds),
                format!("{seconds:.0} s"),
            );
            kit.period = period.max(Duration::from_secs(5));
        }
        None => kit.leave_open(
            &["watchdog-period"],
            "it did not expire while it was polled",
        ),
    }

    let began = kit.arm(&SHORT)?;
    kit.wait(began, 0.7)?;
    kit.chip.set(&[marker(), SHORT[0], SHORT[1]])?;
    kit.wait(began, 1.3)?;
    let needs_kick = kit.settle_by_expiry("feed-write")?;

    let began = kit.arm(&SHORT)?;
    kit.wait(began, 0.7)?;
    kit.kick()?;
    let is_fed = !kit.has_expired_after(began, 1.3)?;
    let has_expired = kit.has_expired_after(began, 2.6)?;
    match is_fed && !needs_kick {
        true => kit.leave_open(&["feed-kick"], "a write without WD_RST does as much"),
        false => kit.settle("feed-kick", is_fed && has_expired, ""),
    }

    if is_fed && shows_fault && kit.chip.get("ICC")? != marker().1 {
        let after = kit.chip.set(&[("REG_RST", 1)])?;
        kit.settle("reset-fault", code(&after, FAULT) == 0, "");
    } else {
        kit.leave_open(&["reset-fault"], "no unread fault was there to clear");
    }
    Ok(())
}

pub fn expiry(kit: &mut Kit<'_>) -> StepResult {
    let defaults = kit.chip.reset()?;
    let moved = kit.chip.set(&[&other_codes()[..], &SHORT].concat())?;
    let has_started = kit.has_expired_after(kit.chip.now(), 1.4)?;
    if !has_started {
        let kicked = kit.kick()?;
        if !kit.has_expired_after(kicked, 1.4)? {
            kit.leave_open(
                &["watchdog-start", "watchdog-fields", "fault-end"],
                NO_EXPIRY,
            );
            return Ok(());
        }
    }
    kit.settle("watchdog-start", has_started, "");
    let after = kit.chip.read_all()?;
    kit.settle_domain("watchdog-fields", "WTD", [&defaults, &moved, &after]);

    let before = [code(&after, FAULT), kit.chip.get(FAULT)?];
    let written = kit.chip.set(&[("PRETO", 0)])?;
    let later = [code(&written, FAULT), kit.chip.get(FAULT)?];
    let evidence = format!("two reads gave {before:?}, and two after a write {later:?}");
    kit.settle("fault-end", (before, later) == ([1, 1], [1, 0]), evidence);
    Ok(())
}

pub fn counting(kit: &mut Kit<'_>) -> StepResult {
    let began = kit.arm(&[("WATCHDOG", 3), SHORT[1]])?;
    if kit.has_expired_after(began, 1.3)? {
        kit.settle("period-change", false, "it expired at a setting of 160 s");
    } else {
        kit.chip.set(&SHORT)?;
        kit.wait(began, 1.6)?;
        kit.settle_by_expiry("period-change")?;
    }

    let has_supply = kit.chip.get("PG_STAT")? == 1;
    let began = kit.arm(&SHORT)?;
    let with = kit.has_expired_after(began, 1.3)?;
    let began = kit.arm(&[SHORT[0], ("EN_WD_DISCHG", 0)])?;
    let without = kit.has_expired_after(began, 1.3)?;
    let did = |expired| if expired { "expired" } else { "did not expire" };
    let evidence = format!(
        "at PG_STAT {} it {} with EN_WD_DISCHG and {} without; run this also {} a supply",
        u8::from(has_supply),
        did(with),
        did(without),
        if has_supply { "without" } else { "with" },
    );
    match has_supply == (kit.chip.get("PG_STAT")? == 1) {
        true => kit.settle("watchdog-counts", with && without == has_supply, evidence),
        false => kit.leave_open(&["watchdog-counts"], "the supply changed"),
    }

    if !(without && kit.shows_fault()?) {
        let why = "it needs a supply, on which the watchdog counts by default and sets its fault";
        kit.leave_open(&["reset-stops"], why);
        return Ok(());
    }
    // The reads in these leave no fault behind, even if REG_RST does not clear one.
    kit.kick()?;
    kit.chip.reset()?;
    kit.wait(kit.chip.now(), 4.5)?;
    let fault = kit.chip.get(FAULT)?;
    kit.settle("reset-stops", fault == 0, "");
    Ok(())
}
