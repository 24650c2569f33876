//! The steps of a scenario, as plain data, and how they are written.

use std::fmt::{self, Display, Formatter};
use std::time::Duration;

use crate::{Injection, PlacedWord, StepCondition};

/// A register.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RegisterRef {
    /// By its pointer, which need not be defined.
    Address(u16),
    /// By its name: `REG02H`, or `RAM[3]` in an array.
    Name(PlacedWord),
}

/// What is expected of a byte: `0x0F`, `0x02/0x1F` (the bits of a mask) or `xx` (anything).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BytePattern {
    value: u8,
    mask: u8,
}

impl BytePattern {
    /// Any byte.
    pub const ANY: Self = Self::masked(0, 0);

    /// This byte and no other.
    pub const fn exact(value: u8) -> Self {
        Self::masked(value, 0xFF)
    }

    /// Any byte that equals `value` in the bits of `mask`.
    pub const fn masked(value: u8, mask: u8) -> Self {
        Self {
            value: value & mask,
            mask,
        }
    }

    /// The expected bits; 0 outside the mask.
    pub fn value(self) -> u8 {
        self.value
    }

    /// The bits that are compared.
    pub fn mask(self) -> u8 {
        self.mask
    }

    /// The bits in which `byte` is not as expected.
    pub fn misses(self, byte: u8) -> u8 {
        (byte ^ self.value) & self.mask
    }
}

/// A bus line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StepLine {
    /// The clock.
    Scl,
    /// The data.
    Sda,
}

/// The shape of one SCL period, in nanoseconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Timing {
    /// How long SCL is low.
    pub low: u32,
    /// How long SCL is high.
    pub high: u32,
    /// How long after SCL falls the master moves SDA; below `low`.
    pub hold: u32,
}

impl Timing {
    /// 100 kHz.
    pub const STANDARD: Self = Self::at(100_000);
    /// 400 kHz.
    pub const FAST: Self = Self::at(400_000);

    /// An even clock, except that low takes the 55% that Fast-mode's 1.3 µs needs.
    pub const fn at(hertz: u32) -> Self {
        let period = 1_000_000_000 / hertz;
        let low = period / 20 * 11;
        Self {
            low,
            high: period - low,
            hold: period / 10,
        }
    }
}

/// One line of a scenario. docs/reference/scenarios.md describes each.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ScenarioStep {
    /// `write REGISTER BYTE... [nack]`. Without bytes it only sets the pointer.
    Write {
        /// Where to.
        register: RegisterRef,
        /// The bytes after the pointer.
        data: Vec<u8>,
        /// Some byte must be NACKed; otherwise none may be.
        nack: bool,
    },
    /// `read [REGISTER] == BYTE...` or `read [REGISTER] nack`.
    Read {
        /// Where from; without it, no pointer is written.
        register: Option<RegisterRef>,
        /// One pattern for each byte to read. Empty if the address or pointer must be NACKed.
        expect: Vec<BytePattern>,
    },
    /// `probe [nack]`: the address byte of a write, and nothing more.
    Probe {
        /// It must be NACKed; otherwise it must be ACKed.
        nack: bool,
    },
    /// `address ADDRESS`: talk to this 7-bit address from here on.
    Address(u8),
    /// `wait TIME`.
    Wait(Duration),
    /// `power-cycle`.
    PowerCycle,
    /// `reset DOMAIN`: hardware triggers a reset domain.
    Reset(PlacedWord),
    /// `drive FIELD VALUE`.
    Drive {
        /// A field with a hardware input.
        field: PlacedWord,
        /// A code, or what the map calls it.
        value: PlacedWord,
    },
    /// `race FIELD VALUE TIME`: drives an input for one clock, that long after SCL next falls.
    Race {
        /// A field with a hardware input.
        field: PlacedWord,
        /// A code, or what the map calls it.
        value: PlacedWord,
        /// Nanoseconds from the fall.
        delay: u32,
    },
    /// `expect CONDITION`.
    Expect(StepCondition),
    /// `wait until CONDITION within TIME`.
    WaitUntil(StepCondition, Duration),
    /// `repeat COUNT`: runs the steps up to its `end` that many times.
    Repeat(u32),
    /// `end`.
    End,
    /// `fired FIELD == BITS`: what a pulse field has fired since the last such step or power-on.
    Fired {
        /// A pulse field.
        field: PlacedWord,
        /// The bits that fired.
        value: PlacedWord,
    },
    /// `set NAME VALUE...`: an input of a whole chip, or a part of its bench.
    Set {
        /// The part.
        name: PlacedWord,
        /// At least one value.
        values: Vec<PlacedWord>,
    },
    /// `inject FAULT ...`.
    Inject(Injection),
    /// `reconnect`: brings back the chips that `inject device-gone` took away.
    Reconnect,
    /// `allow FINDING`.
    Allow(PlacedWord),
    /// `start`: a START or repeated START.
    Start,
    /// `stop`.
    Stop,
    /// `send BYTE [ack|nack|any]`.
    Send {
        /// The byte.
        byte: u8,
        /// The answer that the slave must give, if it matters.
        ack: Option<bool>,
    },
    /// `recv BYTE ack|nack`.
    Recv {
        /// What the slave must send.
        expect: BytePattern,
        /// The master's answer.
        ack: bool,
    },
    /// `bits LEVELS [== LEVELS]`: for each clock, the master's SDA and what the line must show.
    Bits(Vec<(bool, Option<bool>)>),
    /// `recover`: clocks with SDA released until the slave lets go, nine in all, then a STOP.
    Recover,
    /// `speed FREQUENCY` or `timing LOW HIGH HOLD`.
    Timing(Timing),
    /// `spike scl|sda TIME`: a spike in each half of the next clock.
    Spike {
        /// The line that is disturbed.
        wire: StepLine,
        /// Its length in nanoseconds, at most 50.
        nanos: u32,
    },
}

