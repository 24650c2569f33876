//! The suite `watchdog`: each period to the millisecond, and what starts, restarts, holds and stops
//! it. A *gate* is a field of the map's `counts_while`; a *kick* restarts the count.

use regtwin_map::tables::Feed;
use regtwin_map::{FieldId, Period, WatchdogSpec};

use super::element::RegisterElement;
use super::plan::PeriodSetting;
use super::sample::{describe_sample, sample};
use super::script::StimulusScript;
use super::triggers::ResetTrigger;
use super::{StimulusPlan, Suite, periods};

/// The most ticks for a case that lets the watchdog expire again and again.
fn budget(plan: &StimulusPlan) -> u64 {
    if plan.choices.quick {
        100_000
    } else {
        1_000_000
    }
}

#[derive(Clone, Copy)]
enum WatchdogCase {
    /// A period ends to the millisecond, or never if its code is off.
    Period(PeriodSetting),
    /// The count starts as the map says, with and without a kick.
    Start,
    /// Whether expiry stops the count, and which writes start it again.
    AfterExpiry,
    /// The watchdog is left as power-on sets it.
    Untouched,
    /// A kick restarts the count, and other writes do so only if the map says so.
    Kick,
    /// One gate alone lets it count, and closing that gate holds it.
    Gate(FieldId),
    /// The period changes during a count.
    NewPeriod,
    /// A reset domain fires during a count and after expiry.
    Reset(ResetTrigger),
    /// The watchdog expires at each bit of a read or a write.
    InTransfer { read: bool },
}

fn cases(plan: &StimulusPlan) -> Vec<WatchdogCase> {
    let Some(watchdog) = plan
        .dut
        .map
        .watchdog
        .as_ref()
        .filter(|_| plan.shortest_period().is_some())
    else {
        return Vec::new();
    };
    let mut cases: Vec<_> = plan
        .periods
        .iter()
        .map(|&period| WatchdogCase::Period(period))
        .collect();
    cases.extend([
        WatchdogCase::Start,
        WatchdogCase::Untouched,
        WatchdogCase::Kick,
        WatchdogCase::NewPeriod,
    ]);
    cases.push(WatchdogCase::AfterExpiry);
    let gates = watchdog.counts_while.iter().copied();
    let hidden = &plan.dut.hidden_gates;
    cases.extend(
        gates
            .filter(|id| !hidden.contains(id))
            .map(WatchdogCase::Gate),
    );
    cases.extend(ResetTrigger::all(plan).into_iter().map(WatchdogCase::Reset));
    if plan.choices.wants("races") {
        cases.extend([false, true].map(|read| WatchdogCase::InTransfer { read }));
    }
    cases
}

pub fn suite(plan: &StimulusPlan) -> Suite {
    let periods = describe_sample(plan.periods.len(), periods(&plan.dut.map).len());
    let what = format!("{periods} periods, just before and at expiry; kicks, pauses");
    Suite::new(what, cases(plan).len(), |s, case| {
        if let Some(watchdog) = WatchdogDriver::of(s) {
            watchdog.play(s, cases(s.plan)[case]);
        }
    })
}

/// Lets the watchdog expire, if it can, with its own settings away from their power-on values.
pub fn expire(s: &mut StimulusScript<'_>) {
    if let Some(watchdog) = WatchdogDriver::of(s) {
        let away = |&&PeriodSetting { code, millis }: &&PeriodSetting| match watchdog.spec.period {
            Period::Field { field, .. } => millis > 0 && code != s.map.field(field).reset,
            Period::Fixed(_) => true,
        };
        let chosen = s
            .plan
            .periods
            .iter()
            .filter(away)
            .min_by_key(|period| period.millis);
        let PeriodSetting { code, millis } = chosen.copied().unwrap_or(watchdog.short);
        watchdog.arm(s, code);
        s.wait(millis);
    }
}

/// Appends the ops that set up, kick and wait for the watchdog.
#[derive(Clone, Copy)]
struct WatchdogDriver<'a> {
    spec: &'a WatchdogSpec,
    /// The register of the kick field, or without one a register whose write restarts it.
    kick: RegisterElement,
    /// The shortest and the longest period that are tried.
    short: PeriodSetting,
    long: PeriodSetting,
}

impl<'a> WatchdogDriver<'a> {
    fn of(s: &StimulusScript<'a>) -> Option<Self> {
        Some(Self {
            spec: s.map.watchdog.as_ref()?,
            kick: s
                .map
                .watchdog
                .as_ref()?
                .kick
                .map_or(s.plan.detailed[0], |id| RegisterElement::of(s.map, id)),
            short: s.plan.shortest_period()?,
            long: s.plan.longest_period()?,
        })
    }

