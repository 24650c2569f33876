//! Every call that a map's drivers offer, in C and in Rust.

use regtwin_map::names::{snake, upper};
use regtwin_map::{Access, Field, FieldValues, Map, Number, Register};

/// One call. Both texts use `chip`, `index` and `n`; see `harness.c` and `harness.rs.in`.
pub struct Call {
    pub c: String,
    pub rust: String,
    /// Values of `n` worth trying; the first is valid.
    pub numbers: Vec<i64>,
    /// The number of elements of its register.
    pub count: u32,
}

/// What starts the C names of a map.
pub fn prefix(map: &Map) -> String {
    with_letter("chip_", snake(&map.name))
}

fn with_letter(start: &str, name: String) -> String {
    match name.starts_with(|c: char| c.is_ascii_digit()) {
        true => format!("{start}{name}"),
        false => name,
    }
}

pub fn calls(map: &Map) -> Vec<Call> {
    let mut calls = Vec::new();
    let p = prefix(map);
    for register in &map.registers {
        let mut list = List {
            calls: &mut calls,
            p: &p,
            register,
            chip: if register.is_array() {
                "chip, index"
            } else {
                "chip"
            },
        };
        list.register();
        register.fields.iter().for_each(|field| list.field(field));
    }
    if map.watchdog.is_some() {
        calls.push(Call {
            c: format!("status = {p}_kick_watchdog(chip);"),
            rust: "chip.kick_watchdog().map(|()| 0)".into(),
            numbers: vec![0],
            count: 1,
        });
    }
    calls
}

struct List<'a> {
    calls: &'a mut Vec<Call>,
    p: &'a str,
    register: &'a Register,
    /// The leading arguments in C.
    chip: &'a str,
}

impl List<'_> {
    fn add(&mut self, c: String, rust: String, numbers: Vec<i64>) {
        self.calls.push(Call {
            c,
            rust,
            numbers,
            count: self.register.count,
        });
    }

    fn rust_register(&self) -> String {
        format!(
            "registers::{}.at(index)?",
            with_letter("_", upper(&self.register.name))
        )
    }

    fn register(&mut self) {
        let (p, chip, r) = (self.p, self.chip, snake(&self.register.name));
        let named = self.rust_register();
        let read = format!("{p}_{r}_value_t v = {{0, 0}}; status = {p}_read_{r}({chip}, &v);");
        self.add(
            format!("{read} result = (long long)v.bits;"),
            format!("read(chip, {named})"),
            vec![0],
        );
        let ignores_writes = |a: Access| {
            a.has_level_input()
                || matches!(a, Access::ReadClear | Access::Constant | Access::Reserved)
        };
        if self.register.mask(|a| !ignores_writes(a)) == 0 {
            return;
        }
        let patterns = [0, u32::MAX, 0xA5A5_A5A5, 0x5A5A_5A5A, 0x1234_5678];
        self.add(
            format!("status = {p}_write_{r}({chip}, {p}_{r}_from_bits((uint32_t)n));"),
            format!("write(chip, {named}, n)"),
            patterns
                .map(|n| i64::from(n >> 32u8.saturating_sub(self.register.bits)))
                .into(),
        );
        if self.register.unknown() == 0 {
            self.add(
                format!("status = {p}_write_{r}({chip}, {p}_{r}_power_on());"),
                format!("chip.write({named}, Default::default()).map(|()| 0)"),
                vec![0],
            );
        }
        self.add(
            format!("{read} if (!status) status = {p}_write_{r}({chip}, v);"),
            format!("let v = chip.read({named})?; chip.write({named}, v).map(|()| 0)"),
            vec![0],
        );
        self.add(
            format!("status = {p}_modify_{r}({chip}, change_{r}, &n);"),
            format!("modify(chip, {named}, n)"),
            vec![0, 1],
        );
    }

    fn field(&mut self, field: &Field) {
        let (p, chip, f) = (self.p, self.chip, &field.ident);
        let named = format!("fields::{}.at(index)?", with_letter("_", upper(f)));
        let (ty, member) = match &field.value {
            FieldValues::Flag => ("bool".into(), ""),
            FieldValues::Number(Number {
                unit: Some(unit), ..
            }) => {
                let name = unit.base_name().to_lowercase();
                let name = unit
                    .per
                    .map_or(name.clone(), |per| format!("exact_{name}_{per}"));
                (format!("{p}_{name}_t"), ".value")
            }
            _ if field.encoding().is_signed() => ("int32_t".into(), ""),
            FieldValues::Number { .. } => ("uint32_t".into(), ""),
            FieldValues::Enum { .. } => (format!("{p}_{f}_enum_t"), ""),
        };
        let setting = match member {
            "" => format!("({ty})n"),
            _ if ty.contains("_exact_") => format!("{}(n)", ty.trim_end_matches("_t")),
            _ => format!("{}((int32_t)n)", ty.trim_end_matches("_t")),
        };
        if !matches!(
            field.access,
            Access::WriteOnly | Access::Pulse | Access::Reserved
        ) {
            self.add(
                format!(
                    "{ty} v; status = {p}_get_{f}({chip}, &v); if (!status) result = v{member};"
                ),
                format!("chip.get({named}).map(Value::to_number)"),
                vec![0],
            );
        }
        let verb = match field.access {
            Access::Pulse if field.value == FieldValues::Flag => {
                return self.plain("fire", f, &named);
            }
            Access::WriteOneClear | Access::WriteZeroClear => {
                return self.plain("clear", f, &named);
            }
            Access::Pulse => "fire",
            access if access.is_setting() => "set",
            _ => return,
        };
        self.add(
            format!("status = {p}_{verb}_{f}({chip}, {setting});"),
            format!("chip.set({named}, Value::from_number(n)).map(|()| 0)"),
            numbers(field),
        );
        if !member.is_empty() {
            self.add(
                format!("status = {p}_{verb}_{f}_round_down({chip}, {setting});"),
                format!(
                    "let f = {named}; chip.set(f, f.round_down(Value::from_number(n))?).map(|()| 0)"
                ),
                numbers(field),
            );
        }
    }

    fn plain(&mut self, verb: &str, ident: &str, named: &str) {
        let c = format!("status = {}_{verb}_{ident}({});", self.p, self.chip);
        self.add(c, format!("chip.{verb}({named}).map(|()| 0)"), vec![0]);
    }
}

/// The values at and around a field's limits that its Rust type can hold.
fn numbers(field: &Field) -> Vec<i64> {
    match &field.value {
        FieldValues::Flag => vec![0, 1],
        FieldValues::Enum { variants, .. } => variants.iter().map(|v| v.code as i64).collect(),
        FieldValues::Number(number) => {
            let bits = field.width.next_power_of_two().max(8);
            let (low, high): (i128, i128) = match (number.unit, number.encoding.is_signed()) {
                (Some(unit), _) if unit.per.is_some() => (i64::MIN.into(), i64::MAX.into()),
                (Some(_), _) => (i32::MIN.into(), i32::MAX.into()),
                (None, true) => (-(1 << (bits - 1)), (1 << (bits - 1)) - 1),
                (None, false) => (0, (1 << bits) - 1),
            };
            let pieces = number.pieces.iter();
            let points =
                pieces.flat_map(|p| [p.min, p.max, p.min.midpoint(p.max)].map(|n| p.value(n)));
            let near = points.flat_map(|n| [n, n, n - 1, n + 1]).chain([low, high]);
            let held = near.filter(|n| (low..=high).contains(n));
            held.map(|n| n as i64).collect()
        }
    }
}
