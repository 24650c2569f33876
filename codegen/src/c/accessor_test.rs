//! A program that lets the accessor test call each accessor of a header. `accessor_test.c` is its fixed part.

use std::collections::BTreeSet;

use regtwin_map::{Field, FieldValues, Map, Number};

use super::field::is_cleared_by_write;
use super::listing::{FieldNames, Pair, RegisterNames};
use super::{conversion, futile, units};

/// The source, which includes the header as `driver.h`. It has the calls of these registers, and
/// those that the test needs to reach them and to test the watchdog.
pub fn program(map: &Map, registers: impl IntoIterator<Item = usize>) -> String {
    let mut header = super::build(map);
    let mut registers = BTreeSet::from_iter(registers);
    let (mut functions, mut dispatch) = (String::new(), String::new());
    if let (Some(watchdog), Some(kick)) = (&map.watchdog, &header.kick) {
        dispatch += &format!("    if (call == Kick) return {kick}(&Chip);\n");
        let period = match &watchdog.period {
            regtwin_map::Period::Field { field, .. } => Some(field),
            regtwin_map::Period::Fixed(_) => None,
        };
        let fields = watchdog.counts_while.iter().chain(&watchdog.fault);
        registers.extend(fields.chain(period).map(|id| id.register));
    }
    let ports = map.registers.iter().map(|register| &register.port);
    let locks = ports.filter_map(|port| Some(&port.lock.as_ref()?.open_when));
    let banks = map
        .registers
        .iter()
        .flat_map(|r| r.views())
        .map(|view| view.when);
    let conditions = banks
        .chain(locks)
        .chain(map.burst_rules.iter().map(|rule| &rule.when));
    let commands = (0..map.registers.len()).filter(|&index| map.registers[index].port.is_command);
    for index in registers.clone() {
        dispatch += &run(&header, map, index).unwrap_or_default();
        registers.extend((index + 1 < map.registers.len()).then_some(index + 1));
    }
    registers.extend(
        conditions
            .flatten()
            .map(|(id, _)| id.register)
            .chain(commands),
    );
    for index in registers {
        let (register, names) = (&map.registers[index], &header.listing[index]);
        let chip = match register.is_array() {
            true => "&Chip, Element",
            false => "&Chip",
        };
        for (position, field) in register.fields.iter().enumerate() {
            let Some(field_names) = &names.fields[position] else {
                continue;
            };
            let calls = FieldCalls {
                id: format!("{index}x{position}"),
                chip,
                field,
                register: names,
                names: field_names,
            };
            functions += &calls.functions();
            dispatch += &format!(
                "    if (reg == {index} && field == {position}) return Field{}(call);\n",
                calls.id
            );
        }
    }
    for (position, (derived, names)) in map.derived.iter().zip(&header.derived).enumerate() {
        let index = map.registers.len();
        let calls = FieldCalls {
            id: format!("{index}x{position}"),
            chip: "&Chip",
            field: derived.field(),
            register: &header.listing[0],
            names,
        };
        functions += &calls.derived();
        dispatch += &format!(
            "    if (reg == {index} && field == {position}) return Field{}(call);\n",
            calls.id
        );
    }
    let fixed = header.names.adopt(include_str!("accessor_test.c"));
    fixed
        .replace("/* FIELDS */\n", &(futile::ALLOW.to_owned() + &functions))
        .replace("/* DISPATCH */\n", &dispatch)
}

/// The run of two elements or entries of a register, or else of it and the next register.
fn run(header: &super::CHeader, map: &Map, index: usize) -> Option<String> {
    let (register, names) = (&map.registers[index], &header.listing[index]);
    let [read, _, item] = &header.runs[..] else {
        return None;
    };
    let (ty, make) = (&names.ty, names.item.as_ref()?);
    let (values, items, sizes, second) = if register.is_array() || register.port.fifo.is_some() {
        let element = if register.is_array() { "Element, " } else { "" };
        (String::new(), format!("{make}({element}A)"), "1, 2", "A[1]")
    } else {
        let next = header.listing.get(index + 1)?;
        let element = if map.registers[index + 1].is_array() {
            "0, "
        } else {
            ""
        };
        let items = format!("{make}(A), {}({element}&B)", next.item.as_ref()?);
        (format!(" static {} B;", next.ty), items, "2, 1", "B")
    };
    Some(format!(
        "    if (call == Run && reg == {index}) {{
        static {ty} A[2];{values}
        {item} Items[] = {{{items}}};
        Status status = {read}(&Chip, Items, {sizes});
        Result = (long long)(Number ? {second}.bits : A[0].bits);
        return status;
    }}\n"
    ))
}

/// The calls on one field.
struct FieldCalls<'a> {
    /// What ends the names of its functions.
    id: String,
    /// The leading arguments of a call on the driver.
    chip: &'a str,
    field: &'a Field,
    register: &'a RegisterNames,
    names: &'a FieldNames,
}

