//! What the driver remembers about the chip, and how a write changes that.

use regtwin_map::{Field, FieldId, Map};

use super::text::{function, hex, inert};
use crate::masks::DriverMasks;
use crate::route::AccessPlan;

/// Where each register's words are in one array of the driver.
pub struct WordOffsets {
    /// The first word of each register; 0 for one that needs none.
    pub first: Vec<u32>,
    pub total: u32,
}

impl WordOffsets {
    fn new(map: &Map, plan: &AccessPlan, kept: fn(&DriverMasks) -> u64) -> Self {
        let mut total = 0;
        let first = map
            .registers
            .iter()
            .zip(&plan.registers)
            .map(|(register, port)| {
                if kept(&port.masks) == 0 {
                    return 0;
                }
                total += register.count;
                total - register.count
            });
        Self {
            first: first.collect(),
            total,
        }
    }
}

/// The layout of the driver's arrays.
pub struct DriverArrays {
    pub kept: WordOffsets,
    pub shadow: WordOffsets,
}

impl DriverArrays {
    pub fn new(map: &Map, plan: &AccessPlan) -> Self {
        Self {
            kept: WordOffsets::new(map, plan, |masks| masks.cleared_by_read),
            shadow: WordOffsets::new(map, plan, |masks| masks.write_only),
        }
    }
}

/// The two functions that `runtime.h` leaves to the map, and whether each has anything to do.
pub fn hooks(map: &Map, plan: &AccessPlan, slots: &DriverArrays) -> String {
    let chip = "prefix_driver_t *chip";
    let power_on = restore(map, plan, slots, |_| true).join("\n");
    let start = match plan.remembers {
        true => format!(
            "chip->modes_ = {};\nchip->fired_ = 0;",
            hex(plan.selectors.at_power_on(map).into())
        ),
        false => String::new(),
    };
    let power_on = format!("{start}\n{power_on}");
    let value = if super::header::has_wide(map) {
        "uint64_t value"
    } else {
        "uint32_t value"
    };
    let (power_on, follow) = (power_on.trim(), follow(map, plan, slots));
    let (starts, follows) = (!power_on.is_empty(), !follow.is_empty());
    format!("#define PREFIX_STARTS_ {starts}\n#define PREFIX_FOLLOWS_ {follows}\n")
        + &function("", "void prefix_power_on_", &[chip], power_on)
        + &function(
            "Internal: follows the effects of a write. A reset wins over the rest of it.",
            "void prefix_follow_",
            &[chip, "uint32_t key", value],
            &follow,
        )
}

fn follow(map: &Map, plan: &AccessPlan, slots: &DriverArrays) -> String {
    // Routed registers can share an address, so they go by their index.
    let at = |id: FieldId| {
        let pointer = plan.registers[id.register]
            .direct
            .map(|flags| map.address_of(id) | flags);
        format!(
            "key == {}",
            hex(pointer.map_or(0x10000 + id.register as u64, u64::from))
        )
    };
    let set_mode = |mask: u32, code: &str| {
        let (lsb, mask) = (mask.trailing_zeros(), hex(mask.into()));
        format!("chip->modes_ = prefix_insert_(chip->modes_, {mask}, {lsb}, {code});")
    };
    let address = map.address_field.map(|a| (a, map.field(a.field)));
    let address = address.filter(|(_, field)| field.access.is_setting());
    let move_to = |lsb: u8, field: &Field, code: &str| {
        let mask = hex(field.max_code() << lsb);
        format!("chip->address = (uint8_t)prefix_insert_(chip->address, {mask}, {lsb}, {code});")
    };

    let mut out = String::new();
    if let Some((source, field)) = address {
        let code = format!("(uint32_t)(value >> {})", field.lsb);
        out += &block(&at(source.field), &[move_to(source.lsb, field, &code)]);
    }
    for selector in plan.selectors.followed() {
        let code = format!("(uint32_t)(value >> {})", map.field(selector.field).lsb);
        out += &block(&at(selector.field), &[set_mode(selector.mask, &code)]);
    }
    for (index, domain) in map.domains.iter().enumerate() {
        let Some(trigger) = domain.field else {
            continue;
        };
        let covers = |field: &Field| field.reset_by.contains(&index);
        let mut lines = restore(map, plan, slots, covers);
        if let Some((source, field)) = address.filter(|(_, field)| covers(field)) {
            lines.push(move_to(source.lsb, field, &hex(field.reset)));
        }
        for selector in plan
            .selectors
            .followed()
            .filter(|s| covers(map.field(s.field)))
        {
            lines.push(set_mode(
                selector.mask,
                &hex(map.field(selector.field).reset),
            ));
        }
        if !lines.is_empty() {
            let field = map.field(trigger);
            let (code, placed) = (format!("(value & {})", hex(field.mask())), |key: u64| {
                hex(key << field.lsb)
            });
            let runs = domain.key.ends().map(|(first, last)| match last {
                _ if first == last => format!("{code} == {}", placed(first)),
                _ if last == field.max_code() => format!("{code} >= {}", placed(first)),
                _ => format!(
                    "({code} >= {} && {code} <= {})",
                    placed(first),
                    placed(last)
                ),
            });
            let fired = match Vec::from_iter(runs).as_slice() {
                [only] => only.clone(),
                several => format!("({})", several.join(" || ")),
            };
            out += &format!("/* The reset domain {} */\n", inert(&domain.name));
            out += &block(&format!("{} && {fired}", at(trigger)), &lines);
        }
    }
    out
}

/// Statements that give the chosen write-only fields their power-on values.
fn restore(
    map: &Map,
    plan: &AccessPlan,
    slots: &DriverArrays,
    chosen: impl Fn(&Field) -> bool,
) -> Vec<String> {
    let registers = map
        .registers
        .iter()
        .zip(&plan.registers)
        .zip(&slots.shadow.first);
    let lines = registers.filter_map(|((register, port), first)| {
        let fields = register.fields.iter();
        let fields = fields.filter(|f| f.mask() & port.masks.write_only != 0 && chosen(f));
        let mask = fields.fold(0, |all, f| all | f.mask());
        let (count, power_on) = (register.count, hex(register.reset() & mask));
        (mask != 0).then(|| {
            format!(
                "prefix_restore{}_(chip, {first}u, {count}u, {}, {power_on});",
                super::header::word(register),
                hex(mask)
            )
        })
    });
    lines.collect()
}

fn block(condition: &str, lines: &[String]) -> String {
    format!("if ({condition}) {{\n    {}\n}}\n", lines.join("\n    "))
}