    /// The register that shows an expiry, if any does.
    fn fault(self, s: &StimulusScript<'_>) -> RegisterElement {
        let shown = self.spec.fault.or(self.spec.status);
        shown.map_or(self.kick, |id| RegisterElement::of(s.map, id))
    }

    fn select_period(self, s: &mut StimulusScript<'_>, code: u64) {
        if let Period::Field { field, .. } = self.spec.period {
            s.set(field, code);
        }
    }

    fn is_period(self, id: FieldId) -> bool {
        matches!(self.spec.period, Period::Field { field, .. } if field == id)
    }

    fn set_gate(self, s: &mut StimulusScript<'_>, id: FieldId, open: bool) {
        let field = s.map.field(id);
        let away = Some(!field.reset & field.max_code()).filter(|&code| code != 0);
        let code = if self.is_period(id) {
            self.short.code
        } else {
            away.unwrap_or(1)
        };
        s.set(id, if open { code } else { 0 });
    }

    fn gates(self, s: &mut StimulusScript<'_>, open: bool) {
        self.spec
            .counts_while
            .iter()
            .for_each(|&id| self.set_gate(s, id, open));
    }

    fn kick(self, s: &mut StimulusScript<'_>) {
        match self.spec.kick {
            Some(id) => s.set(id, 1),
            None => s.write(self.kick, s.unchanged_value(self.kick)),
        }
    }

    /// A kick in a write that also inverts the settings beside it, but not the watchdog's own.
    fn kick_and_invert_settings(self, s: &mut StimulusScript<'_>) {
        let target = self.kick;
        let is_own = |id| self.is_period(id) || self.spec.counts_while.contains(&id);
        let flipped = s.fields(target).filter(|&(id, field)| {
            Some(id) == self.spec.kick || field.access.is_setting() && !is_own(id)
        });
        let flipped: u64 = flipped.map(|(_, field)| field.mask()).sum();
        s.write(target, s.unchanged_value(target) ^ flipped);
    }

    /// Opens all gates, selects a period and kicks, so that a whole period lies ahead.
    fn arm(self, s: &mut StimulusScript<'_>, code: u64) {
        self.gates(s, true);
        self.select_period(s, code);
        self.kick(s);
    }

    /// Reads the registers one millisecond before `millis` have passed, and again when they have.
    fn check_around(self, s: &mut StimulusScript<'_>, millis: u32) {
        s.wait(millis - 1);
        s.read_all();
        s.wait(1);
        s.read_all();
        // If any access feeds the watchdog, the reads above have restarted it.
        if self.spec.feed == Feed::Access {
            for wait in [millis - 1, millis] {
                s.wait(wait);
                s.read_all();
            }
        }
    }

    fn wait_past_longest(self, s: &mut StimulusScript<'_>) {
        s.wait(self.long.millis + 1);
        s.read_all();
    }

    fn play(self, s: &mut StimulusScript<'_>, case: WatchdogCase) {
        let PeriodSetting { code, millis } = self.short;
        if !matches!(case, WatchdogCase::Untouched) {
            s.invert_all();
        }
        match case {
            WatchdogCase::Period(PeriodSetting { code, millis: 0 }) => {
                self.arm(s, code);
                self.wait_past_longest(s);
            }
            WatchdogCase::Period(PeriodSetting { code, millis }) => {
                self.arm(s, code);
                self.check_around(s, millis);
                s.read_all();
            }
            WatchdogCase::Start => {
                // No kick, a kick, and no kick again after an expiry.
                for kick in [false, true, false] {
                    self.gates(s, true);
                    self.select_period(s, code);
                    if kick {
                        s.wait(1);
                        self.kick(s);
                    }
                    self.check_around(s, millis);
                    s.wait(millis / 2);
                    s.invert_all();
                    s.read_all();
                }
            }
            WatchdogCase::Untouched => {
                let gates = self.spec.counts_while.iter();
                gates
                    .filter(|&&id| !s.map.field(id).access.is_setting())
                    .for_each(|&id| s.drive(id, 1));
                s.read_all();
                self.wait_past_longest(s);
                self.arm(s, code);
                s.wait(millis - 1);
                s.power_cycle();
                self.wait_past_longest(s);
            }
            WatchdogCase::Kick => {
                self.arm(s, code);
                s.wait(millis - 1);
                self.kick(s);
                s.wait(millis - 1);
                self.kick_and_invert_settings(s);
                s.wait(millis - 1);
                s.plan
                    .detailed
                    .iter()
                    .for_each(|&target| s.write(target, s.unchanged_value(target)));
                self.check_around(s, 1);
                self.wait_past_longest(s);
            }
            WatchdogCase::AfterExpiry => self.after_expiry(s),
            // A gate without an input may be open, so this case shows only that this gate alone
            // lets the watchdog count.
            WatchdogCase::Gate(id) if !s.plan.dut.hidden_gates.is_empty() => {
                self.gates(s, false);
                self.set_gate(s, id, true);
                self.select_period(s, code);
                self.kick(s);
                self.check_around(s, millis);
            }
            WatchdogCase::Gate(id) => {
                self.arm(s, code);
                self.gates(s, false);
                self.check_around(s, millis + 1);
                self.set_gate(s, id, true);
                s.wait(millis - 1);
                self.set_gate(s, id, false);
                self.set_gate(s, id, true);
                self.check_around(s, millis);
            }
            WatchdogCase::NewPeriod => self.change_period(s),
            WatchdogCase::Reset(trigger) => self.reset(s, trigger),
            WatchdogCase::InTransfer { read } => self.expire_in_transfer(s, read),
        }
    }

