//! For each derived value: a function on the values of its registers, a getter and setters.

use regtwin_map::tables::Direction;
use regtwin_map::{Derived, FieldValues, Map, Number};

use super::header::CHeader;
use super::header::word;
use super::listing::{FieldNames, Pair};
use super::text::hex;
use super::{NameOwner, number, units};
use crate::prose;

pub fn emit(header: &mut CHeader, map: &Map, derived: &Derived) -> FieldNames {
    header.names.part = NameOwner::Device;
    header.out += &format!("\n/* {} */\n\n", "-".repeat(94));
    let start = header.out.len();
    let numbers = derived.cases.iter().map(|case| match &case.field.value {
        FieldValues::Number(number) => number,
        FieldValues::Flag | FieldValues::Enum { .. } => unreachable!("a derived value is a number"),
    });
    let numbers: Vec<_> = numbers.collect();
    let tables = numbers
        .iter()
        .enumerate()
        .map(|(at, each)| number::table(header, derived.field(), each, &at.to_string()));
    let tables = tables.collect();
    let ty = number::number_type(&header.names.lower, numbers[0], derived.field().width);
    let mut functions = Functions {
        header,
        map,
        derived,
        number: numbers[0],
        tables,
        ty,
    };
    let get = functions.getters();
    let is_setting = derived.field().access.is_setting();
    let set = is_setting.then(|| functions.setter(false));
    let round_down = (is_setting && numbers[0].unit.is_some()).then(|| functions.setter(true));
    units::note(functions.header, derived.field(), start);
    FieldNames {
        ty: functions.ty,
        get: Some(get),
        set,
        round_down,
        ..FieldNames::default()
    }
}

/// The value of register number `n` is in the variable `rn`.
struct Functions<'a> {
    header: &'a mut CHeader,
    map: &'a Map,
    derived: &'a Derived,
    number: &'a Number,
    /// The codec of each case.
    tables: Vec<String>,
    ty: String,
}

