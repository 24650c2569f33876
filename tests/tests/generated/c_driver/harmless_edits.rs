//! After an edit that `diff` calls harmless, every old name is still there with the same type and
//! value, and the same calls send the same bytes.
//!
//! The oracle shares nothing with `diff`: it reads the generated files, and runs the C driver.
//! `agreement` shows that the Rust driver sends what the C driver does.

use std::collections::BTreeSet;
use std::fs;
use std::process::Command;

use quote::ToTokens;
use regtwin_codegen::{c, diff::compare, rust, verilog};
use regtwin_map::diff::Impact;
use regtwin_map::{Access, ByteOrder, Map};
use regtwin_tests::maps::parse;
use regtwin_tests::random_map::{random_edit, random_map};
use regtwin_tests::tools::run;
use syn::{ImplItem, Item, Visibility};

fn is_harmless(old: &Map, new: &Map) -> bool {
    compare(old, new)
        .iter()
        .all(|c| c.impact == Impact::Harmless)
}

#[test]
fn a_harmless_edit_keeps_every_name_and_every_byte() {
    let maps = std::env::var("REGTWIN_RANDOM_MAPS").map_or(8, |count| count.parse().unwrap());
    let (mut harmless, mut harmful) = (0, 0);
    for seed in 0..maps {
        let mut rng = fastrand::Rng::with_seed(seed);
        let old = parse(&random_map(seed));
        // Harmless edits pile up, so that one run of the oracle checks them all.
        let mut new = old.clone();
        for _ in 0..60 {
            match random_edit(&new, &mut rng) {
                Some(edited) if is_harmless(&new, &edited) => {
                    (new, harmless) = (edited, harmless + 1)
                }
                Some(_) => harmful += 1,
                None => {}
            }
        }
        if let Some(harm) = harm(&old, &new) {
            panic!("seed {seed}: {harm}\n{:#?}", compare(&old, &new));
        }
    }
    assert!(
        harmless > 8 * maps && harmful > 5 * maps,
        "{harmless} {harmful}"
    );
}

/// Each edit is one that a faulty `diff` would let through.
#[test]
fn the_oracle_and_diff_both_see_each_kind_of_harm() {
    let old = "format: 1
device: {name: Chip, address: 0x48, burst: hold, undefined: nack}
registers:
  FAN_SPEED: {address: 3, access: rw, reset: 0, max: 200}
  AMP: {address: 4, access: rw, reset: 0, values: {0: -6dB}}
  BUSY: {address: 5, access: hw_clear, reset: 0}
  A: {address: 6, fields: {RSVD: {bits: 7, access: reserved, reset: 1}, EN: {bits: 0, access: rw, reset: 0}}}
  B: {address: 7, fields: {GO: {bits: 0, access: pulse}}}
";
    let fan = "  FAN: {address: 2, access: ro, values: {0: SPEED_MAX}}\n  AMP";
    for (before, after, sign) in [
        ("-6dB", "+6dB", "Rust: "),
        (", max: 200", "", "Rust: "),
        ("  AMP", fan, "C: #define CHIP_FAN_SPEED_MAX 200u"),
        (
            "  AMP",
            "  BUSY_CLEAR: {address: 2, access: ro}\n  AMP",
            "RTL: ",
        ),
        ("reserved", "w1c", "bytes: "),
        ("{GO", "{ON: {bits: 1, access: rw, reset: 0}, GO", "bytes: "),
    ] {
        let (old, new) = (parse(old), parse(&old.replace(before, after)));
        let found = harm(&old, &new).unwrap_or_default();
        assert!(found.starts_with(sign), "{after}: {found}");
        assert!(!is_harmless(&old, &new), "{after}");
    }
}

