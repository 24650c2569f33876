//! The fields that choose banks and burst rules, and how a driver knows their codes.

use std::collections::BTreeSet;

use regtwin_map::{Access, CodeSet, FieldId, Map};

use super::views::ViewRanges;
use super::{READ, STORE};

/// The most masks and values into which a condition is expanded.
const MOST_PATTERNS: usize = 256;

/// A mask, and the value that it must have, in the word that holds the codes of all selectors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SelectorPattern(pub u32, pub u32);

impl SelectorPattern {
    pub const ALWAYS: Self = Self(0, 0);
}

/// How the driver knows a code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SelectorSource {
    /// It reads the field each time.
    Read,
    /// It cannot read the field, and writes it each time.
    Written,
    /// It can do neither, as when the field moves its own register. It follows its own writes.
    Remembered,
}

pub struct PlannedSelector {
    pub field: FieldId,
    /// Its bits in the word.
    pub mask: u32,
    pub source: SelectorSource,
    /// The driver can change it, to select a bank.
    pub is_settable: bool,
    /// Its register has other settings.
    pub shares: bool,
}

impl PlannedSelector {
    /// A code in its place in the word.
    pub fn placed(&self, code: u64) -> u32 {
        (code as u32) << self.mask.trailing_zeros()
    }

    /// Patterns of which exactly one holds for each of some codes: a run is cut into aligned blocks.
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
    pub selectors: Vec<PlannedSelector>,
}

impl Selectors {
    pub fn new(map: &Map, places: &ViewRanges) -> Self {
        let views = map.registers.iter().flat_map(|register| register.views());
        let conditions = views
            .map(|view| view.when)
            .chain(map.burst_rules.iter().map(|rule| &rule.when));
        let ids: BTreeSet<FieldId> = conditions.flatten().map(|&(id, _)| id).collect();
        let has_modal_bursts = map.burst_rules.iter().any(|rule| !rule.when.is_empty());
        let (mut selectors, mut used) = (Vec::new(), 0);
        for id in ids {
            let (register, field) = (&map.registers[id.register], map.field(id));
            // Reaching the selector must not itself depend on one.
            let is_free = |way| {
                let steps = map.pointer_bits == 0 && register.address > 0;
                register.port.fifo.is_none()
                    && places.is_free(id.register, way)
                    && !(has_modal_bursts && steps)
            };
            let reads = is_free(READ)
                && field.access != Access::WriteOnly
                && register.mask(Access::is_cleared_by_read) == 0
                && !(has_modal_bursts && map.addresses_each(register) > 1);
            let shares = register.mask(Access::is_setting) != field.mask()
                || (reads && register.unknown() & !field.mask() != 0);
            let writes = field.access.is_setting()
                && is_free(STORE)
                && register.port.lock.is_none()
                && !(has_modal_bursts && map.addresses_each(register) > 1);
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
                });
                used += field.width;
            }
        }
        Self { selectors }
    }

    pub fn selector(&self, id: FieldId) -> Option<&PlannedSelector> {
        self.selectors.iter().find(|selector| selector.field == id)
    }

    /// The part of a condition that the driver can test, as patterns of which one must hold, and
    /// whether that is all of it.
    pub fn when(&self, condition: &[(FieldId, CodeSet)]) -> (Vec<SelectorPattern>, bool) {
        let (mut any, mut is_whole) = (vec![SelectorPattern::ALWAYS], true);
        for (id, codes) in condition {
            match self.selector(*id).map(|selector| selector.patterns(codes)) {
                Some(patterns) if any.len() * patterns.len() <= MOST_PATTERNS => {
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

    pub fn at_power_on(&self, map: &Map) -> u32 {
        let codes = self
            .selectors
            .iter()
            .map(|s| s.placed(map.field(s.field).reset));
        codes.fold(0, |all, code| all | code)
    }

    /// Those that the driver does not read, and so follows through its writes and resets.
    pub fn followed(&self) -> impl Iterator<Item = &PlannedSelector> {
        self.selectors
            .iter()
            .filter(|selector| selector.source != SelectorSource::Read)
    }
}
