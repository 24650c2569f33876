//! What to build.

use std::path::PathBuf;
use std::sync::mpsc::Sender;

#[derive(Clone, Debug)]
pub(crate) enum RtlSource {
    File(PathBuf),
    Text { name: String, text: String },
    List(PathBuf),
}

/// RTL for an I2C slave, and how to compile and connect it.
///
/// Nothing is checked or read before a bench builds it.
#[derive(Clone, Debug)]
#[must_use]
pub struct Design {
    pub(crate) sources: Vec<RtlSource>,
    pub(crate) top: Option<String>,
    pub(crate) include_dirs: Vec<PathBuf>,
    pub(crate) defines: Vec<(String, String)>,
    pub(crate) parameters: Vec<(String, String)>,
    pub(crate) renames: Vec<(String, String)>,
    pub(crate) ties: Vec<(String, u64)>,
    pub(crate) clock_hz: u64,
    pub(crate) trace: bool,
    pub(crate) coverage: bool,
    pub(crate) mutants: bool,
    pub(crate) skip_rest: bool,
    pub(crate) cache_dir: Option<PathBuf>,
    stages: Option<Sender<String>>,
}

impl Default for Design {
    fn default() -> Self {
        Self::new()
    }
}

impl Design {
    /// A design with no sources yet and an 8 MHz clock.
    pub fn new() -> Self {
        Self {
            sources: Vec::new(),
            top: None,
            include_dirs: Vec::new(),
            defines: Vec::new(),
            parameters: Vec::new(),
            renames: Vec::new(),
            ties: Vec::new(),
            clock_hz: 8_000_000,
            trace: false,
            coverage: false,
            mutants: false,
            skip_rest: true,
            cache_dir: None,
            stages: None,
        }
    }

    /// Adds a Verilog or SystemVerilog file. Sources are compiled in the order given.
    pub fn file(mut self, path: impl Into<PathBuf>) -> Self {
        self.sources.push(RtlSource::File(path.into()));
        self
    }

    /// Adds source text, which messages will call `name`.
    pub fn source(mut self, name: impl Into<String>, text: impl Into<String>) -> Self {
        let (name, text) = (name.into(), text.into());
        self.sources.push(RtlSource::Text { name, text });
        self
    }

    /// Adds the files and options of a `-f` list.
    pub fn file_list(mut self, path: impl Into<PathBuf>) -> Self {
        self.sources.push(RtlSource::List(path.into()));
        self
    }

    /// Names the top module. It is needed only when several modules could be the top.
    pub fn top(mut self, name: impl Into<String>) -> Self {
        self.top = Some(name.into());
        self
    }

    /// Adds a folder to search for includes and modules.
    pub fn include_dir(mut self, path: impl Into<PathBuf>) -> Self {
        self.include_dirs.push(path.into());
        self
    }

    /// Defines a macro. The value may be empty.
    pub fn define(mut self, name: impl Into<String>, value: impl ToString) -> Self {
        self.defines.push((name.into(), value.to_string()));
        self
    }

    /// Sets a parameter of the top module to a Verilog literal.
    pub fn parameter(mut self, name: impl Into<String>, value: impl ToString) -> Self {
        self.parameters.push((name.into(), value.to_string()));
        self
    }

    /// Says which port of the RTL plays a role, or with `none` that no port does.
    ///
    /// The roles are `clk`, `rst_n`, `rst`, `tick`, `scl`, `scl_oe`, `scl_oe_n`, `scl_o`, `sda`
    /// (an `inout`), `sda_i`, `sda_oe`, `sda_oe_n` and `sda_o`. Any other `role` renames a port.
    /// `rtl_name` may name bits of a vector, as `pins[2]` or `pins[7:4]` does.
    pub fn port(mut self, role: impl Into<String>, rtl_name: impl Into<String>) -> Self {
        self.renames.push((role.into(), rtl_name.into()));
        self
    }

    /// Gives an input a value to start with, in place of 0.
    pub fn tie(mut self, port: impl Into<String>, value: u64) -> Self {
        self.ties.push((port.into(), value));
        self
    }

    /// Sets the rate of the RTL's clock.
    pub fn clock_hz(mut self, hz: u64) -> Self {
        self.clock_hz = hz;
        self
    }

    /// Builds the variant that can [record](crate::Simulator::record) waveforms.
    #[doc(hidden)]
    pub fn trace(mut self, on: bool) -> Self {
        self.trace = on;
        self
    }

    /// Builds the variant that gathers [line coverage](crate::Library::line_coverage).
    #[doc(hidden)]
    pub fn coverage(mut self, on: bool) -> Self {
        self.coverage = on;
        self
    }

    /// Builds the variant that holds the [mutants](crate::Library::source_changes) of the source.
    #[doc(hidden)]
    pub fn mutants(mut self, on: bool) -> Self {
        self.mutants = on;
        self
    }

    /// Whether any file, text or list has been added.
    #[doc(hidden)]
    pub fn has_sources(&self) -> bool {
        !self.sources.is_empty()
    }

    /// Whether the top module has been named.
    #[doc(hidden)]
    pub fn has_top(&self) -> bool {
        self.top.is_some()
    }

    /// Whether work is skipped that provably changes nothing, such as clocks while the RTL is at
    /// rest. It is by default.
    pub fn skip_rest(mut self, on: bool) -> Self {
        self.skip_rest = on;
        self
    }

    /// Keeps builds here, not in `REGTWIN_CACHE` or the user's cache folder.
    pub fn cache_dir(mut self, path: impl Into<PathBuf>) -> Self {
        self.cache_dir = Some(path.into());
        self
    }

    /// Sends a line as each stage of a build begins. A build that the cache has sends none.
    #[doc(hidden)]
    pub fn stages(mut self, to: Sender<String>) -> Self {
        self.stages = Some(to);
        self
    }

    pub(crate) fn announce(&self, stage: u8, work: &str) {
        if let Some(listener) = &self.stages {
            _ = listener.send(format!("stage {stage} of 3: {work}"));
        }
    }
}
