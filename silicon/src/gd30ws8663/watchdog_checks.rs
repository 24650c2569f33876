//! The watchdog, at its shortest period of 40 s. Each expiry cuts SYS.

use std::time::Duration;

use super::reset_checks::exceptions;
use super::{Kit, Step};

/// A period of 40 s that counts on the battery too.
const SHORT: [(&str, u64); 2] = [("WATCHDOG", 1), ("EN_WD_DISCHG", 1)];
const NO_EXPIRY: &str = "the watchdog did not expire";

impl Kit<'_> {
    /// Resets the chip, gives it these settings, and kicks. A lower ICC marks that it has not expired.
    fn arm(&mut self, codes: &[(&str, u64)]) -> Result<Duration, String> {
        self.chip.reset(&[])?;
        self.chip.set(&[("WD_RST", 1)])?;
        self.chip.set(codes)?;
        self.kick()?;
        Ok(self.chip.now())
    }

    fn marker(&self) -> u64 {
        self.chip.code(&self.chip.found, "ICC").saturating_sub(1)
    }

    fn kick(&mut self) -> Step {
        self.chip.set(&[("ICC", self.marker()), ("WD_RST", 1)])
    }

    /// The fault is read only if the marker is still there, so that it stays latched.
    fn has_expired(&mut self) -> Result<bool, String> {
        Ok(self.chip.get("ICC")? != self.marker() || self.chip.get("WATCHDOG_FAULT")? == 1)
    }

    /// Waits until so many periods have passed since `began`.
    fn wait(&mut self, began: Duration, periods: f64) -> Step {
        let due = began + self.period.mul_f64(periods);
        self.chip.sleep(due.saturating_sub(self.chip.now()))?;
        match self.chip.now() > due + self.period / 5 {
            true => Err("this computer woke too late to time the watchdog".into()),
            false => Ok(()),
        }
    }
}

pub fn expiry(kit: &mut Kit<'_>) -> Step {
    kit.chip.reset(&[])?;
    let codes = [&kit.chip.other_codes()[..], &SHORT].concat();
    kit.chip.set(&codes)?;
    let before = kit.chip.read_all()?;
    kit.wait(kit.chip.now(), 1.4)?;
    let mut after = kit.chip.read_all()?;
    let shows_expiry = |kit: &Kit<'_>, after: &[u8]| {
        let code = |name| kit.chip.code(after, name);
        code("ICC") != kit.marker() || code("WATCHDOG_FAULT") == 1
    };
    let started = shows_expiry(kit, &after);
    let evidence = if started {
        ""
    } else {
        "nothing had expired after 56 s"
    };
    kit.settle(
        "watchdog-start",
        "a write starts the watchdog, with no kick",
        started,
        evidence.into(),
    );
    if !started {
        kit.kick()?;
        kit.wait(kit.chip.now(), 1.4)?;
        after = kit.chip.read_all()?;
    }
    let (name, claim) = ("watchdog-fields", "an expiry resets the datasheet's fields");
    if !shows_expiry(kit, &after) {
        kit.leave_open(name, claim, NO_EXPIRY);
        return Ok(());
    }
    let wrong = exceptions(&kit.chip, "WTD", &before, &after);
    kit.settle_unless(name, claim, &wrong);

    let chip = &mut kit.chip;
    let mut reads = vec![
        chip.code(&after, "WATCHDOG_FAULT"),
        chip.get("WATCHDOG_FAULT")?,
    ];
    chip.set(&[("ITERM", chip.code(&chip.found, "ITERM"))])?;
    reads.extend([chip.get("WATCHDOG_FAULT")?, chip.get("WATCHDOG_FAULT")?]);
    let evidence = format!(
        "two reads gave {:?}, and two after a write {:?}",
        &reads[..2],
        &reads[2..]
    );
    let claim = "WATCHDOG_FAULT is latched, and its cause lasts until the next write";
    kit.settle("fault-end", claim, reads == [1, 1, 1, 0], evidence);
    Ok(())
}

