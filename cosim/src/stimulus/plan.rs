//! Chooses the registers, inputs and watchdog periods that a run tests.

use regtwin_map::{FieldId, Map, Period, Undefined};
use regtwin_model::Model;

use super::Choices;
use super::element::RegisterElement;
use super::sample::sample;
use crate::dut::DutAccess;

/// The longest watchdog period that is waited for, in milliseconds.
const LONGEST_WAIT: u32 = 3_600_000;

/// The watchdog's period in milliseconds for each code; 0 is off.
pub fn periods(map: &Map) -> &[u32] {
    match map.watchdog.as_ref().map(|watchdog| &watchdog.period) {
        None => &[],
        Some(Period::Fixed(millis)) => std::slice::from_ref(millis),
        Some(Period::Field { millis, .. }) => millis,
    }
}

/// A code of the watchdog's period field, and the period that it selects.
#[derive(Clone, Copy)]
pub(super) struct PeriodSetting {
    pub code: u64,
    /// 0 if the code turns the watchdog off.
    pub millis: u32,
}

/// All that stimulus is made from.
pub struct StimulusPlan {
    pub dut: DutAccess,
    pub choices: Choices,
    pub clock_hz: u64,
    /// The model at power-on.
    pub(super) model: Model,
    /// Whether a script must run the model to know the selected bank, open locks and busy time.
    pub(super) needs_model: bool,
    /// The number of addresses that have a register.
    pub(super) register_count: usize,
    /// The registers that are at least written and read: all, or a sample of a large map.
    pub(super) sampled: Vec<RegisterElement>,
    /// The registers that get every test: all, or a smaller sample with the ends of each array.
    pub(super) detailed: Vec<RegisterElement>,
    /// The fields of the `detailed` registers whose inputs the testbench can drive.
    pub(super) inputs: Vec<FieldId>,
    /// The watchdog periods that are tried, including the code for off.
    pub(super) periods: Vec<PeriodSetting>,
}

impl StimulusPlan {
    pub fn new(dut: DutAccess, choices: Choices, clock_hz: u64) -> Self {
        let map = &*dut.map;
        let targets = |elements: &dyn Fn(u32) -> Vec<u32>| -> Vec<RegisterElement> {
            // Reading a command register fires it, so only the suite `addressing` touches one.
            let has_data = map
                .registers
                .iter()
                .any(|register| !register.port.is_command);
            let registers = map.registers.iter().enumerate();
            let registers =
                registers.filter(|(_, register)| !(has_data && register.port.is_command));
            let each = registers.map(|(index, register)| (index, elements(register.count)));
            each.flat_map(|(index, all)| {
                all.into_iter()
                    .map(move |e| RegisterElement::new(map, index, e))
            })
            .collect()
        };
        let all = targets(&|count| (0..count).collect());
        let ends = targets(&|count| sample(&(0..count).collect::<Vec<_>>(), 3));
        let (most_sampled, most_detailed) = if choices.quick {
            (256, 32)
        } else {
            (4096, 256)
        };
        let detailed = sample(
            if all.len() <= most_detailed / 2 {
                &all
            } else {
                &ends
            },
            most_detailed,
        );
        let fields = detailed.iter().flat_map(|target| {
            (0..map.registers[target.register].fields.len()).map(|field| FieldId {
                register: target.register,
                field,
                element: target.element,
            })
        });
        let codes = (0..)
            .zip(periods(map))
            .map(|(code, &millis)| PeriodSetting { code, millis });
        let waitable: Vec<_> = codes
            .filter(|p| dut.runs_watchdog && p.millis <= LONGEST_WAIT)
            .collect();
        Self {
            model: dut.model(dut.map.clone()),
            needs_model: access_depends_on_state(map),
            register_count: all.len(),
            sampled: sample(&all, most_sampled),
            inputs: fields.filter(|&field| dut.can_drive(field)).collect(),
            periods: sample(&waitable, 16),
            detailed,
            dut,
            choices,
            clock_hz,
        }
    }

    /// What the choices and the size of the map leave unchecked.
    pub fn gaps(&self) -> Vec<String> {
        let skipped = self.choices.skipped.iter();
        let mut gaps: Vec<_> = skipped
            .map(|name| format!("the suite `{name}`: skipped"))
            .collect();
        if self.choices.is_standard_mode() {
            gaps.push("400 kHz and spikes: Standard-mode only".into());
        }
        let (limits, one_clock) = (self.choices.mode, 1_000_000_000 / self.clock_hz);
        if one_clock > limits.high.into() && self.dut.wirings.iter().any(|w| w.library.has_clock())
        {
            gaps.push(format!(
                "{} at full speed: SCL may be high for {} ns, but the master cannot go below one clock of the RTL, {one_clock} ns",
                limits.mode, limits.high
            ));
        }
        let left = periods(&self.dut.map).len() - self.periods.len();
        if self.dut.runs_watchdog && left > 0 {
            gaps.push(format!(
                "{left} watchdog periods: at most 16 of up to an hour are tried"
            ));
        }
        let map = &self.dut.map;
        if map.undefined == Undefined::Any {
            gaps.push("undefined addresses: the map leaves them open".into());
        }
        let unknown: u64 = map
            .registers
            .iter()
            .map(|r| u64::from(r.unknown().count_ones() * r.count))
            .sum();
        if unknown > 0 {
            gaps.push(format!(
                "{unknown} bits until they are written: they have no power-on value"
            ));
        }
        if !self.dut.has_tick() && map.registers.iter().any(|r| r.port.busy_micros > 0) {
            gaps.push("that the address is NACKed in a busy time: the RTL lacks `tick`".into());
        }
        if self.sampled.len() < self.register_count {
            let left = self.register_count - self.sampled.len();
            gaps.push(format!(
                "{left} of {} registers: a sample is taken",
                self.register_count
            ));
        }
        gaps
    }

    /// The seed of one case. It depends on no other suite, so skipping one changes no other.
    pub fn seed(&self, suite: &str, case: u64) -> u64 {
        let mix = |seed: u64, more: u64| fastrand::Rng::with_seed(seed ^ more).u64(..);
        let named = suite
            .bytes()
            .fold(self.choices.seed, |seed, c| mix(seed, c.into()));
        // 32 bits are few enough to type after `--seed`.
        mix(named, case) >> 32
    }

    /// The case of the suite `fields` that is about a register.
    pub fn case_of(&self, register: usize) -> Option<u64> {
        self.detailed
            .iter()
            .position(|target| target.register == register)
            .map(|case| case as u64)
    }

    /// The shortest period that is tried, or `None` if the watchdog cannot be run.
    pub(super) fn shortest_period(&self) -> Option<PeriodSetting> {
        self.periods
            .iter()
            .copied()
            .filter(|p| p.millis > 0)
            .min_by_key(|p| p.millis)
    }

    pub(super) fn longest_period(&self) -> Option<PeriodSetting> {
        self.periods
            .iter()
            .copied()
            .filter(|p| p.millis > 0)
            .max_by_key(|p| p.millis)
    }
}

/// Whether the way to a register depends on what has happened to the chip.
fn access_depends_on_state(map: &Map) -> bool {
    map.registers.iter().any(|register| {
        let port = &register.port;
        port.lock.is_some()
            || port.busy_micros > 0
            || register.views().any(|view| !view.when.is_empty())
    })
}
