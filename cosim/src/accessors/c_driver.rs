//! A compiled C driver in a process of its own, as the accessor test's [`Driver`]. The other
//! side of the pipes is `accessor_test.c` in `regtwin-codegen`.

use std::io::{self, BufRead, BufReader, Write};
use std::process::{Child, ChildStdin, ChildStdout, Stdio};

use embedded_hal::i2c::I2c;
use regtwin::walk::{Answer, Driver, DriverCall, DriverNumber, Refusal, Wire};
use regtwin_map::FieldId;

use super::c_compiler::Program;

pub struct CDriver {
    process: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
    wire: Wire,
}

impl CDriver {
    pub fn start(program: &Program, wire: Wire) -> Result<Self, String> {
        let mut command = program.command();
        let started = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut process = started.map_err(|error| format!("cannot run the C driver: {error}"))?;
        Ok(Self {
            input: process.stdin.take().expect("it is piped"),
            output: BufReader::new(process.stdout.take().expect("it is piped")),
            process,
            wire,
        })
    }

    /// Sends a call, and carries out its transfers until it has a result.
    fn converse(&mut self, mut line: String) -> io::Result<Answer> {
        loop {
            self.input.write_all(line.as_bytes())?;
            line.clear();
            self.output.read_line(&mut line)?;
            let (word, rest) = line
                .trim_end()
                .split_once(' ')
                .unwrap_or((line.trim_end(), ""));
            return Ok(match word {
                "transfer" => {
                    line = self.transfer(rest).ok_or(io::ErrorKind::InvalidData)?;
                    continue;
                }
                "ok" => Ok(rest.parse().map_err(io::Error::other)?),
                "range" => Err(Refusal::OutOfRange),
                "step" => Err(Refusal::OffStep),
                "invalid" => Err(Refusal::InvalidCode),
                "route" => Err(Refusal::NoRoute),
                "locked" => Err(Refusal::Locked),
                "burst" => Err(Refusal::NoBurst),
                "missing" => Err(Refusal::no_such_call()),
                "" => return Err(io::ErrorKind::UnexpectedEof.into()),
                _ => Err(Refusal::Other(line.trim_end().into())),
            });
        }
    }

    /// `request` is the address, the number of bytes to read and the bytes to write. The reply is
    /// 1 for a failure or else 0, and the bytes that were read.
    fn transfer(&mut self, request: &str) -> Option<String> {
        let mut words = request.split(' ');
        let address = words.next()?.parse().ok()?;
        let mut reply = vec![0; words.next()?.parse::<u16>().ok()?.into()];
        let bytes: Vec<u8> = words.map(|word| word.parse().ok()).collect::<Option<_>>()?;
        let result = match (bytes.is_empty(), reply.is_empty()) {
            (_, true) => self.wire.write(address, &bytes),
            (true, false) => self.wire.read(address, &mut reply),
            (false, false) => self.wire.write_read(address, &bytes, &mut reply),
        };
        let reply: String = reply.iter().map(|byte| format!(" {byte}")).collect();
        Some(format!("{}{reply}\n", u8::from(result.is_err())))
    }
}

impl Driver for CDriver {
    fn call(&mut self, call: DriverCall, id: FieldId, number: DriverNumber) -> Answer {
        let (call, register, field, element) = (call as u8, id.register, id.field, id.element);
        let line = format!("{call} {register} {field} {element} {number}\n");
        self.converse(line)
            .unwrap_or_else(|error| Err(Refusal::Other(format!("the C driver stopped: {error}"))))
    }
}

impl Drop for CDriver {
    fn drop(&mut self) {
        // The process may have ended already.
        _ = self.process.kill();
        _ = self.process.wait();
    }
}
