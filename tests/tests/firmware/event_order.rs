//! Behaviours that use other chips see them in time order, however time is moved.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use embedded_hal::delay::DelayNs;
use embedded_hal::i2c::I2c;
use embedded_hal_async::digital::Wait;
use fastrand::Rng;
use pretty_assertions::assert_eq;
use regtwin::model::{Behaviour, Bus, Clock, block_on};
use regtwin_chargers::twin::{PowerBench, Ws4508s};

use crate::logger::fields::DEGREES;
use crate::logger::{ADDRESS, Chip, Twin};

const MS: Duration = Duration::from_millis(1);
const SECOND: Duration = Duration::from_secs(1);

type Record<T> = Arc<Mutex<Vec<T>>>;

fn taken<T>(record: &Record<T>) -> Vec<T> {
    std::mem::take(&mut record.lock().unwrap())
}

/// Calls `act` at the end of each period.
fn every(period: Duration, mut act: impl FnMut() + Send + 'static) -> Behaviour<Chip> {
    Behaviour::new(move |chip| {
        if chip.on_power_up() {
            chip.repeat_timer("period", period);
        } else if chip.on_timer("period") {
            act();
        }
    })
}

/// Gives `twin` a behaviour that records the result of `look` at the end of each period.
fn sample<T: Send + 'static>(
    twin: &Twin,
    period: Duration,
    look: impl Fn() -> T + Send + 'static,
) -> Record<T> {
    let record = Record::default();
    let samples = record.clone();
    twin.add_behaviour(every(period, move || samples.lock().unwrap().push(look())));
    record
}

/// A full 100 mAh cell that loses 10% in each 600 s.
fn discharging(clock: &Clock) -> PowerBench {
    let charger = gd30ws8663::Twin::on(&Bus::with_clock(clock.clone()));
    charger.set("battery", "100mAh 100%").unwrap();
    charger.set("load", "60mA").unwrap();
    PowerBench::clone(&charger)
}

#[test]
fn every_way_to_move_time_samples_a_cell_at_the_right_times() {
    const HALF_HOUR: Duration = Duration::from_secs(1800);
    let movers: [fn(&Twin); 7] = [
        |twin| twin.advance(HALF_HOUR),
        |twin| twin.clock().delay_ms(1_800_000),
        |twin| block_on(twin.clock().sleep_until(1_800_000_000_000)),
        |twin| {
            // 200 bytes of nine clocks.
            twin.bus().set_frequency(1);
            twin.bus().read(ADDRESS, &mut [0; 199]).unwrap();
        },
        |twin| {
            twin.add_behaviour(Behaviour::new(|chip| chip.stretch_clock(HALF_HOUR)));
            twin.bus().read(ADDRESS, &mut [0]).unwrap();
        },
        |twin| {
            let other = Twin::on(&Bus::with_clock(twin.clock()));
            other.add_behaviour(Behaviour::new(|chip| chip.stretch_clock(HALF_HOUR)));
            other.bus().read(ADDRESS, &mut [0]).unwrap();
        },
        |twin| {
            let runtime = Clock::new();
            let followed = runtime.clone();
            twin.clock().follow(move || followed.now(), |_| async {});
            runtime.advance(HALF_HOUR);
            twin.bus().read(ADDRESS, &mut [0]).unwrap();
        },
    ];
    for (index, move_time) in movers.into_iter().enumerate() {
        let twin = Twin::new();
        let cell = discharging(&twin.clock());
        let percent = move || cell.read().soc.unwrap().0.round();
        let samples = sample(&twin, 600 * SECOND, percent);
        move_time(&twin);
        assert_eq!(taken(&samples), [90.0, 80.0, 70.0], "mover {index}");
    }
}

#[test]
fn the_chip_that_notices_a_followed_runtime_can_be_looked_at() {
    let (twin, runtime) = (Twin::new(), Clock::new());
    let (other, cell) = (
        Twin::on(&Bus::with_clock(twin.clock())),
        discharging(&twin.clock()),
    );
    let (followed, seen) = (runtime.clone(), (other.clone(), cell.clone()));
    twin.clock().follow(move || followed.now(), |_| async {});
    let samples = sample(&twin, SECOND, move || (seen.0.get(DEGREES), seen.1.state()));
    let uses: [&dyn Fn(); 4] = [
        &|| _ = cell.read(),
        &|| cell.record(),
        &|| _ = other.get(DEGREES),
        &|| other.bus().read(ADDRESS, &mut [0]).unwrap(),
    ];
    for use_chip in uses {
        runtime.advance(2 * SECOND);
        use_chip();
        assert_eq!(taken(&samples).len(), 2);
    }
}

#[test]
fn a_chip_that_holds_scl_low_can_be_looked_at() {
    let slow = Twin::new().with(Behaviour::new(|chip| {
        if chip.on_read_start() {
            chip.stretch_clock(4 * MS);
            chip.start_timer("conversion", 5 * MS / 2);
        } else if chip.on_timer("conversion") {
            chip.set(DEGREES, 7);
        }
    }));
    let (watcher, seen) = (Twin::on(&Bus::with_clock(slow.clock())), slow.clone());
    let samples = sample(&watcher, MS, move || seen.get(DEGREES));
    let mut byte = [0];
    slow.bus().write_read(ADDRESS, &[1], &mut byte).unwrap();
    assert_eq!((taken(&samples), byte), (vec![0, 0, 7, 7], [7]));
}

