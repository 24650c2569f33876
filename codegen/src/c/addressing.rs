//! The tables that `port.h` describes, and the functions for runs of registers.

use regtwin_map::Map;
use regtwin_map::tables::Check;

use super::header::CHeader;
use super::header::word;
use super::names::NameOwner;
use super::text::{comment, function, hex};
use crate::route::{AccessPlan, Feeder, PlannedBurst, PlannedStep, RouteKind, SelectorSource};

/// A trait that only C needs, because Rust has a type for it.
const READ_ONLY: u64 = 0x800;

/// With one address for each register and one pointer in each transaction, `plain.h` is enough.
fn is_plain(plan: &AccessPlan) -> bool {
    !plan.is_routed()
        && !plan.remembers
        && plan.registers.iter().all(|port| port.routes.is_empty())
        && plan.rules.iter().all(|r| r.step != PlannedStep::Pointer)
}

/// The constants that the runtime is compiled with.
pub fn constants(map: &Map, plan: &AccessPlan) -> String {
    let (polynomial, start, every) = match map.check {
        Check::None => (0, 0, 0),
        Check::Pec => (0x07, 0, 0xFF),
        Check::Crc {
            polynomial,
            initial,
            every,
        } => (polynomial, initial, every),
    };
    let flags = [
        ("PLAIN", is_plain(plan)),
        ("ROUTED", plan.is_routed()),
        ("JOINED", plan.registers.iter().any(|r| r.masks.joined != 0)),
        ("REMEMBERS", plan.remembers),
        ("GUARDED", !plan.guards.is_empty()),
        ("HAS_PAGES", plan.has_pages()),
        ("BYTE_ADDRESSED", map.byte_addressed),
        ("PEC", map.check == Check::Pec),
    ];
    let numbers = [
        ("POINTER_MASK", map.pointer_mask.into()),
        ("POLYNOMIAL", polynomial.into()),
        ("CRC_START", start.into()),
        ("CHECK_EVERY", every.into()),
        ("FRAME", plan.frame as u64),
    ];
    let flags = flags.map(|(name, is_set)| (name, is_set.to_string()));
    let all = flags
        .into_iter()
        .chain(numbers.map(|(name, number)| (name, hex(number))));
    all.map(|(name, value)| format!("#define PREFIX_{name}_ {value}\n"))
        .collect()
}

/// The port of each register, and the tables of the whole chip.
pub fn tables(map: &Map, plan: &AccessPlan) -> String {
    let mut out = String::from("\n");
    for (index, (register, port)) in map.registers.iter().zip(&plan.registers).enumerate() {
        let routes = port.routes.iter().map(|route| {
            let (kind, address) = match route.kind {
                RouteKind::At(address) => ("AT", address),
                RouteKind::After(address) => ("AFTER", address),
                RouteKind::Hidden => ("HIDDEN", 0),
                RouteKind::Select => ("SELECT", 0),
            };
            let numbers = [
                route.when.0,
                route.when.1,
                address.into(),
                route.operations.into(),
            ];
            format!("{{{}, PREFIX_{kind}_}}", list(numbers))
        });
        let routes = array(
            &mut out,
            "prefix_route_",
            &format!("prefix_routes{index}_"),
            routes,
        );
        let write_back = port
            .write_back
            .iter()
            .map(|&(kept, idle)| list([kept, idle]));
        let write_back = array(
            &mut out,
            "uint8_t",
            &format!("prefix_refill{index}_"),
            write_back,
        );
        let routing = match is_plain(plan) {
            true => String::new(),
            false => format!(", {}u, {routes}, {write_back}", port.routes.len()),
        };
        out += &format!(
            "static const prefix_port_ prefix_port{index}_ = {{{index}u, {}u, {}, {}u, {}, {}u, {}{routing}}};\n",
            register.count,
            hex(register.address.into()),
            register.stride,
            hex(u64::from(port.traits)
                | if port.masks.is_writable() {
                    0
                } else {
                    READ_ONLY
                }),
            if register.port.is_command {
                0
            } else {
                register.bytes()
            },
            register.byte_order == regtwin_map::ByteOrder::Little,
        );
    }
    array(
        &mut out,
        "prefix_rule_",
        "prefix_rules_",
        plan.rules.iter().map(rule),
    );
    if plan.remembers {
        let selectors = plan.selectors.all.iter().map(|selector| {
            let source = match selector.source {
                SelectorSource::Read => "READ",
                SelectorSource::Written => "WRITTEN",
                SelectorSource::Remembered => "REMEMBERED",
            };
            let (index, lsb) = (selector.field.register, map.field(selector.field).lsb);
            let (mask, shares) = (hex(selector.mask.into()), selector.shares);
            format!("{{&prefix_port{index}_, {mask}, {lsb}u, PREFIX_IS_{source}_, {shares}}}")
        });
        let end = "{NULL, 0, 0, 0, false}".into();
        array(
            &mut out,
            "prefix_selector_",
            "prefix_selectors_",
            selectors.chain([end]),
        );
    }
    for (order, direction) in plan
        .order
        .iter()
        .zip(["read", "write"])
        .filter(|_| map.pointer_bits == 0)
    {
        let items = order
            .iter()
            .map(|(index, element)| format!("{{&prefix_port{index}_, {element}u, NULL, NULL}}"));
        let end = "{NULL, 0, NULL, NULL}".into();
        array(
            &mut out,
            "prefix_item_",
            &format!("prefix_{direction}_order_"),
            items.chain([end]),
        );
    }
    out
}

