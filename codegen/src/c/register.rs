//! A register's table, its value type, and its read, write and modify.

use regtwin_map::names::snake;
use regtwin_map::{Access, ByteOrder, FieldId, Map, Register};

use super::context::RegisterContext;
use super::field;
use super::header::CHeader;
use super::listing::RegisterNames;
use super::names::NameOwner;
use super::state::DriverArrays;
use super::text::{comment, function, hex};
use crate::route::{self, AccessPlan, BLIND, RegisterAccess};

pub fn emit(
    header: &mut CHeader,
    map: &Map,
    plan: &AccessPlan,
    index: usize,
    slots: &DriverArrays,
) {
    let w = super::header::word(&map.registers[index]);
    header.word = w;
    let register = &map.registers[index];
    let p = header.names.lower.clone();
    header.names.part = NameOwner::Register(index);
    let stem = snake(&register.code_name.current);
    let layout = header.names.item(&format!("{stem}_layout_"));
    let (index_parameter, element) = match register.is_array() {
        true => (", size_t index", "index"),
        false => ("", "0"),
    };
    let owner = RegisterContext {
        ty: header.names.item(&format!("{stem}_value_t")),
        parameters: format!("{p}_driver_t *chip{index_parameter}"),
        place: format!("chip, &{layout}, {element}"),
        stem,
    };

    let port = &plan.registers[index];
    value_type(header, register, &owner, &route::notes(map, plan, index));
    let places = [slots.kept.first[index], slots.shadow.first[index]];
    let routed = match port.direct {
        None => format!(", &{p}_port{index}_"),
        Some(_) => if plan.is_routed() { ", NULL" } else { "" }.into(),
    };
    let table = table(register, port, places) + &routed;
    header.out += &format!("\nstatic const {p}_layout{w}_ {layout} = {{\n    {table}}};\n");
    let (read, write, modify) = transfers(header, register, port, &owner);
    let mut fields = Vec::new();
    for (position, field) in register.fields.iter().enumerate() {
        let id = FieldId {
            register: index,
            field: position,
            element: 0,
        };
        header.names.part = NameOwner::Field(id);
        let kicks = map.watchdog.as_ref().is_some_and(|w| w.kick == Some(id));
        let start = header.out.len();
        fields.push(field::emit(header, &owner, field, kicks));
        super::units::note(header, field, start);
    }
    header.listing.push(RegisterNames {
        stem: owner.stem,
        layout,
        item: None,
        ty: owner.ty,
        read,
        write,
        modify,
        fields,
    });
}

fn value_type(
    header: &mut CHeader,
    register: &Register,
    owner: &RegisterContext,
    notes: &[String],
) {
    let RegisterContext { stem, ty, .. } = owner;
    let word = header.bits_type();
    let name = &register.name;
    header.out += &format!("\n/* {} */\n\n", "-".repeat(94));
    header.out += &comment(&format!(
        "A value of {name}. {} {}",
        register.description,
        notes.join(" ")
    ));
    header.out += &format!(
        "typedef struct {{
    {word} bits;
    {word} clears_;
}} {ty};

"
    );
    let mut constants = vec![("address", hex(register.address.into()))];
    if register.is_array() {
        constants.push(("count", format!("{}u", register.count)));
    }
    for (what, value) in constants {
        let constant = header.names.constant(&format!("{stem}_{what}"));
        header.out += &format!("#define {constant} {value}\n");
    }

    let from_bits = header.names.item(&format!("{stem}_from_bits"));
    header.out += &function(
        &format!(
            "{name} with these bits. Writing it fires the pulse bits that are 1, and clears no flag."
        ),
        &format!("{ty} {from_bits}"),
        &[&format!("{word} bits")],
        &format!("{ty} value = {{bits, 0}};\nreturn value;"),
    );
    if register.unknown() != 0 {
        return;
    }
    let power_on = header.names.item(&format!("{stem}_power_on"));
    header.out += &function(
        &format!("{name} as it is at power-on."),
        &format!("{ty} {power_on}"),
        &["void"],
        &format!("return {from_bits}({});", hex(register.reset())),
    );
}

/// The members of `prefix_layout_`, in order.
fn table(register: &Register, port: &RegisterAccess, [kept, shadow]: [u32; 2]) -> String {
    let masks = &port.masks;
    let masks = [
        masks.settings | masks.write_only,
        masks.write_only,
        masks.pulse,
        masks.cleared_by_one,
        masks.cleared_by_zero,
        masks.cleared_by_read,
        masks.joined,
        masks.fixed & register.reset(),
    ];
    format!(
        "{}, {}u, {}u, {}u, {}, {}, {kept}u, {shadow}u",
        hex((register.address | port.direct.unwrap_or(0)).into()),
        register.stride,
        register.count,
        register.bytes(),
        register.byte_order == ByteOrder::Little,
        masks.map(hex).join(", "),
    )
}

/// Gives the names of the read and, if it can be written, of the write and the modify.
fn transfers(
    header: &mut CHeader,
    register: &Register,
    port: &RegisterAccess,
    owner: &RegisterContext,
) -> (String, Option<String>, Option<String>) {
    let w = header.word;
    let (p, up) = header.prefixes();
    let RegisterContext {
        stem,
        ty,
        parameters,
        place,
    } = owner;
    let name = &register.name;

    let read = header.names.item(&format!("read_{stem}"));
    let about = match register.mask(Access::is_cleared_by_read) {
        0 => format!("Reads {name}."),
        _ => format!("Reads {name}, with the clear-on-read bits that the driver has kept."),
    };
    let body = format!("return {p}_load{w}_({place}, &value->bits, &value->clears_);");
    header.fallible(&about, &read, &[parameters, &format!("{ty} *value")], &body);

    if !port.masks.is_writable() {
        return (read, None, None);
    }
    let write = header.names.item(&format!("write_{stem}"));
    header.fallible(
        &format!("Writes {name}."),
        &write,
        &[parameters, &format!("{ty} value")],
        &format!("return {p}_store{w}_({place}, value.bits, value.clears_);"),
    );
    let modify = header.names.item(&format!("modify_{stem}"));
    let change = format!("{p}_status_t (*change)({ty} *value, void *context)");
    let start = match port.masks.is_readable && port.traits & BLIND == 0 {
        false => format!("{p}_begin{w}_({place}, &value.bits)"),
        true => format!("{p}_fetch{w}_({place}, 0, &value.bits)"),
    };
    let body = format!(
        "{ty} value = {{0, 0}};
{p}_status_t status = {start};
if (status == {up}_OK) {{ status = change(&value, context); }}
if (status != {up}_OK) {{ return status; }}
return {p}_store{w}_({place}, value.bits, value.clears_);"
    );
    header.fallible(
        &format!("Lets `change` edit {name}, and writes it unless that returns an error."),
        &modify,
        &[parameters, &change, "void *context"],
        &body,
    );
    (read, Some(write), Some(modify))
}
