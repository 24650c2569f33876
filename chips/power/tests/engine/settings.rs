//! Names, values and units.

use std::time::Duration;

use pretty_assertions::assert_eq;
use regtwin_power::prelude::*;

use crate::toy::{near, toy};

#[test]
fn quantities_are_read_and_written() {
    for (unit, text, value, shown) in [
        (Unit::Volts, "4200mV", 4.2, "4.2V"),
        (Unit::Volts, "3.7 v", 3.7, "3.7V"),
        (Unit::Volts, "0", 0.0, "0V"),
        (Unit::Amps, "-2.5\u{b5}A", -2.5e-6, "-2.5uA"),
        (Unit::Amps, "0.9999999A", 0.9999999, "1A"),
        (Unit::Ohms, "5M", 5e6, "5Mohm"),
        (Unit::Ohms, "5mohm", 5e-3, "5mohm"),
        (Unit::Ohms, "2K\u{3a9}", 2e3, "2kohm"),
        (Unit::Ohms, "1e3", 1e3, "1kohm"),
        (Unit::Celsius, "-40°C", -40.0, "-40C"),
        (Unit::AmpHours, "200mAh", 0.2, "200mAh"),
        (Unit::Amps, "100MA", 0.1, "100mA"),
        (Unit::AmpHours, "200MAH", 0.2, "200mAh"),
        (Unit::Seconds, "5MS", 0.005, "5ms"),
        (Unit::Seconds, "20d", 1_728_000.0, "1728ks"),
        (Unit::Celsius, "\u{2212}40 degC", -40.0, "-40C"),
        (Unit::Percent, "100%", 100.0, "100%"),
    ] {
        assert_eq!((unit.parse(text), &*unit.show(value)), (Ok(value), shown));
    }
    for text in [
        "", "5", "V", "5A", "5xV", "NaNV", "infV", "1e999V", "5V5", "5,0V", "é",
    ] {
        assert!(text.parse::<Volts>().is_err(), "{text}");
    }
}

#[test]
fn bad_settings_are_refused_with_a_reason_and_change_nothing() {
    let bench = toy("");
    for (name, value, reason) in [
        (
            "vim",
            "5V",
            "the toy has no setting `vim`; it has vin, vbat, battery",
        ),
        (
            "vin",
            "5",
            "vin: expected a voltage such as 3.7V, found `5`",
        ),
        ("vin", "", "expected a voltage"),
        (
            "vin",
            "11V",
            "absolute maximum) must be from 0V to 10V, not 11V",
        ),
        ("vin", "5V 3C", "a limit such as 500mA, found `3C`"),
        ("vin", "5V 500", "found `500`"),
        ("vin", "5V -1A", "current limit must be from 0A"),
        ("vbat", "-1V", "from 0V to 6V"),
        ("battery", "200mAh", "such as `200mAh 20%`"),
        ("battery", "0mAh 5%", "capacity must be from"),
        (
            "battery",
            "1Ah 101%",
            "state of charge must be from 0% to 100%",
        ),
        ("battery", "1Ah 5% 0ohm", "resistance must be from"),
        (
            "battery",
            "1Ah 5% 2s",
            "cells in series must be from 1 to 1",
        ),
        ("battery", "1Ah 5% big", "found `big`"),
        ("battery", "1Ah 5% 0%:3V 90%:4V", "end at 100%"),
        (
            "battery",
            "1Ah 5% 0%:4V 100%:3V",
            "3V at 100% follows 4V at 0%",
        ),
        ("load", "-1mA", "the load must be from 0A"),
        ("ambient", "300C", "from -65C to 200C"),
        ("ntc", "120%", "from 0% to 100%"),
        (
            "rset",
            "open",
            "rset of open is outside the range of the toy: 100ohm to 10kohm",
        ),
        ("en", "hiz", "expected low or high"),
    ] {
        let error = bench.set(name, value).unwrap_err().to_string();
        assert!(error.contains(reason), "{error}");
        assert!(bench.check_setting(name, value).is_err());
    }
    assert!(bench.plug(Volts(f64::NAN)).is_err());
    assert!(
        bench
            .plug(Supply::new(Volts(5.0)).with_limit(Amps(f64::NAN)))
            .is_err()
    );
    assert!(
        bench
            .attach(Cell::new(AmpHours(f64::INFINITY), Percent(5.0)))
            .is_err()
    );
    assert!(bench.set_resistor("rset", Ohms(f64::NAN)).is_err());
    assert!(bench.wait_for_state("asleep", Duration::ZERO).is_err());
    assert!(bench.probe("soc").is_err() && bench.pin("vin").is_err());
    assert_eq!(bench.events(), []);
}

#[test]
fn text_and_types_set_the_same_bench() {
    let named = toy(
        "VIN 5 V 0.5 ohm 80mA, battery 200mAh 20% 0.3ohm 0%:3V 50%:3.8V 100%:4.2V, \
         load 5mA, ambient 40C, ntc 30%, rset 2k, en low, en high, tj 50C",
    );
    let typed = toy("");
    let supply = Supply::new(Volts(5.0)).with_resistance(Ohms(0.5));
    typed
        .plug_into("vin", supply.with_limit(Amps::milli(80.0)))
        .unwrap();
    let points = [(0.0, 3.0), (50.0, 3.8), (100.0, 4.2)];
    let curve = Curve::new(points.map(|(p, v)| (Percent(p), Volts(v)))).unwrap();
    let cell = Cell::new(AmpHours::milli(200.0), Percent(20.0));
    typed
        .attach(cell.with_resistance(Ohms(0.3)).with_curve(curve))
        .unwrap();
    typed.set_load(Amps::milli(5.0)).unwrap();
    typed.set_ambient(Celsius(40.0)).unwrap();
    typed.set_thermistor(Percent(30.0)).unwrap();
    typed.set_resistor("rset", Ohms::kilo(2.0)).unwrap();
    typed.hold_die(Celsius(50.0)).unwrap();
    assert_eq!(named.read(), typed.read());
    near(typed.read().vin.0, 5.0 - 0.5 * 0.05, 1e-12);
    near(typed.read().vbat.0, 3.32 + 0.3 * 0.045, 1e-12);
    assert_eq!(typed.probe("IBAT").unwrap().to_string(), "45mA");
}

#[test]
fn a_new_voltage_keeps_the_cable_and_a_removed_battery_leaves_its_voltage() {
    let bench = toy("vin 6V 2ohm, vin 5V");
    near(bench.read().vin.0, 4.8, 1e-12);
    let bench = toy("vbat 4V, battery none 100uF, load 1mA");
    bench.wait(Duration::from_millis(100));
    near(bench.read().vbat.0, 3.0, 1e-4);
}

#[test]
fn corners_spread_between_the_rows_of_a_table() {
    let rows = [(1.0, [0.8, 1.3]), (3.0, [2.7, 3.3])];
    for (nominal, low, high) in [
        (0.5, 0.4, 0.65),
        (1.0, 0.8, 1.3),
        (2.0, 1.7, 2.4),
        (6.0, 5.4, 6.6),
    ] {
        near(Corner::Min.spread(nominal, &rows), low, 1e-12);
        near(Corner::Typ.spread(nominal, &rows), nominal, 0.0);
        near(Corner::Max.spread(nominal, &rows), high, 1e-12);
    }
}
