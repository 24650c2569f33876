//! What the driver must know about a register: its masks, and what writing it does.

use regtwin_map::{Access, ByteOrder, Map, Register};

use super::names;

/// How many bytes the driver keeps for a register: flags that it has read, and write-only values.
pub fn memory(register: &Register) -> usize {
    let kept = register.mask(|a| a.is_cleared_by_read() || a == Access::WriteOnly);
    if kept == 0 {
        0
    } else {
        register.bytes() * register.count as usize
    }
}

/// The `LAYOUT` constant. `start` is the register's place in the driver's memory.
pub fn constant(out: &mut String, register: &Register, start: usize) {
    let only = |access| register.mask(|a| a == access);
    put!(out, "        const LAYOUT: imp::Layout = imp::Layout {{");
    put!(out, "            address: 0x{:02X},", register.address);
    if register.is_array() {
        put!(
            out,
            "            count: {},\n            stride: {},",
            register.count,
            register.stride
        );
    }
    if register.bytes() > 1 {
        put!(out, "            bytes: {},", register.bytes());
        put!(
            out,
            "            little_endian: {},",
            register.byte_order == ByteOrder::Little
        );
    }
    let masks = [
        ("reset", register.reset()),
        (
            "settings",
            only(Access::ReadWrite) | only(Access::HardwareClear),
        ),
        ("write_only", only(Access::WriteOnly)),
        ("pulse", only(Access::Pulse)),
        ("cleared_by_read", register.mask(Access::is_cleared_by_read)),
        ("cleared_by_one", only(Access::WriteOneClear)),
        ("cleared_by_zero", only(Access::WriteZeroClear)),
        ("fixed", only(Access::Constant) | only(Access::Reserved)),
    ];
    for (name, mask) in masks.into_iter().filter(|&(_, mask)| mask != 0) {
        put!(
            out,
            "            {name}: 0x{mask:0digits$X},",
            digits = 2 * register.bytes()
        );
    }
    if memory(register) > 0 {
        put!(out, "            memory: {start},");
    }
    put!(out, "            ..imp::Layout::BYTE\n        }};");
}

/// The `written` function, if a write to register `index` can move the chip's address or reset
/// something that the driver remembers.
pub fn written(out: &mut String, map: &Map, index: usize) {
    let address = map
        .address_field
        .filter(|a| map.field(a.field).access.is_setting())
        .map(|a| {
            let field = map.field(a.field);
            (a, field, field.max_code() << a.lsb)
        });
    let mut body = String::new();
    if let Some((place, field, mask)) = address.filter(|(a, ..)| a.field.register == index) {
        put!(
            body,
            "            state.readdress(0x{mask:02X}, bits >> {} << {});",
            field.lsb,
            place.lsb
        );
    }
    for (number, domain) in map.domains.iter().enumerate() {
        let Some(trigger) = domain.field.filter(|id| id.register == index) else {
            continue;
        };
        let mut effects = String::new();
        if let Some((.., mask)) = address.filter(|(_, field, _)| field.reset_by.contains(&number)) {
            put!(
                effects,
                "                state.readdress(0x{mask:02X}, 0x{:02X});",
                map.address
            );
        }
        for register in &map.registers {
            let fields = register.fields.iter();
            let reset =
                fields.filter(|f| f.access == Access::WriteOnly && f.reset_by.contains(&number));
            let mask = reset.fold(0, |all, f| all | f.mask());
            if mask != 0 {
                let name = names::type_name(&register.name);
                put!(
                    effects,
                    "                state.restore::<{name}>(0x{mask:02X});"
                );
            }
        }
        if !effects.is_empty() {
            let mask = map.field(trigger).mask();
            put!(
                body,
                "            if bits & 0x{mask:02X} != 0 {{\n{effects}            }}"
            );
        }
    }
    if !body.is_empty() {
        put!(out, "\n        const FOLLOWED: bool = true;");
        put!(
            out,
            "\n        #[inline]\n        fn written(bits: u32, state: &mut imp::State<super::Chip>) {{"
        );
        put!(out, "{body}        }}");
    }
}
