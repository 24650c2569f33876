//! A design that is built and loaded.

use std::sync::{Arc, Mutex, PoisonError};

use crate::bridge::Factory;
use crate::build::Built;
use crate::coverage::{LineCoverage, Points};
use crate::pinout::Pinout;
use crate::port::{DataPort, PortDirection};
use crate::roles::{BusLine, PinRole};
use crate::{Design, Error, Shortcut, SourceChange};

/// A built design. Clones share it, and any thread can make instances.
#[derive(Clone, Debug)]
pub struct Library(
    pub(crate) Arc<LoadedLibrary>,
    /// The number of the mutant that instances get, from 1; 0 for none.
    pub(crate) u32,
);

#[derive(Debug)]
pub(crate) struct LoadedLibrary {
    pub factory: Factory,
    top: String,
    pub pinout: Pinout,
    changes: Vec<SourceChange>,
    digest: String,
    clock_hz: u64,
    shortcuts: Vec<Shortcut>,
    was_cached: bool,
    pub traces: bool,
    pub coverage: Option<Mutex<Points>>,
}

impl Design {
    /// Verilates and compiles the design, unless the cache holds it, and loads it.
    ///
    /// # Errors
    /// If a tool is missing, the RTL does not compile, or its pins cannot be found.
    #[doc(hidden)]
    pub fn build(&self) -> Result<Library, Error> {
        if !(1..=500_000_000).contains(&self.clock_hz) {
            let problem = format!(
                "a clock of {} Hz is not within 1 Hz to 500 MHz",
                self.clock_hz
            );
            return Err(Error::Design(problem));
        }
        Library::new(self, crate::build::build(self)?)
    }
}

impl Library {
    fn new(design: &Design, built: Built) -> Result<Self, Error> {
        let mut pinout = built.pinout;
        for (name, value) in &design.ties {
            let tied = tie(&mut pinout.ports, name, *value);
            let listing = built.interface.listing();
            tied.map_err(|problem| {
                Error::Design(format!("--tie {name}={value}: {problem}\n{listing}"))
            })?;
        }
        pinout.notes.extend(built.interface.notes);
        Ok(Self(
            Arc::new(LoadedLibrary {
                factory: built.factory,
                top: built.interface.top,
                pinout,
                changes: built.changes,
                digest: built.identity,
                clock_hz: design.clock_hz,
                shortcuts: built.shortcuts,
                was_cached: built.was_cached,
                traces: design.trace,
                coverage: design.coverage.then(Mutex::default),
            }),
            0,
        ))
    }

    /// The name of the top module.
    pub fn top(&self) -> &str {
        &self.0.top
    }

    /// The rate of the RTL's clock.
    pub fn clock_hz(&self) -> u64 {
        self.0.clock_hz
    }

    /// The ports other than the clock, reset, bus and tick.
    #[inline]
    pub fn ports(&self) -> &[DataPort] {
        self.0.pinout.own_ports()
    }

    /// Finds a port by name, ignoring case. Failing that, it finds one that adds only a mark of
    /// its direction, as `busy_i` or `o_busy` does.
    pub fn port(&self, name: &str) -> Option<&DataPort> {
        let marked = |port: &&DataPort| {
            let marks = match port.direction {
                PortDirection::Input => [("i_", ""), ("", "_i"), ("", "_in")],
                PortDirection::Output => [("o_", ""), ("", "_o"), ("", "_out")],
            };
            let mut names = marks
                .iter()
                .map(|(before, after)| format!("{before}{name}{after}"));
            names.any(|marked| marked.eq_ignore_ascii_case(&port.name))
        };
        let ports = || self.ports().iter();
        (ports().find(|port| port.name == name))
            .or_else(|| ports().find(|port| port.name.eq_ignore_ascii_case(name)))
            .or_else(|| ports().find(marked))
    }

    /// The mutants that the library holds, if [`Design::mutants`] was on.
    pub fn source_changes(&self) -> &[SourceChange] {
        &self.0.changes
    }

    /// A copy of this library whose instances have one of the [changes](Self::source_changes).
    pub fn mutant(&self, index: usize) -> Self {
        Self(self.0.clone(), index as u32 + 1)
    }

    /// A name that differs between libraries that are built from different RTL or by different tools.
    pub fn digest(&self) -> &str {
        &self.0.digest
    }

    /// Whether the RTL has a clock input.
    pub fn has_clock(&self) -> bool {
        self.0.pinout.has(PinRole::Clock)
    }

    /// Whether the RTL has a `tick` input.
    pub fn has_tick(&self) -> bool {
        self.0.pinout.has(PinRole::Tick)
    }

    /// Whether the RTL has the means to hold SCL low.
    pub fn can_stretch(&self) -> bool {
        self.0.pinout.drives(BusLine::Scl)
    }

    /// Whether clocks are skipped at rest: it was not turned off, the release of Verilator is
    /// known, and the RTL reads nothing but its own registers and inputs.
    pub fn skips_rest(&self) -> bool {
        self.shortcuts().contains(&Shortcut::Rest)
    }

    /// The shortcuts that were built in.
    pub fn shortcuts(&self) -> &[Shortcut] {
        &self.0.shortcuts
    }

    /// Whether the library came from the cache, with no C++ compiled.
    pub fn was_cached(&self) -> bool {
        self.0.was_cached
    }

    /// What the user should be told: pins that were guessed, ports left open, delays ignored.
    pub fn notes(&self) -> &[String] {
        &self.0.pinout.notes
    }

    /// The line coverage of all instances that have been dropped, if [`Design::coverage`] was on.
    pub fn line_coverage(&self) -> Option<LineCoverage> {
        let points = self.0.coverage.as_ref()?;
        Some(
            points
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .report(),
        )
    }
}

fn tie(ports: &mut [DataPort], name: &str, value: u64) -> Result<(), String> {
    let named = |port: &&mut DataPort| {
        [&port.name, &port.rtl_name]
            .iter()
            .any(|own| own.eq_ignore_ascii_case(name))
    };
    let port = ports
        .iter_mut()
        .find(named)
        .filter(|port| port.direction == PortDirection::Input);
    let port = port.ok_or(format!("the RTL has no free input `{name}`"))?;
    if value.checked_shr(port.width).unwrap_or(0) != 0 {
        return Err(format!("the value does not fit in {} bit(s)", port.width));
    }
    port.tied = Some(value);
    Ok(())
}