impl FieldCalls<'_> {
    fn functions(&self) -> String {
        let (id, ty, value_ty) = (&self.id, &self.names.ty, &self.register.ty);
        let (conversions, change) = (self.conversions(), self.change());
        let cases = self.getters() + &self.mutators() + &self.quantity();
        format!(
            "{conversions}{change}
static int Field{id}(int call)
{{
    static {ty} V;
    static {value_ty} R;
    Status status;
    (void)V, (void)R, (void)&status;
    switch (call) {{
{cases}    default: return NoSuchCall;
    }}
}}

"
        )
    }

    /// The functions for a derived value, which has only calls on the driver.
    fn derived(&self) -> String {
        let (id, names) = (&self.id, self.names);
        let mut cases = String::new();
        if let Some(Pair { on_driver, .. }) = &names.get {
            cases += &format!(
                "    case Get: status = {on_driver}(&Chip, &V); Result = Show{id}(V); return status;\n"
            );
        }
        for (call, pair) in [("Set", &names.set), ("RoundDown", &names.round_down)] {
            if let Some(Pair { on_driver, .. }) = pair {
                cases += &format!(
                    "    case {call}: return Make{id}(&V) ? {on_driver}(&Chip, V) : OutOfRange;\n"
                );
            }
        }
        let (conversions, ty) = (self.conversions(), &names.ty);
        format!(
            "{conversions}
static int Field{id}(int call)
{{
    static {ty} V;
    Status status;
    switch (call) {{
{cases}    default: return NoSuchCall;
    }}
}}

"
        )
    }

    /// `Make` gives the call's number as a value, if the type can hold it. `Show` is the reverse.
    fn conversions(&self) -> String {
        let (id, ty) = (&self.id, &self.names.ty);
        let (table, make, show) = match &self.field.value {
            FieldValues::Enum { variants, .. } => {
                let (count, list) = (variants.len(), self.names.variants.join(", "));
                (
                    format!("static const {ty} Variants{id}[] = {{{list}}};\n"),
                    format!("*V = Variants{id}[Number];"),
                    format!(
                        "long long i = 0;
    while (i < {count} && Variants{id}[i] != V) i++;
    return i;"
                    ),
                )
            }
            FieldValues::Number(Number {
                unit: Some(unit), ..
            }) => (
                String::new(),
                format!("V->value = ({})Number;", units::count_type(*unit)),
                "return V.value;".into(),
            ),
            FieldValues::Flag | FieldValues::Number { .. } => (
                String::new(),
                format!("*V = ({ty})Number;"),
                "return (long long)V;".into(),
            ),
        };
        let is_unsigned = ty == "uint64_t";
        format!(
            "{table}static inline long long Show{id}({ty} V)
{{
    IsUnsigned = {is_unsigned};
    {show}
}}

static inline bool Make{id}({ty} *V)
{{
    {make}
    return Show{id}(*V) == Number && IsWhole();
}}
"
        )
    }

    /// The callback for the register's modify.
    fn change(&self) -> String {
        let (id, ty, value_ty) = (&self.id, &self.names.ty, &self.register.ty);
        let body = match (&self.names.set, &self.names.act) {
            (Some(Pair { on_value, .. }), _) => format!("return {on_value}(R, *({ty} *)V);"),
            (_, Some(Pair { on_value, .. })) if self.field.width > 1 => {
                let bits = conversion::code_type(self.field);
                format!("return {on_value}(R, ({bits})Number);")
            }
            (_, Some(Pair { on_value, .. })) => format!("{on_value}(R);\n    return (Status)0;"),
            (None, None) => return String::new(),
        };
        format!(
            "\nstatic Status Change{id}({value_ty} *R, void *V)\n{{\n    (void)V;\n    {body}\n}}\n"
        )
    }

    fn getters(&self) -> String {
        let Some(Pair {
            on_value,
            on_driver,
        }) = &self.names.get
        else {
            return String::new();
        };
        let Self { id, chip, .. } = self;
        let read = &self.register.read;
        let decode = match self.field.value {
            FieldValues::Flag => format!("V = {on_value}(R);"),
            _ => format!("if (!status) status = {on_value}(R, &V);"),
        };
        let show = format!("Result = Show{id}(V); return status;");
        format!(
            "    case Get: status = {on_driver}({chip}, &V); {show}
    case Read: status = {read}({chip}, &R); {decode} {show}\n"
        )
    }

    fn mutators(&self) -> String {
        let Self { id, chip, .. } = self;
        let Some(modify) = &self.register.modify else {
            return String::new();
        };
        let modify = format!("{modify}({chip}, Change{id}, &V)");
        let with_value = |call: &str, expression: &str| {
            format!("    case {call}: return Make{id}(&V) ? {expression} : OutOfRange;\n")
        };
        let mut cases = String::new();
        for (call, pair) in [
            ("Set", &self.names.set),
            ("RoundDown", &self.names.round_down),
        ] {
            if let Some(Pair { on_driver, .. }) = pair {
                cases += &with_value(call, &format!("{on_driver}({chip}, V)"));
            }
        }
        if self.names.set.is_some() {
            cases += &with_value("Modify", &modify);
        }
        if let Some(Pair { on_driver, .. }) = &self.names.act {
            let call = match is_cleared_by_write(self.field.access) {
                true => "Clear",
                false => "Fire",
            };
            cases += &format!("    case {call}: return {on_driver}({chip});\n");
            cases += &format!("    case Modify: return {modify};\n");
        }
        cases
    }

    fn quantity(&self) -> String {
        let Some((function, unit)) = &self.names.to_quantity else {
            return String::new();
        };
        format!(
            "    case Quantity: {{
        {unit} Q = {{0}};
        status = {function}(Variants{}[Number], &Q);
        Result = Q.value;
        return status;
    }}\n",
            self.id
        )
    }
}
