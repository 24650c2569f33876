//! Makes one compile unit of Verilator's C++, and works out what the device may assume of it.

use std::fs;
use std::path::Path;

use super::cache::digest;
use super::cpp_file::CppFile;
use super::text_file::read_text;
use super::{direct_eval, lazy_outputs, rare_branches, rising_edge};
use crate::pinout::Pinout;
use crate::port::PortDirection;
use crate::roles::PinRole;
use crate::{Design, Error, Shortcut, interface};

/// The beginnings of the runtime's names that only compute, declare or halt. RTL that uses any
/// other is never skipped, so a name that is missing here costs speed and nothing else.
const PURE: &str = "VL_ADD VL_AND VL_ASSIGN VL_ATTR VL_BIT VL_CACHE VL_CHANGEXOR VL_CLEAN VL_CLOG2 VL_CONCAT \
    VL_COND VL_CONST VL_COUNT VL_COVER VL_DBG VL_DEBUG VL_DIV VL_EQ VL_EXTEND VL_FALLTHROUGH VL_FATAL VL_FINISH VL_GT \
    VL_IN VL_LIKELY VL_LT VL_MASK VL_MODDIV VL_MOSTSETBIT VL_MUL VL_MURMUR VL_NEG VL_NEQ VL_NOT VL_ONEHOT VL_OR \
    VL_OUT VL_PACK VL_POW VL_RAND_RESET VL_RED VL_REPLICATE VL_SCOPED_RAND_RESET VL_SEL VL_SET VL_SHIFT VL_SIG \
    VL_STOP VL_STREAM VL_SUB VL_UNCOPYABLE VL_UNLIKELY VL_UNPACK VL_WORDS VL_XOR VL_ZERO VL_READMEM \
    VlDeleter VlTriggerVec VlUnpacked VlWide";

/// With more bytes of C++ than this, the time that `-O2` takes grows much faster than the text.
const LARGE: usize = 1_000_000;

/// The C++ of one design.
#[derive(Hash)]
pub(super) struct VerilatedCpp {
    /// A digest of the C++ as Verilator wrote it, which no shortcut changes.
    pub origin: String,
    pub headers: Vec<(String, String)>,
    /// All sources in one, so that the compiler can inline the model into the clock loop.
    pub unit: String,
    /// The compiler's option for how hard to optimise it.
    pub optimisation: &'static str,
    /// The parts of Verilator's runtime that it needs, such as `verilated`.
    pub runtime: Vec<String>,
    /// All state is in the bytes of the module instances, so a copy of those restores it.
    pub plain: bool,
    pub shortcuts: Vec<Shortcut>,
}

