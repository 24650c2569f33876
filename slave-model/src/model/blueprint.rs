//! What never changes in a model.

use std::fmt;
use std::sync::Arc;

use regtwin_map::{Lowered, Map};
use regtwin_tables::Tables;

use super::heap_memory::HeapMemory;
use super::legend::{Legend, Names};
use crate::engine::{EngineState, RegisterCell, SingleStepTable};

self_cell::self_cell!(
    /// Tables, and their owner unless they are constants.
    struct OwnedTables {
        owner: Option<Lowered>,
        #[covariant]
        dependent: Tables,
    }
);

/// The tables and names of one chip, which all its models share.
pub struct Blueprint {
    tables: OwnedTables,
    pub(super) legend: Arc<dyn Legend>,
    /// The map, unless the tables are constants.
    pub(super) map: Option<Arc<Map>>,
    /// For each register, the settings that have invalid codes.
    pub(super) restricted: Vec<Vec<RestrictedField>>,
    pub(super) single_steps: SingleStepTable,
}

/// A setting that has invalid codes.
pub(super) struct RestrictedField {
    pub field: usize,
    pub mask: u64,
    /// Bit `n` is set if code `n` is valid, for the lowest 64 codes. That spares most writes the legend.
    pub valid: u64,
}

impl Blueprint {
    /// Lowers a map.
    pub fn of_map(map: Arc<Map>) -> Arc<Self> {
        let tables = OwnedTables::new(Some(Lowered::new(&map)), |lowered| {
            lowered.as_ref().map_or(Tables::DEFAULT, Lowered::tables)
        });
        Self::new(tables, map.clone(), Some(map))
    }

    /// Takes what the macro has emitted.
    pub fn of_constants(tables: Tables<'static>, names: Names) -> Arc<Self> {
        Self::new(OwnedTables::new(None, |_| tables), Arc::new(names), None)
    }

    fn new(tables: OwnedTables, legend: Arc<dyn Legend>, map: Option<Arc<Map>>) -> Arc<Self> {
        let registers = tables.borrow_dependent().registers.iter().enumerate();
        let restricted = registers.map(|(index, register)| {
            let fields = legend.fields(index).enumerate();
            let restricted = fields
                .filter(|(_, f)| f.mask & register.stored != 0 && f.codes.has_invalid_codes());
            let restricted = restricted.map(|(field, entry)| {
                let valid = (0..=entry.code(!0).min(63)).filter(|&code| entry.codes.is_valid(code));
                RestrictedField {
                    field,
                    mask: entry.mask,
                    valid: valid.fold(0, |all, code| all | (1 << code)),
                }
            });
            restricted.collect()
        });
        let restricted = restricted.collect();
        let lowered = tables.borrow_dependent();
        let mut state = EngineState::new(lowered, HeapMemory::new(lowered), 0);
        let single_steps = SingleStepTable::new(lowered, &mut state);
        Arc::new(Self {
            tables,
            legend,
            map,
            restricted,
            single_steps,
        })
    }

    /// Whether a write may be a finding.
    #[inline(always)]
    pub(super) fn may_be_finding(&self, cell: RegisterCell, value: u64) -> bool {
        let register = &self.tables().registers[cell.register];
        let is_valid = |restricted: &RestrictedField| {
            let code = (value & restricted.mask) >> restricted.mask.trailing_zeros();
            code < 64 && (restricted.valid >> code) & 1 == 1
        };
        (value ^ register.reset) & register.reserved != 0
            || !self.restricted[cell.register].iter().all(is_valid)
    }

    #[inline]
    pub(super) fn tables(&self) -> &Tables<'_> {
        self.tables.borrow_dependent()
    }
}

impl fmt::Debug for Blueprint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.legend.chip())
    }
}
