//! The `no_std` slave on the macro's constants, and handles on other threads.

use std::time::Duration;

use embedded_hal::i2c::I2c;
use pretty_assertions::assert_eq;
use regtwin::model::{Bus, Registers};
use regtwin::slave::{Device, HasSlave, Slave};
use regtwin::units::Millivolts;
use regtwin_map::Lowered;
use regtwin_model::Model;

mod every {
    regtwin::device!("maps/every.yaml");
}

fn every_map() -> regtwin_map::Map {
    let path = regtwin_tests::tools::root().join("tests/maps/every.yaml");
    regtwin_map::load(&path).unwrap().map
}

#[test]
fn the_macro_emits_the_tables_that_the_map_lowers_to() {
    assert_eq!(*every::Chip::TABLES, Lowered::new(&every_map()).tables());
    let map = regtwin_map::bundled("gd30ws8663").unwrap();
    assert_eq!(*gd30ws8663::Chip::TABLES, Lowered::new(&map).tables());
}

/// Seeded traffic and waits. Gives every answer.
fn traffic(device: &mut dyn Device, address: u8, pointer_bytes: usize) -> Vec<u8> {
    let (mut random, mut answers) = (fastrand::Rng::with_seed(1), Vec::new());
    for step in 0..400 {
        device.advance_to(step * 700_000_000);
        answers.push(device.start(address, false).into());
        for &byte in &[0, random.u8(..14)][2 - pointer_bytes..] {
            answers.push(device.write(byte).into());
        }
        if random.bool() {
            answers
                .extend((0..random.u8(..5)).map(|_| u8::from(device.write(random.u8(..) & 0xF9))));
        } else if device.start(address, true) {
            answers.extend((0..random.u8(..5)).map(|_| device.read()));
        }
        device.stop();
    }
    answers
}

#[test]
fn slave_twin_and_run_time_model_answer_and_log_alike() {
    let (mut typed, mut model) = (Registers::<every::Chip>::new(), Model::new(every_map()));
    let answers = traffic(&mut model, every::ADDRESS, 2);
    assert_eq!(
        traffic(&mut Slave::<every::Chip>::new(), every::ADDRESS, 2),
        answers
    );
    assert_eq!(traffic(&mut typed, every::ADDRESS, 2), answers);
    assert_eq!(
        (typed.log(), typed.findings()),
        (model.log(), model.findings())
    );

    let mut typed = Registers::<gd30ws8663::Chip>::new();
    let mut model = Model::new(regtwin_map::bundled("gd30ws8663").unwrap());
    assert_eq!(traffic(&mut typed, 7, 1), traffic(&mut model, 7, 1));
    assert_eq!(
        (typed.log(), typed.findings()),
        (model.log(), model.findings())
    );
    assert!(typed.log().contains("VBAT_REG = 4.") && !typed.findings().is_empty());
}

#[test]
fn the_slave_has_typed_fields_and_a_watchdog() {
    use gd30ws8663::fields::{PG_STAT, VBAT_REG};
    let mut slave = Slave::<gd30ws8663::Chip>::new();
    slave.drive(PG_STAT, true);
    // REG04H[7:2] counts 15 mV from 3.6 V.
    assert!(slave.start(0x07, false) && slave.write(0x04) && slave.write(50 << 2));
    slave.stop();
    assert_eq!(slave.get(VBAT_REG), Millivolts(4350));
    slave.advance_to(160_000_000_000);
    assert_eq!(
        (slave.expiries(), slave.get(VBAT_REG)),
        (1, Millivolts(4200))
    );
}

#[test]
fn threads_share_a_bus_and_their_transactions_stay_whole() {
    type Twin = regtwin::model::Twin<gd30ws8663::Chip>;
    for chips in [1, 2] {
        let bus = Bus::new();
        let twins = Vec::from_iter((0..chips).map(|chip| Twin::on_at(&bus, 0x07 + 8 * chip)));
        // The power-on values of REG00H and REG04H.
        let threads = [(0x00, 0x9F), (0x04, 0xA3)].map(|(pointer, value)| {
            let (mut bus, twin) = (bus.clone(), twins[twins.len() - 1].clone());
            std::thread::spawn(move || {
                for _ in 0..2000 {
                    let mut reply = [0];
                    bus.write_read(twin.address(), &[pointer], &mut reply)
                        .unwrap();
                    assert_eq!(reply, [value]);
                    bus.set_frequency(0);
                    twin.advance(Duration::from_micros(1));
                }
            })
        });
        for thread in threads {
            thread.join().unwrap();
        }
        assert_eq!(bus.transactions(), 4000);
        assert_eq!(bus.clock().now(), Duration::from_millis(4));
    }
}