impl VerilatedCpp {
    /// `release` is that of Verilator, if its C++ is known.
    pub fn read(
        folder: &Path,
        pinout: &Pinout,
        design: &Design,
        release: Option<u32>,
    ) -> Result<Self, Error> {
        let listing = fs::read_dir(folder).map_err(Error::io("read", folder))?;
        let mut names: Vec<_> = listing
            .flatten()
            .filter_map(|file| file.file_name().into_string().ok())
            .collect();
        names.sort_unstable();
        names.retain(|name| name.ends_with(".h") || name.ends_with(".cpp"));
        let read = |name: String| read_text(&folder.join(&name)).map(|text| CppFile { name, text });
        let files: Result<Vec<_>, _> = names.into_iter().map(read).collect();
        let mut files = files?;
        let origin = digest(&files);
        let (mut plain, mut pure) = (true, true);
        for CppFile { name, text } in files.iter().filter(|file| file.is_logic()) {
            let closed = is_closed(text);
            plain &= !name.ends_with(".h") || (closed && !text.contains("std::"));
            pure &= plain && closed;
        }

        let root = read_text(&folder.join("Vrtl___024root.h"))?;
        let edges = edge_detectors(&root);
        let release = release.filter(|_| pure);
        let mut shortcuts =
            Vec::from_iter(release.filter(|_| design.skip_rest).map(|_| Shortcut::Rest));
        let (mut sources, mut ending) = (rare_branches::MACRO.to_owned(), String::new());
        // A waveform shows every edge and every output.
        if let Some(release) = release.filter(|_| !design.trace) {
            let mut take = |shortcut, code: Option<String>| {
                let taken = code.map(|code| ending += &code).is_some();
                shortcuts.extend(taken.then_some(shortcut));
                taken
            };
            if design.skip_rest {
                let ports = pinout.ports.iter();
                let outputs = ports.filter(|port| port.direction == PortDirection::Output);
                let outputs = Vec::from_iter(outputs.map(|port| port.id.0 as usize));
                take(
                    Shortcut::LazyOutputs,
                    lazy_outputs::defer(&mut files, &outputs),
                );
            }
            let logic = files.iter().filter(|file| file.is_logic());
            let logic: String = logic.map(|file| file.text.as_str()).collect();
            if take(Shortcut::DirectEval, direct_eval::shortcut(&logic, release))
                && design.skip_rest
            {
                take(Shortcut::RisingEdge, rising_edge::shortcut(&logic, &edges));
            }
            if design.skip_rest && rare_branches::hint(&mut files) {
                shortcuts.push(Shortcut::RareBranches);
            }
        }
        let mut headers = Vec::new();
        for CppFile { name, text } in files {
            if name.ends_with(".h") {
                headers.push((name, text));
            } else {
                sources += &bound_loops(&text);
            }
        }
        sources += &ending;

        let is_large = sources.len() > LARGE;
        if is_large {
            // These functions run once, and are nearly half of the text.
            sources = sources.replace("\nVL_ATTR_COLD ", "\n__attribute__((optimize(\"O0\"))) ");
        }

        let symbols = read_text(&folder.join("Vrtl__Syms.h"))?;
        let members = |wanted: Option<PortDirection>| -> String {
            let ports = pinout
                .ports
                .iter()
                .filter(|port| wanted.is_none_or(|way| way == port.direction));
            ports.map(|port| format!(" X(p{})", port.id.0)).collect()
        };
        let flag = |on: bool| u8::from(on).to_string();
        let defines = [
            ("VM_TRACE", flag(design.trace)),
            ("VM_TRACE_VCD", flag(design.trace)),
            ("VM_COVERAGE", flag(design.coverage)),
            ("REGTWIN_PORTS(X)", members(None)),
            ("REGTWIN_INPUTS(X)", members(Some(PortDirection::Input))),
            ("REGTWIN_OUTPUTS(X)", members(Some(PortDirection::Output))),
            (
                "REGTWIN_LAST_INSTANCE",
                interface::instances(&symbols)
                    .last()
                    .unwrap_or(&"TOP")
                    .to_string(),
            ),
            (
                "REGTWIN_EDGES(X)",
                edges.iter().map(|name| format!(" X({name})")).collect(),
            ),
            ("REGTWIN_PURE", flag(release.is_some())),
            (
                "REGTWIN_SMALL",
                flag(pure && !design.trace && sources.len() < 400_000),
            ),
            ("REGTWIN_LARGE", flag(is_large)),
            ("REGTWIN_READS_TIME", flag(sources.contains("VL_TIME_"))),
            ("REGTWIN_HAS_RESET", flag(pinout.has(PinRole::ResetLow))),
        ];
        let defines = defines
            .map(|(name, value)| format!("#define {name} {value}\n"))
            .concat();
        let unit = format!("{defines}{sources}#include \"verilated_device.h\"\n");

        let classes = read_text(&folder.join("Vrtl_classes.mk"))?;
        let listed = classes
            .lines()
            .map(|line| line.trim_matches([' ', '\t', '\\']));
        let runtime = listed
            .filter(|word| word.starts_with("verilated"))
            .map(str::to_owned)
            .collect();
        Ok(Self {
            origin,
            headers,
            unit,
            optimisation: if is_large { "-Og" } else { "-O2" },
            runtime,
            plain,
            shortcuts,
        })
    }
}

/// The members of the root in which Verilator keeps the last level of a clock or a reset.
fn edge_detectors(root: &str) -> Vec<&str> {
    let bits = root
        .lines()
        .filter_map(|line| line.trim().strip_prefix("CData/*0:0*/ ")?.strip_suffix(';'));
    bits.filter(|name| name.starts_with("__Vtrigrprev") || name.starts_with("__Vtrigprev"))
        .collect()
}

/// Whether C++ keeps to the model's own variables.
fn is_closed(text: &str) -> bool {
    let calls_out = text.contains("__Vdpi") || text.contains("$c ");
    let known = |word: &str| {
        let of_runtime = word.starts_with("VL_") || word.starts_with("Vl");
        !of_runtime || PURE.split_whitespace().any(|start| word.starts_with(start))
    };
    // What is only printed cannot change the state, and a clock that prints is not skipped.
    let mut statements = text
        .split(";\n")
        .map(|statement| statement.split("VL_WRITEF").next().unwrap_or(""));
    let words = |statement: &str| {
        statement
            .split(|c: char| !c.is_ascii_alphanumeric() && c != '_')
            .all(known)
    };
    !calls_out && statements.all(words)
}

/// Gives each function a budget of loop turns, so that a `while` that never ends is an error.
fn bound_loops(text: &str) -> String {
    let mut bounded = String::with_capacity(text.len());
    let mut counting = false;
    for line in text.lines() {
        let code = line.trim_start();
        let is_loop = code.starts_with("while (") || code.starts_with("} while (");
        // Verilator bounds its own scheduling loops.
        if counting && is_loop && !code.contains("Continue") && !code.contains("PhaseResult") {
            bounded += &line.replacen("while (", "while (regtwin::spin(regtwin_turns), ", 1);
        } else {
            bounded += line;
        }
        if line == "}" {
            counting = false;
        } else if code.len() == line.len() && line.ends_with(") {") {
            bounded += " uint32_t regtwin_turns = 0;";
            counting = true;
        }
        bounded.push('\n');
    }
    bounded
}
