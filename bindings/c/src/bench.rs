//! The bench, inputs and pins of a whole chip.

use std::ffi::{c_char, c_int};

use embedded_hal::digital::InputPin;
use regtwin_power::{Pin, Value};

use crate::boundary::{Handle, Instance, Out, Result, Text, c_text};

#[unsafe(no_mangle)]
extern "C" fn regtwin_set(twin: Handle, name: Text, value: Text) -> c_int {
    twin.status(|twin| Ok(twin.chip()?.set(name.get("name")?, value.get("value")?)?))
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_probe(twin: Handle, name: Text, value: Out<f64>) -> c_int {
    twin.status(|instance| {
        let name = name.get("name")?;
        value.fill(|| match instance.chip()?.probe(name)? {
            Value::Number(number, _) => Ok(number),
            _ => Err(format!("{name} is no number; use regtwin_pin or regtwin_state").into()),
        })
    })
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_state(twin: Handle) -> *const c_char {
    twin.text(|instance| {
        let (state, given) = (
            c_text(instance.chip()?.bench()?.state()),
            &mut instance.states,
        );
        let index = given.iter().position(|text| *text == state);
        let index = index.unwrap_or_else(|| {
            given.push(state);
            given.len() - 1
        });
        Ok(&given[index])
    })
}

fn pin(instance: &Instance, name: &Text) -> Result<Pin> {
    Ok(instance.chip()?.pin(name.get("name")?)?)
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_pin(twin: Handle, name: Text, high: Out<bool>) -> c_int {
    twin.status(|instance| high.fill(|| Ok(pin(instance, &name)?.is_high()?)))
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_pin_falls(twin: Handle, name: Text, count: Out<u64>) -> c_int {
    twin.status(|instance| count.fill(|| Ok(pin(instance, &name)?.falling_edges())))
}