#[test]
fn an_edit_that_sends_an_unchanged_call_another_way_is_reported() {
    let old = "format: 1
device: {name: Chip, address: 0x48, burst: increment, undefined: nack}
watchdog: {period: 40s, fed_by: write, start: write}
registers:
  T: {address: 0, fields: {GO: {bits: 0, access: pulse}}}
  V: {address: 5, access: rw, reset: 0}
  CTRL: {address: 6, fields: {PAGE: {bits: 0, access: rw, reset: 0}}}
  A: {address: 7, when: {PAGE: 0}, access: rw, reset: 0}
  B: {address: 7, when: {PAGE: 1}, access: rw, reset: 0}
  W: {address: 8, access: rw, reset: 0}
";
    let a = "  A: {address: 7, when: {PAGE: 0}, access: rw, reset: 0}\n";
    for (new, expected) in [
        (
            format!("{old}resets: {{R: {{field: GO}}}}\n"),
            "T: it now selects a bank or a burst rule, or fires a reset",
        ),
        (
            format!("{old}  NEW: {{address: 1, access: rw, reset: 0}}\n"),
            "watchdog: `kick_watchdog` rewrites NEW; in the old map it rewrites V",
        ),
        (
            format!("{old}  X: {{address: 8, when: {{PAGE: 1}}, access: ro}}\n"),
            "W: a read goes to 0x08, depending on PAGE; in the old map it goes to 0x08",
        ),
        (
            old.replace(a, "") + a,
            "device: the RTL port `a` now comes after `b`",
        ),
    ] {
        let changes = compare(&parse(old), &parse(&new));
        let mut harmful = changes.iter().filter(|c| c.impact == Impact::Behaviour);
        assert!(
            harmful.any(|change| change.to_string().starts_with(expected)),
            "{changes:#?}"
        );
    }
    assert!(is_harmless(
        &parse(old),
        &parse(&format!("{old}  Y: {{address: 9, access: ro}}\n"))
    ));
}

/// The first way in which code that was written for `old` notices `new`.
fn harm(old: &Map, new: &Map) -> Option<String> {
    let lost = |language: &str, facts: fn(&Map) -> BTreeSet<String>| {
        let (old, new) = (facts(old), facts(new));
        assert!(old.len() > 4, "{language}: {old:?}");
        old.difference(&new)
            .next()
            .map(|fact| format!("{language}: {fact}"))
    };
    let name = lost("Rust", rust_items).or_else(|| lost("C", c_items));
    name.or_else(|| lost("RTL", ports)).or_else(|| {
        let program = calls(old);
        let [before, after] = [old, new].map(|map| traffic(&program, map));
        let mut lines = before.lines().zip(after.lines());
        lines
            .find(|(a, b)| a != b)
            .map(|(a, b)| format!("bytes: `{a}` became `{b}`"))
    })
}

/// Each public item with its type, and each constant and variant with its value.
fn rust_items(map: &Map) -> BTreeSet<String> {
    fn text(tokens: &impl ToTokens) -> String {
        tokens.to_token_stream().to_string()
    }
    fn walk(path: &str, items: &[Item], facts: &mut BTreeSet<String>) {
        for item in items {
            let found = match item {
                Item::Mod(m) => {
                    walk(
                        &format!("{path}::{}", m.ident),
                        &m.content.as_ref().unwrap().1,
                        facts,
                    );
                    continue;
                }
                Item::Const(c) if matches!(c.vis, Visibility::Public(_)) => {
                    // A field's constant also holds its name as a string, for messages.
                    let value = text(&c.expr);
                    let value: String = value.split('"').step_by(2).collect();
                    vec![format!("{}: {} = {value}", c.ident, text(&c.ty))]
                }
                Item::Type(t) => vec![format!("{} = {}", t.ident, text(&t.ty))],
                Item::Struct(s) => vec![s.ident.to_string()],
                Item::Enum(e) => {
                    let code =
                        |v: &syn::Variant| v.discriminant.as_ref().map(|(_, code)| text(code));
                    let variants: Vec<_> = e
                        .variants
                        .iter()
                        .map(|v| (v.ident.to_string(), code(v)))
                        .collect();
                    vec![format!("{} {variants:?}", e.ident)]
                }
                Item::Impl(block) if block.trait_.is_none() => {
                    let members = block.items.iter().filter_map(|member| match member {
                        ImplItem::Fn(f) => Some(text(&f.sig) + &text(&f.block)),
                        ImplItem::Const(c) => Some(format!("{} = {}", c.ident, text(&c.expr))),
                        _ => None,
                    });
                    members
                        .map(|member| format!("{}::{member}", text(&block.self_ty)))
                        .collect()
                }
                _ => continue,
            };
            facts.extend(found.into_iter().map(|fact| format!("{path}::{fact}")));
        }
    }
    let mut facts = BTreeSet::new();
    walk(
        "",
        &syn::parse_file(&rust::emit(map)).unwrap().items,
        &mut facts,
    );
    facts
}

/// The declarations of a header in order, each on one line and without comments.
fn declarations(map: &Map) -> Vec<String> {
    let header = c::emit(map);
    let pieces = header
        .split("*/")
        .map(|piece| piece.split("/*").next().unwrap());
    let code = pieces.collect::<String>().replace("(\n    ", "(");
    let mut lines: Vec<String> = Vec::new();
    for line in code.lines().map(str::trim) {
        match lines.last_mut() {
            Some(last) if last.starts_with("static inline") && !last.ends_with(')') => {
                *last += &format!(" {line}")
            }
            _ => lines.push(line.to_owned()),
        }
    }
    lines.retain(|line| declared_name(line).is_some_and(|name| !name.ends_with('_')));
    lines
}

