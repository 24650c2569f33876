//! An instance of an RTL on the lines, with a monitor that holds it to the I2C specification.

use std::path::Path;
use std::sync::Arc;

use regtwin_map::{Access, FieldId};
use regtwin_scenario::StepLine;
use regtwin_verilator::{RtlPins, Simulator};

use super::{BusResult, Culprit, FaultKind, Limits, Op, SidebandAction, fault};
use crate::rule::Rules;
use crate::wiring::{FieldPort, Wiring};
use crate::{Error, Rule};

/// Clocks for an input to pass through synchronisers and reach the outputs.
const INPUT_CLOCKS: u64 = 8;
/// Microseconds for a slave to wake from reset.
const WAKE_MICROS: u64 = 5;
/// The longest that a slave may stretch the clock, in milliseconds: four times SMBus's timeout.
const LONGEST_STRETCH: u64 = 100;
/// Half clocks times this, divided by the clock rate, are nanoseconds.
const HALF_SECOND_NS: u64 = 500_000_000;

pub struct Verilated {
    pub sim: Simulator,
    pub wiring: Arc<Wiring>,
    index: usize,
    can_stretch: bool,
    /// SCL as the master leaves it.
    scl: bool,
    limits: &'static Limits,
    /// Nothing has happened to the slave since SCL fell, so its answer can be timed.
    timed: bool,
    /// The slave has moved SDA since SCL fell.
    moved: bool,
    /// The monitor is on. It is turned off to record what follows a fault.
    pub monitored: bool,
    /// The rules that the monitor leaves out.
    pub waived: Rules,
    /// The longest time so far from a fall of SCL to valid SDA, in nanoseconds, without stretching.
    pub slowest_answer: u64,
    /// The framer's count of writes when pulses were last taken.
    pub writes_seen: u64,
}

impl Verilated {
    /// An instance that had random registers and has been reset. `index` names it in faults.
    pub fn new(wiring: &Arc<Wiring>, index: usize, seed: u64) -> Result<Self, Error> {
        let mut rtl = Self::before_reset(wiring, index, seed)?;
        rtl.power_on();
        Ok(rtl)
    }

    /// As [`new`](Self::new), with a waveform that starts before the reset. See
    /// [`Simulator::record`].
    pub fn recorded(
        wiring: &Arc<Wiring>,
        seed: u64,
        path: &Path,
        probes: &[(&str, u32)],
    ) -> Result<Self, Error> {
        let mut rtl = Self::before_reset(wiring, 0, seed)?;
        rtl.sim.record(path, probes)?;
        rtl.power_on();
        Ok(rtl)
    }

    fn before_reset(wiring: &Arc<Wiring>, index: usize, seed: u64) -> Result<Self, Error> {
        let mut rtl = Self {
            sim: wiring.library.instantiate(seed)?,
            wiring: wiring.clone(),
            index,
            can_stretch: wiring.library.can_stretch(),
            scl: true,
            limits: &Limits::FAST,
            timed: false,
            moved: false,
            monitored: true,
            waived: Rules::NONE,
            slowest_answer: 0,
            writes_seen: 0,
        };
        let map = &wiring.map;
        let high = map
            .fields()
            .filter(|(_, f)| f.access == Access::ReadOnly && f.reset != 0);
        for (id, field) in high {
            for element in 0..map.registers[id.register].count {
                if let Some(field_port) = wiring.input(FieldId { element, ..id }) {
                    rtl.set(field_port, field.reset);
                }
            }
        }
        for field_port in wiring
            .pulses
            .iter()
            .filter(|field_port| field_port.lsb == 0)
        {
            rtl.sim.count_pulses(field_port.port);
        }
        Ok(rtl)
    }

    pub fn culprit(&self) -> Culprit {
        Culprit::Rtl(self.index)
    }

    /// Follows the master's speed mode.
    pub fn note(&mut self, op: &Op) {
        if let Op::Timing(timing) = *op {
            self.limits = Limits::of(timing);
        }
    }

    /// Runs clocks with the master's lines at these levels. Returns whether the slave pulls SDA.
    /// If it stretches the clock, the low half lasts until it lets go.
    #[inline]
    pub fn hold(&mut self, scl: bool, sda: bool, clocks: u32) -> BusResult<bool> {
        match (std::mem::replace(&mut self.scl, scl), scl) {
            (true, false) => (self.timed, self.moved) = (true, false),
            (false, true) => {
                if self.can_stretch {
                    self.step(scl, sda, 0)?;
                }
                if self.timed && self.moved && self.monitored {
                    let timing = self.check_data_timing();
                    // The bit ends first, so that a waveform shows it whole.
                    let pulls = self.step(scl, sda, clocks)?;
                    return timing.map(|()| pulls);
                }
            }
            _ => {}
        }
        self.step(scl, sda, clocks)
    }

    #[inline]
    fn step(&mut self, scl: bool, sda: bool, clocks: u32) -> BusResult<bool> {
        let pins = self.sim.step(scl, sda, clocks);
        self.watch(pins)?;
        if pins.scl_pulled() {
            return self.await_release();
        }
        Ok(pins.sda_pulled())
    }

    fn await_release(&mut self) -> BusResult<bool> {
        for _ in 0..self.wiring.library.clock_hz() * LONGEST_STRETCH / 1000 {
            let pins = self.sim.idle(1);
            self.watch(pins)?;
            if !pins.scl_pulled() {
                return Ok(pins.sda_pulled());
            }
        }
        fault(self.culprit(), FaultKind::SclStuck)
    }

