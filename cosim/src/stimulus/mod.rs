//! What the testbench does to a slave: suites of cases, each made on demand from a map and a seed.
//!
//! A *case* is a list of [`Op`](crate::bus::Op)s that runs from power-on. It holds no expected
//! values: what the slave must answer comes from the model, which runs beside it. So a case checks
//! a register simply by reading it.
//!
//! | File | Job |
//! |---|---|
//! | `plan` | Chooses what to test, from the map, the RTL's ports and the user's `choices` |
//! | `built_in` | Lists the suites. To add one, give it a name and a function there |
//! | `script`, `access_path` | Turn "write this register" into ops. Suites call the script `s` |
//! | `registers`, `resets`, `bursts`, `addressing`, `watchdog`, `protocol`, `random` | The suites |
//!
//! A suite's function returns the number of its cases and a closure that writes case `n`. The
//! closure captures nothing, so that any thread or shard can make any case from its number alone.

mod access_path;
mod addressing;
mod built_in;
mod bursts;
mod case_model;
mod choices;
mod element;
mod plan;
mod protocol;
mod random;
mod registers;
mod resets;
mod sample;
mod script;
mod suite;
mod triggers;
mod unspecified;
mod watchdog;

pub use built_in::SUITES;
pub use choices::Choices;
pub use plan::{StimulusPlan, periods};
pub use protocol::writes_and_reads;
pub use suite::Suite;
pub use unspecified::remove_unspecified_transactions;
