//! The bit-level master.

use regtwin_scenario::{StepLine, Timing};

use super::{BusResult, FaultKind, Limits, Op, PinSlave, SidebandAction, TICK, fault};

/// A sending slave frees SDA for the ACK at the latest, after its own ACK and eight bits.
const LONGEST_HOLD: u8 = 10;

/// What a master did, for writing it down as a scenario.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MasterAction {
    /// The master's level in one clock, and the line's if it is known.
    Bit(bool, Option<bool>),
    Op(Op),
}

/// A [`Timing`] in clocks.
#[derive(Clone, Copy, Debug, Default)]
struct TimingInClocks {
    low: u32,
    high: u32,
    hold: u32,
    /// From SCL rising to a repeated START.
    setup: u32,
}

/// SCL stays high at the end of each clock and falls when the next one begins, so that SDA can
/// move in the same instant.
pub struct BitMaster<S> {
    pub slave: S,
    clock_hz: u64,
    timing: TimingInClocks,
    sda: bool,
    /// A STOP was the last thing on the bus.
    free: bool,
    spike: Option<(StepLine, u32)>,
    /// SDA has been low in a bit of a byte that was the master's to send as 1.
    pub contended: bool,
    /// Clocks of SCL so far.
    pub bits: u64,
    /// STOPs so far.
    pub transactions: u64,
    /// If it is `Some`, all that the master does is added to it.
    pub log: Option<Vec<MasterAction>>,
    /// The RTL sees SCL fall this many clocks after SDA has moved, as on a slow falling edge.
    pub slow_fall: u32,
}

impl<S: PinSlave> BitMaster<S> {
    /// A master at 400 kHz on a free bus.
    pub fn new(slave: S, clock_hz: u64) -> Self {
        let mut master = Self {
            slave,
            clock_hz,
            timing: TimingInClocks::default(),
            sda: true,
            free: true,
            spike: None,
            contended: false,
            bits: 0,
            transactions: 0,
            log: None,
            slow_fall: 0,
        };
        master.set_timing(Timing::FAST);
        master
    }

    /// Gives the byte read, 1 for an ACK or a high bit, or the clocks that a START or STOP was late.
    #[inline]
    pub fn apply(&mut self, op: &Op) -> BusResult<u8> {
        match *op {
            Op::Start => self.condition(true),
            Op::Stop => self.condition(false),
            Op::Select { read } => self.send(self.address() << 1 | u8::from(read)),
            Op::Send(byte) => self.send(byte),
            Op::Recv { ack } => {
                let byte = self.byte(0xFF)?;
                self.contended |= self.bit(!ack)? == ack;
                Ok(byte)
            }
            Op::AddressBit(bit) => self.bit(self.address() >> bit & 1 == 1).map(u8::from),
            Op::Bit(level) => self.bit(level).map(u8::from),
            _ => self.apply_rare(op).map(|()| 0),
        }
    }

    fn apply_rare(&mut self, op: &Op) -> BusResult<()> {
        self.slave.note(op);
        if !matches!(op, Op::Recover | Op::NearExpiry(..)) {
            self.record(MasterAction::Op(*op));
        }
        match *op {
            Op::Recover => {
                (0..9).try_for_each(|_| self.bit(true).map(drop))?;
                self.condition(false)?;
            }
            Op::Timing(timing) => self.set_timing(timing),
            Op::Spike(wire, nanos) => self.spike = Some((wire, self.clocks(nanos.into()) as u32)),
            Op::Act(action) => {
                // Power may fail with SCL high; all else waits until the slave has seen it fall.
                if action != SidebandAction::PowerCycle {
                    self.settle()?;
                }
                self.slave.act(action)?;
                if self.free {
                    self.slave.rest()?;
                }
            }
            Op::Race(field, code, delay) => {
                let delay = self.clocks(delay.into()) as u32;
                self.slave.act(SidebandAction::Arm(field, code))?;
                self.slave.hold(self.free, self.sda, delay)?;
                self.slave.act(SidebandAction::Blip(field, code))?;
                self.settle()?;
            }
            Op::NearExpiry(before, limit) => {
                self.settle()?;
                let model = &self.slave.framer().model;
                let left = model.next_expiry().map(|at| (at - model.now_ns()) / TICK);
                if let Some(left) = left.filter(|&ms| ms > before.into() && ms <= limit.into()) {
                    self.apply_rare(&Op::Act(SidebandAction::Ticks(left - u64::from(before))))?;
                }
            }
            Op::Idle(nanos) => {
                self.settle()?;
                self.slave.idle(self.clocks(nanos))?;
            }
            _ => _ = self.apply(op)?,
        }
        Ok(())
    }

    fn address(&self) -> u8 {
        self.slave.framer().model.address()
    }

    fn clocks(&self, nanos: u64) -> u64 {
        (u128::from(nanos) * u128::from(self.clock_hz)).div_ceil(1_000_000_000) as u64
    }

