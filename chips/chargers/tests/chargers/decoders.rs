//! The `no_std` decoders, against the twins.

use embedded_hal::digital::{ErrorType, InputPin, OutputPin};
use embedded_hal_async::digital::Wait;
use pretty_assertions::assert_eq;
use regtwin_chargers::twin::{
    Clock, Corner, Jw3903, Lm3658, Lm3658B, Pin, PinError, PowerBench, Ws4508s, Ws4538q, block_on,
};
use regtwin_chargers::{jw3903, lm3658, ws4508s, ws4538q};

use crate::measure::*;

#[test]
fn ws4538q() {
    use ws4538q::Status::*;
    let chip = Ws4538q::new(&Clock::new());
    let mut pins = ws4538q::StatusPins::new(chip.chgb());
    for (settings, status) in [
        ("", NotCharging),
        ("vin 5V", Charging),
        ("vbat 4.2V", NotCharging),
    ] {
        chip.settle(settings);
        assert_eq!(pins.read(), Ok(status));
    }
}

#[test]
fn ws4508s() {
    use ws4508s::Status::*;
    let chip = Ws4508s::new(&Clock::new());
    let mut pins = ws4508s::StatusPins::new(chip.chgb(), chip.stdbyb());
    for (settings, status) in [("", Inactive), ("vin 5V", Charging), ("vbat 4.2V", Full)] {
        chip.settle(settings);
        assert_eq!(pins.read(), Ok(status));
    }
    chip.ce().set_low().unwrap();
    assert_eq!(pins.read(), Ok(Inactive));
    chip.settle("ce high, ntc gnd, battery none");
    block_on(chip.chgb().wait_for_falling_edge()).unwrap();
    assert_eq!(pins.read(), Ok(NoBattery));
}

#[test]
fn lm3658() {
    use lm3658::Status::*;
    let chip = Lm3658B::new(&Clock::new());
    let mut pins = lm3658::StatusPins::new(chip.stat1(), chip.stat2());
    for (settings, status) in [
        ("", Inactive),
        ("chg_in 5V", Charging),
        ("vbat 4.2V", Full),
        ("battery none", BadBatteryOrLdo),
    ] {
        chip.settle(settings);
        assert_eq!(pins.read(), Ok(status));
    }
}

#[test]
fn jw3903() {
    use jw3903::Status::*;
    let chip = Jw3903::new(&Clock::new());
    let mut pins = jw3903::StatusPins::new(chip.stat(), chip.fchg());
    for (settings, status) in [
        ("", Inactive),
        ("vbat 8.4V, vin 5V", Full),
        ("vbat 7V", Charging),
    ] {
        chip.settle(settings);
        assert_eq!(pins.read(), Ok(status));
    }
    let (stat, _) = pins.release();
    let mut bridged = jw3903::StatusPins::new(stat.clone(), stat);
    assert_eq!(bridged.read(), Ok(Invalid));
}

/// A pin that takes a millisecond to read, as one on a port expander might.
struct Slow(Pin, PowerBench);

impl ErrorType for Slow {
    type Error = PinError;
}

impl InputPin for Slow {
    fn is_high(&mut self) -> Result<bool, PinError> {
        self.1.wait(ms(1));
        self.0.is_high()
    }

    fn is_low(&mut self) -> Result<bool, PinError> {
        self.is_high().map(|high| !high)
    }
}

#[test]
fn a_change_between_two_reads_is_no_bad_battery() {
    use lm3658::Status::*;
    let mut seen = Vec::new();
    for lead in [500, 1500, 2500, 3500] {
        let chip = chip_on_bench(Lm3658::at_corner, Corner::Typ, "chg_in 5V");
        chip.apply("vbat 4.2V").wait(ms(600) - us(lead));
        let slow = |pin| Slow(pin, PowerBench::clone(&chip));
        seen.push(lm3658::StatusPins::new(slow(chip.stat1()), slow(chip.stat2())).read());
    }
    assert_eq!(seen, [Ok(Full), Ok(Full), Ok(Full), Ok(Charging)]);
}
