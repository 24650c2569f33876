//! What all the Python objects of one board share, and the one way in which they reach it.
//!
//! A behaviour takes the GIL while the board is locked. So nothing may wait for the board while it
//! holds the GIL, and a behaviour may not use a board.

use std::cell::Cell;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use regtwin_board::Board;

use crate::convert::refused;
use crate::finding::PyFinding;

thread_local! {
    /// This thread has locked a board, so any Python code that it runs is a behaviour.
    static IS_INSIDE: Cell<bool> = const { Cell::new(false) };
}

#[derive(Default)]
pub struct BoardState {
    board: Mutex<Board>,
    pub errors: Arc<Mutex<Errors>>,
    /// A function that gives nanoseconds, and the latest time that it gave.
    pub time_source: Mutex<Option<(Py<PyAny>, u64)>>,
}

/// The exceptions of a board's behaviours.
#[derive(Default)]
pub struct Errors {
    /// An exception that no call has raised yet. No behaviour runs meanwhile.
    pub pending: Option<PyErr>,
    /// The first exception as a finding, since a driver may catch the exception itself.
    pub finding: Option<PyFinding>,
    pub are_allowed: bool,
}

/// A panic reaches Python as an exception, and the test may still want the log.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl BoardState {
    /// Works on the board without the GIL, and raises what a behaviour has raised meanwhile.
    pub fn call<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut Board) -> Result<T, String> + Send,
    ) -> PyResult<T> {
        refuse_behaviour()?;
        let elapsed = self.elapsed(py)?;
        let (result, raised) = py.detach(|| {
            self.with_board(|board| {
                let result = advance(board, elapsed).and_then(|()| work(board));
                run_behaviours(board);
                (result, lock(&self.errors).pending.take())
            })
        });
        raised.map_or_else(|| result.map_err(refused), Err)
    }

    /// Locks the board. The caller must not hold the GIL.
    pub fn with_board<T>(&self, work: impl FnOnce(&mut Board) -> T) -> T {
        struct Inside;
        impl Drop for Inside {
            fn drop(&mut self) {
                IS_INSIDE.set(false);
            }
        }
        let (mut board, _inside) = (lock(&self.board), Inside);
        IS_INSIDE.set(true);
        work(&mut board)
    }

    /// How far the time source has moved since it was last asked.
    fn elapsed(&self, py: Python<'_>) -> PyResult<u64> {
        let source = lock(&self.time_source).as_ref().map(|s| s.0.clone_ref(py));
        let Some(source) = source else { return Ok(0) };
        let now: u64 = source.bind(py).call0()?.extract()?;
        let mut source = lock(&self.time_source);
        Ok(source.as_mut().map_or(0, |(_, latest)| {
            let elapsed = now.saturating_sub(*latest);
            *latest += elapsed;
            elapsed
        }))
    }
}

pub fn refuse_behaviour() -> PyResult<()> {
    match IS_INSIDE.get() {
        false => Ok(()),
        true => Err(PyRuntimeError::new_err(
            "a behaviour cannot use a board, a chip or a bus; use the Hardware that it is given",
        )),
    }
}

pub fn advance(board: &Board, ns: u64) -> Result<(), String> {
    if ns > 0 {
        let end = ns.checked_add(board.clock().now_ns());
        let end = end.ok_or("that would take the clock past its 584 years")?;
        board.clock().advance_to(end);
    }
    Ok(())
}

/// Runs counters and waiting triggers, so that their exceptions come from this call and no later one.
fn run_behaviours(board: &Board) {
    for model in board.chips().iter().filter_map(|chip| chip.live_model()) {
        model.lock().catch_up();
    }
}
