//! Judges what silicon sent.

use std::sync::Arc;

use regtwin_map::Map;
use regtwin_model::Device;
use regtwin_model::engine::EngineOwner;
use regtwin_model::tables::Rest;
use regtwin_scenario::RegisterRef;

use super::findings::{Mismatch, MismatchCause, Visit};
use super::follower::CaptureFollower;
use super::pointer::PointerCertainty;
use super::watchdog::Bounds;
use crate::transaction::CapturedTransfer;

impl CaptureFollower {
    pub fn read(&mut self, transfer: &CapturedTransfer) {
        let map = Arc::clone(&self.knowledge.map);
        let bytes = transfer.bytes_until_nack();
        // After the master's NACK nobody drives the line.
        self.tally.bits_skipped += 8 * (transfer.data.len() - bytes.len()) as u64;
        let last_ack = transfer.data[..bytes.len()]
            .last()
            .unwrap_or(&transfer.header)
            .ack;
        if !self.place_pointer(&bytes) {
            self.tally.bits_skipped += 8 * bytes.len() as u64;
            self.watchdog
                .iter_mut()
                .for_each(Bounds::fault_may_be_cleared);
            if last_ack != Some(false) {
                self.pointer.forget();
            }
            return;
        }
        let (mut at, mut crc_offset) = (0, 0);
        while at < bytes.len() {
            self.pass_time(transfer.data[at]);
            let visits;
            (visits, at) = Visit::read(&mut self.knowledge.model, &bytes, at, &mut crc_offset);
            for mut visit in visits {
                self.judge(&map, &mut visit);
                if visit.differs != 0 {
                    self.mismatch(Mismatch::of_read(&map, &visit));
                }
                self.findings.visits.push(visit);
            }
        }
        if last_ack != Some(false) {
            // Without the master's NACK, silicon may or may not have loaded one more byte.
            let model = &mut self.knowledge.model;
            let before = model.pointer();
            model.read();
            match (map.habits.after_read, map.habits.reads_ahead) {
                (Rest::First, _) => {}
                (Rest::Next, false) => self.pointer.is_either(before, model.pointer()),
                _ => self.pointer.forget(),
            }
            self.watchdog
                .iter_mut()
                .for_each(Bounds::fault_may_be_cleared);
        }
    }

    /// Gives whether the model's pointer is silicon's.
    fn place_pointer(&mut self, bytes: &[u8]) -> bool {
        if self.pointer.is_known() {
            return true;
        }
        match self.pointer.place(&mut self.knowledge, bytes) {
            PointerCertainty::Yes => {
                let pointer = RegisterRef::Address(self.knowledge.model.pointer());
                self.note(format!(
                    "the pointer was unknown; only {pointer} fits these bytes"
                ));
            }
            PointerCertainty::Several => self.note("not compared: the pointer is unknown".into()),
            PointerCertainty::Nowhere => {
                let message =
                    "the pointer is unknown, and from none would the model send these bytes";
                self.mismatch(Mismatch::new(
                    MismatchCause::Pointer,
                    Some(0),
                    message.into(),
                ));
            }
        }
        self.pointer.is_known()
    }

    /// Sorts the bits of a visit into compared, learned and skipped, and sets those that differ.
    fn judge(&mut self, map: &Map, visit: &mut Visit) {
        let Some(place) = visit.register else {
            self.tally.bits_compared += u64::from((visit.seen & !visit.unknown).count_ones());
            self.tally.bits_skipped += u64::from(visit.unknown.count_ones());
            visit.differs = (visit.value ^ visit.model) & !visit.unknown;
            return;
        };
        let register = &map.registers[place.register];
        let classes = self.knowledge.classes[place.register];
        let cell = self.knowledge.of(place);
        let (silicon, settings) = (visit.value, classes.settings & visit.seen);
        let known = settings & cell.known;
        // A sample that is older than what was learned since says nothing.
        let model = &self.knowledge.model;
        if model.tables().registers[place.register].sample_at != 0
            && (visit.model ^ silicon) & known != 0
        {
            visit.model = (visit.model & !settings) | (model.value(place) & settings);
        }
        // Hardware may have cleared these, or not: either level is right.
        let free = classes.clearable & known & visit.model;
        let held = known & !free;
        let changed = (silicon ^ visit.model) & held;
        let looks_reset = |mask: u64| {
            let cleared = classes.clearable & !silicon;
            (silicon ^ classes.reset) & mask & known & !cleared == 0
        };

        let mut excused = 0;
        if changed & classes.by_watchdog != 0
            && looks_reset(classes.by_watchdog)
            && self.knowledge.is_in_doubt(place)
            && self
                .watchdog
                .as_ref()
                .is_some_and(|w| !w.is_far_fetched(cell.written_at))
        {
            excused = changed & classes.by_watchdog;
            let label = register.label(place.element);
            self.note(format!(
                "{label} is back at its defaults: the watchdog may have expired"
            ));
        }
        for field in &register.fields {
            let bits = changed & classes.by_hardware & field.mask() & !excused;
            if bits != 0 && looks_reset(field.mask()) {
                excused |= bits;
                self.note(format!(
                    "{} is back at its default: hardware may have reset it",
                    field.name
                ));
            }
        }

        let learned = settings & !known | excused;
        let compared = classes.fixed & visit.seen | held & !excused | self.judge_fault(map, visit);
        visit.differs = (silicon ^ visit.model) & compared;
        self.knowledge
            .learn(place, silicon, learned | free & !silicon);
        if visit.bytes() == register.bytes() {
            self.knowledge.settle(place);
        }
        self.tally.bits_compared += u64::from(compared.count_ones());
        self.tally.bits_learned += u64::from(learned.count_ones());
        visit.skipped = visit.seen & !(compared | learned);
        self.tally.bits_skipped += u64::from(visit.skipped.count_ones());
    }

    /// If the watchdog's fault is here and predictable, gives its mask and puts it in `visit.model`.
    fn judge_fault(&mut self, map: &Map, visit: &mut Visit) -> u64 {
        let Some(bounds) = &mut self.watchdog else {
            return 0;
        };
        let Some(id) = bounds
            .fault()
            .filter(|&id| visit.register == Some(id.into()))
        else {
            return 0;
        };
        let field = map.field(id);
        if visit.seen & field.mask() == 0 || field.volatile {
            bounds.fault_may_be_cleared();
            return 0;
        }
        let Some(expected) = bounds.fault_read(field.extract(visit.value) != 0) else {
            return 0;
        };
        visit.model = visit.model & !field.mask() | u64::from(expected) << field.lsb;
        field.mask()
    }
}
