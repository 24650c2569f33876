//! The INA219 current and power monitor.

use std::time::Duration;

use regtwin::model::{Behaviour, Hardware};

use fields::{BADC, BD, BRNG, CD, CNVR, MODE, OVF, PD, PG, SADC, SD};
use registers::{BUS_VOLTAGE, CALIBRATION, CONFIGURATION};

regtwin::device!("ina219");

const CONVERSION: &str = "conversion";

/// Bits of MODE.
const SHUNT: u64 = 1;
const BUS: u64 = 2;
const CONTINUOUS: u64 = 4;

/// Converts the inputs `vbus` and `vshunt`. Setting `ishunt` or `rshunt` sets `vshunt` to their
/// product, and setting `vshunt` sets `ishunt`.
pub fn behaviour() -> Behaviour<Chip> {
    Behaviour::new(|chip| {
        let restarts = chip.on_power_up() || chip.on_reset(resets::RST);
        if restarts {
            chip.set_bits(SD, 0);
            chip.set_bits(BUS_VOLTAGE, 0);
            chip.set_bits(CD, 0);
            chip.set_bits(PD, 0);
        }
        if restarts || chip.on_write(CONFIGURATION) {
            start(chip);
        } else if chip.on_timer(CONVERSION) || chip.counted(CONVERSION).is_some() {
            convert(chip);
        } else if chip.on_read(PD) {
            chip.set(CNVR, false);
        } else if chip.on_input("ishunt") || chip.on_input("rshunt") {
            chip.set_output("vshunt", chip.input("ishunt") * chip.input("rshunt"));
        } else if chip.on_input("vshunt") && chip.input("rshunt") != 0.0 {
            chip.set_output("ishunt", chip.input("vshunt") / chip.input("rshunt"));
        }
    })
    .input("vbus", "V", 0.0)
    .input("vshunt", "V", 0.0)
    .input("ishunt", "A", 0.0)
    .input("rshunt", "ohm", 0.1)
}

fn start(chip: &mut Hardware<'_, Chip>) {
    let mode = chip.bits(MODE);
    let channels = [(SHUNT, chip.bits(SADC)), (BUS, chip.bits(BADC))].into_iter();
    let chosen = channels.filter(|(channel, _)| mode & channel != 0);
    let time: Duration = chosen.map(|(_, code)| conversion_time(code)).sum();
    if time.is_zero() {
        return chip.stop_timer(CONVERSION);
    }
    chip.set(CNVR, false);
    match mode & CONTINUOUS {
        0 => chip.start_timer(CONVERSION, time),
        _ => chip.start_counter(CONVERSION, time),
    }
}

fn conversion_time(code: u64) -> Duration {
    const BY_BITS: [u64; 4] = [84, 148, 276, 532];
    const BY_SAMPLES: [u64; 8] = [532, 1_060, 2_130, 4_260, 8_510, 17_020, 34_050, 68_100];
    Duration::from_micros(match code as usize {
        code @ 0..8 => BY_BITS[code % 4],
        code => BY_SAMPLES[code % 8],
    })
}

fn convert(chip: &mut Hardware<'_, Chip>) {
    let mode = chip.bits(MODE);
    if mode & SHUNT != 0 {
        let range = 4000 << chip.bits(PG);
        let steps = (chip.input("vshunt") / 10e-6).round() as i64;
        chip.set_bits(SD, steps.clamp(-range, range) as u64);
    }
    if mode & BUS != 0 {
        let steps = (chip.input("vbus") / 4e-3).round() as u64;
        chip.set_bits(BD, steps.min(4000 << chip.bits(BRNG)));
    }
    let current = i64::from(chip.bits(SD) as i16) * chip.bits(CALIBRATION) as i64 / 4096;
    let shown = current.clamp(i16::MIN.into(), i16::MAX.into());
    let power = shown.unsigned_abs() * chip.bits(BD) / 5000;
    chip.set_bits(CD, shown as u64);
    chip.set_bits(PD, power.min(0xFFFF));
    chip.set(OVF, shown != current || power > 0xFFFF);
    chip.set(CNVR, true);
}
