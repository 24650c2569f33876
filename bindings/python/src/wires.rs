//! The bus byte by byte and bit by bit, for simulators.

use std::sync::{Arc, Mutex};

use pyo3::prelude::*;
use regtwin_board::Board as Chips;
use regtwin_model::engine::{ByteReport, ByteRole, ByteRule};
use regtwin_model::{Device, Pins};

use crate::board::PyBoard;
use crate::convert;
use crate::state::{BoardState, lock};

/// All the chips of a board as one slave. Where the map leaves an answer open, it says so.
#[pyclass(frozen, module = "regtwin._native")]
pub struct Wires {
    state: Arc<BoardState>,
    /// Locked only while the board is.
    pins: Mutex<Pins<BoardSlaves>>,
}

#[pymethods]
impl Wires {
    #[new]
    fn new(py: Python<'_>, board: &PyBoard) -> PyResult<Self> {
        let chips = board.0.call(py, |board| Ok(board.clone()))?;
        let (state, pins) = (board.0.clone(), Mutex::new(Pins::new(BoardSlaves(chips))));
        Ok(Self { state, pins })
    }

    /// Takes the levels of both lines, and gives whether a chip pulls SDA low.
    fn set(&self, py: Python<'_>, scl: bool, sda: bool) -> PyResult<bool> {
        self.with_pins(py, |pins| pins.set(scl, sda))
    }

    /// A START and its address. Gives the ACK.
    fn start(&self, py: Python<'_>, address: i64, read: bool) -> PyResult<bool> {
        let address = convert::address(address)?;
        self.with_pins(py, |pins| pins.device_mut().start(address, read))
    }

    /// A byte from the master. Gives the ACK, or None if the map leaves it open.
    fn write(&self, py: Python<'_>, byte: u8) -> PyResult<Option<bool>> {
        self.with_pins(py, |pins| {
            let ack = pins.device_mut().write(byte);
            let is_open = |byte: ByteReport| byte.rule == Some(ByteRule::LeftOpen);
            (!pins.device().last_bytes().any(is_open)).then_some(ack)
        })
    }

    /// A byte for the master, and the bits of it that the map leaves open.
    fn read(&self, py: Python<'_>) -> PyResult<(u8, u8)> {
        self.with_pins(py, |pins| {
            let value = pins.device_mut().read();
            let sent = pins
                .device()
                .last_bytes()
                .filter(|b| b.role == ByteRole::Read);
            (value, sent.fold(0, |open, byte| open | byte.unknown))
        })
    }

    /// A STOP.
    fn stop(&self, py: Python<'_>) -> PyResult<()> {
        self.with_pins(py, Pins::abort)
    }
}

impl Wires {
    fn with_pins<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut Pins<BoardSlaves>) -> T + Send,
    ) -> PyResult<T> {
        self.state.call(py, |board| {
            let mut pins = lock(&self.pins);
            if pins.device().0.chips().len() != board.chips().len() {
                pins.device_mut().0 = board.clone();
            }
            Ok(work(&mut pins))
        })
    }
}

/// The bytes go over the board's bus, so that its faults and findings apply.
struct BoardSlaves(Chips);

impl BoardSlaves {
    fn last_bytes(&self) -> impl Iterator<Item = ByteReport> {
        self.0.chips().iter().map(|chip| {
            let mut byte = ByteReport::default();
            chip.visit_model(&mut |model| byte = *model.last_byte());
            byte
        })
    }
}

impl Device for BoardSlaves {
    fn advance_to(&mut self, ns: u64) {
        self.0.clock().advance_to(ns);
    }

    fn start(&mut self, address: u8, read: bool) -> bool {
        self.0.any_bus().start(address, read).is_ok()
    }

    fn write(&mut self, byte: u8) -> bool {
        self.0.any_bus().write_byte(byte).is_ok()
    }

    fn read(&mut self) -> u8 {
        self.0.any_bus().read_byte().unwrap_or(0xFF)
    }

    fn stop(&mut self) {
        self.0.any_bus().stop();
    }

    fn takes_on_rise(&self) -> bool {
        let mut on_rise = false;
        for chip in self.0.chips() {
            chip.visit_model(&mut |m| {
                on_rise |= m.next_role() != ByteRole::Idle && m.takes_on_rise()
            });
        }
        on_rise
    }
}
