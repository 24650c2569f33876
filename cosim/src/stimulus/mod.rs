//! What the bench does to a slave: suites of cases, each made on demand from a map and a seed.
//!
//! A case is only stimulus. What the slave must answer comes from the model.

mod addressing;
mod bursts;
mod follower;
mod protocol;
mod random;
mod registers;
mod resets;
mod routes;
mod script;
mod triggers;
mod watchdog;

use regtwin_map::{FieldId, Map, Period, Undefined};
use regtwin_model::Model;

use crate::bus::{Limits, Op};
use crate::wiring::Reach;
pub use follower::remove_open_transactions;
pub use protocol::writes_and_reads;
use script::StimulusScript;

/// The built-in suites, in the order in which they run.
pub const SUITES: [&str; 14] = [
    "power-on",
    "fields",
    "resets",
    "pointers",
    "addresses",
    "bursts",
    "addressing",
    "watchdog",
    "values",
    "interruptions",
    "races",
    "timing",
    "spikes",
    "random",
];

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

/// At most `most` items, evenly spread, with the first and the last.
fn thin<T: Copy>(items: &[T], most: usize) -> Vec<T> {
    if items.len() <= most {
        return items.to_vec();
    }
    (0..most)
        .map(|i| items[i * (items.len() - 1) / (most - 1)])
        .collect()
}

/// `all 13` or `256 of 4096`.
fn share(taken: usize, of: usize) -> String {
    if taken == of {
        format!("all {of}")
    } else {
        format!("{taken} of {of}")
    }
}

/// One register, or one element of an array.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Spot {
    register: usize,
    element: u32,
    address: u16,
}

impl Spot {
    fn new(map: &Map, register: usize, element: u32) -> Self {
        let address = map.registers[register].address_of(element);
        Self {
            register,
            element,
            address,
        }
    }

    fn of(map: &Map, field: FieldId) -> Self {
        Self::new(map, field.register, field.element)
    }
}

/// What the user chose.
#[derive(Clone, Debug)]
pub struct Choices {
    pub seed: u64,
    pub transactions: u64,
    pub quick: bool,
    /// The fastest mode that is tried.
    pub mode: &'static Limits,
    pub skipped: Vec<String>,
}

impl Choices {
    pub fn is_standard_mode(&self) -> bool {
        *self.mode == Limits::STANDARD
    }

    /// The op that starts a case, unless the master's own 400 kHz is right.
    pub fn first_op(&self) -> Option<Op> {
        (*self.mode != Limits::FAST).then_some(Op::Timing(self.mode.usual))
    }

    pub fn wants(&self, suite: &str) -> bool {
        // Only Fast-mode inputs have to suppress spikes.
        !(self.skipped.iter().any(|name| name == suite)
            || self.is_standard_mode() && suite == "spikes")
    }
}

/// Cases of one kind.
pub struct Suite {
    pub name: &'static str,
    /// What it does, and what it only samples.
    pub what: String,
    pub cases: u64,
    fill: fn(&mut StimulusScript<'_>, usize),
}

impl Suite {
    fn new(
        what: impl Into<String>,
        cases: usize,
        fill: fn(&mut StimulusScript<'_>, usize),
    ) -> Self {
        Self {
            name: "",
            what: what.into(),
            cases: cases as u64,
            fill,
        }
    }
}

/// All that stimulus is made from.
pub struct StimulusPlan {
    pub reach: Reach,
    pub choices: Choices,
    pub clock_hz: u64,
    /// The model at power-on, and whether a script must follow it to find its way.
    model: Model,
    follows: bool,
    /// The number of addresses that have a register.
    defined: usize,
    /// The registers that are at least written and read.
    swept: Vec<Spot>,
    /// Those that get every test of a register.
    detailed: Vec<Spot>,
    /// Their fields that the bench can drive.
    inputs: Vec<FieldId>,
    /// The watchdog's periods that are tried, off included, as code and milliseconds.
    periods: Vec<(u64, u32)>,
}

impl StimulusPlan {
    pub fn new(reach: Reach, choices: Choices, clock_hz: u64) -> Self {
        let map = &*reach.map;
        let spots = |elements: &dyn Fn(u32) -> Vec<u32>| -> Vec<Spot> {
            // To read a command is to fire it, so the suite `addressing` has them to itself.
            let has_data = map
                .registers
                .iter()
                .any(|register| !register.port.is_command);
            let registers = map.registers.iter().enumerate();
            let registers =
                registers.filter(|(_, register)| !(has_data && register.port.is_command));
            let each = registers.map(|(index, register)| (index, elements(register.count)));
            each.flat_map(|(index, all)| all.into_iter().map(move |e| Spot::new(map, index, e)))
                .collect()
        };
        let all = spots(&|count| (0..count).collect());
        let ends = spots(&|count| thin(&(0..count).collect::<Vec<_>>(), 3));
        let (many, few) = if choices.quick {
            (256, 16)
        } else {
            (4096, 128)
        };
        let detailed = thin(if all.len() <= few { &all } else { &ends }, 2 * few);
        let fields = detailed.iter().flat_map(|spot| {
            (0..map.registers[spot.register].fields.len()).map(|field| FieldId {
                register: spot.register,
                field,
                element: spot.element,
            })
        });
        let codes = (0..).zip(periods(map).iter().copied());
        let waitable: Vec<_> = codes
            .filter(|p| reach.time && p.1 <= LONGEST_WAIT)
            .collect();
        Self {
            model: reach.model(reach.map.clone()),
            follows: routes::depend_on_state(map),
            defined: all.len(),
            swept: thin(&all, many),
            inputs: fields.filter(|&field| reach.drives(field)).collect(),
            periods: thin(&waitable, 16),
            detailed,
            reach,
            choices,
            clock_hz,
        }
    }

