//! The registers, from the side that is not the bus.

use std::ffi::c_int;

use crate::boundary::{CText, Handle, Out, Result};

#[unsafe(no_mangle)]
extern "C" fn regtwin_drive(twin: Handle, field: CText, value: CText) -> c_int {
    twin.status(|twin| {
        Ok(twin
            .chip()?
            .drive(field.get("field")?, value.get("value")?)?)
    })
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_drive_code(twin: Handle, field: CText, code: u32) -> c_int {
    regtwin_drive_code64(twin, field, code.into())
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_drive_code64(twin: Handle, field: CText, code: u64) -> c_int {
    // In hexadecimal it is a bit pattern, even for a signed field.
    let pattern = format!("{code:#X}");
    twin.status(|twin| Ok(twin.chip()?.drive(field.get("field")?, &pattern)?))
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_take_pulses(twin: Handle, field: CText, bits: Out<u32>) -> c_int {
    twin.status(|twin| {
        bits.fill(|| {
            let (chip, field) = (twin.chip()?, field.get("field")?);
            // Pulses that have been taken are gone, so the whole field must fit.
            let map = chip.require_map()?;
            narrow(map.field(map.find_field(field)?).max_code())?;
            narrow(chip.take_pulses(field)?)
        })
    })
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_take_pulses64(twin: Handle, field: CText, bits: Out<u64>) -> c_int {
    twin.status(|twin| bits.fill(|| Ok(twin.chip()?.take_pulses(field.get("field")?)?)))
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_reset(twin: Handle, domain: CText) -> c_int {
    twin.status(|twin| Ok(twin.chip()?.reset(domain.get("domain")?)?))
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_peek_field(twin: Handle, field: CText, code: Out<u32>) -> c_int {
    twin.status(|twin| code.fill(|| narrow(twin.chip()?.peek_field(field.get("field")?)?)))
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_peek_field64(twin: Handle, field: CText, code: Out<u64>) -> c_int {
    twin.status(|twin| code.fill(|| Ok(twin.chip()?.peek_field(field.get("field")?)?)))
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_peek_register(twin: Handle, address: u32, value: Out<u32>) -> c_int {
    twin.status(|twin| value.fill(|| narrow(twin.chip()?.peek_register(address)?)))
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_peek_register64(twin: Handle, address: u32, value: Out<u64>) -> c_int {
    twin.status(|twin| value.fill(|| Ok(twin.chip()?.peek_register(address)?)))
}

fn narrow(value: u64) -> Result<u32> {
    let why = |_| format!("{value:#X} does not fit 32 bits; use the function that ends in 64");
    Ok(u32::try_from(value).map_err(why)?)
}
