//! Random meanings for the codes of a field.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::words::{Names, description};
use super::{Field, ones, pick};

/// Between them they give every built-in unit.
const UNITS: [&str; 21] = [
    "mV", "uV", "nV", "mA", "µA", "nA", "mW", "uW", "s", "ms", "us", "ns", "°C", "mC", "uC", "ohm",
    "mΩ", "Hz", "mHz", "%", "m%",
];

/// A field with any meaning that fits its width.
pub fn field(rng: &mut Rng, access: &'static str, width: u32) -> Field {
    // A pulse field powers on as 0, so that code must be valid.
    let reset = match access {
        "pulse" => 0,
        _ => rng.u32(..=ones(width)),
    };
    let mut field = Field::plain(access, width, reset);
    match rng.u8(..if width == 1 { 12 } else { 5 }) {
        _ if access == "reserved" => {}
        0 | 1 => number(rng, &mut field),
        2 | 3 => enumeration(rng, &mut field),
        _ => {}
    }
    // A generator of its own leaves the rest of each seed's map as it is.
    let rng = &mut Rng::with_seed(rng.get_seed());
    match rng.u8(..20) {
        _ if access == "reserved" || width == 1 => {}
        0 => encoded(rng, &mut field),
        1 => exact(rng, &mut field),
        2 => piecewise(rng, &mut field),
        3 => enum_ranges(rng, &mut field),
        _ => {}
    }
    field
}

/// Gives a field these keys, and its power-on value as a code.
fn set_meaning(field: &mut Field, keys: String) {
    (field.meaning, field.reset_text) = (keys, format!("{:#X}", field.reset));
}

fn encoded(rng: &mut Rng, field: &mut Field) {
    let is_bcd = rng.bool();
    if is_bcd {
        field.reset &= 0x7777_7777;
    }
    let encoding = if is_bcd { "bcd" } else { "sign_magnitude" };
    let step = pick(rng, &["", "", ", step: 1 s", ", step: 1/256 %"]);
    set_meaning(field, format!(", encoding: {encoding}{step}"));
}

fn exact(rng: &mut Rng, field: &mut Field) {
    let scales = [
        "step: 7.8125 m°C",
        "step: 312.5 nV",
        "offset: -45°C, step: 175/65535 °C",
        "step: 1/65.5 dps",
        "offset: 1 hPa, step: 0.25 Pa",
        "step: 100/65535 %RH",
        "offset: 6 dB, step: -0.5 dB",
        "offset: 3 V, step: -20 mV",
    ];
    let (scale, signed) = (pick(rng, &scales), rng.bool());
    set_meaning(field, format!(", signed: {signed}, {scale}"));
}

/// Two runs, which may rise, fall or stand still, and may have a gap between them.
fn piecewise(rng: &mut Rng, field: &mut Field) {
    let top = ones(field.width);
    let (split, unit) = (rng.u32(..top), pick(rng, &["mV", "lux"]));
    let mut run = |first: u32, last: u32| {
        let (from, step) = (rng.i32(-50..500), pick(rng, &[0, 1, 10, 25, -5]));
        format!("{first}..{last}: {{from: {from} {unit}, step: {step} {unit}}}")
    };
    let gap = u32::from(split + 1 < top && field.reset != split + 1);
    let runs = [run(0, split), run(split + 1 + gap, top)];
    set_meaning(field, format!(", ranges: {{{}}}", runs.join(", ")));
}

fn enum_ranges(rng: &mut Rng, field: &mut Field) {
    let (half, open) = (1 << (field.width - 1), "x".repeat(field.width as usize - 1));
    let last = rng.u32(field.reset % half..half);
    let low = pick(rng, &["Low", "{value: 2.5 g}"]);
    set_meaning(
        field,
        format!(", values: {{0b1{open}: High, 0..{last}: {low}}}"),
    );
}

fn number(rng: &mut Rng, field: &mut Field) {
    let signed = rng.u8(..3) == 0;
    let low = if signed { -1 << (field.width - 1) } else { 0 };
    let high = low + i64::from(ones(field.width));
    let code = i64::from(field.reset);
    let reset = if code > high { code + 2 * low } else { code };
    let is_scaled = field.width <= 24 && rng.u8(..4) != 0;
    let (offset, step, unit) = (rng.i64(-300..3000), rng.i64(1..100), pick(rng, &UNITS));
    let show = |rng: &mut Rng, code: i64| match is_scaled && rng.bool() {
        true => format!("{}{unit}", offset + step * code),
        false => code.to_string(),
    };
    if signed {
        field.meaning += ", signed: true";
    }
    if is_scaled {
        field.meaning += &format!(", offset: {offset}{unit}, step: {step} {unit}");
    }
    for (key, range) in [("min", low..=reset), ("max", reset..=high)] {
        if rng.u8(..3) == 0 {
            let code = rng.i64(range);
            field.meaning += &format!(", {key}: {}", show(rng, code));
        }
    }
    field.reset_text = show(rng, reset);
}

fn enumeration(rng: &mut Rng, field: &mut Field) {
    let top = ones(field.width);
    let mut codes = BTreeSet::from([field.reset]);
    if field.width <= 2 && rng.bool() {
        codes.extend(0..=top);
    } else {
        codes.extend((0..rng.usize(..5)).map(|_| rng.u32(..=top)));
    }
    let unit = rng.bool().then(|| pick(rng, &UNITS));
    let mut names = Names::default();
    let mut entries = Vec::new();
    for code in codes {
        let name = names.fresh(rng);
        // From a small range, so that two codes sometimes mean the same.
        let quantity = unit.map(|unit| format!("{}{unit}", rng.i32(-2..10) * 25));
        let text = match (rng.u8(..5), quantity) {
            (0..=2, Some(quantity)) => quantity,
            (3, Some(quantity)) => format!("{{name: {name}, value: {quantity}}}"),
            (0, None) => format!("{{name: {name}, description: {}}}", description(rng)),
            _ => name,
        };
        entries.push(format!("{code:#X}: {text}"));
    }
    field.meaning = format!(", values: {{{}}}", entries.join(", "));
}

/// A field that chooses a watchdog period of a few milliseconds.
pub fn period(rng: &mut Rng) -> Field {
    let width = rng.u32(1..4);
    let mut field = Field::plain("rw", width, rng.u32(..=ones(width)));
    field.meaning = if rng.bool() {
        let offset = pick(rng, &[0, 0, 2, 5]);
        format!(", offset: {offset}ms, step: {}ms", rng.u32(1..5))
    } else {
        let off = rng.u32(..=ones(width) + 1);
        let entries = (0..=ones(width)).map(|code| match code == off {
            true => format!("{code}: Off"),
            false => format!("{code}: {}ms", rng.u32(1..30)),
        });
        format!(", values: {{{}}}", entries.collect::<Vec<_>>().join(", "))
    };
    field
}