/// Adds a constant array, unless it is empty. Gives a pointer to it.
fn array(out: &mut String, ty: &str, name: &str, entries: impl Iterator<Item = String>) -> String {
    let entries: Vec<_> = entries.collect();
    if entries.is_empty() {
        return "NULL".into();
    }
    *out += &format!(
        "static const {ty} {name}[] = {{\n    {}}};\n",
        entries.join(",\n    ")
    );
    name.into()
}

fn list<T: Into<u64>, const N: usize>(numbers: [T; N]) -> String {
    numbers.map(|number| hex(number.into())).join(", ")
}

fn rule(rule: &PlannedBurst) -> String {
    let (step, after, to) = match rule.step {
        PlannedStep::End => ("END", 0, 0),
        PlannedStep::Hold => ("HOLD", 0, 0),
        PlannedStep::Pointer => ("POINT", 0, 0),
        PlannedStep::Increment(after, to) => ("INCREMENT", after, to),
        PlannedStep::Page(within) => ("PAGE", within, 0),
    };
    let (first, last) = rule.addresses;
    let (when, rest) = (
        list([rule.when.0, rule.when.1]),
        list([first, last, rule.flags, after, to]),
    );
    format!("{{{when}, {rest}, {}u, PREFIX_{step}_}}", rule.operations)
}

