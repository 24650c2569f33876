//! The registers, from the side that is not the bus.

use std::ffi::c_int;

use crate::boundary::{Handle, Out, Text};

#[unsafe(no_mangle)]
extern "C" fn regtwin_drive(twin: Handle, field: Text, value: Text) -> c_int {
    twin.status(|twin| Ok(twin.chip.drive(field.get("field")?, value.get("value")?)?))
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_drive_code(twin: Handle, field: Text, code: u32) -> c_int {
    // In hexadecimal it is a bit pattern, even for a signed field.
    twin.status(|twin| {
        Ok(twin
            .chip
            .drive(field.get("field")?, &format!("{code:#X}"))?)
    })
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_take_pulses(twin: Handle, field: Text, bits: Out<u32>) -> c_int {
    twin.status(|twin| bits.fill(|| Ok(narrow(twin.chip.take_pulses(field.get("field")?)?)?)))
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_reset(twin: Handle, domain: Text) -> c_int {
    twin.status(|twin| Ok(twin.chip.reset(domain.get("domain")?)?))
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_peek_field(twin: Handle, field: Text, code: Out<u32>) -> c_int {
    twin.status(|twin| code.fill(|| Ok(narrow(twin.chip.peek_field(field.get("field")?)?)?)))
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_peek_register(twin: Handle, address: u32, value: Out<u32>) -> c_int {
    twin.status(|twin| value.fill(|| Ok(narrow(twin.chip.peek_register(address)?)?)))
}

fn narrow(value: u64) -> Result<u32, String> {
    u32::try_from(value).map_err(|_| format!("the value {value:#X} does not fit 32 bits"))
}