pub fn feeding(kit: &mut Kit<'_>) -> Step {
    let began = kit.arm(&SHORT)?;
    let mut expired = None;
    while expired.is_none() && kit.chip.now() - began < Duration::from_secs(70) {
        kit.chip.sleep(Duration::from_millis(500))?;
        expired = kit.has_expired()?.then(|| kit.chip.now() - began);
    }
    let evidence = if expired.is_some() {
        ""
    } else {
        "nothing expired in 70 s of polling"
    };
    kit.settle(
        "feed-read",
        "reads do not feed the watchdog",
        expired.is_some(),
        evidence.into(),
    );
    let (name, claim) = (
        "watchdog-period",
        "its period at code 01 is 40 s, from 32 s to 50 s",
    );
    match expired {
        Some(period) => {
            let seconds = period.as_secs_f64();
            kit.settle(
                name,
                claim,
                (32.0..=50.5).contains(&seconds),
                format!("{seconds:.1} s"),
            );
            kit.period = period.max(Duration::from_secs(5));
        }
        None => kit.leave_open(name, claim, NO_EXPIRY),
    }

    let began = kit.arm(&SHORT)?;
    kit.wait(began, 0.7)?;
    kit.chip.set(&[("ICC", kit.marker())])?;
    kit.chip.set(&SHORT)?;
    kit.wait(began, 1.3)?;
    let expired = kit.has_expired()?;
    kit.settle(
        "feed-write",
        "writes without WD_RST do not feed it",
        expired,
        String::new(),
    );
    if !expired {
        kit.wait(began, 2.0)?;
    }
    let (name, claim) = ("reset-fault", "REG_RST clears WATCHDOG_FAULT");
    if kit.chip.get("ICC")? == kit.marker() {
        kit.leave_open(name, claim, "no expiry showed in ICC");
    } else {
        let after = kit.chip.reset(&[])?;
        kit.settle(
            name,
            claim,
            kit.chip.code(&after, "WATCHDOG_FAULT") == 0,
            String::new(),
        );
    }

    let began = kit.arm(&SHORT)?;
    kit.wait(began, 0.7)?;
    kit.kick()?;
    kit.wait(began, 1.3)?;
    let expired = kit.has_expired()?;
    kit.settle("feed-kick", "WD_RST feeds it", !expired, String::new());
    Ok(())
}

pub fn counting(kit: &mut Kit<'_>) -> Step {
    let began = kit.arm(&[("WATCHDOG", 3), SHORT[1]])?;
    kit.wait(began, 1.3)?;
    kit.chip.set(&SHORT)?;
    kit.wait(began, 1.6)?;
    let expired = kit.has_expired()?;
    let claim = "a new period is measured against the time already counted";
    kit.settle("period-change", claim, expired, String::new());

    let has_supply = kit.chip.get("PG_STAT")? == 1;
    let began = kit.arm(&[SHORT[0], ("EN_WD_DISCHG", 0)])?;
    kit.wait(began, 1.3)?;
    let expired = kit.has_expired()?;
    let claim = "without EN_WD_DISCHG it counts only while PG_STAT is 1";
    let evidence = format!(
        "with PG_STAT {} it {}; a run {} a supply shows the other half",
        u8::from(has_supply),
        if expired { "expired" } else { "did not expire" },
        if has_supply { "without" } else { "with" },
    );
    kit.settle("watchdog-counts", claim, expired == has_supply, evidence);

    let (name, claim) = ("reset-stops", "REG_RST stops the watchdog");
    if !(has_supply && expired) {
        kit.leave_open(
            name,
            claim,
            "it needs a supply, on which the watchdog counts by default",
        );
        return Ok(());
    }
    // This leaves no fault behind, even if REG_RST does not clear one.
    kit.arm(&[])?;
    kit.chip.get("WATCHDOG_FAULT")?;
    kit.chip.reset(&[])?;
    kit.wait(kit.chip.now(), 4.5)?;
    let fault = kit.chip.get("WATCHDOG_FAULT")?;
    kit.settle(name, claim, fault == 0, String::new());
    Ok(())
}