/// The public functions. They come last, so that their names displace none from the map.
pub fn functions(header: &mut CHeader, map: &Map, plan: &AccessPlan) {
    let (p, up) = header.prefixes();
    header.names.part = NameOwner::Device;
    let item = header.names.item("item_t");
    header.out += &format!("\n/* {} */\n\n", "-".repeat(94));
    header.out += &comment("A register in a run, and where its values are.");
    header.out += &format!("typedef {p}_item_ {item};\n");
    let parameters = [
        &format!("{p}_driver_t *chip"),
        &*format!("const {item} *items"),
        "size_t count",
        "size_t rounds",
    ];
    for (verb, name, direction) in [
        ("Reads", "read_run", "READ"),
        ("Writes", "write_run", "STORE"),
    ] {
        let about = format!(
            "{verb} `count` registers in one transaction, `rounds` times over: each item has that many values. \
             An array moves on by an element each time, and a FIFO by an entry. It fails unless the chip's \
             pointer leads from each register to the next."
        );
        let name = header.names.item(name);
        header.fallible(
            &about,
            &name,
            &parameters,
            &format!("return {p}_values_(chip, items, count, rounds, {up}_{direction}_);"),
        );
        header.runs.push(name);
    }
    header.runs.push(item.clone());
    for index in 0..map.registers.len() {
        header.names.part = NameOwner::Register(index);
        register(header, map, plan, index, &item);
    }
    let (Some(feeder), Some(kick)) = (plan.feeder, header.kick.clone()) else {
        return;
    };
    let (Feeder::Read(index) | Feeder::WriteBack(index)) = feeder;
    let (register, layout) = (&map.registers[index], &header.listing[index].layout);
    let w = word(register);
    let (how, body) = match feeder {
        Feeder::WriteBack(_) => (
            "writes back",
            format!("return {p}_change{w}_(chip, &{layout}, 0, 0, 0, 0);"),
        ),
        Feeder::Read(_) => {
            let ty = &header.listing[index].ty;
            (
                "reads",
                format!("{ty} value;\nreturn {p}_fetch{w}_(chip, &{layout}, 0, 0, &value.bits);"),
            )
        }
    };
    let about = format!("Restarts the watchdog: it {how} {}.", register.name);
    header.fallible(&about, &kick, &[&format!("{p}_driver_t *chip")], &body);
}

fn register(header: &mut CHeader, map: &Map, plan: &AccessPlan, index: usize, item: &str) {
    let (register, (p, up)) = (&map.registers[index], header.prefixes());
    if register.port.is_command {
        return;
    }
    let names = &header.listing[index];
    let (stem, ty, layout) = (names.stem.clone(), names.ty.clone(), names.layout.clone());
    let (name, w, chip) = (
        &register.name,
        word(register),
        format!("{p}_driver_t *chip"),
    );
    let (parameter, element) = if register.is_array() {
        ("size_t index", "index")
    } else {
        ("", "0")
    };

    let make = header.names.item(&format!("{stem}_item"));
    header.out += &function(
        &format!("{name} in a run."),
        &format!("{item} {make}"),
        &[parameter, &format!("{ty} *values")],
        &format!(
            "{item} item = {{&{p}_port{index}_, {element}, &{layout}, values}};\nreturn item;"
        ),
    );
    header.listing[index].item = Some(make);

    if plan
        .selectors
        .followed()
        .any(|s| s.field.register == index && s.source == SelectorSource::Remembered)
    {
        let assume = header.names.item(&format!("assume_{stem}"));
        header.out += &function(
            &format!(
                "Tells the driver that this value was written to {name} before it took over. Nothing is sent."
            ),
            &format!("void {assume}"),
            &[&chip, &format!("{ty} value")],
            &format!("{p}_stored{w}_(chip, &{layout}, 0, value.bits);"),
        );
    }
    if !register.is_array() && register.port.fifo.is_none() {
        return;
    }
    let what = if register.is_array() {
        "elements"
    } else {
        "entries"
    };
    let call = format!("{p}_bytes{w}_(chip, &{layout}, &{p}_port{index}_, {element}");
    let read = header.names.item(&format!("read_{stem}_bytes"));
    header.fallible(
        &format!(
            "Reads {what} of {name} in one transaction, as `count` bytes in the order of the bus."
        ),
        &read,
        &[&chip, parameter, "uint8_t *bytes", "size_t count"],
        &format!("return {call}, {up}_READ_, NULL, bytes, count);"),
    );
    if plan.registers[index].masks.is_writable() {
        let write = header.names.item(&format!("write_{stem}_bytes"));
        header.fallible(
            &format!("Writes {what} of {name} in one transaction, from `count` bytes in the order of the bus."),
            &write,
            &[&chip, parameter, "const uint8_t *bytes", "size_t count"],
            &format!("uint8_t buffer[{up}_FRAME_] = {{0}};\nreturn {call}, {up}_STORE_, bytes, buffer, count);"),
        );
    }
}
