//! The base of the class `Board`.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::exceptions::PyAssertionError;
use pyo3::prelude::*;
use regtwin_board::{PlacedChip, TimedScenario};
use regtwin_map::text::quote;
use regtwin_model::{Bus, Fault, Point, nanos};
use regtwin_power::Corner;
use regtwin_scenario::Scenario;

use crate::chip::PyChip;
use crate::convert::{self, refused};
use crate::finding::{BEHAVIOUR_ERROR, PyFinding};
use crate::state::{BoardState, advance, lock};

/// Chips on one bus and one clock.
#[pyclass(name = "Board", frozen, subclass, module = "regtwin._native")]
pub struct PyBoard(pub Arc<BoardState>);

#[pymethods]
impl PyBoard {
    #[new]
    fn new() -> Self {
        Self(Arc::default())
    }

    /// Adds a chip with its behaviour. `corner` is the column of its datasheet's tables: "min",
    /// "typ" or "max".
    #[pyo3(signature = (name, address = None, *, corner = "typ"))]
    fn add_chip(
        &self,
        py: Python<'_>,
        name: &str,
        address: Option<i64>,
        corner: &str,
    ) -> PyResult<PyChip> {
        let corner = corner.parse::<Corner>();
        let corner = corner.map_err(|why| refused(why.to_string()))?;
        self.add(py, address, |board, at| board.add_chip(name, corner, at))
    }

    /// Adds the registers of a map: a YAML file, or the name of a bundled map.
    #[pyo3(signature = (path_or_name, address = None))]
    fn add_map(
        &self,
        py: Python<'_>,
        path_or_name: PathBuf,
        address: Option<i64>,
    ) -> PyResult<PyChip> {
        let checked = regtwin_map::load(path_or_name).map_err(|why| refused(why.to_string()))?;
        self.add(py, address, |board, at| board.add_map(checked.map, at))
    }

    /// Adds the registers of a map that is given as YAML text.
    #[pyo3(signature = (yaml, address = None))]
    fn add_map_from_text(
        &self,
        py: Python<'_>,
        yaml: &str,
        address: Option<i64>,
    ) -> PyResult<PyChip> {
        let checked = regtwin_map::parse("map", yaml.as_bytes());
        let checked = checked.map_err(|why| refused(why.to_string()))?;
        self.add(py, address, |board, at| board.add_map(checked.map, at))
    }

    /// The chips, in the order in which they were added.
    #[getter]
    fn chips(&self, py: Python<'_>) -> PyResult<Vec<PyChip>> {
        let chips = self.0.call(py, |board| Ok(board.chips().to_vec()))?;
        Ok(chips.into_iter().map(|c| PyChip::new(&self.0, c)).collect())
    }

    /// Lets virtual time pass: seconds, a timedelta, or text such as "1h 30min". Nothing sleeps.
    fn wait(&self, py: Python<'_>, time: &Bound<'_, PyAny>) -> PyResult<()> {
        let ns = nanos(convert::time(time)?);
        self.0.call(py, |board| advance(board, ns))
    }

    /// The seconds of virtual time since the board was made.
    fn now(&self, py: Python<'_>) -> PyResult<f64> {
        self.0.call(py, |b| Ok(b.clock().now().as_secs_f64()))
    }

    /// The virtual time in nanoseconds.
    fn now_ns(&self, py: Python<'_>) -> PyResult<u64> {
        self.0.call(py, |board| Ok(board.clock().now_ns()))
    }

    /// From now on, time also passes as on another clock: a function that gives nanoseconds, such
    /// as `time.monotonic_ns`. None ends that.
    fn follow(&self, py: Python<'_>, clock: Option<Bound<'_, PyAny>>) -> PyResult<()> {
        self.now_ns(py)?;
        let source = match clock {
            Some(clock) => Some((clock.clone().unbind(), clock.call0()?.extract()?)),
            None => None,
        };
        // Dropping the earlier one can run Python code, so the lock must be free by then.
        let _earlier = std::mem::replace(&mut *lock(&self.0.time_source), source);
        Ok(())
    }

    /// Makes each byte take nine clocks, so that a driver which polls with no delay sees time
    /// pass. At 0, the default, traffic takes no time.
    fn set_bus_frequency(&self, py: Python<'_>, hertz: u32) -> PyResult<()> {
        self.with_bus(py, |bus| bus.set_frequency(hertz))
    }

    /// Plans one fault: "nack", "arbitration-loss", "bus-error", "device-gone" or "flip-bit N".
    /// Transaction 0 is the next one, and byte 0 is its first address.
    #[pyo3(signature = (fault, *, transaction = 0, byte = 0))]
    fn inject(&self, py: Python<'_>, fault: &str, transaction: u64, byte: u32) -> PyResult<()> {
        let (fault, point) = (parse_fault(fault)?, Point::transaction(transaction));
        self.with_bus(py, |bus| bus.inject(fault, point.byte(byte)))
    }

