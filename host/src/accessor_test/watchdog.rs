//! The test of `kick_watchdog` and of the watchdog's fault.

use std::string::String;

use regtwin_map::{Access, FieldId, Period, WatchdogSpec};

use super::tester::{AccessorTester, CheckResult};
use super::{DriverCall, Refusal, values};

/// RTL takes a clock for each millisecond, so a longer period runs on the model alone.
const LONGEST_ON_RTL: u32 = 600_000;

/// Stands in for a field in calls that have none.
const FIRST: FieldId = FieldId {
    register: 0,
    field: 0,
    element: 0,
};

impl AccessorTester<'_> {
    /// A kick must put off the expiry. The fault must be clear until the last millisecond of the
    /// period, then set, and clear again once the host has dealt with it.
    pub fn watchdog(&mut self) -> CheckResult {
        let Some(watchdog) = self.map.watchdog.as_ref() else {
            return Ok(());
        };
        let kick = watchdog.kick;
        self.wire.slaves().power_cycle();
        self.new_driver(kick.unwrap_or(FIRST))?;
        self.kick(kick)?;
        if kick.is_none() {
            self.feeding(watchdog)?;
        }
        let (Some(fault), Some(period)) = (watchdog.fault, self.shortest_period(watchdog)?) else {
            return Ok(());
        };
        if period > LONGEST_ON_RTL && self.wire.slaves().rtl.is_some() {
            return Ok(());
        }
        self.acknowledge(kick, fault)?;
        for _ in 0..2 {
            self.kick(kick)?;
            self.shows(DriverCall::Get, fault, 0)?;
            self.open_gates(watchdog)?;
            let counts = self.wire.slaves().model.next_expiry().is_some();
            if !(counts && self.wire.slaves().wait(period - 1)) {
                return Ok(());
            }
        }
        self.shows(DriverCall::Read, fault, 0)?;
        // The read above may have cleared a field that lets the watchdog count, and so its count.
        self.open_gates(watchdog)?;
        let model = self.wire.slaves().model.clone();
        let left = model.next_expiry().map_or(0, |at| at - model.now_ns());
        if !self.wire.slaves().wait((left / 1_000_000) as u32) {
            return Ok(());
        }
        self.new_driver(fault)?;
        self.shows(DriverCall::Get, fault, 1)?;
        self.acknowledge(kick, fault)?;
        self.shows(DriverCall::Read, fault, 0)
    }

    fn kick(&mut self, field: Option<FieldId>) -> CheckResult {
        match field {
            Some(field) => self.writes(DriverCall::Kick, field, 0, 1),
            None => match self.driver.call(DriverCall::Kick, FIRST, 0) {
                Ok(_) => Ok(()),
                Err(refusal) if refusal == Refusal::no_such_call() => {
                    self.give_up("no register is safe to feed it with")
                }
                Err(Refusal::NoRoute) if !self.map.registers.iter().any(|r| self.is_plain(r)) => {
                    self.give_up("the driver has no safe way to feed it")
                }
                Err(refusal) => Err(std::format!("kick_watchdog failed: {refusal:?}")),
            },
        }
    }

    /// Any call may feed such a watchdog, so the kick is tested alone.
    fn feeding(&mut self, watchdog: &WatchdogSpec) -> CheckResult {
        let period = self.shortest_period(watchdog)?;
        self.open_gates(watchdog)?;
        let before = self.wire.slaves().model.next_expiry();
        if before.is_none() || period < Some(2) || !self.wire.slaves().wait(1) {
            return Ok(());
        }
        self.kick(None)?;
        match self.wire.slaves().model.next_expiry() == before {
            true => Err("kick_watchdog did not put off the expiry".into()),
            false => Ok(()),
        }
    }

    /// Chooses the shortest period and gives it, unless every choice is off.
    fn shortest_period(&mut self, watchdog: &WatchdogSpec) -> Result<Option<u32>, String> {
        let (id, millis) = match &watchdog.period {
            Period::Fixed(millis) => return Ok(Some(*millis)),
            Period::Field { field, millis } => (*field, millis),
        };
        let choices = values::valid(self.map.field(id), true).into_iter();
        let choices = choices.map(|(code, value)| (millis[code as usize], code, value));
        let Some((period, code, value)) = choices.filter(|choice| choice.0 > 0).min() else {
            return Ok(None);
        };
        self.writes(DriverCall::Set, id, value, code)?;
        Ok(Some(period))
    }

    /// Makes the fields that let the watchdog count other than zero.
    fn open_gates(&mut self, watchdog: &WatchdogSpec) -> CheckResult {
        for &gate in &watchdog.counts_while {
            let field = self.map.field(gate);
            let (code, value) = values::densest(field);
            if !field.access.is_setting() && self.can_drive(gate) {
                self.drive(gate, code)?;
            } else if field.access.is_setting() && self.code(gate) == 0 {
                self.writes(DriverCall::Set, gate, value, code)?;
            }
        }
        Ok(())
    }

    /// Ends the fault's condition with a write, and clears the fault in the way of its access kind.
    fn acknowledge(&mut self, kick: Option<FieldId>, fault: FieldId) -> CheckResult {
        self.kick(kick)?;
        match self.map.field(fault).access {
            Access::WriteOneClear | Access::WriteZeroClear => {
                self.writes(DriverCall::Clear, fault, 0, 0)
            }
            _ => {
                self.drain(fault);
                Ok(())
            }
        }
    }
}
