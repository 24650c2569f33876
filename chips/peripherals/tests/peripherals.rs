//! The bundled chips with behaviour. The bytes in the scenarios are from their datasheets, from
//! captures of silicon, or worked out from the calendar.

use std::time::Duration;

use embedded_hal::digital::InputPin;
use embedded_hal::i2c::I2c;
use pretty_assertions::assert_eq;
use regtwin::model::{Behaviour, Modelled, Twin};
use regtwin_board::{Board, TimedScenario};
use regtwin_peripherals::{ds1307, ds3231, ina219, rtc8564, sht31};

const CHIPS: [&str; 9] = [
    "ad5258", "ds1307", "ds3231", "ina219", "mcp23017", "pca9571", "rtc8564", "sht31", "tca6408a",
];

fn board(chip: &str) -> Board {
    let mut board = Board::default();
    board.add_chip(chip, Default::default(), None).unwrap();
    board
}

#[test]
fn each_chip_follows_its_scenario() {
    let failures = CHIPS.map(|chip| {
        let file = format!("tests/scenarios/{chip}.i2c");
        let text = std::fs::read_to_string(&file).unwrap();
        TimedScenario::run_named(&board(chip), &file, &text).err()
    });
    let failures: Vec<_> = failures.into_iter().flatten().collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn no_traffic_makes_a_chip_panic() {
    let mut rng = fastrand::Rng::with_seed(1);
    for name in CHIPS {
        let board = board(name);
        let (mut bus, chip) = (board.bus().unwrap(), &board.chips()[0]);
        let (address, map) = (chip.address().unwrap(), chip.map().unwrap());
        for _ in 0..500 {
            let pointer = rng.choice(&map.registers).unwrap().address_of(0);
            let mut bytes = pointer.to_be_bytes()[2 - usize::from(map.pointer_bits / 8)..].to_vec();
            bytes.extend((0..rng.usize(..4)).map(|_| rng.u8(..)));
            _ = bus.write(address, &bytes);
            _ = bus.read(address, &mut [0; 3]);
            board
                .clock()
                .advance(Duration::from_micros(1 << rng.u32(..23)));
            if rng.u8(..50) == 0 {
                chip.power_cycle();
            }
        }
        chip.power_cycle();
        board.clock().advance(Duration::from_secs(1));
        assert_eq!(bus.write(address, &[]), Ok(()), "{name}");
    }
}

fn bcd(number: u8) -> u8 {
    number / 10 * 16 + number % 10
}

/// The alarm is found by jumps. Here the registers are compared after each single second.
#[test]
fn an_alarm_comes_at_the_first_tick_that_matches() {
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..40 {
        let twin = ds3231::Twin::new().with(ds3231::behaviour());
        let (mut bus, mut int) = (twin.bus(), twin.pin("int"));
        let time = [0x00, bcd(rng.u8(..60)), 0x58, 0x23, 0x07, 0x30, 0x04, 0x21];
        let minute = *rng.choice(&[0x58, 0x59, 0x00]).unwrap();
        let (hour, day) = *rng.choice(&[(0x23, 0x30), (0x00, 0x01)]).unwrap();
        let alarm = [bcd(rng.u8(..60)), minute, hour, day];
        let ignored = alarm.map(|_| rng.bool());
        let written = (0..4).map(|part| alarm[part] | (u8::from(ignored[part]) << 7));
        let written: Vec<_> = [0x07].into_iter().chain(written).collect();
        for bytes in [&time[..], &written, &[0x0E, 0x05, 0x00]] {
            bus.write(0x68, bytes).unwrap();
        }
        let mut has_matched = false;
        for _ in 0..180 {
            twin.advance(Duration::from_secs(1));
            let mut now = [0; 5];
            bus.write_read(0x68, &[0], &mut now).unwrap();
            let now = [now[0], now[1], now[2], now[4]];
            has_matched |= (0..4).all(|part| ignored[part] || now[part] == alarm[part]);
            assert_eq!(
                int.is_low(),
                Ok(has_matched),
                "{written:02X?} at {now:02X?}"
            );
        }
    }
}

#[test]
fn the_sht31_follows_its_vendors_sequences() {
    let text = include_str!("scenarios/sht31-vendor.i2c");
    if let Err(failure) = TimedScenario::run_named(&board("sht31"), "sht31-vendor.i2c", text) {
        panic!("{failure}");
    }
}

#[test]
fn only_a_masked_alarm_may_hold_anything() {
    for value in 0x80..=0xFF {
        let (ds, rtc) = (ds3231::Twin::new(), rtc8564::Twin::new());
        for pointer in 0x07..=0x0D {
            ds.bus().write(0x68, &[pointer, value]).unwrap();
        }
        for pointer in 0x09..=0x0C {
            rtc.bus().write(0x51, &[pointer, value]).unwrap();
        }
        assert_eq!(ds.findings().len() + rtc.findings().len(), 0, "{value:02X}");
    }
    for write in [[0x0A, 0x00], [0x0D, 0x00], [0x0D, 0x32], [0x07, 0x60]] {
        let twin = ds3231::Twin::new();
        twin.bus().write(0x68, &write).unwrap();
        assert_eq!(twin.findings().len(), 1, "{write:02X?}");
    }
}

#[test]
fn a_write_to_volatile_reserved_bits_is_a_finding_only_with_keep() {
    for (write, findings) in [([0x00, 0x40], 1), ([0x01, 0x80], 1), ([0x03, 0x80], 0)] {
        let twin = rtc8564::Twin::new();
        twin.bus().write(0x51, &write).unwrap();
        assert_eq!(twin.findings().len(), findings, "{write:02X?}");
    }
    let twin = ina219::Twin::new();
    twin.bus().write(0x40, &[0x00, 0x79, 0x9F]).unwrap();
    assert_eq!(twin.findings().len(), 1);
}

/// Fails as soon as a year of waiting after these writes has taken more than a few triggers.
fn waits_at_no_cost<C: Modelled>(behaviour: Behaviour<C>, address: u8, writes: &[&[u8]]) {
    let (mut triggers, mode) = (0, format!("{address:02X}: {writes:02X?}"));
    let counts = Behaviour::new(move |chip| {
        triggers += u32::from(!chip.now().is_zero());
        assert!(triggers < 20, "{mode}");
    });
    let twin = Twin::new().with(behaviour).with(counts);
    for bytes in writes {
        twin.bus().write(address, bytes).unwrap();
    }
    twin.advance(Duration::from_secs(365 * 86_400));
    twin.bus().write(address, &[]).unwrap();
}

/// The other chips have no timers.
#[test]
fn no_periodic_mode_costs_time_in_proportion_to_a_wait() {
    for rate in 0..4 {
        waits_at_no_cost(ds1307::behaviour(), 0x68, &[&[0, 0], &[7, 0x10 | rate]]);
        for interrupts in 0..8 {
            let alarms = [7, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80];
            let control = [0x0E, 0x20 | (rate << 3) | interrupts, 0x08];
            waits_at_no_cost(ds3231::behaviour(), 0x68, &[&alarms, &control]);
        }
        for control in [0x00, 0x01, 0x03, 0x10, 0x11, 0x13] {
            for count in [1, 2, 255] {
                let timer = [9, 0x01, 0x80, 0x80, 0x80, 0x80 | rate, 0x80 | rate, count];
                waits_at_no_cost(rtc8564::behaviour(), 0x51, &[&timer, &[1, control]]);
            }
        }
    }
    for mode_and_resolution in 0..0x80 {
        waits_at_no_cost(
            ina219::behaviour(),
            0x40,
            &[&[0, 0x38, mode_and_resolution]],
        );
    }
    let periodic: [u16; 16] = [
        0x2032, 0x2024, 0x202F, 0x2130, 0x2126, 0x212D, 0x2236, 0x2220, 0x222B, 0x2334, 0x2322,
        0x2329, 0x2737, 0x2721, 0x272A, 0x2B32,
    ];
    for command in periodic {
        waits_at_no_cost(sht31::behaviour(), 0x44, &[&command.to_be_bytes()]);
    }
}
