//! A bit-level master, and the slaves that it can drive.

mod fault;
mod framer;
mod limits;
mod master;
mod op;
mod single;
mod slave;
mod verilated;
mod wave;

pub use fault::{BusHalt, BusResult, Culprit, FaultKind, fault};
pub use framer::{ByteRole, Framer, LineEvent};
pub use limits::Limits;
pub use master::{BitMaster, MasterAction};
pub use op::{Op, SidebandAction, TICK, Ticker, act_on_pins, transactions};
pub use single::Single;
pub use slave::PinSlave;
pub use verilated::Verilated;
pub use wave::Wave;
