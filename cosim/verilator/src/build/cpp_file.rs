//! One file of the C++ that Verilator writes.

/// The name and the text of a file.
#[derive(Hash)]
pub(super) struct CppFile {
    pub name: String,
    pub text: String,
}

impl CppFile {
    /// Whether it holds state, or code that runs in each clock. Slow files run once, at the
    /// start; trace files only read.
    pub fn is_logic(&self) -> bool {
        let name = self.name.as_str();
        let fixed = ["Vrtl.h", "Vrtl.cpp", "Vrtl__pch.h", "Vrtl__Syms.cpp"];
        !name.ends_with("Slow.cpp") && !name.starts_with("Vrtl__Trace") && !fixed.contains(&name)
    }

    pub fn is_of_root(&self) -> bool {
        self.name.starts_with("Vrtl___024root")
    }
}
