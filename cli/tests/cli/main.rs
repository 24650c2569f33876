//! The `regtwin` command, run as a user runs it, and the C library.

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod c_library;
mod common;
mod docs;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod exec;
mod files;
mod gd30ws8663;
mod generate;
mod maps;
mod replay;
mod run;
mod run_chip;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod silicon;
mod verify;
mod your_rtl;
