//! Lock-step co-simulation of the GD30WS8663.

use std::fs::File;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Instant;

use embedded_hal::i2c::I2c;
use regtwin_cosim::{Bus, Design, SuiteResult, Testbench, load_map};

use crate::cpu_seconds;

const CHIP: &str = "gd30ws8663";
const ADDRESS: u8 = 0x07;

/// Registers that store all eight bits. `peers/cocotb_pairs.py` has the same.
const PLAIN: [u8; 5] = [0x00, 0x01, 0x03, 0x04, 0x07];

/// The RTL in a file.
pub fn design(file: &str, skip_rest: bool) -> Design {
    Design::new().file(file).top(CHIP).skip_rest(skip_rest)
}

fn bench(rtl: Design) -> Testbench {
    Testbench::new(&load_map(CHIP).unwrap()).rtl(rtl)
}

/// The CPU seconds of `regtwin verify`'s random suite on one thread.
///
/// Skipping the directed suites would also take their kinds of stimulus out of the random one. So
/// they run first, and a suite between them and it starts the clock and empties `recording`.
pub fn random(rtl: Design, transactions: u64, recording: Option<PathBuf>) -> f64 {
    let start = Arc::new(OnceLock::new());
    let started = start.clone();
    let bench = bench(rtl).quick().transactions(transactions).jobs(1);
    let bench = bench.suite("start", "starts the clock", move |bus| {
        recording.as_ref().map(File::create).transpose()?;
        // A recording must begin with a reset.
        bus.power_cycle();
        started.get_or_init(cpu_seconds);
        Ok(())
    });
    let report = bench.run().unwrap();
    let seconds = cpu_seconds() - start.get().unwrap();
    report.assert_passed();
    assert_eq!(report.suites.last().unwrap().transactions, transactions);
    seconds
}

fn write_and_read_back(bus: &mut Bus, pairs: u64) -> SuiteResult {
    for pair in 0..pairs as usize {
        let (register, value) = (PLAIN[pair % PLAIN.len()], (pair * 37 + 11) as u8);
        let mut read = [0];
        bus.write(ADDRESS, &[register, value])?;
        bus.write_read(ADDRESS, &[register], &mut read)?;
        assert_eq!(read, [value]);
    }
    Ok(())
}

/// The wall seconds in which two threads each write a register and read it back `pairs` times.
pub fn pairs(rtl: Design, pairs: u64) -> f64 {
    let instants = Arc::new(Mutex::new(Vec::new()));
    let own_only = Testbench::SUITES
        .iter()
        .copied()
        .fold(bench(rtl), Testbench::skip);
    let bench = ["one", "two"].iter().fold(own_only, |bench, name| {
        let instants = instants.clone();
        bench.suite(name, "writes and reads back", move |mut bus| {
            let start = Instant::now();
            write_and_read_back(&mut bus, pairs)?;
            instants.lock().unwrap().extend([start, Instant::now()]);
            Ok(())
        })
    });
    let report = bench.jobs(2).run().unwrap();
    report.assert_passed();
    assert_eq!(report.transactions, 4 * pairs);
    let mut instants = instants.lock().unwrap();
    instants.sort();
    (instants[3] - instants[0]).as_secs_f64()
}