impl ScenarioStep {
    /// The most time that it takes.
    pub fn longest_wait(&self) -> Duration {
        match self {
            Self::Wait(time) | Self::WaitUntil(_, time) => *time,
            _ => Duration::ZERO,
        }
    }

    /// Whether it expects something of the chip.
    pub fn is_check(&self) -> bool {
        use ScenarioStep::*;
        let on_bus = matches!(self, Write { .. } | Read { .. } | Probe { .. });
        on_bus || self.is_bit_level() || matches!(self, Expect(_) | WaitUntil(..) | Fired { .. })
    }

    /// Whether it concerns single bytes or bits, and not a whole transaction.
    pub fn is_bit_level(&self) -> bool {
        use ScenarioStep::*;
        let bytes = matches!(self, Start | Stop | Send { .. } | Recv { .. });
        bytes
            || matches!(
                self,
                Bits(_) | Recover | Spike { .. } | Race { .. } | Timing(_)
            )
    }
}

/// A time in the coarsest unit that holds it exactly.
fn time(nanos: u128) -> String {
    let units = [(1_000_000_000, "s"), (1_000_000, "ms"), (1_000, "us")];
    let exact = units.iter().find(|(size, _)| nanos.is_multiple_of(*size));
    let (size, unit) = exact.filter(|_| nanos > 0).unwrap_or(&(1, "ns"));
    format!("{}{unit}", nanos / size)
}

impl Display for RegisterRef {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Address(address @ 0x100..) => write!(f, "0x{address:04X}"),
            Self::Address(address) => write!(f, "0x{address:02X}"),
            Self::Name(name) => name.fmt(f),
        }
    }
}

impl Display for BytePattern {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.mask {
            0 => f.write_str("xx"),
            0xFF => write!(f, "0x{:02X}", self.value),
            mask => write!(f, "0x{:02X}/0x{mask:02X}", self.value),
        }
    }
}

impl Display for ScenarioStep {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let answer = |ack: bool| if ack { "ack" } else { "nack" };
        let refusal = |nack: bool| if nack { " nack" } else { "" };
        let nanos = |nanos: u32| time(nanos.into());
        match self {
            Self::Write {
                register,
                data,
                nack,
            } => {
                write!(f, "write {register}")?;
                data.iter().try_for_each(|b| write!(f, " 0x{b:02X}"))?;
                f.write_str(refusal(*nack))
            }
            Self::Read { register, expect } => {
                f.write_str("read")?;
                register.iter().try_for_each(|r| write!(f, " {r}"))?;
                f.write_str(if expect.is_empty() { " nack" } else { " ==" })?;
                expect.iter().try_for_each(|p| write!(f, " {p}"))
            }
            Self::Probe { nack } => write!(f, "probe{}", refusal(*nack)),
            Self::Address(address) => write!(f, "address 0x{address:02X}"),
            Self::Wait(duration) => write!(f, "wait {}", time(duration.as_nanos())),
            Self::PowerCycle => f.write_str("power-cycle"),
            Self::Reset(domain) => write!(f, "reset {domain}"),
            Self::Drive { field, value } => write!(f, "drive {field} {value}"),
            Self::Race {
                field,
                value,
                delay,
            } => write!(f, "race {field} {value} {}", nanos(*delay)),
            Self::Expect(condition) => write!(f, "expect {condition}"),
            Self::WaitUntil(condition, timeout) => {
                write!(
                    f,
                    "wait until {condition} within {}",
                    time(timeout.as_nanos())
                )
            }
            Self::Repeat(count) => write!(f, "repeat {count}"),
            Self::End => f.write_str("end"),
            Self::Fired { field, value } => write!(f, "fired {field} == {value}"),
            Self::Set { name, values } => {
                write!(f, "set {name}")?;
                values.iter().try_for_each(|v| write!(f, " {v}"))
            }
            Self::Inject(injection) => write!(f, "inject {injection}"),
            Self::Reconnect => f.write_str("reconnect"),
            Self::Allow(finding) => write!(f, "allow {finding}"),
            Self::Start => f.write_str("start"),
            Self::Stop => f.write_str("stop"),
            Self::Send { byte, ack } => {
                write!(f, "send 0x{byte:02X} {}", ack.map_or("any", answer))
            }
            Self::Recv { expect, ack } => write!(f, "recv {expect} {}", answer(*ack)),
            Self::Bits(bits) => {
                let digit = |level: bool| if level { '1' } else { '0' };
                let sent: String = bits.iter().map(|bit| digit(bit.0)).collect();
                let seen: String = bits.iter().map(|bit| bit.1.map_or('x', digit)).collect();
                write!(f, "bits {sent}")?;
                if bits.iter().any(|bit| bit.1.is_some()) {
                    write!(f, " == {seen}")?;
                }
                Ok(())
            }
            Self::Recover => f.write_str("recover"),
            Self::Timing(Timing::STANDARD) => f.write_str("speed 100kHz"),
            Self::Timing(Timing::FAST) => f.write_str("speed 400kHz"),
            Self::Timing(Timing { low, high, hold }) => {
                write!(
                    f,
                    "timing {} {} {}",
                    nanos(*low),
                    nanos(*high),
                    nanos(*hold)
                )
            }
            Self::Spike { wire, nanos: n } => {
                let wire = if *wire == StepLine::Scl { "scl" } else { "sda" };
                write!(f, "spike {wire} {}", nanos(*n))
            }
        }
    }
}
