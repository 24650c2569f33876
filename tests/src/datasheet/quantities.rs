//! What the codes of a field stand for.

/// A code, the quantity that it stands for, and that quantity's unit: `"mV"`, `"mA"`,
/// `"us"`, `"ms"`, `"s"`, `"h"` or `"C"` (degrees Celsius). All points of a field share a unit.
pub type Point = (u8, i64, &'static str);

/// A field whose quantity rises by the same step with each code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scale {
    /// The field's name in [`FIELDS`](super::FIELDS).
    pub field: &'static str,
    /// The lowest valid code.
    pub min: Point,
    /// The highest valid code.
    pub max: Point,
    /// The code at power-on.
    pub default: Point,
    /// The weight of the lowest bit, in the unit of the points.
    pub step: i64,
    /// Codes that fit the field but lie outside the datasheet's range.
    pub invalid: &'static [u8],
}

/// Every scaled field.
pub const SCALES: &[Scale] = &[
    Scale {
        field: "VBUS_MIN",
        min: (0b0000, 3880, "mV"),
        max: (0b1111, 5080, "mV"),
        default: (0b1001, 4600, "mV"),
        step: 80,
        invalid: &[],
    },
    Scale {
        field: "IBUS_LIM",
        min: (0b0000, 50, "mA"),
        max: (0b1111, 500, "mA"),
        default: (0b1111, 500, "mA"),
        step: 30,
        invalid: &[],
    },
    Scale {
        field: "VBAT_UVLO",
        min: (0b000, 2450, "mV"),
        max: (0b111, 3150, "mV"),
        default: (0b100, 2850, "mV"),
        step: 100,
        invalid: &[],
    },
    Scale {
        field: "ICC",
        min: (0b00_0000, 8, "mA"),
        max: (0b11_1000, 456, "mA"),
        default: (0b00_1111, 128, "mA"),
        step: 8,
        invalid: &[57, 58, 59, 60, 61, 62, 63],
    },
    Scale {
        field: "IDSG",
        min: (0b0001, 400, "mA"),
        max: (0b1111, 3200, "mA"),
        default: (0b1001, 2000, "mA"),
        step: 200,
        invalid: &[0],
    },
    Scale {
        field: "ITERM",
        min: (0b0000, 1, "mA"),
        max: (0b1111, 31, "mA"),
        default: (0b0001, 3, "mA"),
        step: 2,
        invalid: &[],
    },
    Scale {
        field: "VBAT_REG",
        min: (0b00_0000, 3600, "mV"),
        max: (0b11_1111, 4545, "mV"),
        default: (0b10_1000, 4200, "mV"),
        step: 15,
        invalid: &[],
    },
    Scale {
        field: "VSYS_REG",
        min: (0b0000, 4200, "mV"),
        max: (0b1111, 4950, "mV"),
        default: (0b0111, 4550, "mV"),
        step: 50,
        invalid: &[],
    },
];

/// A field for which the datasheet lists a quantity code by code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Choice {
    /// The field's name in [`FIELDS`](super::FIELDS).
    pub field: &'static str,
    /// Each code that stands for a quantity, in rising order.
    pub points: &'static [Point],
}

/// Every field with listed quantities.
pub const CHOICES: &[Choice] = &[
    Choice {
        field: "TRST_DGL",
        points: &[(0, 8, "s"), (1, 12, "s"), (2, 16, "s"), (3, 20, "s")],
    },
    Choice {
        field: "TRST_DUR",
        points: &[(0, 2, "s"), (1, 4, "s")],
    },
    Choice {
        field: "VBAT_PRE",
        points: &[(0, 2800, "mV"), (1, 3000, "mV")],
    },
    Choice {
        field: "VRECH",
        points: &[(0, 100, "mV"), (1, 200, "mV")],
    },
    // Code 0 disables the timer.
    Choice {
        field: "WATCHDOG",
        points: &[(1, 40, "s"), (2, 80, "s"), (3, 160, "s")],
    },
    Choice {
        field: "CHG_TMR",
        points: &[(0, 3, "h"), (1, 5, "h"), (2, 8, "h"), (3, 12, "h")],
    },
    Choice {
        field: "TJ_REG",
        points: &[(0, 60, "C"), (1, 80, "C"), (2, 100, "C"), (3, 120, "C")],
    },
    Choice {
        field: "EN_SHIPPING_DGL",
        points: &[(0, 1, "s"), (1, 2, "s"), (2, 4, "s"), (3, 8, "s")],
    },
    Choice {
        field: "INT_PULL_DOWN_TIME",
        points: &[(0, 256, "us"), (1, 2560, "us")],
    },
    Choice {
        field: "ITERMDEG",
        points: &[(0, 3, "s"), (1, 1, "s")],
    },
    Choice {
        field: "PRETO",
        points: &[(0, 1, "h"), (1, 2, "h")],
    },
    Choice {
        field: "INT100MS",
        points: &[(0, 2000, "ms"), (1, 100, "ms")],
    },
    // Code 0 leaves the duration to TRST_DUR.
    Choice {
        field: "TRST_DUR_100MS",
        points: &[(1, 100, "ms")],
    },
    Choice {
        field: "EN_SHIPMD_0P1S",
        points: &[(0, 2000, "ms"), (1, 100, "ms")],
    },
];

/// The watchdog's period in milliseconds for each WATCHDOG code; `None` disables it.
pub const WATCHDOG_PERIODS_MS: &[(u8, Option<u32>)] = &[
    (0b00, None),
    (0b01, Some(40_000)),
    (0b10, Some(80_000)),
    (0b11, Some(160_000)),
];
