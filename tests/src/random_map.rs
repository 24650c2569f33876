//! Seeded generator of valid maps.
//!
//! Maps are small, so that many can be compiled, but over a few dozen seeds they use every feature.
//! They are valid by construction: the reader only lists the fields for a derived value.

mod addressing;
mod derived;
mod edits;
mod values;
mod words;

use std::collections::HashSet;

use fastrand::Rng;

pub use addressing::random_addressing_map;
pub use edits::random_edit;
use words::{FieldNames, Names, description};

const ACCESSES: [&str; 14] = [
    "rw", "rw", "rw", "rw", "ro", "wo", "latched", "rc", "w1c", "w0c", "pulse", "hw_clear",
    "const", "reserved",
];

/// The YAML of a valid map. The same seed always gives the same map.
pub fn random_map(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let mut generator = Generator {
        last_pointer: if rng.u8(..4) == 0 { 0xFFFF } else { 0xFF },
        rng,
        domains: Vec::new(),
        registers: Vec::new(),
        register_names: Names::default(),
        field_names: FieldNames::default(),
        addresses: HashSet::new(),
    };
    let text = generator.map();
    match seed % 4 {
        0 => text.clone() + &derived::section(&mut generator.rng, &text),
        _ => text,
    }
}

struct Generator {
    rng: Rng,
    last_pointer: u32,
    domains: Vec<String>,
    registers: Vec<Register>,
    register_names: Names,
    field_names: FieldNames,
    addresses: HashSet<u32>,
}

struct Register {
    name: String,
    bits: u32,
    count: u32,
    /// The bits that fields have taken.
    used: u32,
    reset: u32,
    /// Whether the power-on value is given for the register as a whole.
    states_reset: bool,
    header: String,
    fields: String,
}

/// A field that has no place yet.
struct Field {
    access: &'static str,
    width: u32,
    /// The keys that give its codes a meaning, each after a comma.
    meaning: String,
    reset: u32,
    reset_text: String,
}

fn ones(width: u32) -> u32 {
    u32::MAX >> (32 - width)
}

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

impl Generator {
    fn one_in(&mut self, n: u32) -> bool {
        self.rng.u32(..n) == 0
    }

    fn map(&mut self) -> String {
        let mut names = Names::default();
        let domains = 0..self.rng.usize(..4);
        self.domains = domains.map(|_| names.fresh(&mut self.rng)).collect();
        for _ in 0..self.rng.usize(2..7) {
            self.add_register(true);
        }
        let device = self.device();
        let has_watchdog = self.rng.u8(..3) != 0;
        let watchdog = if has_watchdog {
            self.watchdog()
        } else {
            String::new()
        };
        let resets = self.resets(has_watchdog);
        (0..self.registers.len()).for_each(|register| self.fill(register));

        let mut text = format!("format: 1\n{device}{resets}{watchdog}registers:\n");
        for register in &self.registers {
            text += &register.header;
            if register.states_reset {
                text += &format!("    reset: {:#X}\n", register.reset);
            }
            text += &format!("    fields:\n{}", register.fields);
        }
        text
    }

    fn device(&mut self) -> String {
        let name = Names::default().fresh(&mut self.rng);
        let address = self.rng.u32(0x08..0x78);
        let mut text = format!(
            "device:\n  name: {name}\n  description: {}\n  address: {address:#04X}\n  pointer: {}\n",
            description(&mut self.rng),
            self.last_pointer.count_ones()
        );
        if self.one_in(3) {
            let width = self.rng.u32(1..4);
            let lsb = self.rng.u32(..=7 - width);
            let access = pick(&mut self.rng, &["rw", "ro"]);
            let field = self.special(Field::plain(access, width, address >> lsb & ones(width)));
            let msb = lsb + width - 1;
            text += &format!("  address_field: {{field: {field}, bits: {msb}:{lsb}}}\n");
        }
        let policies = ["single", "hold", "increment", "increment", "increment"];
        let burst = pick(&mut self.rng, &policies);
        text += &format!("  burst: {burst}\n");
        if burst == "increment" {
            if self.rng.bool() {
                let mut addresses: Vec<_> = self.addresses.iter().copied().collect();
                addresses.sort_unstable();
                let last = pick(&mut self.rng, &addresses) + self.rng.u32(..2);
                text += &format!("  wrap_after: {:#X}\n", last.min(self.last_pointer));
            }
            for key in ["write_page", "read_page"] {
                if self.one_in(3) {
                    let size = pick(&mut self.rng, &[1, 2, 4, 4, 8, 16, self.last_pointer + 1]);
                    text += &format!("  {key}: {size}\n");
                }
            }
        }
        let undefined = pick(&mut self.rng, &["nack", "nack", "0x00", "0xFF", "0x5A"]);
        text + &format!("  undefined: {undefined}\n")
    }

