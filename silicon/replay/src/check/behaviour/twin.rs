//! A chip with behaviour, on a clock of its own.

use std::ops::DerefMut;

use regtwin_board::{Board, PlacedChip};
use regtwin_map::Map;
use regtwin_model::Device;
use regtwin_model::behaviour::LiveModel;
use regtwin_model::engine::{EngineOwner, RegisterCell};

use crate::check::knowledge::Knowledge;

pub(super) struct ReplayedChip {
    board: Board,
    chip: PlacedChip,
    /// What it takes for each bit that the capture has not shown.
    pub unknown: u64,
}

pub(super) fn cells(map: &Map) -> impl Iterator<Item = RegisterCell> {
    let registers = map.registers.iter().enumerate();
    registers.flat_map(|(register, r)| {
        (0..r.count).map(move |element| RegisterCell { register, element })
    })
}

impl ReplayedChip {
    /// `None` if the chip's registers cannot be set from outside.
    pub fn new(name: &str, unknown: u64) -> Option<Self> {
        let mut board = Board::default();
        let chip = board.add_chip(name, Default::default(), None).ok()?;
        chip.hardware().ok()?.hold_watchdog(true);
        Some(Self {
            board,
            chip,
            unknown,
        })
    }

    pub fn live(&self) -> impl DerefMut<Target = LiveModel> {
        self.chip.hardware().expect("`new` has tried this")
    }

    /// Drives every pin, but for one that would keep the chip from answering, such as a reset.
    pub fn with_pins(self, high: bool) -> Option<Self> {
        let mut live = self.live();
        let pins: Vec<_> = live.circuit().pins().map(str::to_owned).collect();
        for pin in pins {
            live.drive_pin(&pin, Some(high)).ok()?;
            let address = live.address();
            if !live.start(address, false) {
                live.drive_pin(&pin, None).ok()?;
            }
            live.stop();
        }
        drop(live);
        Some(self)
    }

    /// Whether it has an analogue input.
    pub fn measures(&self) -> bool {
        let live = self.live();
        live.circuit().quantities().iter().any(|q| q.is_input)
    }

    pub fn advance_to(&self, ns: i64) {
        self.board.clock().advance_to(ns.max(0).unsigned_abs());
        self.live().catch_up();
    }

    /// Takes the settings that are known, and those in `assumed`, which has a mask for each register.
    pub fn adopt(&self, knowledge: &Knowledge, assumed: &[u64]) {
        let mut live = self.live();
        for cell in cells(&knowledge.map) {
            let taken = knowledge.of(cell).known | assumed.get(cell.register).unwrap_or(&0);
            let value = (knowledge.model.value(cell) & taken) | (self.unknown & !taken);
            live.engine()
                .load(cell, knowledge.classes[cell.register].settings, value);
        }
    }
}
