//! The bus as Linux shows it: to this process, and at `/dev/i2c-N` to others.

use std::collections::HashMap;
use std::ffi::{OsStr, OsString};
use std::sync::Arc;
use std::time::Duration;

use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use regtwin_i2c_dev::adapter::{self, Client, Message};
use regtwin_i2c_dev::{Errno, Input, smbus};
use regtwin_model::Bus;

use crate::board::PyBoard;
use crate::state::{BoardState, refuse_behaviour};

/// A Linux I2C adapter on a board's bus. It fails with the kernel's errno values.
#[pyclass(frozen, module = "regtwin._native")]
pub struct Adapter(Arc<BoardState>);

#[pymethods]
impl Adapter {
    #[new]
    fn new(board: &PyBoard) -> Self {
        Self(board.0.clone())
    }

    /// One transaction. Each message is the address, flags and buffer of an `i2c_msg`. Gives the
    /// bytes of every message.
    fn transfer(
        &self,
        py: Python<'_>,
        messages: Vec<(u16, u16, Vec<u8>)>,
    ) -> PyResult<Vec<Vec<u8>>> {
        self.carry(py, |bus| {
            let messages = messages.iter().map(|(address, flags, buffer)| {
                Message::from_i2c_msg(*address, *flags, buffer.len(), buffer)
            });
            let mut messages = messages.collect::<Result<Vec<_>, _>>()?;
            adapter::transfer(bus, &mut messages)?;
            Ok(messages.into_iter().map(|message| message.bytes).collect())
        })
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
        let client = Client {
            address,
            ten_bit: false,
            pec,
        };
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

/// A board at `/dev/i2c-N`, for the processes that are given its environment.
#[pyclass(name = "Node", frozen, module = "regtwin._native")]
pub struct PyNode {
    state: Arc<BoardState>,
    node: regtwin_i2c_dev::Node,
}

#[pymethods]
impl PyNode {
    #[new]
    fn new(board: &PyBoard, bus: u32) -> PyResult<Self> {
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
        let with_board = |ns, answer: &mut dyn FnMut(&regtwin_board::Board)| {
            self.state.with_board(|board| {
                board.clock().advance(Duration::from_nanos(ns));
                answer(board);
            });
        };
        py.detach(|| Ok(self.node.serve(speed, with_board)?))
    }

    /// Ends `serve`, from another thread.
    fn stop(&self) -> PyResult<()> {
        Ok(self.node.stop()?)
    }
}
