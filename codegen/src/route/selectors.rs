//! The fields that choose banks and burst rules, and how a driver knows their codes.

use std::collections::BTreeSet;

use regtwin_map::{Access, CodeSet, FieldId, Map};

use super::bits::{READ, STORE};
use super::views::ViewRanges;

/// The most masks and values into which a condition is expanded.
const MAX_PATTERNS: usize = 256;

/// A test of the mode word: a mask, and the value that the masked bits must have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SelectorPattern(pub u32, pub u32);

impl SelectorPattern {
    pub const ALWAYS: Self = Self(0, 0);
}

/// How the driver knows a code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SelectorSource {
    /// The driver reads the field before each transfer that depends on it.
    Read,
    /// The driver cannot read the field, and writes it before each transfer that depends on it.
    Written,
    /// The driver can neither read nor freely write the field, as when the field moves its own
    /// register. It assumes the power-on code, and follows its own writes.
    Remembered,
}

/// A field on which a bank, a burst rule or a write lock depends.
pub struct PlannedSelector {
    pub field: FieldId,
    /// Its bits in the mode word.
    pub mask: u32,
    pub source: SelectorSource,
    /// The driver can change it, to select a bank.
    pub is_settable: bool,
    /// Its register has other settings, so the driver reads it before it changes the selector.
    pub shares: bool,
    /// Only write locks depend on it, so it changes no address.
    pub only_locks: bool,
}

impl PlannedSelector {
    /// A code in its place in the mode word.
    pub fn placed(&self, code: u64) -> u32 {
        (code as u32) << self.mask.trailing_zeros()
    }

    /// Patterns that together match exactly `codes`. Each range of codes is cut into blocks whose size
    /// is a power of two, since one mask can match such a block.
    fn patterns(&self, codes: &CodeSet) -> Vec<SelectorPattern> {
        let mut patterns = Vec::new();
        for (mut first, last) in codes.ends() {
            while first <= last {
                let size = 1 << first.trailing_zeros().min((last - first + 1).ilog2());
                patterns.push(SelectorPattern(
                    self.mask & !self.placed(size - 1),
                    self.placed(first),
                ));
                first += size;
            }
        }
        patterns
    }
}

/// The selectors whose codes a driver can know, as far as they fit in 32 bits.
pub struct Selectors {
    pub all: Vec<PlannedSelector>,
}

impl Selectors {
    pub fn new(map: &Map, ranges: &ViewRanges) -> Self {
        let views = map.registers.iter().flat_map(|register| register.views());
        let conditions = views
            .map(|view| view.when)
            .chain(map.burst_rules.iter().map(|rule| &rule.when));
        let ids: BTreeSet<FieldId> = conditions.flatten().map(|&(id, _)| id).collect();
        let has_conditional_bursts = map.burst_rules.iter().any(|rule| !rule.when.is_empty());
        let (mut selectors, mut used) = (Vec::new(), 0);
        // The fields of locks come last, so that they take no room from the others.
        let locks = map.registers.iter().filter_map(|r| r.port.lock.as_ref());
        let keys = locks.flat_map(|lock| &lock.open_when).map(|&(id, _)| id);
        let keys: BTreeSet<FieldId> = keys.filter(|id| !ids.contains(id)).collect();
        for &id in ids.iter().chain(&keys) {
            let only_locks = keys.contains(&id);
            let (register, field) = (&map.registers[id.register], map.field(id));
            // Reaching the selector must not itself depend on one.
            let is_always_reachable = |operation| {
                let steps = map.pointer_bits == 0 && register.address > 0;
                register.port.fifo.is_none()
                    && ranges.is_always_reachable(id.register, operation)
                    && !(has_conditional_bursts && steps)
            };
            // Without a pointer, a read passes the registers before its own.
            let passes_flags = map.pointer_bits == 0
                && map.registers[..id.register]
                    .iter()
                    .any(|r| r.port.fifo.is_some() || r.mask(Access::is_cleared_by_read) != 0);
            let reads = is_always_reachable(READ)
                && !(only_locks && passes_flags)
                && field.access != Access::WriteOnly
                && register.mask(Access::is_cleared_by_read) == 0
                && !(has_conditional_bursts && map.addresses_each(register) > 1);
            let shares = register.mask(Access::is_setting) != field.mask()
                || (reads && register.unknown() & !field.mask() != 0);
            let writes = field.access.is_setting()
                && field.mode != Some(true)
                && !only_locks
                && is_always_reachable(STORE)
                && register.port.lock.is_none()
                && !(has_conditional_bursts && map.addresses_each(register) > 1);
            let source = match field.access {
                _ if reads => SelectorSource::Read,
                _ if writes && !shares => SelectorSource::Written,
                Access::ReadWrite | Access::WriteOnly if field.unknown == 0 && !field.volatile => {
                    SelectorSource::Remembered
                }
                _ => continue,
            };
            let is_settable = match source {
                SelectorSource::Read => writes && register.mask(|a| a == Access::WriteOnly) == 0,
                SelectorSource::Written => true,
                SelectorSource::Remembered => false,
            };
            if used + field.width <= 32 {
                let mask = (field.max_code() as u32) << used;
                selectors.push(PlannedSelector {
                    field: id,
                    mask,
                    source,
                    is_settable,
                    shares,
                    only_locks,
                });
                used += field.width;
            }
        }
        Self { all: selectors }
    }

    pub fn selector(&self, id: FieldId) -> Option<&PlannedSelector> {
        self.all.iter().find(|selector| selector.field == id)
    }

    /// The part of a condition that the driver can test, as patterns of which one must hold, and
    /// whether that is all of it.
    pub fn when(&self, condition: &[(FieldId, CodeSet)]) -> (Vec<SelectorPattern>, bool) {
        let (mut any, mut is_whole) = (vec![SelectorPattern::ALWAYS], true);
        for (id, codes) in condition {
            match self.selector(*id).map(|selector| selector.patterns(codes)) {
                Some(patterns) if any.len() * patterns.len() <= MAX_PATTERNS => {
                    let both = |a: SelectorPattern| {
                        patterns
                            .iter()
                            .map(move |b| SelectorPattern(a.0 | b.0, a.1 | b.1))
                    };
                    any = any.into_iter().flat_map(both).collect();
                }
                _ => is_whole = false,
            }
        }
        (any, is_whole)
    }

    /// The mode word at power-on.
    pub fn at_power_on(&self, map: &Map) -> u32 {
        let codes = self.all.iter().map(|s| s.placed(map.field(s.field).reset));
        codes.fold(0, |all, code| all | code)
    }

    /// The selectors that the driver does not read, and so follows through its writes and resets.
    pub fn followed(&self) -> impl Iterator<Item = &PlannedSelector> {
        self.all
            .iter()
            .filter(|selector| selector.source != SelectorSource::Read)
    }
}
