//! Modes, write locks, busy times and write pages: their table, and their public constants.

use regtwin_map::Map;

use super::header::CHeader;
use super::names::NameOwner;
use super::text::{comment, hex};
use crate::route::{self, AccessPlan};

const GUARD: &str = "
/* A condition that the driver tests but never makes true: a mode of the chip, or a write lock. */
typedef struct {
    const prefix_port_ *port;
    uint32_t mask;        /* its bits in the modes */
    const uint32_t *open; /* pairs of a mask and a value, of which one opens a lock; NULL for a mode */
    size_t open_count;
    uint64_t unlocked;    /* the bits that a write can change while the lock is shut */
    const char *condition;
} prefix_guard_;

";

/// The table of guards, and the functions that search it.
pub fn table(plan: &AccessPlan) -> String {
    if plan.guards.is_empty() {
        return String::new();
    }
    let (mut out, mut entries) = (GUARD.to_owned(), Vec::new());
    for guard in &plan.guards {
        let (index, mut open) = (guard.register, "NULL".to_owned());
        if !guard.open.is_empty() {
            let pairs = guard.open.iter().flat_map(|when| [when.0, when.1]);
            let pairs = Vec::from_iter(pairs.map(|number| hex(number.into()))).join(", ");
            open = format!("prefix_open{index}_");
            out += &format!("static const uint32_t {open}[] = {{{pairs}}};\n");
        }
        entries.push(format!(
            "{{&prefix_port{index}_, {}, {open}, {}u, {},\n     {}}}",
            hex(guard.mask.into()),
            guard.open.len(),
            hex(plan.registers[index].unlocked),
            literal(&guard.condition),
        ));
    }
    let entries = entries.join(",\n    ");
    out += &format!("static const prefix_guard_ prefix_guards_[] = {{\n    {entries}}};\n");
    out + include_str!("guard.h")
}

/// A string literal. An escape ends its literal, so that the next character cannot extend it.
fn literal(text: &str) -> String {
    // The header's own prefix would take the place of this word.
    let is_plain = |byte: u8| match byte {
        b'_' => !text.to_lowercase().contains("prefix_"),
        _ => byte.is_ascii_alphanumeric() || b" ().,|-+=%".contains(&byte),
    };
    let pieces = text.bytes().map(|byte| match is_plain(byte) {
        true => char::from(byte).to_string(),
        false => format!("\\{byte:03o}\" \""),
    });
    format!("\"{}\"", pieces.collect::<String>())
}

/// The bus that waits, for a chip with a busy time.
pub fn busy_wait(map: &Map) -> String {
    route::busy_micros(map).map_or_else(String::new, |micros| {
        format!("\n#define PREFIX_BUSY_MICROS_ {micros}u\n") + include_str!("busy.h")
    })
}

/// The public constants. They come last, so that their names displace none from the map.
pub fn constants(header: &mut CHeader, map: &Map) {
    header.names.part = NameOwner::Device;
    let busy = "The longest time for which a write makes the chip busy, in microseconds.";
    let page = "The number of addresses in the smallest write page.";
    for (name, about, value) in [
        ("busy_micros", busy, route::busy_micros(map)),
        ("page_size", page, route::page_size(map)),
    ] {
        if let Some(value) = value {
            let name = header.names.constant(name);
            header.out += &format!("\n{}#define {name} {value}u\n", comment(about));
        }
    }
}