impl Functions<'_> {
    /// Declares `codec` as the case that applies.
    fn choose(&self) -> String {
        let (p, up) = self.header.prefixes();
        let Some(id) = self.derived.chosen_by else {
            return format!("const {p}_codec_ *codec = &{};\n", self.tables[0]);
        };
        let chooser = self.map.field(id);
        let choice = bits(id.register, chooser.lsb, chooser.max_code());
        let mut out = format!("uint64_t choice = {choice};\nconst {p}_codec_ *codec = NULL;\n");
        for (case, table) in self.derived.cases.iter().zip(&self.tables) {
            for run in case.codes.ranges() {
                let (first, more) = (hex(*run.start()), hex(run.end() - run.start()));
                out += &format!("if (choice - {first} <= {more}) {{ codec = &{table}; }}\n");
            }
        }
        out + &format!("if (codec == NULL) {{ return {up}_ERROR_INVALID_CODE; }}\n")
    }

    /// A call whose error ends the function.
    fn attempt(&self, call: String) -> String {
        let up = &self.header.names.upper;
        format!("status = {call};\nif (status != {up}_OK) {{ return status; }}\n")
    }

    fn variables(&self, registers: impl IntoIterator<Item = usize>) -> String {
        let declare = |r: usize| format!("{} r{r} = {{0, 0}};\n", self.header.listing[r].ty);
        let variables: String = registers.into_iter().map(declare).collect();
        variables + &format!("{}_status_t status;\n", self.header.names.lower)
    }

    /// Reads one register, and keeps its flags for a later read.
    fn fetch(&self, r: usize) -> String {
        let (p, w) = (&self.header.names.lower, word(&self.map.registers[r]));
        self.attempt(format!(
            "{p}_fetch{w}_(chip, &{}, 0, 0, &r{r}.bits)",
            self.header.listing[r].layout
        ))
    }

    fn items(&self, run: &[usize]) -> String {
        let items = run
            .iter()
            .filter_map(|&r| Some(format!("{}(&r{r})", self.header.listing[r].item.as_ref()?)));
        let mut out = format!("{} items[{}];\n", self.header.runs[2], run.len());
        for (at, item) in items.enumerate() {
            out += &format!("items[{at}] = {item};\n");
        }
        out
    }

    fn transfer(&self, direction: Direction, run: &[usize]) -> String {
        let function = &self.header.runs[usize::from(direction == Direction::Write)];
        self.attempt(format!("{function}(chip, items, {}, 1)", run.len()))
    }

    fn getters(&mut self) -> Pair {
        let (map, derived, field) = (self.map, self.derived, self.derived.field());
        let [on_value, on_driver] = ["decode", "get"].map(|verb| {
            self.header
                .names
                .item(&format!("{verb}_{}", field.code_ident))
        });
        let (sources, result) = (derived.sources(), format!("{} *result", self.ty));
        let parts = derived.slices.iter().map(|slice| {
            let bits = bits(
                slice.field.register,
                slice.lsb_in_register(map),
                slice.max_code(),
            );
            format!("(({bits}) << {})", slice.shift)
        });
        let body = format!(
            "uint64_t found, code = {};\n{}{}",
            parts.collect::<Vec<_>>().join(" |\n    "),
            self.choose(),
            number::value_of(self.header, "codec", self.number, field.width, "code"),
        );
        let parameters = sources
            .iter()
            .map(|&r| format!("{} r{r}", self.header.listing[r].ty));
        let parameters: Vec<_> = parameters.chain([result.clone()]).collect();
        let parameters: Vec<_> = parameters.iter().map(String::as_str).collect();
        let about = format!(
            "{}. {} {}",
            field.name,
            prose::derivation(map, derived),
            field.description
        );
        self.header.fallible(&about, &on_value, &parameters, &body);

        let run = derived.run(map, Direction::Read).unwrap_or_default();
        let alone: Vec<_> = sources
            .iter()
            .copied()
            .filter(|r| !run.contains(r))
            .collect();
        let mut body = self.variables(alone.iter().chain(&run).copied());
        body.extend(alone.iter().map(|&r| self.fetch(r)));
        if !run.is_empty() {
            body += &(self.items(&run) + &self.transfer(Direction::Read, &run));
        }
        let arguments: String = sources.iter().map(|r| format!("r{r}, ")).collect();
        body += &format!("return {on_value}({arguments}result);");
        let chip = format!("{}_driver_t *chip", self.header.names.lower);
        let about = format!("Reads {} from the chip.", field.name);
        self.header
            .fallible(&about, &on_driver, &[&chip, &result], &body);
        Pair {
            on_value,
            on_driver,
        }
    }

    fn setter(&mut self, rounds: bool) -> Pair {
        let (map, derived, field) = (self.map, self.derived, self.derived.field());
        let (p, up) = self.header.prefixes();
        let run = derived.run(map, Direction::Write).unwrap_or_default();
        let chooser = derived.chosen_by.map(|id| id.register);
        let others = chooser.filter(|r| !run.contains(r));
        let mut body = self.variables(others.into_iter().chain(run.iter().copied()));
        body += "uint64_t code = 0;\n";
        body.extend(chooser.map(|r| self.fetch(r)));
        body += &self.choose();
        body += &self.attempt(number::code_of(&p, "codec", self.number, rounds));
        if !run.is_empty() {
            body += &(self.items(&run) + &self.transfer(Direction::Read, &run));
        }
        for r in derived.registers() {
            let (mut mask, mut parts) = (0, Vec::new());
            for slice in derived.slices.iter().filter(|s| s.field.register == r) {
                let lsb = slice.lsb_in_register(map);
                mask |= slice.max_code() << lsb;
                parts.push(format!(
                    "(((code >> {}) & {}) << {lsb})",
                    slice.shift,
                    hex(slice.max_code())
                ));
            }
            let (w, mask) = (word(&map.registers[r]), hex(mask));
            let bits = format!(
                "(uint{}_t)({})",
                if w.is_empty() { "32" } else { w },
                parts.join(" | ")
            );
            body += &match run.is_empty() {
                true => self.attempt(format!(
                    "{p}_change{w}_(chip, &{}, 0, {mask}, {bits}, 0)",
                    self.header.listing[r].layout
                )),
                false => format!("r{r}.bits = {p}_insert{w}_(r{r}.bits, {mask}, 0, {bits});\n"),
            };
        }
        if !run.is_empty() {
            body += &self.transfer(Direction::Write, &run);
        }
        body += &format!("return {up}_OK;");
        let (suffix, how) = if rounds {
            ("_round_down", ", rounded down to a step")
        } else {
            ("", "")
        };
        let on_driver = self
            .header
            .names
            .item(&format!("set_{}{suffix}", field.code_ident));
        let about = format!("Writes {}{how}, and keeps the other settings.", field.name);
        let parameters = [
            format!("{p}_driver_t *chip"),
            format!("{} setting", self.ty),
        ];
        self.header
            .fallible(&about, &on_driver, &[&parameters[0], &parameters[1]], &body);
        Pair {
            on_value: String::new(),
            on_driver,
        }
    }
}

fn bits(register: usize, lsb: u8, max_code: u64) -> String {
    format!("((uint64_t)r{register}.bits >> {lsb}) & {}", hex(max_code))
}
