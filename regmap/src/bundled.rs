//! The maps that ship with regtwin.

/// The lower-case name and the YAML of each bundled map.
pub const BUNDLED: &[(&str, &str)] = &[
    // A map's name is that of its file.
    ("gd30ws8663", include_str!("../maps/gd30ws8663.yaml")),
    ("ds1307", include_str!("../maps/ds1307.yaml")),
    ("tca6408a", include_str!("../maps/tca6408a.yaml")),
    ("ad5258", include_str!("../maps/ad5258.yaml")),
    ("rtc8564", include_str!("../maps/rtc8564.yaml")),
    ("ina219", include_str!("../maps/ina219.yaml")),
    ("ds3231", include_str!("../maps/ds3231.yaml")),
    ("mcp23017", include_str!("../maps/mcp23017.yaml")),
    ("24aa025", include_str!("../maps/24aa025.yaml")),
    ("pca9571", include_str!("../maps/pca9571.yaml")),
    ("sht31", include_str!("../maps/sht31.yaml")),
    ("bme280", include_str!("../maps/bme280.yaml")),
    ("lis3dh", include_str!("../maps/lis3dh.yaml")),
    ("mpu6050", include_str!("../maps/mpu6050.yaml")),
    ("bq24195", include_str!("../maps/bq24195.yaml")),
    ("bq25798", include_str!("../maps/bq25798.yaml")),
    ("aw32001", include_str!("../maps/aw32001.yaml")),
];

/// The entry of [`BUNDLED`] with this name, in any letter case.
pub(crate) fn find(name: &str) -> Option<(&'static str, &'static str)> {
    let mut maps = BUNDLED.iter().copied();
    maps.find(|(known, _)| known.eq_ignore_ascii_case(name))
}