    /// Checks whether expiry stops the count, and whether a write to each register starts it. The
    /// period stays as it is, since turning it off would zero a count that had wrongly gone on.
    fn after_expiry(self, s: &mut StimulusScript<'_>) {
        let PeriodSetting { code, millis } = self.short;
        let fault = self.fault(s);
        let rounds = (budget(s.plan) / u64::from(millis)).clamp(2, 16);
        self.arm(s, code);
        s.wait(millis);
        for target in sample(&s.plan.detailed, rounds as usize) {
            s.wait(1);
            s.write(target, s.unchanged_value(target));
            // Only a read of its own register may clear the fault flag, so that one comes last.
            let others = sample(&s.plan.detailed, 16).into_iter();
            let others = others.filter(|&other| other != fault);
            others.chain([fault]).for_each(|target| s.read(target));
            self.check_around(s, millis);
        }
    }

    fn change_period(self, s: &mut StimulusScript<'_>) {
        let (short, long) = (self.short, self.long);
        self.arm(s, short.code);
        s.wait(short.millis - 1);
        self.select_period(s, long.code);
        self.check_around(s, long.millis - short.millis + 1);
        s.invert_all();
        self.arm(s, long.code);
        s.wait(short.millis.min(long.millis - 1));
        self.select_period(s, short.code);
        self.check_around(s, 1);
        if let Some(off) = s.plan.periods.iter().find(|period| period.millis == 0) {
            s.invert_all();
            self.arm(s, short.code);
            s.wait(short.millis - 1);
            self.select_period(s, off.code);
            self.select_period(s, short.code);
            self.check_around(s, short.millis);
        }
    }

    /// Fires a reset during a count, together with a kick where one write can do both, and after
    /// expiry.
    fn reset(self, s: &mut StimulusScript<'_>, trigger: ResetTrigger) {
        let PeriodSetting { code, millis } = self.short;
        self.arm(s, code);
        s.wait(millis - 1);
        trigger.fire(s);
        self.wait_past_longest(s);
        self.arm(s, code);
        s.wait(millis - 1);
        trigger.fire(s);
        s.invert_all();
        self.gates(s, true);
        self.select_period(s, code);
        self.check_around(s, millis);
        let kick = self.kick;
        self.arm(s, code);
        s.write(kick, !0);
        self.wait_past_longest(s);
        self.arm(s, code);
        s.wait(millis);
        trigger.fire(s);
        s.read_all();
        s.read_all();
    }

    fn expire_in_transfer(self, s: &mut StimulusScript<'_>, read: bool) {
        let PeriodSetting { code, millis } = self.short;
        let fault = self.fault(s);
        let undone = |target: &&RegisterElement| {
            let mut domains = s
                .register(**target)
                .fields
                .iter()
                .flat_map(|field| &field.reset_by);
            domains.any(|&domain| s.map.domains[domain].watchdog)
        };
        let target = *s.plan.detailed.iter().find(undone).unwrap_or(&fault);
        let value = s.without_pulses(target, !s.register(target).reset());
        let bits = s.capture_bits(|s| {
            if read {
                s.read(fault)
            } else {
                s.write(target, value)
            }
        });
        let stride = (bits.len() as u64 * u64::from(millis)).div_ceil(budget(s.plan));
        // The samples start from the end, so that they include the data byte.
        for split in (1..bits.len()).rev().step_by(stride as usize) {
            self.arm(s, code);
            s.read(fault);
            s.wait(millis - 1);
            s.extend(&bits[..split]);
            s.wait(1);
            s.extend(&bits[split..]);
            [target, fault, fault]
                .into_iter()
                .for_each(|target| s.read(target));
        }
    }
}
