//! The bench, inputs and pins of a whole chip.

use std::ffi::{c_char, c_int};

use embedded_hal::digital::InputPin;
use regtwin_power::{Pin, Value};

use crate::boundary::{CText, Handle, Instance, Out, Result, c_text};

#[unsafe(no_mangle)]
extern "C" fn regtwin_set(twin: Handle, name: CText, value: CText) -> c_int {
    twin.status(|twin| Ok(twin.chip()?.set(name.get("name")?, value.get("value")?)?))
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_probe(twin: Handle, name: CText, value: Out<f64>) -> c_int {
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

fn pin(instance: &Instance, name: &CText) -> Result<Pin> {
    Ok(instance.chip()?.pin(name.get("name")?)?)
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_pin(twin: Handle, name: CText, high: Out<bool>) -> c_int {
    twin.status(|instance| high.fill(|| Ok(pin(instance, &name)?.is_high()?)))
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_pin_falls(twin: Handle, name: CText, count: Out<u64>) -> c_int {
    twin.status(|instance| count.fill(|| Ok(pin(instance, &name)?.falling_edges())))
}