    /// From now on, about one byte in `one_in` suffers one of the faults; 0 ends it. The same seed
    /// and traffic give the same faults.
    #[pyo3(signature = (*faults, one_in, seed = 1))]
    fn inject_randomly(
        &self,
        py: Python<'_>,
        faults: Vec<String>,
        one_in: u32,
        seed: u64,
    ) -> PyResult<()> {
        if faults.is_empty() && one_in > 0 {
            return Err(refused("name at least one fault".into()));
        }
        let faults = faults.iter().map(|name| parse_fault(name));
        let faults = faults.collect::<PyResult<Vec<_>>>()?;
        self.with_bus(py, |bus| bus.inject_randomly(seed, one_in, &faults))
    }

    /// How many injected faults have struck.
    fn faults_struck(&self, py: Python<'_>) -> PyResult<u64> {
        self.with_bus(py, Bus::faults_struck)
    }

    /// The planned faults that have not struck, in words. The wording may change.
    fn faults_planned(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        let describe = |(
            Point {
                transaction, byte, ..
            },
            fault,
        )| {
            format!("{fault} at byte {byte} of the board's transaction {transaction}")
        };
        let planned = self.with_bus(py, Bus::faults_planned)?;
        Ok(planned.into_iter().map(describe).collect())
    }

    /// Brings back the chips that "device-gone" took away.
    fn reconnect(&self, py: Python<'_>) -> PyResult<()> {
        self.with_bus(py, Bus::reconnect)
    }

    /// What the host has done that it probably did not mean, but for what is allowed.
    fn findings(&self, py: Python<'_>) -> PyResult<Vec<PyFinding>> {
        let named = self.0.call(py, |board| Ok(board.named_findings()))?;
        let errors = lock(&self.0.errors);
        let raised = errors.finding.clone().filter(|_| !errors.are_allowed);
        Ok(named
            .into_iter()
            .map(PyFinding::new)
            .chain(raised)
            .collect())
    }

    /// Leaves findings out, past and future: those of a `Finding.kind`, or of a `Finding.name`.
    fn allow(&self, py: Python<'_>, finding: &str) -> PyResult<()> {
        if finding == BEHAVIOUR_ERROR {
            lock(&self.0.errors).are_allowed = true;
            return Ok(());
        }
        self.0.call(py, |board| board.allow(finding))
    }

    /// The latest traffic and events, one a line, chip by chip. The wording may change.
    fn log(&self, py: Python<'_>) -> PyResult<String> {
        self.0.call(py, |board| Ok(board.log()))
    }

    /// Runs the steps of a scenario. A wrong line raises ValueError before any step runs, and steps
    /// that do not hold raise AssertionError at the end.
    fn run(&self, py: Python<'_>, steps: &str) -> PyResult<()> {
        let verdict = self.0.call(py, |board| {
            let scenario = Scenario::parse("steps", steps).map_err(|why| why.to_string())?;
            let script = TimedScenario::beside_host(&scenario, board);
            let mut script = script.map_err(|why| why.to_string())?;
            script.run_all();
            Ok(script.verdict())
        })?;
        verdict.map_err(PyAssertionError::new_err)
    }
}

impl PyBoard {
    fn add(
        &self,
        py: Python<'_>,
        address: Option<i64>,
        add: impl FnOnce(&mut regtwin_board::Board, Option<u8>) -> Result<PlacedChip, String> + Send,
    ) -> PyResult<PyChip> {
        let address = address.map(convert::address).transpose()?;
        let chip = self.0.call(py, |board| add(board, address))?;
        Ok(PyChip::new(&self.0, chip))
    }

    fn with_bus<T: Send>(&self, py: Python<'_>, act: impl FnOnce(&Bus) -> T + Send) -> PyResult<T> {
        self.0.call(py, |board| Ok(act(board.any_bus())))
    }
}

fn parse_fault(name: &str) -> PyResult<Fault> {
    let bit = name.strip_prefix("flip-bit ").map(str::parse);
    match (name, bit) {
        ("nack", _) => Ok(Fault::Nack),
        ("arbitration-loss", _) => Ok(Fault::ArbitrationLoss),
        ("bus-error", _) => Ok(Fault::BusError),
        ("device-gone", _) => Ok(Fault::DeviceGone),
        (_, Some(Ok(bit @ 0..8))) => Ok(Fault::FlipBit(bit)),
        _ => Err(refused(format!(
            "there is no fault {}; use one of: nack, arbitration-loss, bus-error, device-gone, \
             flip-bit 0 to flip-bit 7",
            quote(name)
        ))),
    }
}
