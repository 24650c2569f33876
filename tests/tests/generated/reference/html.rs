//! Opens the page in Chromium with one of the scripts in `browser/` appended.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::process::Command;

use regtwin_codegen::reference::html;
use regtwin_tests::datasheet::{REGISTERS, SCALES};
use regtwin_tests::tools::run;
use serde_json::{Value, json};

use super::{HOSTILE, every, gd30ws8663, hostile, parse};

const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync \
                     --disable-background-networking --disable-component-update --dump-dom";

/// What the script's checks came to: `held`, or their failures.
fn browse(page: &str, checks: &str, given: Value) -> String {
    let given = given.to_string().replace('<', "\\u003c");
    let user = include_str!("browser/user.js");
    let script = format!(
        "<script type=module>{user}\nreport((given) => {{\n{checks}\n}}, {given});</script>"
    );
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("page.html");
    fs::write(&file, page.replace("</body>", &(script + "</body>"))).unwrap();

    let mut chromium = Command::new("chromium");
    chromium.args(FLAGS.split_whitespace());
    chromium.arg(format!(
        "--user-data-dir={}",
        folder.path().join("profile").display()
    ));
    // Chromium refuses to start as root with its sandbox.
    if fs::metadata(&file).unwrap().uid() == 0 {
        chromium.arg("--no-sandbox");
    }
    let dom = run(chromium.arg(&file));
    let (_, rest) = dom.split_once("<pre id=\"verdict\">").expect(&dom);
    rest.split_once("</pre>").unwrap().0.to_owned()
}

#[test]
fn the_gd30ws8663_page_agrees_with_the_datasheet() {
    let ends = SCALES
        .iter()
        .map(|s| json!([s.field, [s.min, s.max, s.default]]));
    let given = json!({
        "scales": ends.collect::<Value>(),
        "registers": REGISTERS.iter().map(|r| json!([r.name, r.power_on])).collect::<Value>(),
    });
    let checks = include_str!("browser/gd30ws8663.js");
    assert_eq!(browse(&html(&gd30ws8663()), checks, given), "held");
}

#[test]
fn wide_and_signed_values_are_exact_and_a_seeded_fault_shows() {
    let (page, checks) = (html(&every()), include_str!("browser/every.js"));
    assert_eq!(browse(&page, checks, json!(null)), "held");
    let unsigned = page.replace("BigInt.asIntN", "BigInt.asUintN");
    assert!(browse(&unsigned, checks, json!(null)).contains("-55 °C"));
}

#[test]
fn every_kind_of_value_can_be_edited() {
    let page = html(&regtwin_tests::maps::values());
    assert_eq!(
        browse(&page, include_str!("browser/values.js"), json!(null)),
        "held"
    );
}

#[test]
fn text_from_a_map_stays_text() {
    let checks = r#"
        same(window.ran, undefined);
        same(document.querySelectorAll("i, img").length, 0);
        same(document.title, "<i>D registers");
        // A register's description is in the list of registers too.
        same(visibleText().split(given).length - 1, 5);
        type(register("<i>R|*"), "0x81");
        same([shown("NOISE"), note(field("NOISE"))], [true, ""]);
        same(shown('<i>F|"```'), "invalid code 1");
        type(register("<i>R|*"), "0");
        same(shown('<i>F|"```'), "<i>V|");
        filter("(f) [e] \\*");
        same(listed(), ["<i>R|*"]);"#;
    assert_eq!(browse(&html(&hostile()), checks, json!(HOSTILE)), "held");
}

#[test]
fn a_large_map_can_be_searched_and_edited() {
    let device = "{name: BIG, address: 0x20, pointer: 16, burst: hold, undefined: 0}";
    let registers = (0..1000).map(|n| {
        let field = format!("F{n}: {{bits: 7:0, access: rw, step: 2mV, reset: 0V}}");
        format!("  R{n}: {{address: {n}, fields: {{{field}}}}}\n")
    });
    let registers: String = registers.collect();
    let map = parse(&format!(
        "format: 1\ndevice: {device}\nregisters:\n{registers}"
    ));
    let checks = r#"
        same(listed().length, 1000);
        filter("f999");
        same(listed(), ["R999"]);
        type(field("F999"), "0.5 V");
        same(register("R999").value, "0xFA");"#;
    assert_eq!(browse(&html(&map), checks, json!(null)), "held");
}

#[test]
fn the_page_refers_to_nothing_outside_itself() {
    let page = html(&gd30ws8663()).replace("href=\"#", "");
    for outside in ["href=", "src=", "url(", "@import", "http:", "https:"] {
        assert!(!page.contains(outside), "{outside}");
    }
}
