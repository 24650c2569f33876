//! Shows that the two sides of the code-size row do the same.

use embedded_hal::i2c::{ErrorKind, ErrorType, I2c, Operation};
use regtwin_bench_size::chip::{ADDRESS, enums::ChgTmr};
use regtwin_bench_size::{Done, masked, typed};

/// Answers every read with one byte, fails one transaction, and notes what is written.
#[derive(Clone, Debug, PartialEq)]
struct Spy {
    reply: u8,
    fails_at: usize,
    written: Vec<(u8, Vec<u8>)>,
}

impl ErrorType for Spy {
    type Error = ErrorKind;
}

impl I2c for Spy {
    fn transaction(&mut self, address: u8, all: &mut [Operation<'_>]) -> Result<(), ErrorKind> {
        let fails = self.written.len() == self.fails_at;
        for operation in all {
            match operation {
                Operation::Read(buffer) => buffer.fill(self.reply),
                Operation::Write(bytes) => self.written.push((address, bytes.to_vec())),
            }
        }
        if fails { Err(ErrorKind::Bus) } else { Ok(()) }
    }
}

fn same<T: Copy>(
    typed: fn(&mut typed::Driver<Spy>, T) -> Done<Spy>,
    masked: fn(&mut masked::Driver<Spy>, T) -> Done<Spy>,
    values: impl IntoIterator<Item = T>,
) {
    for value in values {
        for (reply, fails_at) in [(0x00, 2), (0xFF, 2), (0xA5, 2), (0x5A, 0), (0x5A, 1)] {
            let i2c = Spy {
                reply,
                fails_at,
                written: Vec::new(),
            };
            let mut ours = typed::Driver::new(i2c.clone());
            let address = ADDRESS;
            let mut peer = masked::Driver { i2c, address };
            assert_eq!(typed(&mut ours, value), masked(&mut peer, value));
            assert_eq!(ours.release(), peer.i2c);
        }
    }
}

pub fn compare() {
    let numbers = || (-10..5000).chain([i32::MIN, i32::MAX]);
    same(typed::voltage, masked::voltage, numbers());
    same(typed::discharge, masked::discharge, numbers());
    same(typed::termination, masked::termination, numbers());
    let timers = [ChgTmr::H3, ChgTmr::H5, ChgTmr::H8, ChgTmr::H12];
    same(typed::timer, masked::timer, timers);
    same(typed::hiz, masked::hiz, [false, true]);
}
