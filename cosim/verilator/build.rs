//! Compiles the cxx bridge. Verilator is not needed until run time.

fn main() {
    cxx_build::bridge("src/bridge.rs")
        .include("cpp")
        .std("c++14")
        .opt_level(2)
        .compile("regtwin-bridge");
    println!("cargo::rerun-if-changed=src/bridge.rs");
    println!("cargo::rerun-if-changed=cpp/device.h");
}
