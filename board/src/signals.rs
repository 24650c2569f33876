//! The inputs, meters and pins of any chip, by name: a bench's, or those of a behaviour.

use regtwin_map::literal;
use regtwin_map::text::quote;
use regtwin_model::Pin;
use regtwin_model::behaviour::{Circuit, LiveModel};
use regtwin_power::{Unit, Value};

use crate::PlacedChip;

/// A new value for a chip with behaviour.
enum SignalValue {
    Input(f64),
    Pins(Vec<(String, Option<bool>)>),
}

impl PlacedChip {
    /// Sets a part of its bench, or an input or a pin of its behaviour, as a scenario's `set` does.
    pub fn set(&self, name: &str, value: &str) -> Result<(), String> {
        if let Ok(bench) = self.bench() {
            return bench.set(name, value).map_err(|error| error.to_string());
        }
        let mut chip = self.hardware()?;
        match setting(chip.circuit(), name, value)? {
            SignalValue::Input(number) => chip.set_input(name, number),
            SignalValue::Pins(levels) => {
                let levels: Vec<_> = levels.iter().map(|(pin, high)| (&**pin, *high)).collect();
                chip.drive_pins(&levels)
            }
        }
    }

    /// Whether [`set`](Self::set) would work on its behaviour.
    pub(crate) fn check_setting(&self, name: &str, value: &str) -> Result<(), String> {
        setting(self.hardware()?.circuit(), name, value).map(drop)
    }

    /// The names that [`probe`](Self::probe) takes.
    pub fn probes(&self) -> Vec<String> {
        if let Ok(bench) = self.bench() {
            return bench.probes().into_iter().map(Into::into).collect();
        }
        let chip = self.hardware();
        chip.map(|chip| names(chip.circuit())).unwrap_or_default()
    }

    /// Reads a meter, a count, a pin or the state, as a scenario's `expect` does.
    pub fn probe(&self, name: &str) -> Result<Value, String> {
        if let Ok(bench) = self.bench() {
            return bench.probe(name).map_err(|error| error.to_string());
        }
        let chip = self.hardware()?;
        let circuit = chip.circuit();
        if let Some(quantity) = circuit.quantity(name) {
            return Ok(Value::Number(quantity.value, unit(&quantity.unit)));
        } else if let Ok(high) = circuit.pin(name) {
            return Ok(Value::Word(if high { "high" } else { "low" }));
        }
        let mut bits = 0u64;
        for (bit, pin) in port(circuit, name)?.iter().enumerate() {
            bits |= u64::from(circuit.pin(pin)?) << bit;
        }
        Ok(Value::Number(bits as f64, Unit::Count))
    }

    /// The host's end of a pin.
    pub fn pin(&self, name: &str) -> Result<Pin, String> {
        match self.live_model() {
            Some(chip) => LiveModel::pin_of(chip, name),
            None => self.bench()?.pin(name).map_err(|error| error.to_string()),
        }
    }
}

/// A number in a unit, or any integer of a map's spellings if it has none.
pub fn parse_number(unit: Unit, text: &str) -> Result<f64, String> {
    match literal::integer(text) {
        Ok(count) if unit == Unit::Count => Ok(count as f64),
        _ => unit.parse(text).map_err(|error| error.to_string()),
    }
}

/// A symbol that is not known here makes a plain number.
fn unit(symbol: &str) -> Unit {
    match symbol {
        "V" => Unit::Volts,
        "A" => Unit::Amps,
        "W" => Unit::Watts,
        "ohm" | "\u{3a9}" => Unit::Ohms,
        "C" | "°C" => Unit::Celsius,
        "%" => Unit::Percent,
        "Ah" => Unit::AmpHours,
        "F" => Unit::Farads,
        "s" => Unit::Seconds,
        _ => Unit::Count,
    }
}

fn setting(circuit: &Circuit, name: &str, value: &str) -> Result<SignalValue, String> {
    let is = |word: &str| value.trim().eq_ignore_ascii_case(word);
    if let Some(quantity) = circuit.quantity(name) {
        if !quantity.is_input {
            return Err(format!("{} is an output of the chip", quantity.name));
        }
        let unit = unit(&quantity.unit);
        let number = match value.strip_suffix(&quantity.unit) {
            Some(number) if unit == Unit::Count => number,
            _ => value,
        };
        let number = parse_number(unit, number)?;
        return quantity.check(number).map(|()| SignalValue::Input(number));
    }
    if circuit.pin(name).is_ok() {
        let level = match () {
            () if is("low") || is("0") => Some(false),
            () if is("high") || is("1") => Some(true),
            () if is("open") => None,
            () => {
                return Err(format!(
                    "expected low, high or open, found {}",
                    quote(value)
                ));
            }
        };
        return Ok(SignalValue::Pins(vec![(name.into(), level)]));
    }
    let pins = port(circuit, name)?;
    let bits = match literal::integer(value) {
        _ if is("open") => None,
        Ok(bits) if bits >> pins.len() == 0 => Some(bits),
        _ => {
            let (count, value) = (pins.len(), quote(value));
            return Err(format!("expected {count} bits or open, found {value}"));
        }
    };
    let level = |(bit, pin): (u32, _)| (pin, bits.map(|bits| (bits >> bit) & 1 == 1));
    Ok(SignalValue::Pins((0..).zip(pins).map(level).collect()))
}

/// The pins `NAME0`, `NAME1` and so on, which `NAME` stands for as one number.
fn port(circuit: &Circuit, name: &str) -> Result<Vec<String>, String> {
    let pins = (0..32).map(|bit| format!("{name}{bit}"));
    let pins: Vec<_> = pins.take_while(|pin| circuit.pin(pin).is_ok()).collect();
    if !pins.is_empty() {
        return Ok(pins);
    }
    Err(match &names(circuit)[..] {
        [] => "a map has no bench; use a whole chip, or drive the fields' inputs".into(),
        names => format!(
            "the chip has no {}; use one of: {}",
            quote(name),
            names.join(", ")
        ),
    })
}

fn names(circuit: &Circuit) -> Vec<String> {
    let quantities = circuit.quantities().iter().map(|quantity| &*quantity.name);
    let ports = circuit.pins().filter_map(|pin| pin.strip_suffix('0'));
    let ports = ports.filter(|port| !port.ends_with(|c: char| c.is_ascii_digit()));
    let names = quantities.chain(ports).chain(circuit.pins());
    names.map(Into::into).collect()
}
