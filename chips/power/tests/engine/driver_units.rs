//! The drivers' whole-number units on the bench.

use pretty_assertions::assert_eq;
use regtwin_power::prelude::*;

use crate::toy::toy;

#[test]
fn either_kind_of_unit_sets_the_bench() {
    let (real, whole) = (toy(""), toy(""));
    real.plug(Volts(5.0)).unwrap();
    real.hold_battery(Volts(3.8)).unwrap();
    real.set_load(Amps(0.02)).unwrap();
    real.set_ambient(Celsius(40.0)).unwrap();
    real.set_thermistor(Celsius(30.5)).unwrap();
    real.hold_die(Celsius(90.0)).unwrap();
    real.hold_die(None).unwrap();
    whole.plug(Millivolts(5000)).unwrap();
    whole.hold_battery(Millivolts(3800)).unwrap();
    whole.set_load(Milliamps(20)).unwrap();
    whole.set_ambient(units::Celsius(40)).unwrap();
    whole.set_thermistor(units::Millicelsius(30_500)).unwrap();
    whole.hold_die(units::Celsius(90)).unwrap();
    whole.hold_die(None).unwrap();
    assert_eq!((real.read(), real.events()), (whole.read(), whole.events()));
}

#[test]
fn they_compare_both_ways_and_only_a_conversion_rounds() {
    assert_eq!(Amps(0.1 + 0.2), Milliamps(300));
    assert_eq!(Millivolts(4200), Volts(4.2));
    assert!(Volts(4.2004) > Millivolts(4200) && Millivolts(4200) < Volts(4.2004));
    assert!(Celsius(24.9) < units::Celsius(25));
    assert_eq!(Volts(f64::NAN).partial_cmp(&Millivolts(0)), None);
    assert_eq!(Millivolts::from(Volts(4.1996)).0, 4200);
}