    /// The suites that apply to the map and are wanted.
    pub fn suites(&self) -> Vec<Suite> {
        let makers: [fn(&Self) -> Suite; SUITES.len()] = [
            resets::power_on,
            registers::fields,
            resets::domains,
            registers::pointers,
            protocol::addresses,
            bursts::suite,
            addressing::suite,
            watchdog::suite,
            registers::values,
            protocol::interruptions,
            protocol::races,
            protocol::timing,
            protocol::spikes,
            random::suite,
        ];
        let wanted = SUITES
            .into_iter()
            .zip(makers)
            .filter(|(name, _)| self.choices.wants(name));
        let suites = wanted.map(|(name, make)| Suite { name, ..make(self) });
        suites.filter(|suite| suite.cases > 0).collect()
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
        if one_clock > limits.high.into()
            && self.reach.wirings.iter().any(|w| w.library.has_clock())
        {
            gaps.push(format!(
                "{} at full speed: SCL may be high for {} ns, but the master cannot go below one clock of the RTL, {one_clock} ns",
                limits.mode, limits.high
            ));
        }
        let left = periods(&self.reach.map).len() - self.periods.len();
        if self.reach.time && left > 0 {
            gaps.push(format!(
                "{left} watchdog periods: at most 16 of up to an hour are tried"
            ));
        }
        let map = &self.reach.map;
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
        if !self.reach.has_tick() && map.registers.iter().any(|r| r.port.busy_micros > 0) {
            gaps.push("that the address is NACKed in a busy time: the RTL lacks `tick`".into());
        }
        if self.swept.len() < self.defined {
            let left = self.defined - self.swept.len();
            gaps.push(format!(
                "{left} of {} registers: a sample is taken",
                self.defined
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
        // Short enough to type.
        mix(named, case) >> 32
    }

    /// The case of the suite `fields` that is about a register.
    pub fn case_of(&self, register: usize) -> Option<u64> {
        self.detailed
            .iter()
            .position(|spot| spot.register == register)
            .map(|case| case as u64)
    }

    /// Replaces `ops` with those of a case.
    pub fn fill(&self, suite: &Suite, case: u64, ops: &mut Vec<Op>) {
        ops.clear();
        ops.extend(self.choices.first_op());
        let mut script = StimulusScript::new(self, self.seed(suite.name, case), ops);
        (suite.fill)(&mut script, case as usize);
        remove_open_transactions(&self.reach, &self.model, ops);
        crate::watchdog_bounds::remove_unsure_waits(&self.reach, ops);
    }

    /// The shortest period that is tried, as code and milliseconds.
    fn shortest(&self) -> Option<(u64, u32)> {
        self.periods
            .iter()
            .copied()
            .filter(|p| p.1 > 0)
            .min_by_key(|p| p.1)
    }

    fn longest(&self) -> Option<(u64, u32)> {
        self.periods
            .iter()
            .copied()
            .filter(|p| p.1 > 0)
            .max_by_key(|p| p.1)
    }
}