/// The name that a line declares: a macro, a function, a type or an enumerator.
fn declared_name(line: &str) -> Option<&str> {
    let words: Vec<_> = line.split(' ').collect();
    match words[..] {
        ["#define", name, _, ..] => Some(name),
        ["static", "inline", ..] => line.split('(').next()?.rsplit(' ').next(),
        ["typedef" | "}", .., last] => last.strip_suffix(';'),
        [name, "=", code] if code.ends_with(',') => Some(name),
        _ => None,
    }
}

fn c_items(map: &Map) -> BTreeSet<String> {
    declarations(map).into_iter().collect()
}

/// Each port with its direction, its width and the remark on what it carries.
fn ports(map: &Map) -> BTreeSet<String> {
    let source = verilog::emit(map);
    let top = source.split("\n);").next().unwrap().replace(',', "");
    let lines = top
        .lines()
        .map(|line| line.split_whitespace().collect::<Vec<_>>());
    let ports = lines.filter(|words| matches!(words[..], ["input" | "output", ..]));
    ports.map(|words| words.join(" ")).collect()
}

/// A program that calls every function of the driver, on a chip in which each setting is all ones.
fn calls(map: &Map) -> String {
    let mut replies = String::new();
    for register in &map.registers {
        let value = register.reset() | register.mask(|a| a == Access::ReadWrite);
        let mut bytes = value.to_le_bytes()[..register.bytes()].to_vec();
        if register.byte_order == ByteOrder::Big {
            bytes.reverse();
        }
        let text: String = bytes.iter().map(|byte| format!("\\x{byte:02X}")).collect();
        replies += &format!(
            "case {}: memcpy(reply, \"{text}\", m); break;\n",
            register.address
        );
    }
    let p = super::calls::prefix(map);
    let declarations = declarations(map);
    let (mut body, mut constants) = (String::new(), ["0", "1"]);
    for line in &declarations {
        let name = declared_name(line).unwrap();
        if line.ends_with(',') || name.ends_with("_MIN") || name.ends_with("_MAX") {
            constants = [constants[1], name];
        }
        let Some((_, parameters)) =
            line.split_once(&format!("_status_t {name}({p}_driver_t *chip"))
        else {
            continue;
        };
        // `modify` takes a function. Each setter reads and writes as it does.
        if parameters.contains("(*") {
            continue;
        }
        for number in ["0", constants[0], constants[1]] {
            let arguments = parameters.trim_end_matches(')').split(", ").skip(1);
            let arguments = arguments.map(|parameter| match parameter.rsplit_once(' ').unwrap() {
                (ty, name) if name.starts_with('*') => format!(", &({ty}){{0}}"),
                (ty, "setting") => format!(", ({ty}){{{number}}}"),
                (ty, _) => format!(", ({ty}){{0}}"),
            });
            let arguments: String = arguments.collect();
            body += &format!("printf(\" {name}: %d\\n\", {name}(&chip{arguments}));\n");
        }
    }
    format!(
        r#"#include <stdio.h>
#include <string.h>
#include "driver.h"
static int put(void *c, uint8_t address, const uint8_t *bytes, size_t n) {{
    printf("[%02X]", address);
    while (n--) printf(" %02X", *bytes++);
    return 0;
}}
static int get(void *c, uint8_t address, const uint8_t *bytes, size_t n, uint8_t *reply, size_t m) {{
    switch (n == 1 ? bytes[0] : bytes[0] << 8 | bytes[1]) {{ {replies} }}
    printf("read %zu ", m);
    return put(c, address, bytes, n);
}}
int main(void) {{
    {p}_driver_t chip;
    {p}_init(&chip, ({p}_bus_t){{put, get, 0}});
    {body}
}}"#
    )
}

/// What a program sends through the driver of a map.
fn traffic(program: &str, map: &Map) -> String {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("driver.h"), c::emit(map)).unwrap();
    fs::write(folder.path().join("calls.c"), program).unwrap();
    run(Command::new("gcc")
        .args(["-w", "calls.c", "-o", "calls"])
        .current_dir(&folder));
    let traffic = run(&mut Command::new(folder.path().join("calls")));
    assert!(traffic.contains("read "), "{traffic}");
    traffic
}
