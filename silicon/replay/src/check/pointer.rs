//! Finds where an unknown pointer stood, from what reads return.

use std::collections::HashMap;

use regtwin_model::engine::{EngineOwner, RegisterCell};
use regtwin_model::{Device, Model};

use super::findings::Visit;
use super::knowledge::Knowledge;

/// How many bytes may be tried out in all. A memory fits every pointer for ever.
const BUDGET: usize = 1 << 22;

pub(super) enum PointerCertainty {
    /// The model's pointer is silicon's.
    Yes,
    Several,
    /// No pointer explains the bytes.
    Nowhere,
}

#[derive(Clone)]
pub(super) struct Pointer {
    /// `None` when the model's pointer is right; empty when the search has been given up.
    candidates: Option<Candidates>,
    budget: usize,
    /// A copy of the model whose pointer and latches can be disturbed.
    walker: Model,
}

#[derive(Clone)]
enum Candidates {
    Any,
    Among(Vec<u16>),
}

impl Pointer {
    pub fn unknown(model: &Model) -> Self {
        Self {
            candidates: Some(Candidates::Any),
            budget: BUDGET,
            walker: model.clone(),
        }
    }

    pub fn know(&mut self) {
        self.candidates = None;
    }

    pub fn forget(&mut self) {
        self.candidates = Some(Candidates::Any);
    }

    pub fn is_either(&mut self, first: u16, second: u16) {
        self.candidates = (first != second).then(|| Candidates::Among(vec![first, second]));
    }

    pub fn is_known(&self) -> bool {
        self.candidates.is_none()
    }

    /// Tries each pointer that is still possible on the bytes of a read.
    pub fn place(&mut self, knowledge: &mut Knowledge, bytes: &[u8]) -> PointerCertainty {
        let Some(candidates) = self.candidates.take() else {
            return PointerCertainty::Yes;
        };
        let count = match &candidates {
            Candidates::Any => usize::from(knowledge.map.last_pointer()) + 1,
            Candidates::Among(starts) => starts.len(),
        };
        let cost = count.saturating_mul(bytes.len().max(1));
        // The bits of the pointer that choose a kind of burst are not searched.
        let tables = knowledge.model.tables();
        let has_flags = tables.bursts.iter().any(|rule| rule.pointer_bits != 0);
        if count == 0 || cost > self.budget || has_flags {
            self.candidates = Some(Candidates::Among(Vec::new()));
            return PointerCertainty::Several;
        }
        self.budget -= cost;
        if !tables.tests.is_empty() {
            // Banks and bursts follow the model's fields.
            self.walker.clone_from(&knowledge.model);
            self.walker.set_busy_until(0);
        }
        let mut starts = match candidates {
            Candidates::Any => (0..=knowledge.map.last_pointer()).collect(),
            Candidates::Among(starts) => starts,
        };
        let (mut ends, mut earlier) = (Vec::new(), HashMap::new());
        starts.retain(|&start| {
            earlier.clear();
            let fits = self.fits(knowledge, start, bytes, &mut earlier);
            // A START for another chip puts the pointer where it rests.
            self.walker.start(self.walker.address() ^ 1, true);
            ends.extend(fits.then(|| self.walker.pointer()));
            fits
        });
        if let [start] = starts[..] {
            knowledge.model.set_pointer(start);
            return PointerCertainty::Yes;
        }
        self.candidates = Some(Candidates::Among(ends));
        if starts.is_empty() {
            PointerCertainty::Nowhere
        } else {
            PointerCertainty::Several
        }
    }

    /// Whether the bytes agree with the constants, the known settings and each other.
    fn fits(
        &mut self,
        knowledge: &Knowledge,
        start: u16,
        bytes: &[u8],
        earlier: &mut HashMap<RegisterCell, Visit>,
    ) -> bool {
        self.walker.start(self.walker.address(), true);
        self.walker.set_pointer(start);
        self.walker.take_events();
        let mut at = 0;
        while at < bytes.len() {
            let visits;
            (visits, at) = Visit::read(&mut self.walker, bytes, at, &mut 0);
            for visit in visits.iter().filter(|visit| !visit.is_check) {
                let mut wrong = (visit.value ^ visit.model) & !visit.unknown;
                if let Some(cell) = visit.register {
                    let classes = &knowledge.classes[cell.register];
                    let before = *earlier.entry(cell).or_insert(*visit);
                    let from_known =
                        (visit.value ^ knowledge.model.value(cell)) & knowledge.of(cell).known;
                    let from_earlier = (visit.value ^ before.value) & before.seen;
                    wrong =
                        (wrong & classes.fixed) | ((from_known | from_earlier) & classes.steady());
                }
                if wrong & visit.seen != 0 {
                    return false;
                }
            }
        }
        true
    }
}