    fn watchdog(&mut self) -> String {
        let period = match self.rng.u8(..3) {
            0 => format!("{}ms", self.rng.u32(1..30)),
            _ => {
                let field = values::period(&mut self.rng);
                self.special(field)
            }
        };
        let kick = self.special(Field::plain("pulse", 1, 0));
        let start = pick(&mut self.rng, &["write", "kick", "power_on"]);
        let mut text = format!("watchdog:\n  period: {period}\n  kick: {kick}\n  start: {start}\n");
        if !self.one_in(4) {
            let access = pick(&mut self.rng, &["latched", "latched", "rc", "w1c", "w0c"]);
            text += &format!("  fault: {}\n", self.special(Field::plain(access, 1, 0)));
        }
        let mut conditions = Vec::new();
        for _ in 0..self.rng.usize(..3) {
            let kinds = ["rw", "rw", "ro", "ro", "wo", "hw_clear", "w1c", "latched"];
            let (access, width) = (pick(&mut self.rng, &kinds), self.rng.u32(1..3));
            let reset = self.rng.u32(..=ones(width));
            conditions.push(self.special(Field::plain(access, width, reset)));
        }
        if !conditions.is_empty() {
            text += &format!("  counts_while: [{}]\n", conditions.join(", "));
        }
        text
    }

    fn resets(&mut self, has_watchdog: bool) -> String {
        let mut text = String::new();
        for name in self.domains.clone() {
            let mut keys = Vec::new();
            if self.rng.bool() {
                let field = self.special(Field::plain("pulse", 1, 0));
                keys.push(format!("field: {field}"));
            }
            if has_watchdog && self.rng.bool() {
                keys.push("watchdog: true".into());
            }
            if keys.is_empty() || self.one_in(3) {
                keys.push("hardware: true".into());
            }
            if has_watchdog && self.one_in(3) {
                keys.push("stops_watchdog: true".into());
            }
            text += &format!("  {name}: {{{}}}\n", keys.join(", "));
        }
        if text.is_empty() {
            return text;
        }
        format!("resets:\n{text}")
    }

    fn add_register(&mut self, may_be_array: bool) -> usize {
        let name = self.register_names.fresh(&mut self.rng);
        let is_array = may_be_array && self.one_in(4);
        let (count, stride) = match is_array {
            true => (self.rng.u32(2..6), pick(&mut self.rng, &[1, 1, 2, 3])),
            false => (1, 1),
        };
        let address = self.take_addresses(count, stride);
        let bits = pick(&mut self.rng, &[8, 8, 8, 8, 16, 16, 24, 32]);
        let mut header = format!("  {name}:\n    address: {address:#04X}\n");
        if self.rng.bool() {
            header += &format!("    description: {}\n", description(&mut self.rng));
        }
        if bits > 8 {
            let order = pick(&mut self.rng, &["big", "little"]);
            header += &format!("    width: {bits}\n    byte_order: {order}\n");
        }
        if is_array {
            header += &format!("    count: {count}\n    stride: {stride}\n");
        }
        self.registers.push(Register {
            name,
            bits,
            count,
            used: 0,
            reset: 0,
            states_reset: self.rng.bool(),
            header,
            fields: String::new(),
        });
        self.registers.len() - 1
    }