#[test]
fn a_wait_ends_when_another_chip_brings_the_change() {
    let twin = Twin::new();
    let charger = Ws4508s::new(&twin.clock());
    let (supply, load) = (PowerBench::clone(&charger), PowerBench::clone(&charger));
    twin.add_behaviour(every(10 * SECOND, move || supply.set("vin", "5V").unwrap()));
    let unplugged = charger.state();
    block_on(charger.chgb().wait_for_low()).unwrap();
    assert_eq!(twin.clock().now().as_secs(), 10);
    twin.add_behaviour(every(25 * SECOND, move || load.unplug().unwrap()));
    assert!(charger.wait_for_state(unplugged, 1000 * SECOND).unwrap());
    assert_eq!(twin.clock().now().as_secs(), 35);
}

#[test]
#[should_panic(expected = "trigger each other without end")]
fn behaviours_that_drive_each_other_for_ever_are_stopped() {
    let bus = Bus::new();
    let twins = [Twin::on(&bus), Twin::on_at(&bus, 0x49)];
    for (twin, other) in [(&twins[0], twins[1].clone()), (&twins[1], twins[0].clone())] {
        twin.add_behaviour(Behaviour::new(move |chip| {
            if chip.on_drive(DEGREES) {
                other.drive(DEGREES, chip.get(DEGREES).wrapping_add(1));
            }
        }));
    }
    twins[0].drive(DEGREES, 1);
}

#[test]
fn a_century_costs_one_call_for_each_event() {
    const YEAR: Duration = Duration::from_secs(365 * 86_400);
    let calls = Record::default();
    let record = calls.clone();
    let counts = Twin::new().with(Behaviour::new(move |chip| match chip.counted("tick") {
        Some(periods) => record.lock().unwrap().push(periods),
        None => chip.start_counter("tick", SECOND),
    }));
    let samples = sample(&Twin::on_at(&counts.bus(), 0x49), YEAR, || ());
    counts.advance(100 * YEAR);
    counts.get(DEGREES);
    assert_eq!(taken(&samples).len(), 100);
    assert_eq!(taken(&calls), [100 * YEAR.as_secs()]);
}

/// A behaviour that reads and drives `other` and `charger`. Its timers take whole seconds, so
/// that those of several chips often fall together.
fn meddler(
    mut rng: Rng,
    other: Twin,
    charger: PowerBench,
    record: Record<(Duration, String)>,
) -> Behaviour<Chip> {
    let behaviour = Behaviour::new(move |chip| {
        if chip.on_power_up() || chip.on_input("level") {
            chip.start_timer("act", rng.u32(1..6) * SECOND);
        } else if chip.on_drive(DEGREES) {
            chip.start_timer("answer", rng.u32(0..3) * SECOND);
        } else if chip.on_timer("act") || chip.on_timer("answer") {
            let seen = format!("{} {:?}", other.get(DEGREES), charger.read());
            record.lock().unwrap().push((chip.now(), seen));
            chip.set(DEGREES, rng.i8(..));
            chip.start_timer("act", rng.u32(1..6) * SECOND);
            match rng.u8(..5) {
                0 => other.drive(DEGREES, rng.i8(..)),
                1 => other.set_input("level", rng.f64()),
                2 => other.power_cycle(),
                3 => charger.set_number("load", rng.f64() / 10.0).unwrap(),
                _ => charger.set("vin", ["0V", "5V"][rng.usize(..2)]).unwrap(),
            }
        }
    });
    behaviour.input("level", "", 0.0)
}

/// What a random board's behaviours have seen after `wait`, and how its chips end up.
fn outcome(seed: u64, wait: impl FnOnce(&[Twin], &[PowerBench])) -> Vec<(Duration, String)> {
    let (mut rng, bus, record) = (Rng::with_seed(seed), Bus::new(), Record::default());
    let twins: Vec<_> = (0..rng.u8(2..5))
        .map(|n| Twin::on_at(&bus, ADDRESS + n))
        .collect();
    let chargers = [
        discharging(&bus.clock()),
        PowerBench::clone(&Ws4508s::new(&bus.clock())),
    ];
    chargers[1].set("battery", "20mAh 60%").unwrap();
    for (index, twin) in twins.iter().enumerate() {
        let other = twins[(index + rng.usize(1..twins.len())) % twins.len()].clone();
        let charger = chargers[rng.usize(..2)].clone();
        twin.add_behaviour(meddler(rng.fork(), other, charger, record.clone()));
    }
    wait(&twins, &chargers);
    let (mut seen, end) = (taken(&record), bus.clock().now());
    seen.extend(twins.iter().map(|twin| (end, twin.log().to_string())));
    seen.extend(
        chargers
            .iter()
            .map(|c| (end, format!("{c:?} {:?}", c.events()))),
    );
    seen
}

#[test]
fn splitting_a_wait_changes_nothing() {
    const END_NS: u64 = 100_000_000_000;
    for seed in 0..60 {
        let whole = outcome(seed, |twins, _| twins[0].clock().advance_to(END_NS));
        assert!(
            whole.len() > 25 && whole.is_sorted_by_key(|seen| seen.0),
            "seed {seed}"
        );
        let split = outcome(seed, |twins, chargers| {
            let (mut rng, clock) = (Rng::with_seed(!seed), twins[0].clock());
            while clock.now_ns() < END_NS {
                // Some parts end on a whole second, where timers are due.
                let unit = [1, 1_000_000_000][rng.usize(..2)];
                let end = ((clock.now_ns() + rng.u64(..9_000_000_000)) / unit * unit).min(END_NS);
                match rng.u8(..3) {
                    0 => clock.advance_to(end),
                    1 => clock.advance(Duration::from_nanos(end.saturating_sub(clock.now_ns()))),
                    _ => block_on(clock.sleep_until(end)),
                }
                twins[rng.usize(..twins.len())].get(DEGREES);
                chargers[rng.usize(..2)].read();
            }
        });
        assert_eq!(whole, split, "seed {seed}");
    }
}
