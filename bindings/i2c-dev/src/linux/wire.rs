//! What the shim and the server say to each other: one request and one reply on each connection,
//! in the machine's byte order. `shim/device.c` is the other end.

use crate::{Errno, Input};

/// The size of a request's header.
const HEADER: usize = 24;

/// Which call the program made.
#[derive(Clone, Copy, Debug)]
pub enum SystemCall {
    /// The argument is the access mode.
    Open,
    AccessMode,
    /// The argument is the count.
    Read,
    Write,
    Ioctl(u32),
}

/// One call on an open bus.
pub struct Request<'a> {
    pub call: SystemCall,
    /// What the last reply for this open file asked the shim to keep.
    pub state: u32,
    pub argument: u64,
    /// What the call's pointers lead to.
    pub input: Input<'a>,
}

impl<'a> Request<'a> {
    /// The request in `bytes`, once all of it has arrived.
    pub fn parse(bytes: &'a [u8]) -> Option<Self> {
        let (header, rest) = bytes.split_first_chunk::<HEADER>()?;
        let (words, _) = header.as_chunks();
        let [size, call, state, command] = [0, 1, 2, 3].map(|i| u32::from_ne_bytes(words[i]));
        Some(Self {
            call: match call {
                0 => SystemCall::Open,
                1 => SystemCall::AccessMode,
                2 => SystemCall::Read,
                3 => SystemCall::Write,
                _ => SystemCall::Ioctl(command),
            },
            state,
            argument: u64::from_ne_bytes(*header.last_chunk()?),
            input: Input(rest.get(..size as usize)?),
        })
    }
}

/// What a call that works gives back.
#[derive(Default)]
pub struct Success {
    pub result: usize,
    /// The bytes for each of the call's output buffers.
    pub outputs: Vec<Vec<u8>>,
}

/// A reply: the result or negated errno value, the state, then each output after its size.
pub fn reply(outcome: Result<Success, Errno>, state: u32) -> Vec<u8> {
    let (result, outputs) = match outcome {
        Ok(success) => (success.result as i32, success.outputs),
        Err(Errno(number)) => (-number, Vec::new()),
    };
    let mut bytes = [result.to_ne_bytes(), state.to_ne_bytes()].concat();
    for output in outputs {
        bytes.extend((output.len() as u32).to_ne_bytes());
        bytes.extend(output);
    }
    bytes
}