    /// Mostly neighbours, so that bursts run through several; some at the pointer's ends and carry.
    fn take_addresses(&mut self, count: u32, stride: u32) -> u32 {
        let reach = (count - 1) * stride;
        let top = self.last_pointer - reach;
        let mut first = match self.rng.u8(..10) {
            0 => top,
            1 => self.rng.u32(..=top),
            2 => self.rng.u32(0xFD..0x102).min(top),
            _ => self.rng.u32(..3),
        };
        loop {
            let wanted = (0..count).map(move |element| first + element * stride);
            if wanted.clone().all(|at| !self.addresses.contains(&at)) {
                self.addresses.extend(wanted);
                return first;
            }
            first = (first + 1) % (top + 1);
        }
    }

    /// Puts a field that something refers to in a single register. Gives the reference.
    fn special(&mut self, field: Field) -> String {
        let mut places = Vec::new();
        for (at, register) in self.registers.iter().enumerate() {
            let free = |lsb: &u32| register.used & ones(field.width) << lsb == 0;
            let lsbs = (0..=register.bits - field.width).filter(free);
            places.extend(lsbs.filter(|_| register.count == 1).map(|lsb| (at, lsb)));
        }
        let (register, lsb) = match places[..] {
            [] => (self.add_register(false), 0),
            _ => pick(&mut self.rng, &places),
        };
        let name = self.add_field(register, lsb, field);
        format!("{}.{name}", self.registers[register].name)
    }

    fn fill(&mut self, register: usize) {
        let (bits, mut lsb) = (self.registers[register].bits, 0);
        while lsb < bits {
            let used = self.registers[register].used;
            let room = (used >> lsb).trailing_zeros().min(bits - lsb);
            let wide = self.rng.u32(1..=room.max(1));
            let width = pick(&mut self.rng, &[1, 1, 2, 3, 4, wide, room]).min(room);
            if width > 0 && (used == 0 || !self.one_in(6)) {
                let access = pick(&mut self.rng, &ACCESSES);
                let field = values::field(&mut self.rng, access, width);
                self.add_field(register, lsb, field);
            }
            lsb += width.max(1);
        }
    }

    fn add_field(&mut self, register: usize, lsb: u32, field: Field) -> String {
        let (rng, register) = (&mut self.rng, &mut self.registers[register]);
        let name = self.field_names.fresh(rng, &register.name);
        let (access, msb) = (field.access, lsb + field.width - 1);
        let bits = match rng.bool() {
            _ if msb == lsb => lsb.to_string(),
            true => format!("[{msb}:{lsb}]"),
            false => format!("{msb}:{lsb}"),
        };
        let mut keys = format!("bits: {bits}, access: {access}{}", field.meaning);
        if !register.states_reset || rng.bool() {
            keys += &format!(", reset: {}", field.reset_text);
        }
        if !matches!(access, "ro" | "const" | "reserved") {
            let domains = self.domains.iter().filter(|_| rng.bool());
            let domains: Vec<_> = domains.map(String::as_str).collect();
            if !domains.is_empty() {
                keys += &format!(", reset_by: [{}]", domains.join(", "));
            }
        }
        if rng.u8(..8) == 0 {
            keys += ", volatile: true";
        }
        match access {
            "reserved" if lsb.is_multiple_of(2) => keys += ", keep: true",
            "rw" if field.width == 1 && lsb % 2 == 1 => keys += ", masks: true",
            _ => {}
        }
        if rng.u8(..3) == 0 {
            keys += &format!(", description: {}", description(rng));
        }
        register.fields += &format!("      {name}: {{{keys}}}\n");
        register.used |= ones(field.width) << lsb;
        register.reset |= field.reset << lsb;
        name
    }
}

impl Field {
    /// A flag or a number with no scale.
    fn plain(access: &'static str, width: u32, reset: u32) -> Self {
        Self {
            access,
            width,
            meaning: String::new(),
            reset,
            reset_text: reset.to_string(),
        }
    }
}
