//! The register reference: Markdown through a CommonMark parser, HTML in a real browser.

mod html;
mod markdown;

use regtwin_map::Map;
use regtwin_tests::maps::{every, gd30ws8663, parse};

/// Markup of both formats, in the order most likely to open something.
const HOSTILE: &str = r#"1. </title></script><script>window.ran=1</script><img src=x onerror="window.ran=1"> " ' &amp; | a *b* _c_ `d` [e](f) ~~g~~ \* $h$ <!-- #"#;

/// A map with markup in each of its four descriptions and five kinds of name.
fn hostile() -> Map {
    parse(&format!(
        r#"
format: 1
device: {{name: "<i>D", description: {HOSTILE:?}, address: 0x20, pointer: 8, burst: hold, undefined: 0}}
resets: {{"<i>Z|": {{hardware: true}}}}
registers:
  "<i>R|*":
    address: 0
    description: {HOSTILE:?}
    fields:
      NOISE: {{bits: 7, access: reserved, reset: 0, volatile: true}}
      "<i>F|\"```":
        bits: 1:0
        access: rw
        reset: 0
        reset_by: ["<i>Z|"]
        description: {HOSTILE:?}
        values: {{0: {{name: "<i>V|", description: {HOSTILE:?}}}}}
"#
    ))
}