    /// SDA must be valid soon after SCL falls, or else a setup time before the slave releases SCL.
    fn check_data_timing(&mut self) -> BusResult<()> {
        let (limits, clock_hz) = (self.limits, self.wiring.library.clock_hz());
        let moved = self.sim.sda_move_delay();
        // SCL falls half a clock before the edge that samples it. On a board it can fall a whole
        // clock before. Logic that SCL itself clocks answers with no delay.
        let latest = ((moved + u64::from(moved > 0)) * HALF_SECOND_NS).div_ceil(clock_hz);
        let in_time = latest <= limits.data_valid.into();
        let setup = self.sim.scl_release_delay().checked_sub(moved);
        if in_time || setup.is_none() {
            self.slowest_answer = self.slowest_answer.max(latest);
        }
        let (rule, fault_kind) = match setup.map(|setup| setup * HALF_SECOND_NS / clock_hz) {
            _ if in_time => return Ok(()),
            None => {
                let nanos = latest;
                (Rule::DataValid, FaultKind::LateSda { nanos, limits })
            }
            Some(nanos) if nanos >= limits.data_setup.into() => return Ok(()),
            Some(nanos) => (Rule::DataSetup, FaultKind::ShortSetup { nanos, limits }),
        };
        if self.waived.has(rule) {
            return Ok(());
        }
        fault(self.culprit(), fault_kind)
    }

    /// Runs a spike unchecked: a slave may move SDA during a spike on a low SCL.
    pub fn glitch(&mut self, scl: bool, sda: bool, clocks: u32) {
        self.timed = false;
        self.sim.step(scl, sda, clocks);
    }

    pub fn idle(&mut self, clocks: u64) -> BusResult<()> {
        self.timed = false;
        let pins = self.sim.idle(clocks);
        self.watch(pins)
    }

    pub fn act(&mut self, action: SidebandAction) -> BusResult<()> {
        match action {
            SidebandAction::Ticks(count) => {
                let pins = self.sim.ticks(count);
                self.watch(pins)?;
            }
            SidebandAction::Drive(field, code) if self.holds_level(field) => {
                if let Some(field_port) = self.wiring.input(field) {
                    self.set(field_port, code);
                }
            }
            SidebandAction::Drive(field, code) | SidebandAction::Blip(field, code) => {
                if let Some(field_port) = self.wiring.input(field) {
                    let level = self.get(field_port);
                    let push = self.wiring.push(field);
                    self.set(field_port, code);
                    push.into_iter().for_each(|port| self.sim.set(port, 1));
                    self.idle(1)?;
                    push.into_iter().for_each(|port| self.sim.set(port, 0));
                    self.set(field_port, level);
                }
            }
            SidebandAction::Reset(domain) => {
                if let Some(port) = self.wiring.reset(domain) {
                    self.sim.set(port, 1);
                    self.idle(1)?;
                    self.sim.set(port, 0);
                }
            }
            SidebandAction::PowerCycle => self.power_on(),
            SidebandAction::Arm(..) => return Ok(()),
        }
        self.idle(INPUT_CLOCKS)
    }

    /// Whether a field's input stays as driven. The input of a FIFO makes one entry instead.
    fn holds_level(&self, field: FieldId) -> bool {
        let map = &self.wiring.map;
        map.field(field).access.has_level_input()
            && map.registers[field.register].port.fifo.is_none()
    }

    #[inline]
    pub fn get(&self, field_port: FieldPort) -> u64 {
        self.sim
            .get_bits(field_port.port, field_port.lsb, field_port.width)
    }

    /// The bits that have fired since the last call. Each of `writes` may fire for one clock.
    pub fn take_pulses(&mut self, field_port: FieldPort, writes: u64) -> BusResult<u64> {
        let mut fired = 0;
        for bit in 0..field_port.width {
            let clocks = self.sim.take_pulses(field_port.port, field_port.lsb + bit);
            if u64::from(clocks) > writes.max(1) {
                let field = field_port.field;
                return fault(self.culprit(), FaultKind::LongPulse { field, clocks });
            }
            fired |= u64::from(clocks > 0) << bit;
        }
        Ok(fired)
    }

    fn set(&mut self, field_port: FieldPort, code: u64) {
        self.sim
            .set_bits(field_port.port, field_port.lsb, field_port.width, code);
    }

    /// SDA may move here whatever SCL does. A halt is sticky, so the next step finds it.
    fn power_on(&mut self) {
        self.sim.reset();
        let clocks = self.wiring.library.clock_hz() * WAKE_MICROS / 1_000_000;
        self.sim.idle(clocks.max(INPUT_CLOCKS));
    }

    #[inline]
    fn watch(&mut self, pins: RtlPins) -> BusResult<()> {
        self.moved |= pins.sda_moved();
        if pins.misbehaved() && (self.monitored || pins.halted()) {
            return self.violation(pins);
        }
        Ok(())
    }

    #[cold]
    fn violation(&mut self, pins: RtlPins) -> BusResult<()> {
        let waived = self.waived;
        let fault_kind = if pins.halted() {
            let (reason, printed) = (self.sim.halt_reason(), self.sim.take_display());
            let mut lines: Vec<_> = printed.lines().rev().take(5).collect();
            lines.extend(reason.as_deref());
            lines.reverse();
            FaultKind::Halted(lines.join("\n"))
        } else if pins.sda_driven_high() && !waived.has(Rule::OpenDrain) {
            FaultKind::DrivenHigh(StepLine::Sda)
        } else if pins.scl_driven_high() && !waived.has(Rule::OpenDrain) {
            FaultKind::DrivenHigh(StepLine::Scl)
        } else if pins.scl_pulled_while_high() && !waived.has(Rule::SclStretch) {
            FaultKind::PulledScl
        } else if pins.sda_moved_while_scl_high() && !waived.has(Rule::SdaStable) {
            FaultKind::MovedSda
        } else {
            return Ok(());
        };
        fault(self.culprit(), fault_kind)
    }
}
