//! The conformance kit of the GD30WS8663: it tries each assumption of docs/gd30ws8663.md that the
//! bus can reveal. What it expects comes from the bundled map.

mod bus_checks;
mod chip;
mod report;
mod reset_checks;
mod watchdog_checks;

use std::time::Duration;

use crate::RealBus;
use chip::Chip;
pub use report::{Report, Settled, Verdict};

/// Why a step could not go on.
type Step = Result<(), String>;

/// A group of checks, with what it needs.
struct Group {
    title: &'static str,
    needs: Needs,
    run: fn(&mut Kit<'_>) -> Step,
}

#[derive(PartialEq, PartialOrd)]
enum Needs {
    Reads,
    Writes,
    CutSys,
}

#[rustfmt::skip]
const GROUPS: &[Group] = &[
    Group { title: "the pointer, undefined pointers and read bursts", needs: Needs::Reads, run: bus_checks::pointer },
    Group { title: "write bursts, read-only bits and pulses", needs: Needs::Writes, run: bus_checks::writes },
    Group { title: "what REG_RST resets", needs: Needs::Writes, run: reset_checks::register_reset },
    Group { title: "how ADDR moves the address", needs: Needs::Writes, run: bus_checks::address },
    Group { title: "what starts the watchdog, what it resets, and when its fault ends", needs: Needs::CutSys, run: watchdog_checks::expiry },
    Group { title: "the watchdog's period, and what feeds it", needs: Needs::CutSys, run: watchdog_checks::feeding },
    Group { title: "when the watchdog counts, and what stops it", needs: Needs::CutSys, run: watchdog_checks::counting },
    Group { title: "when COLD_RESET clears", needs: Needs::CutSys, run: reset_checks::cold_reset },
];

/// What the kit will do, for the user to agree to.
pub fn plan(cut_sys: bool) -> String {
    let sys = match cut_sys {
        true => {
            "It lets the watchdog expire and uses COLD_RESET, which CUT THE POWER AT SYS for \
                 seconds, several times in 10 minutes. This computer must not be fed from SYS."
        }
        false => "It runs no step that cuts SYS; --cut-sys adds those.",
    };
    format!(
        "Run this on a GD30WS8663 that has just been powered on. The kit:\n  \
         reads every register, which clears latched faults\n  \
         moves these one step for a moment, limits only downwards: {}\n  \
         writes WD_RST and REG_RST, and moves the address to 0x06 for a moment\n  \
         never enables charging, and puts back what it changed, also after Ctrl-C\n\
         {sys}\n\
         Any write starts the watchdog, and the kit ends with REG_RST to stop it. If that assumption \
         is wrong, SYS is cut once, about 160 s later.",
        chip::HARMLESS.join(", ")
    )
}

/// One run of the kit.
pub struct Kit<'a> {
    chip: Chip<'a>,
    report: Report,
    /// The watchdog's period at its setting of 40 s, once it has been measured.
    period: Duration,
}

impl<'a> Kit<'a> {
    /// Runs the checks, and tells `progress` the title of each group. An error means that nothing
    /// was written.
    pub fn run(
        bus: &'a mut dyn RealBus,
        cut_sys: bool,
        progress: &mut dyn FnMut(&str),
    ) -> Result<Report, String> {
        let mut kit = Self {
            chip: Chip::find(bus, cut_sys)?,
            report: Report::default(),
            period: Duration::from_secs(40),
        };
        kit.report.registers = kit.chip.found.clone();
        let unsafe_to_write = kit.chip.why_not_to_write();
        for group in GROUPS {
            let why_not = match (&group.needs, &unsafe_to_write) {
                _ if kit.report.error.is_some() => Some("the run ended early".to_owned()),
                (Needs::Writes | Needs::CutSys, Some(why)) => Some(why.clone()),
                (Needs::CutSys, _) if !cut_sys => Some("it cuts SYS; give --cut-sys".into()),
                _ => None,
            };
            if let Some(why) = why_not {
                kit.report
                    .add("not run", group.title, Verdict::NotSettled, why);
                continue;
            }
            progress(group.title);
            // A sleep of no length notices an interrupt.
            let ran = kit
                .chip
                .sleep(Duration::ZERO)
                .and_then(|()| (group.run)(&mut kit));
            kit.report.error = ran.err().map(|why| format!("{}: {why}", group.title));
        }
        let after_reset = kit.chip.after_reset.clone();
        reset_checks::defaults(&mut kit, after_reset.as_deref());
        match kit.chip.put_back() {
            Ok(state) => kit.report.state = state.into(),
            Err(why) => {
                kit.report.state = "NOT put back; remove and restore the chip's power".into();
                kit.report.error = Some(format!("the chip could not be put back: {why}"));
            }
        }
        Ok(kit.report)
    }

    /// Records an assumption, with what silicon showed.
    fn settle(&mut self, name: &'static str, assumption: &'static str, holds: bool, shown: String) {
        let verdict = if holds {
            Verdict::Confirmed
        } else {
            Verdict::Contradicted
        };
        self.report.add(name, assumption, verdict, shown);
    }

    /// The same for one that holds unless there are exceptions.
    fn settle_unless(
        &mut self,
        name: &'static str,
        assumption: &'static str,
        exceptions: &[String],
    ) {
        self.settle(
            name,
            assumption,
            exceptions.is_empty(),
            exceptions.join("; "),
        );
    }

    fn leave_open(&mut self, name: &'static str, assumption: &'static str, why: &str) {
        self.report
            .add(name, assumption, Verdict::NotSettled, why.into());
    }
}
