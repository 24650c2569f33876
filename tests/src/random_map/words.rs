//! Names and descriptions chosen to trip up generated code.

use std::collections::{HashMap, HashSet};

use fastrand::Rng;

use super::pick;

const NAMES: [&str; 7] = [
    // Keywords of Rust.
    "type gen fn match self Self super crate async await dyn impl loop mod move ref struct trait \
     use where yield try box true false in as let mut",
    // Verilog and SystemVerilog.
    "reg wire input output inout module begin end always assign event time table buf and or not \
     signed real config logic bit byte int class interface priority unique final string null \
     soft wait force release edge",
    // C, C++ and their headers.
    "char long short const volatile register static void switch default auto union bool new \
     delete this template operator namespace private NULL EOF errno assert uint8_t INT8_MAX main",
    // What generated code is likely to have a use for.
    "clk rst_n scl sda_i sda_oe tick state pointer address data value bits raw read write modify \
     reset set_x x with_x x_clear x_reset get from into clone fmt eq release bus index field",
    // The prelude, and what YAML or C might take for something else.
    "Option Some None Result Ok Err Default Debug Copy From Error Register Driver Model core std \
     u8 i32 regtwin Millivolts Off On No Yes",
    // Leading digits and odd spellings.
    "3V3_EN 1WIRE 2nd 12bit 4x 0dB _hidden trailing_ a__b mixedCase V-BUS R/W I²C_EN ΔT",
    // What datasheets have.
    "CTRL STATUS CONFIG MODE EN FAULT VREG ILIM GAIN RATE ALERT MASK THRESH CHIP_ID TIMER",
];

/// Each is the inside of a YAML string in double quotes.
const PHRASES: [&str; 20] = [
    "Sets the limit.",
    r#"Says \"on\" or 'off'."#,
    "Ends a comment */ and opens /* another // or two.",
    r"C:\\new\\table \\u{41} \\",
    r"First line.\nSecond line.\n\n    An indented block.",
    r#"\n```\npanic!(\"from a description\");\n```\n"#,
    r"\n~~~rust\ncompile_error!();\n",
    "<script>alert(1)</script> <b>bold & </td> <!-- &amp;",
    "a | b | c, *stars*, _lines_, `ticks`, [link](nowhere), [Missing], https://example.com",
    r"\n# Heading\n- item\nlazy line\n> quote",
    "{braces} {0} {{ %s %n %d $display ${HOME} $(id)",
    r"\n`define X 1\n`include <x>\n#error stop\n",
    "verilator lint_off WIDTH; synthesis translate_off (* keep *)",
    "What??/",
    r##"\"# r#\" ]]> --> </style>"##,
    "=SUM(A1:A2), 4,2 V; key: value # no comment",
    "25 °C, 10 µs, 4.7 kΩ, ±1 %, 充电 🔋",
    r"A\ttab, a\rreturn and a \a bell.",
    r"Turns \u202E round and \u2028 breaks.",
    r"A null \0 byte.",
];

/// A YAML string.
pub fn description(rng: &mut Rng) -> String {
    let phrases: Vec<_> = (0..rng.usize(1..4)).map(|_| pick(rng, &PHRASES)).collect();
    format!("\"{}\"", phrases.join(" "))
}

fn name(rng: &mut Rng) -> String {
    let group: Vec<_> = pick(rng, &NAMES).split_whitespace().collect();
    let word = pick(rng, &group);
    match rng.u8(..5) {
        0 => word.to_ascii_uppercase(),
        _ => word.to_owned(),
    }
}

/// Names that differ in this differ after any case conversion.
fn letters(name: &str) -> String {
    let kept = name.chars().filter(char::is_ascii_alphanumeric);
    kept.collect::<String>().to_ascii_lowercase()
}

/// The names of one scope.
#[derive(Default)]
pub struct Names(HashSet<String>);

impl Names {
    pub fn fresh(&mut self, rng: &mut Rng) -> String {
        loop {
            let name = name(rng);
            if self.0.insert(letters(&name)) {
                return name;
            }
        }
    }
}

/// The names of all fields. Several registers may share one, which then becomes `register_field`.
#[derive(Default)]
pub struct FieldNames {
    given: Vec<String>,
    /// The spelling of each bare name; `None` for a name joined to its register's.
    taken: HashMap<String, Option<String>>,
}

impl FieldNames {
    pub fn fresh(&mut self, rng: &mut Rng, register: &str) -> String {
        loop {
            let earlier = rng.choice(&self.given).cloned();
            let name = match (rng.u8(..16), earlier) {
                (0 | 1, Some(earlier)) => earlier,
                // The names of another field's accessors and ports.
                (2, Some(earlier)) => format!("{}_{earlier}", pick(rng, &["set", "with", "get"])),
                (3, Some(earlier)) => {
                    let suffix = pick(rng, &["clear", "reset", "raw", "mask", "q"]);
                    format!("{earlier}_{suffix}")
                }
                _ => name(rng),
            };
            let (bare, joined) = (letters(&name), letters(register) + &letters(&name));
            let spelling = Some(name.clone());
            let is_free = self.taken.get(&bare).is_none_or(|known| *known == spelling);
            if is_free && !self.taken.contains_key(&joined) {
                self.taken.extend([(bare, spelling), (joined, None)]);
                self.given.push(name.clone());
                return name;
            }
        }
    }
}
