//! The SHT31 humidity and temperature sensor.

use std::time::Duration;

use regtwin::model::{Behaviour, Hardware};

use crate::ticks::store;
use fields::{
    ALERT_PENDING, CHECKSUM_FAILED, COMMAND_FAILED, HEATER, HUMIDITY, HUMIDITY_ALERT,
    RESET_DETECTED, TEMPERATURE, TEMPERATURE_ALERT,
};
use registers::*;

regtwin::device!("sht31");

/// The longest measuring times in milliseconds, by repeatability.
const HIGH: u64 = 15;
const MEDIUM: u64 = 6;
const LOW: u64 = 4;

const RESET_TIME: Duration = Duration::from_micros(1500);

/// Sensirion's drivers poll bits 9:6 of STATUS for a periodic result, and accept any of them.
const RESULT_WAITS: u64 = 1 << 6;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum MeasuringMode {
    /// A read is NACKed until the result is there.
    #[default]
    Single,
    /// SCL is held low until then.
    Stretching,
    /// Measures with this period, in milliseconds.
    Periodic(u64),
}

/// Each command that measures, with its mode and time.
const COMMANDS: [(u16, MeasuringMode, u64); 22] = {
    use MeasuringMode::*;
    [
        (MEASURE_HIGH.address(), Single, HIGH),
        (MEASURE_MEDIUM.address(), Single, MEDIUM),
        (MEASURE_LOW.address(), Single, LOW),
        (MEASURE_HIGH_STRETCH.address(), Stretching, HIGH),
        (MEASURE_MEDIUM_STRETCH.address(), Stretching, MEDIUM),
        (MEASURE_LOW_STRETCH.address(), Stretching, LOW),
        (PERIODIC_0_5HZ_HIGH.address(), Periodic(2000), HIGH),
        (PERIODIC_0_5HZ_MEDIUM.address(), Periodic(2000), MEDIUM),
        (PERIODIC_0_5HZ_LOW.address(), Periodic(2000), LOW),
        (PERIODIC_1HZ_HIGH.address(), Periodic(1000), HIGH),
        (PERIODIC_1HZ_MEDIUM.address(), Periodic(1000), MEDIUM),
        (PERIODIC_1HZ_LOW.address(), Periodic(1000), LOW),
        (PERIODIC_2HZ_HIGH.address(), Periodic(500), HIGH),
        (PERIODIC_2HZ_MEDIUM.address(), Periodic(500), MEDIUM),
        (PERIODIC_2HZ_LOW.address(), Periodic(500), LOW),
        (PERIODIC_4HZ_HIGH.address(), Periodic(250), HIGH),
        (PERIODIC_4HZ_MEDIUM.address(), Periodic(250), MEDIUM),
        (PERIODIC_4HZ_LOW.address(), Periodic(250), LOW),
        (PERIODIC_10HZ_HIGH.address(), Periodic(100), HIGH),
        (PERIODIC_10HZ_MEDIUM.address(), Periodic(100), MEDIUM),
        (PERIODIC_10HZ_LOW.address(), Periodic(100), LOW),
        (ART.address(), Periodic(250), HIGH),
    ]
};

#[derive(Default)]
struct Sht31State {
    mode: MeasuringMode,
    has_result: bool,
}

/// Measures the inputs `temperature` and `humidity`, once or periodically. Has the pin `alert`.
pub fn behaviour() -> Behaviour<Chip> {
    let mut sensor = Sht31State::default();
    Behaviour::new(move |chip| {
        sensor.obey(chip);
        sensor.measure(chip);
        sensor.answer(chip);
        let waits = sensor.has_result && matches!(sensor.mode, MeasuringMode::Periodic(_));
        store(
            chip,
            STATUS,
            RESULT_WAITS,
            if waits { RESULT_WAITS } else { 0 },
        );
        chip.set_pin("alert", chip.get(ALERT_PENDING));
    })
    .input("temperature", "C", 25.0)
    .input_within("humidity", "%", 50.0, 0.0..=100.0)
    .pin("alert")
}

