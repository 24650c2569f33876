//! Compiles a model, and the parts of Verilator's runtime that all models share.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::cache::{Cache, digest};
use super::text_file::write_text;
use super::tools::{self, Compiler, Verilator};
use super::verilated_cpp::VerilatedCpp;
use crate::Error;
use crate::bridge::Factory;

const HOOKS: (&str, &str) = ("hooks.h", include_str!("../../cpp/hooks.h"));

pub(super) const HEADERS: [(&str, &str); 4] = [
    HOOKS,
    ("device.h", include_str!("../../cpp/device.h")),
    ("halt.h", include_str!("../../cpp/halt.h")),
    (
        "verilated_device.h",
        include_str!("../../cpp/verilated_device.h"),
    ),
];

/// Hidden symbols let calls within the library be direct, which is worth 40% of the speed, and
/// keep two designs in one process apart.
const FLAGS: &str = "-std=gnu++17 -w -fPIC -pthread -fvisibility=hidden -fvisibility-inlines-hidden -include hooks.h";

/// These passes of g++ keep so many of a design's bits in registers that it spills them. A clock
/// takes a sixth fewer instructions without them.
const GNU_TUNING: &str = "-fno-tree-vectorize -fno-store-merging -fno-tree-sink -fno-tree-pre -fno-code-hoisting -fno-gcse";

struct Toolchain<'a> {
    verilator: &'a Verilator,
    compiler: Compiler,
    include: PathBuf,
    cache: &'a Cache,
}

/// Loads the library for `model`, and says whether the cache had it.
pub(super) fn library(
    model: &VerilatedCpp,
    key: &str,
    verilator: &Verilator,
    cache: &Cache,
) -> Result<(Factory, bool), Error> {
    let entry = cache.entry("libraries", key)?;
    if let Some(factory) = entry.fetch().and_then(|path| Factory::load(&path).ok()) {
        return Ok((factory, true));
    }
    let tools = &Toolchain {
        verilator,
        compiler: Compiler::find()?,
        include: verilator.include_dir()?,
        cache,
    };
    let scratch = entry.scratch()?;
    let work = scratch.path();
    let generated = model
        .headers
        .iter()
        .map(|(name, text)| (name.as_str(), text.as_str()));
    for (name, text) in generated
        .chain(HEADERS)
        .chain([("model.cpp", model.unit.as_str())])
    {
        write_text(&work.join(name), text)?;
    }

    let tuning = if tools.compiler.is_gnu() {
        GNU_TUNING
    } else {
        ""
    };
    let objects = std::thread::scope(|scope| {
        let parts: Vec<_> = model
            .runtime
            .iter()
            .map(|part| scope.spawn(move || tools.runtime_object(part)))
            .collect();
        run(
            tools.command(work).args(tuning.split_whitespace()).args([
                model.optimisation,
                "-c",
                "model.cpp",
                "-o",
                "model.o",
            ]),
            verilator,
        )?;
        let joined = parts.into_iter().map(|part| {
            part.join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        });
        joined.collect::<Result<Vec<_>, Error>>()
    })?;

    let mut link = tools.compiler.command();
    link.args(["-shared", "-pthread", "-o"])
        .arg(work.join("model.so"))
        .arg(work.join("model.o"))
        .args(objects);
    if cfg!(target_os = "linux") {
        // A DPI function that nothing defines is to fail here, not when it is first called.
        link.args(["-Wl,-z,defs", "-Wl,-Bsymbolic"]);
    }
    run(&mut link, verilator)?;
    Ok((
        Factory::load(&entry.store(&read(&work.join("model.so"))?)?)?,
        false,
    ))
}

impl Toolchain<'_> {
    fn command(&self, work: &Path) -> Command {
        let mut command = self.compiler.command();
        command.args(FLAGS.split(' ')).current_dir(work);
        command
            .arg("-I")
            .arg(&self.include)
            .arg("-I")
            .arg(self.include.join("vltstd"));
        command
    }

    fn runtime_object(&self, part: &str) -> Result<PathBuf, Error> {
        let key = digest(&(self.verilator, &self.compiler, FLAGS, HOOKS, part));
        let entry = self.cache.entry("runtime", &key)?;
        if let Some(object) = entry.fetch() {
            return Ok(object);
        }
        let scratch = entry.scratch()?;
        let work = scratch.path();
        write_text(&work.join(HOOKS.0), HOOKS.1)?;
        let source = self.include.join(format!("{part}.cpp"));
        run(
            self.command(work)
                .args(["-O1", "-c", "-o", "part.o"])
                .arg(source),
            self.verilator,
        )?;
        entry.store(&read(&work.join("part.o"))?)
    }
}

fn read(path: &Path) -> Result<Vec<u8>, Error> {
    fs::read(path).map_err(Error::io("read", path))
}

fn run(command: &mut Command, verilator: &Verilator) -> Result<(), Error> {
    let printed = tools::run(command)?;
    if printed.success {
        return Ok(());
    }
    let lines = Vec::from_iter(printed.text.trim().lines());
    let mut undefined = lines
        .iter()
        .filter_map(|line| line.split_once("undefined reference to "));
    // A DPI function has C linkage, so its name has neither a scope nor arguments.
    if let Some((_, name)) = undefined.find(|(_, name)| !name.contains([':', '(', ' '])) {
        return Err(Error::Design(format!(
            "the RTL calls {name}, which nothing defines; DPI imports are not supported"
        )));
    }
    // Any number of lines may say where the first error was included from.
    let first = lines.iter().position(|line| line.contains("error: "));
    let shown = lines.into_iter().skip(first.unwrap_or(0).saturating_sub(3));
    let cause = Vec::from_iter(shown.take(30)).join("\n");
    let help = match verilator.known_release() {
        Some(_) => "",
        None => "\nhelp: regtwin does not know this Verilator; try a release from 5.006 to 5.052",
    };
    Err(Error::System(format!(
        "the C++ compiler failed on the output of {}\n{cause}{help}",
        verilator.version()
    )))
}
