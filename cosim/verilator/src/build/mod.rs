//! From a [`Design`] to a loaded library.
//!
//! Verilator runs twice: on the RTL alone to learn its ports, then on a wrapper that puts it on
//! a bus. The cache has two levels. A record ties the options and the content of every file
//! that Verilator read to a library, so a warm build verilates nothing. A library is named after
//! the C++ that it came from, so RTL that was moved or only had a comment changed is not
//! compiled again.

mod cache;
mod compile;
mod cpp_file;
mod direct_eval;
mod inputs;
mod lazy_outputs;
mod rare_branches;
mod rising_edge;
mod source_files;
mod text_file;
mod tools;
mod unsupported;
mod verilate;
mod verilated_cpp;
mod wrapper;

use std::fs;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::bridge::Factory;
use crate::inputs::DesignInputs;
use crate::interface::Interface;
use crate::pinout::Pinout;
use crate::roles::PinRole;
use crate::{Design, Error, Shortcut, SourceChange};
use cache::{Cache, CacheEntry, digest};
use tools::Verilator;
use verilate::VerilatorRuns;
use verilated_cpp::VerilatedCpp;

pub(crate) struct Built {
    pub factory: Factory,
    pub interface: Interface,
    pub pinout: Pinout,
    pub changes: Vec<SourceChange>,
    /// A digest that is shared by libraries which differ only in shortcuts, and so behave alike.
    pub identity: String,
    pub shortcuts: Vec<Shortcut>,
    pub was_cached: bool,
}

/// What an earlier build with the same options found.
#[derive(Serialize, Deserialize)]
struct BuildRecord {
    files_read: Vec<PathBuf>,
    fingerprint: String,
    interface: Interface,
    changes: Vec<SourceChange>,
    shortcuts: Vec<Shortcut>,
    identity: String,
    /// The library's name in the cache.
    library: String,
}

/// This crate's part in a library. A record from any other is not trusted.
const RECIPE: [&str; 20] = [
    env!("CARGO_PKG_VERSION"),
    include_str!("../roles.rs"),
    include_str!("../pinout.rs"),
    include_str!("../slices.rs"),
    include_str!("../interface.rs"),
    include_str!("../delay.rs"),
    include_str!("../mutants/mod.rs"),
    include_str!("../mutants/tokens.rs"),
    include_str!("../mutants/expression.rs"),
    include_str!("compile.rs"),
    include_str!("cpp_file.rs"),
    include_str!("direct_eval.rs"),
    include_str!("lazy_outputs.rs"),
    include_str!("rare_branches.rs"),
    include_str!("rising_edge.rs"),
    include_str!("tools.rs"),
    include_str!("unsupported.rs"),
    include_str!("verilate.rs"),
    include_str!("verilated_cpp.rs"),
    include_str!("wrapper.rs"),
];

pub(crate) fn build(design: &Design) -> Result<Built, Error> {
    let inputs = DesignInputs::gather(design)?;
    let verilator = Verilator::find()?;
    let cache = Cache::open(design.cache_dir.as_deref())?;
    let folder = inputs.reads_files().then(|| std::env::current_dir().ok());
    let variant = (
        &design.renames,
        design.trace,
        design.coverage,
        design.mutants,
        design.skip_rest,
    );
    let key = digest(&(
        RECIPE,
        compile::HEADERS,
        &verilator,
        &inputs,
        folder,
        variant,
    ));
    let entry = cache.entry("designs", &key)?;
    if let Some(built) = reuse(design, &inputs, &cache, &entry)? {
        return Ok(built);
    }

    design.announce(1, "finding its ports");
    let work = entry.scratch()?;
    let mut run = VerilatorRuns::new(&verilator, &inputs, work.path())?;
    let (interface, files_read) = run.survey()?;
    interface.check_delay(design.clock_hz)?;
    let pinout = pinout(design, &interface)?;
    let mut changes = Vec::new();
    if design.mutants {
        let selector = format!("{}.p{}", wrapper::MODULE, pinout.own_ports().len());
        changes = run.insert_mutants(&files_read, &interface.top, &selector)?;
    }
    let fingerprint = inputs.fingerprint(&files_read);
    design.announce(2, "translating it to C++");
    let wrapper = wrapper::text(&interface.top, &inputs.parameters, &pinout);
    let model = VerilatedCpp::read(
        &run.verilate(&wrapper, design)?,
        &pinout,
        design,
        verilator.known_release(),
    )?;
    if !model.plain && !pinout.has(PinRole::ResetLow) {
        return Err(Error::Design(format!(
            "`{}` needs a reset port: it holds strings, queues or objects, so \
             it cannot be put back to its initial values",
            interface.top
        )));
    }
    let identity = digest(&(RECIPE, compile::HEADERS, &verilator, &model.origin));
    let library = digest(&(&identity, &model));
    let lines = model.unit.lines().count();
    design.announce(3, &format!("compiling {lines} lines of C++"));
    let (factory, was_cached) = compile::library(&model, &library, &verilator, &cache)?;

    // If a file was edited meanwhile, the library may hold either version of it.
    if inputs.fingerprint(&files_read) == fingerprint {
        let interface = interface.clone();
        let record = BuildRecord {
            files_read,
            fingerprint,
            interface,
            changes: changes.clone(),
            shortcuts: model.shortcuts.clone(),
            identity: identity.clone(),
            library,
        };
        if let Ok(json) = serde_json::to_vec(&record) {
            entry.store(&json)?;
        }
    }
    cache.prune();
    Ok(Built {
        factory,
        interface,
        pinout,
        changes,
        identity,
        shortcuts: model.shortcuts,
        was_cached,
    })
}

fn pinout(design: &Design, interface: &Interface) -> Result<Pinout, Error> {
    let mut pinout = Pinout::new(interface, &design.renames)?;
    if design.mutants {
        pinout.add_selector();
    }
    Ok(pinout)
}

fn reuse(
    design: &Design,
    inputs: &DesignInputs,
    cache: &Cache,
    entry: &CacheEntry,
) -> Result<Option<Built>, Error> {
    let record = entry.fetch().and_then(|path| fs::read(path).ok());
    let record = record.and_then(|json| serde_json::from_slice::<BuildRecord>(&json).ok());
    let Some(record) = record.filter(|old| inputs.fingerprint(&old.files_read) == old.fingerprint)
    else {
        return Ok(None);
    };
    record.interface.check_delay(design.clock_hz)?;
    let library = cache.entry("libraries", &record.library)?;
    let Some(factory) = library.fetch().and_then(|path| Factory::load(&path).ok()) else {
        return Ok(None);
    };
    Ok(Some(Built {
        factory,
        pinout: pinout(design, &record.interface)?,
        changes: record.changes,
        identity: record.identity,
        interface: record.interface,
        shortcuts: record.shortcuts,
        was_cached: true,
    }))
}
