//! Changes to the bench from a name and a value in text, as in a scenario's `set`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::battery::{Battery, Cell};
use super::change::SetupChange;
use super::curve::Curve;
use super::load::Load;
use super::supply::Supply;
use super::thermistor::Thermistor;
use crate::error::{Error, Result};
use crate::spec::{Spec, ThermistorCircuit};
use crate::units::{Amps, Farads, Percent, Unit, Volts, Watts};

/// The place of `name` among `names`, or an error that lists them.
pub(crate) fn find<'a>(
    spec: &Spec,
    kind: &str,
    name: &str,
    names: impl IntoIterator<Item = &'a str>,
) -> Result<usize> {
    let names: Vec<_> = names.into_iter().collect();
    let place = names.iter().position(|n| n.eq_ignore_ascii_case(name));
    place.ok_or_else(|| {
        let known = match names.is_empty() {
            true => "none".to_owned(),
            false => names.join(", "),
        };
        let chip = spec.name;
        Error::new(format!("the {chip} has no {kind} `{name}`; it has {known}"))
    })
}

/// Every name that can be set on this chip's bench.
pub(crate) fn setting_names(spec: &Spec) -> Vec<&'static str> {
    let mut names = spec.supplies.to_vec();
    names.extend(["vbat", "battery", "load", "ambient", "tj", "theta_ja"]);
    names.extend(spec.sensor.map(|_| "ntc"));
    if let Some(ThermistorCircuit::Current(_)) = spec.sensor {
        names.push("ts");
    }
    names.extend(spec.parts.iter().map(|part| part.name));
    names.extend(spec.inputs.iter().map(|input| input.0));
    names
}

impl SetupChange {
    /// A file that the value names is looked for in `folder`.
    pub fn parse(spec: &Spec, name: &str, value: &str, folder: &Path) -> Result<Self> {
        let names = setting_names(spec);
        let name = names[find(spec, "setting", name, names.iter().copied())?];
        parse_value(spec, name, value.trim(), folder).map_err(|error| error.about(name))
    }
}

fn is_one_of(text: &str, words: &[&str]) -> bool {
    words.iter().any(|word| word.eq_ignore_ascii_case(text))
}

fn parse_value(spec: &Spec, name: &str, value: &str, folder: &Path) -> Result<SetupChange> {
    if let Some(input) = spec.supplies.iter().position(|&supply| supply == name) {
        return supply(input, value);
    }
    if let Some(place) = spec.parts.iter().position(|part| part.name == name) {
        let fitted = !is_one_of(value, &["open"]);
        let value = fitted.then(|| spec.parts[place].unit.parse(value));
        return Ok(SetupChange::Part(place, value.transpose()?));
    }
    if let Some(place) = spec.inputs.iter().position(|input| input.0 == name) {
        let released = spec.outputs.contains(&name) && is_one_of(value, &["hiz", "open"]);
        let high = released || is_one_of(value, &["high", "1"]);
        if !high && !is_one_of(value, &["low", "0"]) {
            return Err(Error::new(format!("expected low or high, found `{value}`")));
        }
        return Ok(SetupChange::Input(place, high));
    }
    Ok(match name {
        "vbat" if !is_one_of(value, NOTHING) => SetupChange::Battery(Battery::Held(value.parse()?)),
        "vbat" | "battery" => SetupChange::Battery(battery(value, folder)?),
        "load" => SetupChange::Load(load(value)?),
        "ambient" => SetupChange::Ambient(value.parse()?),
        "tj" if is_one_of(value, &["auto"]) => SetupChange::Die(None),
        "tj" => SetupChange::Die(Some(value.parse()?)),
        "theta_ja" => SetupChange::ThetaJa(Unit::CelsiusPerWatt.parse(value)?),
        _ => SetupChange::Thermistor(thermistor(value)?),
    })
}

const NOTHING: &[&str] = &["none", "open", "off"];

/// Splits at spaces, but keeps a unit with its number: `5 V 1 ohm` is two words.
fn words(value: &str) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    for word in value.split_whitespace() {
        let is_unit = !word.starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c));
        match words.last_mut() {
            Some(last)
                if is_unit
                    && !is_one_of(word, &["pulse", "for", "every"])
                    && last.parse::<f64>().is_ok() =>
            {
                last.push_str(word)
            }
            _ => words.push(word.to_owned()),
        }
    }
    words
}

/// `5V`, which keeps the resistance and the limit, or `5V 0.5ohm 500mA`, which replaces them.
fn supply(input: usize, value: &str) -> Result<SetupChange> {
    if is_one_of(value, NOTHING) {
        return Ok(SetupChange::SupplyVolts(input, Volts(0.0)));
    }
    let words = words(value);
    let volts = words.first().map_or("", String::as_str).parse()?;
    if words.len() == 1 {
        return Ok(SetupChange::SupplyVolts(input, volts));
    }
    let mut supply = Supply::new(volts);
    for word in &words[1..] {
        supply = match (word.parse(), word.parse()) {
            (Ok(resistance), _) if word.parse::<f64>().is_err() => {
                supply.with_resistance(resistance)
            }
            (Err(_), Ok(limit)) => supply.with_limit(limit),
            _ => {
                return Err(Error::new(format!(
                    "expected a resistance such as 0.5ohm or a limit such as 500mA, found `{word}`"
                )));
            }
        };
    }
    Ok(SetupChange::Supply(input, supply))
}

