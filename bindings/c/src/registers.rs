//! The registers, from the side that is not the bus.

use std::ffi::c_int;

use regtwin_any_twin::Twin;
use regtwin_map::Access;

use crate::boundary::{Handle, Out, Result, Text};

fn drive(twin: &Twin, field: &Text, value: &str) -> Result {
    let mut model = twin.hardware()?;
    let map = twin.map()?;
    let id = map.require_input(map.find_field(field.get("field")?)?)?;
    model.drive(id, map.field(id).parse_value(value)?);
    Ok(())
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_drive(twin: Handle, field: Text, value: Text) -> c_int {
    twin.status(|instance| drive(&instance.twin, &field, value.get("value")?))
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_drive_code(twin: Handle, field: Text, code: u32) -> c_int {
    // In hexadecimal it is a bit pattern, even for a signed field.
    twin.status(|instance| drive(&instance.twin, &field, &format!("{code:#X}")))
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_take_pulses(twin: Handle, field: Text, bits: Out<u32>) -> c_int {
    twin.status(|instance| {
        let (mut model, map) = (instance.twin.hardware()?, instance.twin.map()?);
        let id = map.find_field(field.get("field")?)?;
        if map.field(id).access != Access::Pulse {
            return Err(format!("{} is no pulse field", map.field_label(id)).into());
        }
        bits.fill(|| Ok(model.take_pulses(id)))
    })
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_reset(twin: Handle, domain: Text) -> c_int {
    twin.status(|instance| {
        let mut model = instance.twin.hardware()?;
        model.reset_domain(
            instance
                .twin
                .map()?
                .find_hardware_domain(domain.get("domain")?)?,
        );
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_peek_field(twin: Handle, field: Text, code: Out<u32>) -> c_int {
    twin.status(|instance| {
        let id = instance.twin.map()?.find_field(field.get("field")?)?;
        code.fill(|| Ok(instance.twin.with_model(|model| model.get(id))?))
    })
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_peek_register(twin: Handle, address: u32, value: Out<u32>) -> c_int {
    twin.status(|instance| {
        let twin = &instance.twin;
        let found = twin.with_model(|model| model.peek(address.try_into().ok()?))?;
        value.fill(|| Ok(found.ok_or(format!("there is no register 0x{address:02X}"))?))
    })
}
