//! The bundled map against the datasheet's literal tables.

use regtwin_map::{Access, Map, Period, Register};
use regtwin_tests::datasheet::{self, Point};

/// Everything in which a map differs from the tables.
fn differences(map: &Map) -> Vec<String> {
    let mut found = Vec::new();
    let mut check = |holds: bool, what: String| found.extend((!holds).then_some(what));
    check(map.address == datasheet::BUS_ADDRESS, "bus address".into());
    check(
        map.registers.len() == datasheet::REGISTERS.len(),
        "register count".into(),
    );
    check(
        map.fields().count() == datasheet::FIELDS.len(),
        "field count".into(),
    );
    let reset_by = |register: &Register, domain: &str| {
        let fields = register.fields.iter();
        let reset = fields.filter(|f| f.reset_by.iter().any(|&d| map.domains[d].name == domain));
        reset.fold(0, |all, f| all | f.mask())
    };
    for (register, row) in map.registers.iter().zip(datasheet::REGISTERS) {
        check(register.name == row.name, format!("{} name", row.name));
        let columns = [
            ("address", register.address.into(), row.address),
            ("power-on", register.reset(), row.power_on),
            ("stored", register.mask(Access::is_setting), row.stored),
            ("pulse", register.mask(|a| a == Access::Pulse), row.pulse),
            ("live", register.mask(|a| a == Access::ReadOnly), row.live),
            (
                "latched",
                register.mask(|a| a == Access::Latched),
                row.latched,
            ),
            ("reserved", register.mask(|_| true) ^ 0xFF, row.reserved),
            (
                "REG_RST",
                reset_by(register, "REG_RST"),
                row.reset_by_reg_rst,
            ),
            ("WTD", reset_by(register, "WTD"), row.reset_by_watchdog),
        ];
        for (column, actual, expected) in columns {
            check(
                actual == u64::from(expected),
                format!("{} {column}", row.name),
            );
        }
    }
    let field = |name| map.field(map.find_field(name).unwrap());
    for row in datasheet::FIELDS {
        let address = map.address_of(map.find_field(row.name).unwrap());
        let place = (address, field(row.name).msb(), field(row.name).lsb);
        check(
            place == (row.register.into(), row.msb, row.lsb),
            format!("{} place", row.name),
        );
    }
    let means = |name, (code, quantity, unit): Point| {
        field(name).parse_value(&format!("{quantity}{unit}")) == Ok(code.into())
    };
    for row in datasheet::SCALES {
        let second = (row.min.0 + 1, row.min.1 + row.step, row.min.2);
        for point in [row.min, second, row.default, row.max] {
            check(
                means(row.field, point),
                format!("{} at code {}", row.field, point.0),
            );
        }
        let codes = 0..=field(row.field).max_code();
        let invalid = codes.filter(|&code| !field(row.field).is_valid(code));
        check(
            invalid.eq(row.invalid.iter().map(|&c| u64::from(c))),
            format!("{} range", row.field),
        );
    }
    for row in datasheet::CHOICES {
        for &point in row.points {
            check(
                means(row.field, point),
                format!("{} at code {}", row.field, point.0),
            );
        }
    }
    let periods = datasheet::WATCHDOG_PERIODS_MS
        .iter()
        .map(|(_, ms)| ms.unwrap_or(0));
    let period = &map.watchdog.as_ref().unwrap().period;
    check(
        matches!(period, Period::Field { millis, .. } if periods.eq(millis.iter().copied())),
        "periods".into(),
    );
    found
}

#[test]
fn the_map_agrees_with_the_datasheet() {
    assert_eq!(
        differences(&regtwin_map::bundled("gd30ws8663").unwrap()),
        [""; 0]
    );
}

#[test]
fn a_wrong_map_is_caught() {
    let yaml = include_str!("../../../regmap/maps/gd30ws8663.yaml");
    let faults = [
        ("max: 456mA", "max: 448mA", "ICC range"),
        (
            "reset: 500mA, reset_by: [REG_RST]",
            "reset: 500mA, reset_by: [REG_RST, WTD]",
            "REG00H WTD",
        ),
        (
            "{bits: 4, access: latched",
            "{bits: 4, access: ro",
            "REG09H latched",
        ),
        ("0b01: 40s", "0b01: 30s", "periods"),
        ("0b10: 8h", "0b10: 9h", "CHG_TMR at code 2"),
    ];
    for (right, wrong, finding) in faults {
        let map = regtwin_map::parse("wrong", yaml.replace(right, wrong).as_bytes())
            .unwrap()
            .map;
        assert!(differences(&map).contains(&finding.to_owned()), "{finding}");
    }
}
