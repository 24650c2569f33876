//! The conformance kit of the GD30WS8663: it tries each assumption of docs/chips/gd30ws8663.md that the
//! bus can reveal. What it expects comes from the bundled map.
//!
//! I2C has no checksum, so any byte may be lost or changed. A group of checks is therefore run until
//! two trials in a row agree, and the chip is put back after each trial.

mod bus_checks;
mod checks;
mod chip;
mod consent;
mod kit;
mod power_on_checks;
mod report;
mod reset_checks;
mod restore;
mod safety;
mod watchdog_checks;

use std::time::Duration;

use crate::RealBus;
use checks::{GROUPS, Group};
use chip::RealChip;
pub use consent::Consent;
pub use kit::Kit;
pub use report::{Assumption, ConformanceReport, Verdict};
use restore::FinalState;
pub use safety::plan;

/// The most trials of one group.
const TRIALS: usize = 6;

impl<'a> Kit<'a> {
    /// Runs the checks, and tells `progress` the title of each group. An error means that nothing
    /// was written.
    pub fn run(
        bus: &'a mut dyn RealBus,
        consent: Consent,
        progress: &mut dyn FnMut(&str),
    ) -> Result<ConformanceReport, String> {
        let mut kit = Self {
            chip: RealChip::find(bus, consent)?,
            trial: Vec::new(),
            period: Duration::from_secs(40),
            trusts_fault: false,
            final_state: FinalState::Unchanged,
        };
        let mut report = ConformanceReport {
            registers: kit.chip.found_with_faults(),
            ..ConformanceReport::default()
        };
        let refusal = kit.chip.why_not_to_write();
        for group in GROUPS {
            let why_not = match &refusal {
                _ if report.error.is_some() => Some("the run ended early"),
                _ if group.needs > consent => Some(group.needs.advice()),
                Some(why) if group.needs > Consent::Read => Some(why.as_str()),
                _ => None,
            };
            let mut missing = why_not.map(|why| format!("not tested: {why}"));
            if missing.is_none() {
                progress(group.title);
                match kit.repeat(group) {
                    Ok(true) => {}
                    Ok(false) => missing = Some("its trials disagreed; is the bus noisy?".into()),
                    Err(why) => {
                        report.error = Some(format!("{}: {why}", group.title));
                        missing = Some("not tested: the run ended early".into());
                    }
                }
            }
            for &(name, claim) in group.checks {
                let seen = kit.trial.iter().find(|seen| seen.0 == name);
                let (verdict, evidence) = match (&missing, seen) {
                    (None, Some((_, verdict, evidence))) => (*verdict, evidence.clone()),
                    _ => (Verdict::NotSettled, missing.clone().unwrap_or_default()),
                };
                report.add(name, claim, verdict, evidence);
            }
        }
        let is_unstoppable = (report.results.iter())
            .any(|result| result.name == "reset-stops" && result.verdict == Verdict::Contradicted);
        if is_unstoppable && kit.final_state == FinalState::AsFound {
            kit.final_state = FinalState::WatchdogRunning;
        }
        kit.chip.park_pointer();
        report.state = kit.final_state.describe().into();
        Ok(report)
    }

    /// Gives whether two trials in a row agreed. The second is then in `self.trial`.
    fn repeat(&mut self, group: &Group) -> Result<bool, String> {
        let mut last = Ok(None);
        for _ in 0..TRIALS {
            // A sleep of no length notices an interrupt.
            self.chip.sleep(Duration::ZERO)?;
            self.trial.clear();
            let ran = (group.run)(self);
            if self.chip.is_written {
                let put_back;
                (self.final_state, put_back) = self.chip.put_back();
                put_back
                    .map_err(|why| format!("{why}; the chip is {}", self.final_state.describe()))?;
            }
            let verdicts =
                ran.map(|()| Some(Vec::from_iter(self.trial.iter().map(|t| (t.0, t.1)))));
            if verdicts == last {
                return verdicts.map(|_| true);
            }
            last = verdicts;
        }
        // An error that the trial before did not give says nothing about the chip.
        self.chip.sleep(Duration::ZERO)?;
        last.map(|_| false)
            .map_err(|why| format!("its trials disagreed; is the bus noisy? In the last, {why}"))
    }
}
