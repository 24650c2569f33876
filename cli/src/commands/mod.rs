//! One module for each subcommand.

mod bench_options;
mod bench_progress;
mod board_options;
pub mod check;
pub mod diff;
pub mod exec;
pub mod generate;
pub mod import;
pub mod mutate;
pub mod replay;
pub mod report;
pub mod rtl_options;
pub mod run;
pub mod run_board;
pub mod silicon;
pub mod verify;
