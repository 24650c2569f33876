//! A master that works SCL and SDA of a board's bus, one clock at a time. Clocks take no time.

use regtwin_model::engine::BytePlace;
use regtwin_model::{BusError, Device, Pins};

use crate::{Board, PlacedChip};

/// A slave that is sending frees SDA within this many clocks: its own ACK, eight bits and one more.
const LONGEST_HOLD: usize = 10;

/// All chips of a board as one slave, behind the board's bus with its faults and findings.
pub struct BoardSlave<'a> {
    board: &'a Board,
    /// The transaction under way has no data, so a NACK of its address is no finding.
    pub is_probe: bool,
    /// The injected fault that has broken off the transfer.
    pub fault: Option<BusError>,
    /// For each chip, where it took the latest byte that was read.
    pub places: Vec<Option<BytePlace>>,
    /// For how long chips have held SCL low.
    pub stretched_ns: u64,
}

impl BoardSlave<'_> {
    fn is_acked(&mut self, sent: Result<(), BusError>) -> bool {
        let is_nack = |error: &_| matches!(error, BusError::AddressNack | BusError::DataNack);
        self.fault = sent.err().filter(|error| !is_nack(error));
        sent.is_ok()
    }
}

impl Device for BoardSlave<'_> {
    fn advance_to(&mut self, ns: u64) {
        self.board.clock().advance_to(ns);
    }

    fn start(&mut self, address: u8, read: bool) -> bool {
        let (bus, before) = (self.board.any_bus(), self.board.clock().now_ns());
        let sent = match self.is_probe {
            true => bus.start_probe(address, read),
            false => bus.start(address, read),
        };
        self.stretched_ns += self.board.clock().now_ns() - before;
        self.is_acked(sent)
    }

    fn write(&mut self, byte: u8) -> bool {
        self.is_acked(self.board.any_bus().write_byte(byte))
    }

    fn read(&mut self) -> u8 {
        let byte = self.board.any_bus().read_byte();
        let place = |chip: &PlacedChip| chip.with_model(|model| model.last_byte().place).ok()?;
        self.places = self.board.chips().iter().map(place).collect();
        self.fault = byte.err();
        byte.unwrap_or(0xFF)
    }

    fn stop(&mut self) {
        self.board.any_bus().stop();
    }

    fn takes_on_rise(&self) -> bool {
        let mut chips = self.board.chips().iter();
        chips.any(|chip| chip.with_model(Device::takes_on_rise) == Ok(true))
    }
}

/// Leaves SCL high at the end of each clock, as the master that drives RTL does.
pub struct BoardMaster<'a> {
    pins: Pins<BoardSlave<'a>>,
    /// The master's level on SDA.
    sda: bool,
    /// A STOP was the last thing on the bus.
    is_free: bool,
}

impl<'a> BoardMaster<'a> {
    pub fn new(board: &'a Board) -> Self {
        let slave = BoardSlave {
            board,
            is_probe: false,
            fault: None,
            places: Vec::new(),
            stretched_ns: 0,
        };
        Self {
            pins: Pins::new(slave),
            sda: true,
            is_free: true,
        }
    }

    pub fn slave(&mut self) -> &mut BoardSlave<'a> {
        self.pins.device_mut()
    }

    /// Lets SCL fall inside a transfer, so that the chips act on the latest clock.
    pub fn end_clock(&mut self) {
        if !self.is_free {
            self.pins.set(false, self.sda);
        }
    }

    /// Makes the chips drop the transfer under way, as a loss of power does.
    pub fn abort(&mut self) {
        if !self.is_free {
            self.pins.abort();
        }
    }

    /// One clock with the master's SDA at `level`. Gives the level of the line.
    pub fn bit(&mut self, level: bool) -> bool {
        (self.sda, self.is_free) = (level, false);
        self.pins.set(false, level);
        !self.pins.set(true, level) && level
    }

    /// Eight clocks. Gives the byte that the line showed.
    pub fn byte(&mut self, byte: u8) -> u8 {
        let levels = (0..8).rev().map(|bit| byte >> bit & 1 == 1);
        levels.fold(0, |heard, level| heard << 1 | u8::from(self.bit(level)))
    }

    /// A START or a STOP, in the first clock in which the chips leave SDA free. Gives whether that
    /// was at once.
    pub fn condition(&mut self, start: bool) -> bool {
        (0..=LONGEST_HOLD).position(|_| self.try_condition(start)) == Some(0)
    }

    fn try_condition(&mut self, start: bool) -> bool {
        if !(self.is_free && start) {
            self.bit(start);
        }
        if self.pins.pulls_sda() {
            self.sda = true;
            self.pins.set(true, true);
            return false;
        }
        (self.sda, self.is_free) = (!start, !start);
        self.pins.set(true, self.sda);
        true
    }
}
