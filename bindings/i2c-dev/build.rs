//! Builds the shim as a shared library, for the crate to embed.

use std::env;
use std::path::PathBuf;

const SOURCES: [&str; 5] = ["device", "io", "open", "stat", "stdio"];

fn main() {
    println!("cargo::rerun-if-changed=shim");
    let target_is = |key, value| env::var(key).is_ok_and(|found| found == value);
    if !target_is("CARGO_CFG_TARGET_OS", "linux") || !target_is("CARGO_CFG_TARGET_ENV", "gnu") {
        return;
    }
    let folder = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    let mut build = cc::Build::new();
    let compiler = build.opt_level(2).debug(false).pic(true).get_compiler();
    let output = compiler
        .to_command()
        .args(["-shared", "-s", "-std=gnu11", "-fvisibility=hidden"])
        // The settings are filled in after the build, so nothing may be folded from them.
        .arg("-fno-lto")
        // Callers do pass null where the C library's headers say that they do not.
        .arg("-fno-delete-null-pointer-checks")
        // A thread can be cancelled while it is in one of the wrappers.
        .arg("-fexceptions")
        .args(SOURCES.map(|name| format!("shim/{name}.c")))
        .args(["-ldl", "-o"])
        .arg(folder.join("shim.so"))
        .output()
        .unwrap_or_else(|error| panic!("cannot run {}: {error}", compiler.path().display()));
    let messages = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.success(),
        "cannot build the shim:\n{messages}"
    );
    for line in messages.lines() {
        println!("cargo::warning={line}");
    }
}
