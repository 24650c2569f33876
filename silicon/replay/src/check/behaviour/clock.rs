//! Holds a real-time clock to the capture's times.
//!
//! Twins start from a time that silicon showed or was given. Silicon's next tick may come at any
//! moment of the following second, so a read must show what some twin shows up to a second later.

use std::collections::VecDeque;

use regtwin_map::{Access, Map};
use regtwin_model::Device;
use regtwin_model::engine::{EngineOwner, RegisterCell};

use super::twin::ReplayedChip;
use crate::check::findings::Visit;
use crate::check::knowledge::Knowledge;

const SECOND: i64 = 1_000_000_000;
/// The twins are looked at this often.
const STEP: i64 = SECOND / 4;
/// Registers that are seen within this time show one moment.
const TOGETHER: i64 = SECOND / 20;
/// The crystal and the capture's clock may differ by one part in this many.
const DRIFT: i64 = 5000;
/// After this time the twins start anew, before the drift makes every time fit.
const LONGEST: i64 = 24 * 3600 * SECOND;

/// The earliest and the latest time of something.
type TimeRange = (i64, i64);

pub(super) struct CalendarClock {
    name: String,
    /// The registers that count, from the seconds up, each with its counting bits.
    registers: Vec<(RegisterCell, u64)>,
    /// For each of `registers`: its latest value on the bus, and when.
    seen: Vec<Option<(u64, TimeRange)>>,
    run: Option<ClockRun>,
}

/// Twins that have started from one moment.
struct ClockRun {
    /// Unknown settings are 0 in one and 1 in the other, so one of them may stand still.
    twins: Vec<ReplayedChip>,
    start: TimeRange,
    /// How many of the registers were known. A carry from an unknown one could come at any time.
    known: usize,
    /// What a twin has shown, and how long after the start.
    shown: VecDeque<(i64, Vec<u64>)>,
}

impl CalendarClock {
    /// `None` unless the chip's first volatile settings count by themselves.
    pub fn new(name: &str, map: &Map) -> Option<Self> {
        let counting = map.registers.iter().enumerate().map(|(index, register)| {
            let fields = register.fields.iter();
            let fields = fields.filter(|field| field.volatile && field.access == Access::ReadWrite);
            (
                RegisterCell::of(index),
                fields.map(|field| field.mask()).sum::<u64>(),
            )
        });
        let registers = counting.skip_while(|r| r.1 == 0).take_while(|r| r.1 != 0);
        let registers: Vec<_> = registers.collect();
        let (&(seconds, mask), twin) = (registers.first()?, ReplayedChip::new(name, 0)?);
        twin.live().engine().load(seconds, !0, 0);
        wake(&twin);
        twin.advance_to(2 * SECOND);
        let ticks = twin.live().value(seconds) & mask != 0;
        ticks.then(|| Self {
            name: name.to_owned(),
            seen: vec![None; registers.len()],
            registers,
            run: None,
        })
    }

    pub fn forget(&mut self) {
        self.seen.fill(None);
        self.run = None;
    }

    /// Takes the visits of a transfer. For those that it can judge, it gives the index, the value
    /// that was due and its bits.
    pub fn follow(
        &mut self,
        knowledge: &Knowledge,
        span: Option<TimeRange>,
        is_read: bool,
        visits: &[Visit],
    ) -> Vec<(usize, u64, u64)> {
        let Some(span) = span else {
            self.forget();
            return Vec::new();
        };
        self.run
            .take_if(|run| span.1.saturating_sub(run.start.0) > LONGEST);
        let (mut due, mut restarts) = (Vec::new(), false);
        for (index, visit) in visits.iter().enumerate() {
            let Some(cell) = visit.register else { continue };
            let Some(at) = self.registers.iter().position(|r| r.0 == cell) else {
                // Any setting but memory may stop or start the clock.
                if !is_read && !knowledge.map.registers[cell.register].is_array() {
                    self.run = None;
                    restarts = true;
                }
                continue;
            };
            let mask = self.registers[at].1;
            self.seen[at] = (mask & !visit.seen == 0).then_some((visit.value, span));
            match self.run.as_mut().filter(|run| is_read && at < run.known) {
                Some(run) => {
                    let mut values = run.between(span, &self.registers).map(|values| values[at]);
                    let first = values.next().unwrap_or(visit.value);
                    let fits = |value: &u64| (value ^ visit.value) & mask == 0;
                    let fitting = [first].into_iter().chain(values).find(fits);
                    restarts |= fitting.is_none();
                    due.push((index, fitting.unwrap_or(first), mask));
                }
                None => restarts |= !is_read || self.run.as_ref().is_none_or(|run| at == run.known),
            }
        }
        if restarts {
            self.run = self.start(knowledge, span);
        }
        due
    }

    fn start(&self, knowledge: &Knowledge, now: TimeRange) -> Option<ClockRun> {
        let is_recent = |&(_, when): &(u64, TimeRange)| now.0.saturating_sub(when.1) <= TOGETHER;
        let recent: Vec<_> = self
            .seen
            .iter()
            .map_while(|seen| seen.filter(is_recent))
            .collect();
        let earliest = recent.iter().map(|(_, when)| when.0).min()?;
        let twins = [0, !0].into_iter().map(|unknown| {
            let twin = ReplayedChip::new(&self.name, unknown)?;
            twin.adopt(knowledge, &[]);
            for (&(cell, mask), &(value, _)) in self.registers.iter().zip(&recent) {
                twin.live().engine().load(cell, mask, value);
            }
            wake(&twin);
            Some(twin)
        });
        Some(ClockRun {
            twins: twins.collect::<Option<_>>()?,
            start: (earliest, now.1),
            known: recent.len(),
            shown: VecDeque::new(),
        })
    }
}

/// Lets the behaviour see what has been loaded.
fn wake(twin: &ReplayedChip) {
    let mut live = twin.live();
    let address = live.address();
    live.start(address, false);
    live.stop();
}

impl ClockRun {
    /// All that silicon may show within a span.
    fn between(
        &mut self,
        span: TimeRange,
        registers: &[(RegisterCell, u64)],
    ) -> impl Iterator<Item = &Vec<u64>> {
        let [least, most] = [(span.0, self.start.1), (span.1, self.start.0)]
            .map(|(now, then)| now.saturating_sub(then).clamp(0, LONGEST));
        let slack = most / DRIFT + TOGETHER;
        let (least, most) = ((least - slack).max(0) / STEP * STEP, most + slack + SECOND);
        let mut time = self
            .shown
            .back()
            .map_or(least, |last| least.max(last.0 + STEP));
        while time <= most {
            for twin in &self.twins {
                twin.advance_to(time);
                let values = registers.iter().map(|&(cell, _)| twin.live().value(cell));
                self.shown.push_back((time, values.collect()));
            }
            time += STEP;
        }
        self.shown.retain(|shown| shown.0 >= least);
        self.shown.iter().map(|(_, values)| values)
    }
}
