//! Logic that a user attaches to a map.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use embedded_hal::digital::{InputPin, OutputPin};
use embedded_hal::i2c::I2c;
use embedded_hal_async::digital::Wait;
use pretty_assertions::assert_eq;
use regtwin::model::{Behaviour, BusError, PinError, block_on};

use crate::logger::registers::{CONTROL, RESULT, SAVE};
use crate::logger::{ADDRESS, Chip, Twin, fields::*, resets};

const MS: Duration = Duration::from_millis(1);

/// A conversion takes 30 ms, and `ready` is low until its result is read.
pub fn converts() -> Behaviour<Chip> {
    Behaviour::new(|chip| {
        if chip.on_pulse(START) {
            chip.start_timer("conversion", Duration::from_millis(30));
        } else if chip.on_timer("conversion") {
            chip.set(DEGREES, chip.input("temperature") as i8);
            chip.set_pin("ready", false);
        } else if chip.on_read(DEGREES) {
            chip.set_pin("ready", true);
        }
    })
    .input("temperature", "C", 25.0)
    .pin("ready")
}

fn read(twin: &Twin, register: u8) -> Result<u8, BusError> {
    let mut byte = [0];
    twin.bus().write_read(ADDRESS, &[register], &mut byte)?;
    Ok(byte[0])
}

#[test]
fn a_pulse_starts_a_timer_that_sets_a_field_and_a_pin() {
    let twin = Twin::new().with(converts());
    let mut ready = twin.pin("ready");
    twin.set_input("temperature", -7.0);
    twin.bus().write(ADDRESS, &[0x00, 0x01]).unwrap();
    twin.advance(29 * MS);
    assert_eq!((read(&twin, 0x01), ready.is_low()), (Ok(0), Ok(false)));
    block_on(ready.wait_for_low()).unwrap();
    assert_eq!(twin.clock().now(), 30 * MS);
    assert_eq!((read(&twin, 0x01), ready.is_low()), (Ok(0xF9), Ok(false)));
    assert!(twin.log().contains("pin ready low"));
    assert_eq!(block_on(ready.wait_for_low()), Err(PinError::NeverCame));
}

#[test]
fn a_power_cycle_stops_timers_and_releases_pins() {
    let twin = Twin::new().with(converts());
    for _ in 0..2 {
        twin.advance(40 * MS);
        twin.bus().write(ADDRESS, &[0x00, 0x01]).unwrap();
    }
    assert_eq!(twin.pin("ready").is_low(), Ok(true));
    twin.power_cycle();
    twin.advance(40 * MS);
    assert_eq!(twin.pin("ready").is_low(), Ok(false));
}

#[test]
fn a_repeating_timer_fills_a_fifo_and_a_reset_stops_it() {
    let twin = Twin::new().with(Behaviour::new(|chip| {
        if chip.on_write(LOGGING) && chip.get(LOGGING) {
            chip.repeat_timer("sample", 10 * MS);
        } else if chip.on_timer("sample") {
            chip.push(SAMPLE, chip.now().as_millis() as u8);
        } else if chip.on_reset(resets::SOFT) {
            chip.stop_timer("sample");
        }
    }));
    twin.bus().write(ADDRESS, &[0x00, 0x02]).unwrap();
    twin.advance(35 * MS);
    twin.bus().write(ADDRESS, &[0x00, 0x80]).unwrap();
    twin.advance(100 * MS);
    let mut samples = [0; 4];
    twin.bus()
        .write_read(ADDRESS, &[0x02], &mut samples)
        .unwrap();
    assert_eq!(samples, [10, 20, 30, 0]);
}

#[test]
fn a_command_makes_the_chip_busy_and_that_is_no_finding() {
    let twin = Twin::new().with(Behaviour::new(|chip| {
        if chip.on_write(SAVE) {
            chip.set_busy(5 * MS);
        }
    }));
    twin.bus().write(ADDRESS, &[0x10]).unwrap();
    twin.advance(4 * MS);
    assert_eq!(read(&twin, 0x00), Err(BusError::AddressNack));
    twin.advance(MS);
    assert_eq!(read(&twin, 0x00), Ok(0));
    assert_eq!(twin.bus().findings(), []);
}

#[test]
fn a_read_gets_what_is_set_at_its_start() {
    let mut reads = 0;
    let twin = Twin::new().with(Behaviour::new(move |chip| {
        if chip.on_read_start() {
            reads += 1;
            chip.set_bits(RESULT, reads);
            match reads {
                2 => chip.refuse(),
                3 => chip.stretch_clock(2 * MS),
                _ => {}
            }
        }
    }));
    let got = [(); 3].map(|()| read(&twin, 0x01));
    assert_eq!(got, [Ok(1), Err(BusError::AddressNack), Ok(3)]);
    assert_eq!(twin.clock().now(), 2 * MS);
}

#[test]
fn time_jumps_over_counters_and_square_waves() {
    let counts = Arc::new(Mutex::new(Vec::new()));
    let seen = counts.clone();
    let behaviour = Behaviour::new(move |chip| {
        if chip.on_power_up() {
            chip.start_counter("tick", MS);
            chip.start_timer("alarm", Duration::from_secs(60));
            chip.set_square_wave("clock", 32_768);
        }
        seen.lock().unwrap().extend(chip.counted("tick"));
    });
    let twin = Twin::new().with(behaviour.pin("clock"));
    twin.advance(Duration::from_secs(86_400));
    assert_eq!(twin.pin("clock").falling_edges(), 32_768 * 86_400);
    assert_eq!(*counts.lock().unwrap(), [60_000, 86_340_000]);
    block_on(twin.pin("clock").wait_for_rising_edge()).unwrap();
    assert_eq!(twin.clock().now(), Duration::new(86_400, 15_259));
}

#[test]
fn the_host_drives_a_pin_and_the_chip_an_output() {
    let behaviour = Behaviour::new(|chip| {
        if chip.on_input("enable") || chip.on_write(CONTROL) {
            let is_on = chip.pin("enable") && chip.get(LOGGING);
            chip.set_output("vout", if is_on { 3.3 } else { 0.0 });
        }
    });
    let twin = Twin::new().with(behaviour.pin("enable").output("vout", "V"));
    twin.bus().write(ADDRESS, &[0x00, 0x02]).unwrap();
    assert_eq!(twin.output("vout"), 3.3);
    twin.pin("enable").set_low().unwrap();
    assert_eq!(twin.output("vout"), 0.0);
}

#[test]
#[should_panic = "there is no pin `int`; use one of: ready"]
fn an_unknown_pin_is_named() {
    Twin::new().with(converts()).pin("int");
}
