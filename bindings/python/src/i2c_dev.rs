//! The bus as Linux shows it: to this process, and at `/dev/i2c-N` to others.

use std::collections::HashMap;
use std::ffi::{OsStr, OsString};
use std::sync::Arc;
use std::time::Instant;

use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use regtwin_i2c_dev::adapter::{self, Client, Direction};
use regtwin_i2c_dev::{Errno, Input, smbus};
use regtwin_model::{Bus, nanos};

use crate::board::Board;
use crate::state::{State, refuse_behaviour};

/// A Linux I2C adapter on a board's bus. It fails with the kernel's errno values.
#[pyclass(frozen, module = "regtwin._native")]
pub struct Adapter(Arc<State>);

#[pymethods]
impl Adapter {
    #[new]
    fn new(board: &Board) -> Self {
        Self(board.0.clone())
    }

    /// One transaction. Each message is an address, whether it reads, and its bytes or room for
    /// them. Gives the bytes of every message.
    fn transfer(
        &self,
        py: Python<'_>,
        messages: Vec<(u16, bool, Vec<u8>)>,
    ) -> PyResult<Vec<Vec<u8>>> {
        let message = |(address, read, bytes)| match read {
            true => client(address, false).message(Direction::Read, bytes),
            false => client(address, false).message(Direction::Write, bytes),
        };
        let mut messages: Vec<_> = messages.into_iter().map(message).collect();
        self.carry(py, |bus| adapter::transfer(bus, &mut messages))?;
        Ok(messages.into_iter().map(|message| message.bytes).collect())
    }

    /// The ioctl `I2C_SMBUS`. `request` is its `read_write`, its `command`, a 1, and its data.
    fn smbus(
        &self,
        py: Python<'_>,
        address: u16,
        pec: bool,
        size: u64,
        request: &[u8],
    ) -> PyResult<Vec<u8>> {
        let client = client(address, pec);
        self.carry(py, |bus| smbus::run(client, size, Input(request), bus))
    }
}

impl Adapter {
    fn carry<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Bus) -> Result<T, Errno> + Send,
    ) -> PyResult<T> {
        let result = self.0.call(py, |board| Ok(work(board.any_bus())))?;
        result.or_else(|Errno(number)| {
            let text = py.import("os")?.call_method1("strerror", (number,))?;
            Err(PyOSError::new_err((number, text.unbind())))
        })
    }
}

fn client(address: u16, pec: bool) -> Client {
    Client {
        address,
        ten_bit: false,
        pec,
    }
}

/// A board at `/dev/i2c-N`, for the processes that are given its environment.
#[pyclass(frozen, module = "regtwin._native")]
pub struct Node {
    state: Arc<State>,
    node: regtwin_i2c_dev::Node,
}

#[pymethods]
impl Node {
    #[new]
    fn new(board: &Board, bus: u32) -> PyResult<Self> {
        refuse_behaviour()?;
        let node = regtwin_i2c_dev::Node::new(bus).map_err(PyOSError::new_err)?;
        let state = board.0.clone();
        Ok(Self { state, node })
    }

    /// Why a program might miss the board.
    #[staticmethod]
    fn warnings(bus: u32, program: OsString) -> Vec<String> {
        regtwin_i2c_dev::warnings(bus, OsStr::new(&program))
    }

    /// The variables to set.
    fn environment(&self) -> HashMap<&'static str, OsString> {
        self.node.environment().into_iter().collect()
    }

    /// Answers calls until `stop`. Virtual time passes `speed` times as fast as the wall clock.
    fn serve(&self, py: Python<'_>, speed: f64) -> PyResult<()> {
        let (began, mut passed) = (Instant::now(), 0);
        let mut with_bus = |answer: &mut dyn FnMut(&Bus)| {
            self.state.with_board(|board| {
                let (due, clock) = (
                    (nanos(began.elapsed()) as f64 * speed) as u64,
                    board.clock(),
                );
                clock.advance_to(clock.now_ns().saturating_add(due - passed));
                passed = due;
                answer(board.any_bus());
            });
        };
        py.detach(|| {
            self.node.serve(&mut with_bus)?;
            with_bus(&mut |_| {});
            Ok(())
        })
    }

    /// Ends `serve`, from another thread.
    fn stop(&self) -> PyResult<()> {
        Ok(self.node.stop()?)
    }
}
