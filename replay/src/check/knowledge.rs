//! Which of the model's settings are known to be silicon's too.

use std::sync::Arc;

use regtwin_map::{Access, Domain, Field, FieldId, Map, Register};
use regtwin_model::Model;

/// The bits of a register, by what a read of them can be held to.
#[derive(Clone, Copy, Default)]
pub(super) struct Classes {
    /// Always the same: constants, bits that read 0 and bits in no field.
    pub fixed: u32,
    /// What the host has stored, unless a reset or a clear has come between.
    pub settings: u32,
    /// Settings that hardware may clear.
    pub clearable: u32,
    /// Settings that the watchdog resets, and that hardware may reset.
    pub by_watchdog: u32,
    pub by_hardware: u32,
    /// The power-on value.
    pub reset: u32,
}

impl Classes {
    fn of(map: &Map, register: &Register) -> Self {
        let mask = |test: &dyn Fn(&Field) -> bool| {
            let fields = register.fields.iter().filter(|field| test(field));
            fields.fold(0, |all, field| all | field.mask())
        };
        let reset_by = |test: fn(&Domain) -> bool| {
            mask(&|field| field.reset_by.iter().any(|&d| test(&map.domains[d])))
        };
        let volatile = mask(&|field| field.volatile);
        let driven = register.mask(|a| a.has_level_input() || a.has_strobe_input());
        let stored = register.mask(|a| matches!(a, Access::ReadWrite | Access::HardwareClear));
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
    pub fn steady(&self) -> u32 {
        self.settings & !(self.clearable | self.by_watchdog | self.by_hardware)
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Cell {
    /// The bits whose value has been written, read or reset within the capture.
    pub known: u32,
    /// [`Knowledge::doubts`] when it was last written or read whole.
    doubts: u64,
    /// When it was last written.
    pub written_at: Option<i64>,
}

pub(super) struct Knowledge {
    pub map: Arc<Map>,
    pub model: Model,
    pub classes: Vec<Classes>,
    cells: Vec<Cell>,
    /// How often the watchdog may have expired unseen.
    doubts: u64,
}

impl Knowledge {
    /// Knows nothing but the bus address.
    pub fn new(map: Arc<Map>) -> Self {
        let mut model = Model::new(Arc::clone(&map));
        if let Some(part) = map.address_field {
            model.load(part.field, u32::from(map.address >> part.lsb));
        }
        let mut knowledge = Self {
            classes: map.registers.iter().map(|r| Classes::of(&map, r)).collect(),
            cells: vec![Cell::default(); usize::from(map.last_pointer()) + 1],
            doubts: 0,
            model,
            map,
        };
        knowledge.forget();
        knowledge
    }

    pub fn cell(&self, address: u16) -> Cell {
        self.cells[usize::from(address)]
    }

    /// Keeps only the address, without which nothing could be replayed.
    pub fn forget(&mut self) {
        self.cells.fill(Cell::default());
        if let Some(part) = self.map.address_field {
            let address = self.map.address_of(part.field);
            self.cells[usize::from(address)].known = self.map.field(part.field).mask();
        }
    }

    pub fn know_everything(&mut self) {
        self.cells.iter_mut().for_each(|cell| cell.known = u32::MAX);
    }

    /// The watchdog may have expired just now.
    pub fn doubt(&mut self) {
        self.doubts += 1;
    }

    /// Whether the watchdog may have reset a register since it was last seen.
    pub fn is_in_doubt(&self, address: u16) -> bool {
        self.cell(address).doubts != self.doubts
    }

    /// A register has been read whole.
    pub fn settle(&mut self, address: u16) {
        self.cells[usize::from(address)].doubts = self.doubts;
    }

    pub fn written(&mut self, address: u16, time: Option<i64>) {
        self.cells[usize::from(address)] = Cell {
            known: u32::MAX,
            doubts: self.doubts,
            written_at: time,
        };
    }

    /// Gives the model silicon's `value` in the bits of `mask`.
    pub fn learn(&mut self, (register, element): (usize, u32), value: u32, mask: u32) {
        if mask == 0 {
            return;
        }
        let holder = &self.map.registers[register];
        let address = holder.address_of(element);
        let merged = self.model.stored(address).unwrap_or(0) & !mask | value & mask;
        for (index, field) in holder.fields.iter().enumerate() {
            let id = FieldId {
                register,
                field: index,
                element,
            };
            self.model.load(id, field.extract(merged));
        }
        self.cells[usize::from(address)].known |= mask;
    }

    /// A domain has surely been reset.
    pub fn reset(&mut self, domain: usize) {
        self.model.reset_domain(domain);
        for (id, field) in self.map.fields() {
            if field.reset_by.contains(&domain) {
                let register = &self.map.registers[id.register];
                for element in 0..register.count {
                    self.cells[usize::from(register.address_of(element))].known |= field.mask();
                }
            }
        }
    }

    /// Whether the watchdog or hardware may have reset a field since it was last seen.
    pub fn may_be_reset(&self, id: FieldId) -> bool {
        let is_in_doubt = self.is_in_doubt(self.map.address_of(id));
        let mut domains = self
            .map
            .field(id)
            .reset_by
            .iter()
            .map(|&d| &self.map.domains[d]);
        domains.any(|domain| domain.hardware || domain.watchdog && is_in_doubt)
    }

    /// The codes that a field may hold on silicon, which may be equal; `None` if it may hold any.
    pub fn possible_codes(&self, id: FieldId) -> Option<[u32; 2]> {
        let (field, classes) = (self.map.field(id), &self.classes[id.register]);
        let known =
            classes.settings & !classes.clearable & self.cell(self.map.address_of(id)).known;
        let code = self.model.get(id);
        let other = if self.may_be_reset(id) {
            field.reset
        } else {
            code
        };
        (field.mask() & !known == 0).then_some([code, other])
    }
}