impl Sht31State {
    fn obey(&mut self, chip: &mut Hardware<'_, Chip>) {
        if chip.on_bad_check_byte() {
            chip.set(CHECKSUM_FAILED, true);
        } else if chip.on_power_up() || chip.on_reset(resets::SOFT) {
            self.stop(chip);
            chip.set_bits(STATUS, 0x8010);
            if !chip.on_power_up() {
                chip.start_timer("reset", RESET_TIME);
            }
        }
        if !chip.on_any_write() {
            return;
        }
        let command = COMMANDS.iter().find(|command| command.0 == chip.pointer());
        let is_refused = command.is_some() && matches!(self.mode, MeasuringMode::Periodic(_));
        chip.set(COMMAND_FAILED, is_refused);
        chip.set(CHECKSUM_FAILED, false);
        if let Some(&(_, mode, time)) = command.filter(|_| !is_refused) {
            (self.mode, self.has_result) = (mode, false);
            chip.start_timer("result", Duration::from_millis(time));
        } else if chip.on_write(BREAK) {
            self.stop(chip);
        } else if chip.on_write(HEATER_ENABLE) || chip.on_write(HEATER_DISABLE) {
            chip.set(HEATER, chip.on_write(HEATER_ENABLE));
        } else if chip.on_write(CLEAR_STATUS) {
            chip.set(ALERT_PENDING, false);
            chip.set(HUMIDITY_ALERT, false);
            chip.set(TEMPERATURE_ALERT, false);
            chip.set(RESET_DETECTED, false);
        }
    }

    fn stop(&mut self, chip: &mut Hardware<'_, Chip>) {
        *self = Self::default();
        chip.stop_timer("result");
        chip.stop_timer("next result");
    }

    fn measure(&mut self, chip: &mut Hardware<'_, Chip>) {
        let is_first = chip.on_timer("result");
        if is_first || chip.counted("next result").is_some() {
            let code = |share: f64| (share.clamp(0.0, 1.0) * 65535.0).round() as u64;
            chip.set_bits(
                TEMPERATURE,
                code((chip.input("temperature") + 45.0) / 175.0),
            );
            chip.set_bits(HUMIDITY, code(chip.input("humidity") / 100.0));
            self.has_result = true;
            if let MeasuringMode::Periodic(period) = self.mode {
                test_limits(chip);
                if is_first {
                    chip.start_counter("next result", Duration::from_millis(period));
                }
            }
        } else if let Some(left) = chip.time_left("next result") {
            // Something may have changed, so the next result may move the pin. Later ones cannot.
            if !chip.on_timer("look") {
                chip.start_timer("look", left);
            }
        }
    }

    fn answer(&mut self, chip: &mut Hardware<'_, Chip>) {
        let is_single = !matches!(self.mode, MeasuringMode::Periodic(_));
        let measuring = chip.time_left("result").filter(|_| is_single);
        let pointer = chip.pointer();
        let wants_result = pointer == FETCH_DATA.address()
            || (COMMANDS[..6].iter()).any(|command| command.0 == pointer && is_single);
        let follows_command = !wants_result && !has_data(pointer);
        match measuring {
            Some(left) if chip.on_read_start() && self.mode == MeasuringMode::Stretching => {
                chip.stretch_clock(left);
            }
            Some(_) => chip.refuse(),
            None if chip.time_left("reset").is_some() => chip.refuse(),
            None if !chip.on_read_start() => {}
            None if follows_command || (wants_result && !self.has_result) => chip.refuse(),
            None => {}
        }
        if chip.on_read(FETCH_DATA) {
            self.has_result = false;
        } else if chip.on_stop() {
            // The map's busy time counts from the STOP, which may come long after the command.
            chip.set_busy(Duration::ZERO);
        }
    }
}

/// Whether a read at this pointer gives something other than a measurement.
fn has_data(pointer: u16) -> bool {
    let registers = [
        STATUS.address(),
        SERIAL_NUMBER.address(),
        ALERT_HIGH_SET.address(),
        ALERT_HIGH_CLEAR.address(),
        ALERT_LOW_CLEAR.address(),
        ALERT_LOW_SET.address(),
    ];
    registers.contains(&pointer)
}

/// A limit holds the upper 7 bits of a humidity, and below them the upper 9 of a temperature.
fn test_limits(chip: &mut Hardware<'_, Chip>) {
    let is_outside = |was_outside: bool, code: u64, mask: u64| {
        let (low, high) = match was_outside {
            true => (chip.bits(ALERT_LOW_CLEAR), chip.bits(ALERT_HIGH_CLEAR)),
            false => (chip.bits(ALERT_LOW_SET), chip.bits(ALERT_HIGH_SET)),
        };
        !(low & mask..=high & mask).contains(&(code & mask))
    };
    let humidity = is_outside(chip.get(HUMIDITY_ALERT), chip.bits(HUMIDITY), 0xFE00);
    let temperature = is_outside(
        chip.get(TEMPERATURE_ALERT),
        chip.bits(TEMPERATURE) >> 7,
        0x1FF,
    );
    chip.set(HUMIDITY_ALERT, humidity);
    chip.set(TEMPERATURE_ALERT, temperature);
    chip.set(ALERT_PENDING, humidity || temperature);
}
