//! Which of the model's settings are known to be silicon's too.

use std::collections::HashMap;
use std::sync::Arc;

use regtwin_map::{Field, FieldId, Map, ResetDomain};
use regtwin_model::Model;
use regtwin_model::engine::{EngineOwner, RegisterCell};
use regtwin_model::tables::Reset;

/// The bits of a register, by what a read of them can be held to.
#[derive(Clone, Copy, Default)]
pub(super) struct Classes {
    /// Always the same: constants, bits that read 0 and bits in no field.
    pub fixed: u64,
    /// What the host has stored, unless a reset or a clear has come between.
    pub settings: u64,
    /// Settings that hardware may clear.
    pub clearable: u64,
    /// Settings that the watchdog resets, and that hardware may reset.
    pub by_watchdog: u64,
    pub by_hardware: u64,
    /// The power-on value.
    pub reset: u64,
}

impl Classes {
    fn of(model: &Model, index: usize) -> Self {
        let (map, masks) = (model.map(), &model.tables().registers[index]);
        let register = &map.registers[index];
        let mask = |test: &dyn Fn(&Field) -> bool| {
            let fields = register.fields.iter().filter(|field| test(field));
            fields.fold(0, |all, field| all | field.mask())
        };
        let reset_by = |test: fn(&ResetDomain) -> bool| {
            mask(&|field| field.reset_by.iter().any(|&d| test(&map.domains[d])))
        };
        // What a FIFO holds is not known, whoever fills it.
        let volatile = mask(&|field| field.volatile || masks.fifo.is_some());
        let driven = masks.inputs
            | masks.live
            | masks.cleared_by_read
            | masks.cleared_by_one
            | masks.cleared_by_zero;
        let stored = masks.stored & !masks.hidden;
        // A constant without a value, such as a serial number, is learned like a setting.
        let stored = stored | (masks.unknown & !(driven | masks.hidden));
        let settings = stored & !volatile;
        Self {
            fixed: !(volatile | driven | stored),
            settings,
            clearable: settings & driven,
            by_watchdog: settings & reset_by(|domain| domain.watchdog),
            by_hardware: settings & reset_by(|domain| domain.hardware),
            reset: register.reset(),
        }
    }

    /// Settings that only the host changes.
    pub fn steady(&self) -> u64 {
        self.settings & !(self.clearable | self.by_watchdog | self.by_hardware)
    }
}

/// What is known of one register.
#[derive(Clone, Copy, Default)]
pub(super) struct KnownBits {
    /// The bits whose value has been written, read or reset within the capture.
    pub known: u64,
    /// [`Knowledge::doubts`] when it was last written or read whole.
    doubts: u64,
    /// When it was last written.
    pub written_at: Option<i64>,
}

#[derive(Clone)]
pub(super) struct Knowledge {
    pub map: Arc<Map>,
    pub model: Model,
    pub classes: Vec<Classes>,
    cells: HashMap<RegisterCell, KnownBits>,
    /// The chip is as power-on left it, in the registers that `cells` lacks.
    from_power_on: bool,
    /// How often the watchdog may have expired unseen.
    doubts: u64,
}

impl Knowledge {
    /// Knows nothing but the bus address.
    pub fn new(map: Arc<Map>) -> Self {
        let mut model = Model::new(Arc::clone(&map));
        model.set_address(map.address);
        // Its expiries come from the bounds on silicon's count.
        model.hold_watchdog(true);
        let mut knowledge = Self {
            classes: (0..map.registers.len())
                .map(|index| Classes::of(&model, index))
                .collect(),
            cells: HashMap::new(),
            from_power_on: false,
            doubts: 0,
            model,
            map,
        };
        knowledge.forget();
        knowledge
    }

    pub fn of(&self, cell: RegisterCell) -> KnownBits {
        let mut of = self.cells.get(&cell).copied().unwrap_or(KnownBits {
            known: if self.from_power_on { !0 } else { 0 },
            ..KnownBits::default()
        });
        of.known &= !self.model.state().unknown(self.model.tables(), cell);
        of
    }

    fn entry(&mut self, cell: RegisterCell) -> &mut KnownBits {
        let of = self.of(cell);
        self.cells.entry(cell).or_insert(of)
    }

    /// Keeps only the address, without which nothing could be replayed.
    pub fn forget(&mut self) {
        self.cells.clear();
        self.from_power_on = false;
        if let Some(part) = self.map.address_field {
            self.entry(part.field.into()).known = self.map.field(part.field).mask();
        }
    }

    pub fn know_everything(&mut self) {
        self.cells.clear();
        self.from_power_on = true;
    }

    /// The watchdog may have expired just now.
    pub fn doubt(&mut self) {
        self.doubts += 1;
    }

    /// Whether the watchdog may have reset a register since it was last seen.
    pub fn is_in_doubt(&self, cell: RegisterCell) -> bool {
        self.of(cell).doubts != self.doubts
    }

    /// A register has been read whole.
    pub fn settle(&mut self, cell: RegisterCell) {
        self.entry(cell).doubts = self.doubts;
    }

    /// A write has given these bits a value.
    pub fn written(&mut self, cell: RegisterCell, mask: u64, time: Option<i64>) {
        let doubts = self.doubts;
        let entry = self.entry(cell);
        (entry.known, entry.doubts, entry.written_at) = (entry.known | mask, doubts, time);
    }

    /// Gives the model silicon's `value` in the bits of `mask`.
    pub fn learn(&mut self, cell: RegisterCell, value: u64, mask: u64) {
        if mask != 0 {
            self.model.engine().load(cell, mask, value);
            self.entry(cell).known |= mask;
        }
    }

    /// Silicon's bits of `mask` have changed to nobody knows what.
    pub fn unlearn(&mut self, cell: RegisterCell, mask: u64) {
        if mask != 0 {
            self.entry(cell).known &= !mask;
        }
    }

    /// The model has reset a domain, and so has silicon.
    pub fn was_reset(&mut self, domain: usize) {
        let tables = self.model.tables();
        let resets = tables.domains[domain].resets.of(tables.resets).to_vec();
        for Reset(index, mask) in resets {
            let register = index as usize;
            for element in 0..self.map.registers[register].count {
                self.entry(RegisterCell { register, element }).known |= mask;
            }
        }
    }

    /// Whether the watchdog or hardware may have reset a field since it was last seen.
    pub fn may_be_reset(&self, id: FieldId) -> bool {
        let is_in_doubt = self.is_in_doubt(id.into());
        let mut domains = self
            .map
            .field(id)
            .reset_by
            .iter()
            .map(|&d| &self.map.domains[d]);
        domains.any(|domain| domain.hardware || domain.watchdog && is_in_doubt)
    }

    /// The codes that a field may hold on silicon, which may be equal; `None` if it may hold any.
    pub fn possible_codes(&self, id: FieldId) -> Option<[u64; 2]> {
        let (field, classes) = (self.map.field(id), &self.classes[id.register]);
        let known = classes.settings & !classes.clearable & self.of(id.into()).known;
        let code = self.model.get(id);
        let other = if self.may_be_reset(id) {
            field.reset
        } else {
            code
        };
        (field.mask() & !known == 0).then_some([code, other])
    }
}
