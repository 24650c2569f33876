//! An instance of an RTL on the lines, under the eye of a protocol monitor.

use std::sync::Arc;

use regtwin_map::{Access, FieldId};
use regtwin_verilator::{Pins, Simulator};

use super::{Action, Culprit, Flow, Trouble, fault};
use crate::Error;
use crate::wiring::{Tap, Wiring};

/// Clocks for an input to pass through synchronisers and reach the outputs.
const INPUT_CLOCKS: u64 = 8;
/// Microseconds for a slave to wake from reset.
const WAKE_MICROS: u64 = 5;
/// The longest that a slave may stretch the clock, in milliseconds: four times SMBus's timeout.
const LONGEST_STRETCH: u64 = 100;

pub struct Verilated {
    pub sim: Simulator,
    pub wiring: Arc<Wiring>,
    index: usize,
    can_stretch: bool,
    /// SCL as the master leaves it.
    scl: bool,
    /// The framer's count of writes when pulses were last taken.
    pub writes_seen: u64,
}

impl Verilated {
    /// An instance that had random registers and has been reset. `index` names it in faults.
    pub fn new(wiring: &Arc<Wiring>, index: usize, seed: u64) -> Result<Self, Error> {
        let mut rtl = Self {
            sim: wiring.library.instantiate(seed)?,
            wiring: wiring.clone(),
            index,
            can_stretch: wiring.library.can_stretch(),
            scl: true,
            writes_seen: 0,
        };
        let map = &wiring.map;
        let high = map
            .fields()
            .filter(|(_, f)| f.access == Access::ReadOnly && f.reset != 0);
        for (id, field) in high {
            for element in 0..map.registers[id.register].count {
                if let Some(tap) = wiring.input(FieldId { element, ..id }) {
                    rtl.set(tap, field.reset);
                }
            }
        }
        for tap in wiring.pulses.iter().filter(|tap| tap.lsb == 0) {
            rtl.sim.count_pulses(tap.port);
        }
        rtl.power_on();
        Ok(rtl)
    }

    pub fn culprit(&self) -> Culprit {
        Culprit::Rtl(self.index)
    }

    #[inline]
    pub fn hold(&mut self, scl: bool, sda: bool, clocks: u32) -> Flow<bool> {
        if self.can_stretch {
            return self.hold_stretched(scl, sda, clocks);
        }
        let pins = self.sim.step(scl, sda, clocks);
        self.watch(pins).map(|()| pins.sda_pulled())
    }

    /// The high half of a clock begins when the slave too has let go. Where its pull shows while
    /// SCL is low, which that of an inout does not, the low half also lasts until then.
    fn hold_stretched(&mut self, scl: bool, sda: bool, clocks: u32) -> Flow<bool> {
        let was_high = std::mem::replace(&mut self.scl, scl);
        if scl && !was_high {
            let pins = self.sim.step(scl, sda, 0);
            self.await_release(pins)?;
        }
        let pins = self.sim.step(scl, sda, clocks);
        self.watch(pins)?;
        if scl && pins.scl_pulled() {
            return fault(self.culprit(), Trouble::PulledScl);
        }
        self.await_release(pins)
    }

    fn await_release(&mut self, mut pins: Pins) -> Flow<bool> {
        for _ in 0..self.wiring.library.clock_hz() * LONGEST_STRETCH / 1000 {
            if pins.halted() {
                return self.violation(pins);
            } else if !pins.scl_pulled() {
                return Ok(pins.sda_pulled());
            }
            pins = self.sim.idle(1);
        }
        fault(self.culprit(), Trouble::SclStuck)
    }

    /// The monitor looks away: a slave may move SDA during a spike on a low SCL.
    pub fn glitch(&mut self, scl: bool, sda: bool, clocks: u32) {
        self.sim.step(scl, sda, clocks);
    }

    pub fn idle(&mut self, clocks: u64) -> Flow<()> {
        let pins = self.sim.idle(clocks);
        self.watch(pins)
    }

    pub fn act(&mut self, action: Action) -> Flow<()> {
        match action {
            Action::Ticks(count) => {
                let pins = self.sim.ticks(count);
                self.watch(pins)?;
            }
            Action::Drive(field, code) if self.wiring.map.field(field).access.has_level_input() => {
                if let Some(tap) = self.wiring.input(field) {
                    self.set(tap, code);
                }
            }
            Action::Drive(field, code) | Action::Blip(field, code) => {
                if let Some(tap) = self.wiring.input(field) {
                    let level = self.get(tap);
                    self.set(tap, code);
                    self.idle(1)?;
                    self.set(tap, level);
                }
            }
            Action::Reset(domain) => {
                if let Some(port) = self.wiring.reset(domain) {
                    self.sim.set(port, 1);
                    self.idle(1)?;
                    self.sim.set(port, 0);
                }
            }
            Action::PowerCycle => self.power_on(),
            Action::Arm(..) => return Ok(()),
        }
        self.idle(INPUT_CLOCKS)
    }

    #[inline]
    pub fn get(&self, tap: Tap) -> u32 {
        self.sim.get_bits(tap.port, tap.lsb, tap.width) as u32
    }

    /// The bits that have fired since the last call. Each of `writes` may fire for one clock.
    pub fn take_pulses(&mut self, tap: Tap, writes: u64) -> Flow<u32> {
        let mut fired = 0;
        for bit in 0..tap.width {
            let clocks = self.sim.take_pulses(tap.port, tap.lsb + bit);
            if u64::from(clocks) > writes.max(1) {
                let field = tap.field;
                return fault(self.culprit(), Trouble::LongPulse { field, clocks });
            }
            fired |= u32::from(clocks > 0) << bit;
        }
        Ok(fired)
    }

    fn set(&mut self, tap: Tap, code: u32) {
        self.sim.set_bits(tap.port, tap.lsb, tap.width, code.into());
    }

    /// SDA may move here whatever SCL does. A halt is sticky, so the next step finds it.
    fn power_on(&mut self) {
        self.sim.reset();
        let clocks = self.wiring.library.clock_hz() * WAKE_MICROS / 1_000_000;
        self.sim.idle(clocks.max(INPUT_CLOCKS));
    }

    #[inline]
    fn watch(&mut self, pins: Pins) -> Flow<()> {
        if pins.halted() || pins.sda_moved_while_scl_high() {
            return self.violation(pins);
        }
        Ok(())
    }

    #[cold]
    fn violation<T>(&mut self, pins: Pins) -> Flow<T> {
        let trouble = if pins.halted() {
            let (reason, printed) = (self.sim.halt_reason(), self.sim.take_display());
            let mut lines: Vec<_> = printed.lines().rev().take(5).collect();
            lines.extend(reason.as_deref());
            lines.reverse();
            Trouble::Halted(lines.join("\n"))
        } else {
            Trouble::MovedSda
        };
        fault(self.culprit(), trouble)
    }
}