    /// Rounds down, to the fewest samples that the RTL's clock can take of each time when the
    /// master is not in step with it. Each half of SCL keeps at least one clock.
    fn set_timing(&mut self, timing: Timing) {
        let samples = |nanos: u32| (u64::from(nanos) * self.clock_hz / 1_000_000_000) as u32;
        let [low, high] = [timing.low, timing.high].map(|nanos| samples(nanos).max(1));
        let data_setup = samples(timing.low.saturating_sub(timing.hold));
        self.timing = TimingInClocks {
            low,
            high,
            hold: if timing.hold == 0 {
                0
            } else {
                low - data_setup
            },
            // Standard-mode wants 4.7 µs here, which is more than its shortest high time.
            setup: if timing.low >= Limits::STANDARD.low {
                high.max(low)
            } else {
                high
            },
        };
    }

    #[inline]
    fn record(&mut self, action: MasterAction) {
        if let Some(log) = &mut self.log {
            log.push(action);
        }
    }

    /// Lowers SCL in a transfer and gives the slave time to act on it. After that, no slave and
    /// no model can disagree on whether the edge or the next action came first.
    fn settle(&mut self) -> BusResult<()> {
        if !self.free {
            self.slave.hold(false, self.sda, 2 * self.timing.low)?;
        }
        Ok(())
    }

    /// The low half of a clock, which moves SDA to `level`.
    #[inline]
    fn low(&mut self, level: bool) -> BusResult<()> {
        let mut clocks = self.timing.low;
        if level != self.sda && self.slow_fall > 0 && !self.free {
            self.slave.glitch(true, level, self.slow_fall);
        } else if level != self.sda && self.timing.hold > 0 {
            self.slave.hold(false, self.sda, self.timing.hold)?;
            clocks -= self.timing.hold;
        }
        (self.sda, self.free) = (level, false);
        self.bits += 1;
        self.half(false, clocks).map(drop)
    }

    #[inline]
    fn half(&mut self, scl: bool, clocks: u32) -> BusResult<bool> {
        match self.spike {
            None => self.slave.hold(scl, self.sda, clocks),
            Some(spike) => self.spiked_half(scl, clocks, spike),
        }
    }

    #[cold]
    fn spiked_half(
        &mut self,
        scl: bool,
        clocks: u32,
        (wire, length): (StepLine, u32),
    ) -> BusResult<bool> {
        let side = clocks.saturating_sub(length).div_ceil(2).max(1);
        self.slave.hold(scl, self.sda, side)?;
        let on_scl = wire == StepLine::Scl;
        self.slave.glitch(scl ^ on_scl, self.sda ^ !on_scl, length);
        self.spike = self.spike.filter(|_| !scl);
        self.slave.hold(scl, self.sda, side)
    }

    /// The high half of a clock that carries a bit.
    #[inline]
    fn high(&mut self) -> BusResult<bool> {
        let line = !self.half(true, self.timing.high)? && self.sda;
        if self.log.is_some() {
            let known = !self.slave.framer().is_bit_unknown();
            self.record(MasterAction::Bit(self.sda, known.then_some(line)));
        }
        Ok(line)
    }

    #[inline]
    fn bit(&mut self, level: bool) -> BusResult<bool> {
        self.low(level)?;
        self.high()
    }

    #[inline]
    fn byte(&mut self, byte: u8) -> BusResult<u8> {
        (0..8).rev().try_fold(0, |heard, bit| {
            Ok((heard << 1) | u8::from(self.bit((byte >> bit) & 1 == 1)?))
        })
    }

    #[inline]
    fn send(&mut self, byte: u8) -> BusResult<u8> {
        self.contended |= self.byte(byte)? != byte;
        self.bit(true).map(|line| u8::from(!line))
    }

    fn condition(&mut self, start: bool) -> BusResult<u8> {
        for late in 0..=LONGEST_HOLD {
            if self.try_condition(start)? {
                self.record(MasterAction::Op(if start { Op::Start } else { Op::Stop }));
                if !start {
                    self.transactions += 1;
                    self.slave.rest()?;
                }
                return Ok(late);
            }
        }
        fault(self.slave.holder(), FaultKind::SdaStuck)
    }

    fn try_condition(&mut self, start: bool) -> BusResult<bool> {
        let (mut held, spike, was_free) = (false, self.spike, self.free && start);
        if !was_free {
            self.low(start)?;
            if self.slave.framer().is_bit_unknown() {
                // The RTL may hold SDA where the model does not, and they would part ways.
                return self.high().map(|_| false);
            }
            held = self.half(true, self.timing.setup)? && start;
        } else if spike.is_some() {
            self.half(true, self.timing.low)?;
        }
        if !held {
            self.sda = !start;
            let after = if start {
                self.timing.high
            } else {
                self.timing.low
            };
            self.spike = spike;
            held = self.half(true, after)? && !start;
            // A START on a free bus has no clock, so the spike also waits for the next one.
            self.spike = spike.filter(|_| was_free);
        }
        if held {
            self.record(MasterAction::Bit(true, Some(false)));
        }
        self.free = !start && !held;
        Ok(!held)
    }
}