/// `50mA`, `0.2W`, `short` or `none`, and after it perhaps `pulse 80mA for 5ms every 1s`.
fn load(value: &str) -> Result<Load> {
    let words = words(value);
    let words: Vec<_> = words.iter().map(String::as_str).collect();
    let time = |word: &str| {
        Duration::try_from_secs_f64(Unit::Seconds.parse(word)?)
            .map_err(|_| Error::new(format!("`{word}` is not a length of time")))
    };
    let is = |word: &str, keyword| word.eq_ignore_ascii_case(keyword);
    match words[..] {
        [steady] => steady_load(steady),
        [base, a, peak, b, width, c, period]
            if is(a, "pulse") && is(b, "for") && is(c, "every") =>
        {
            let (base, peak) = (steady_load(base)?, steady_load(peak)?);
            Ok(Load::pulsed(base, peak, time(width)?, time(period)?))
        }
        _ => Err(Error::new(format!(
            "expected a current such as 50mA, a power such as 200mW, or pulses such as \
             `1mA pulse 80mA for 5ms every 1s`, found `{value}`"
        ))),
    }
}

fn steady_load(word: &str) -> Result<Load> {
    if is_one_of(word, &["short"]) {
        return Ok(Load::SHORT);
    }
    if is_one_of(word, NOTHING) {
        return Ok(Amps(0.0).into());
    }
    let current = word.parse::<Amps>().map(Load::from);
    (current.or_else(|_| word.parse::<Watts>().map(Load::from))).map_err(|_| {
        Error::new(format!(
            "expected a current such as 50mA or a power such as 200mW, found `{word}`"
        ))
    })
}

/// Splits a battery's value before `curve FILE`, which takes the rest of it.
fn split_curve(value: &str) -> (&str, Option<&str>) {
    let lower = value.to_ascii_lowercase();
    let is_word = |at: &usize| {
        value[..*at].ends_with(char::is_whitespace)
            && value[at + "curve".len()..].starts_with(char::is_whitespace)
    };
    match lower
        .match_indices("curve")
        .map(|found| found.0)
        .find(is_word)
    {
        Some(at) => {
            let file = value[at + "curve".len()..].trim().trim_matches('"');
            (&value[..at], Some(file))
        }
        None => (value, None),
    }
}

/// The file that a setting reads, if any.
pub(crate) fn curve_file(name: &str, value: &str, folder: &Path) -> Option<PathBuf> {
    let file = split_curve(value).1?;
    is_one_of(name, &["battery"]).then(|| folder.join(file))
}

/// `none [10uF]`, or `200mAh 20% [0.3ohm] [2s] [0%:3V ... 100%:4.2V | curve FILE]`.
fn battery(value: &str, folder: &Path) -> Result<Battery> {
    let (value, file) = split_curve(value);
    let words = words(value);
    let words: Vec<_> = words.iter().map(String::as_str).collect();
    let (capacity, charged, options) = match words[..] {
        [none, ..] if is_one_of(none, NOTHING) && file.is_some() => {
            return Err(Error::new("only a cell has a curve"));
        }
        [none] if is_one_of(none, NOTHING) => return Ok(Battery::Absent(Farads::micro(10.0))),
        [none, farads] if is_one_of(none, NOTHING) => return Ok(Battery::Absent(farads.parse()?)),
        [capacity, charged, ref options @ ..] => (capacity, charged, options),
        _ => {
            return Err(Error::new(format!(
                "expected a capacity and a state of charge such as `200mAh 20%`, or `none`, \
                 found `{value}`"
            )));
        }
    };
    let mut cell = Cell::new(capacity.parse()?, charged.parse()?);
    let mut points: Vec<(Percent, Volts)> = Vec::new();
    for option in options {
        let series = option.strip_suffix(['s', 'S']).and_then(|n| n.parse().ok());
        if let Some((share, volts)) = option.split_once(':') {
            points.push((share.parse()?, volts.parse()?));
        } else if let Some(cells) = series {
            cell = cell.in_series(cells);
        } else {
            cell = cell.with_resistance(option.parse().map_err(|_| {
                Error::new(format!(
                    "expected a resistance such as 0.3ohm, cells in series such as 2s, \
                     `curve FILE`, or a point of the curve such as 50%:3.8V, found `{option}`"
                ))
            })?);
        }
    }
    Ok(Battery::Cell(match (file, points.is_empty()) {
        (None, true) => cell,
        (None, false) => cell.with_curve(Curve::new(points)?),
        (Some(file), true) => cell.with_curve(Curve::from_csv_file(folder.join(file))?),
        (Some(_), false) => {
            return Err(Error::new(
                "give the curve as points or as a file, not both",
            ));
        }
    }))
}

fn thermistor(value: &str) -> Result<Thermistor> {
    if is_one_of(value, &["open"]) {
        return Ok(Thermistor::Open);
    }
    if is_one_of(value, &["gnd"]) {
        return Ok(Thermistor::Held(Volts(0.0)));
    }
    (value.parse().map(Thermistor::Share))
        .or_else(|_| value.parse().map(Thermistor::Held))
        .or_else(|_| value.parse().map(Thermistor::At))
        .map_err(|_| {
            Error::new(format!(
                "expected a share such as 25%, a voltage, a temperature, open or gnd, \
                 found `{value}`"
            ))
        })
}
