//! What a map says, in words. Every output format escapes these for itself.

use regtwin_map::tables::Feed;
use regtwin_map::{
    Access, ByteOrder, Encoding, Field, FieldValues, Map, Period, Register, ResetDomain,
    ScalePiece, Undefined, Variant, WatchdogStart,
};

use super::addressing;
use super::words::{Fact, burst, field_name, hex, pointer};
use crate::prose;

/// A field's code: binary while that is easy to read.
pub fn code(field: &Field, code: u64) -> String {
    match field.width {
        1 => code.to_string(),
        2..=8 => format!("0b{code:0digits$b}", digits = usize::from(field.width)),
        _ => hex(code, field.width),
    }
}

/// The codes of a variant.
pub fn codes(field: &Field, variant: &Variant) -> String {
    variant.codes.show(|each| code(field, each), "–", ", ")
}

/// `NAME`, or `NAME[0..7]` for an array.
pub fn title(register: &Register) -> String {
    match register.count {
        1 => register.name.clone(),
        count => format!("{}[0..{}]", register.name, count - 1),
    }
}

/// The address of a register, or its first and last.
pub fn addresses(map: &Map, register: &Register) -> String {
    let first = pointer(map, register.address);
    match map.last_address(register) {
        last if last == register.address => first,
        last => format!("{first}–{}", pointer(map, last)),
    }
}

/// A register's power-on value, in binary with `x` if some bits have none.
pub fn reset(register: &Register) -> String {
    let (reset, unknown) = (register.reset(), register.unknown());
    let digit = |bit: u8| match (unknown >> bit) & 1 {
        0 => ((reset >> bit) & 1).to_string(),
        _ => "x".into(),
    };
    match unknown {
        _ if register.port.is_command => "none".into(),
        0 => hex(reset, register.bits),
        _ if unknown.count_ones() == register.bits.into() => "unknown".into(),
        _ => format!(
            "0b{}",
            (0..register.bits).rev().map(digit).collect::<String>()
        ),
    }
}

/// Width, byte order, power-on value, the spacing of an array, and how transfers reach it.
pub fn shape(map: &Map, register: &Register) -> String {
    let order = match (register.bits, register.byte_order) {
        (8, _) => "",
        (_, ByteOrder::Big) => ", high byte first",
        (_, ByteOrder::Little) => ", low byte first",
    };
    let mut text = match register.port.is_command {
        true => "A command: its pointer alone fires it.".into(),
        false => format!(
            "{} bits{order}. Power-on value {}.",
            register.bits,
            reset(register)
        ),
    };
    match (register.count, register.stride) {
        (1, _) => {}
        (count, 0) => text += &format!(" {count} elements, one after another at one address."),
        (count, stride) => text += &format!(" {count} elements, with addresses {stride} apart."),
    }
    if register.mask(Access::is_cleared_by_read) != 0 {
        text += " A read can clear bits.";
    }
    for sentence in addressing::register(map, register) {
        text += &format!(" {sentence}");
    }
    text
}

/// The name of each derived value, and what it is.
pub fn derived(map: &Map) -> impl Iterator<Item = [String; 2]> {
    map.derived.iter().map(|derived| {
        let (field, made) = (derived.field(), prose::derivation(map, derived));
        [field.name.clone(), format!("{made} {}", field.description)]
    })
}

/// How a field's codes stand for its values, where the range leaves that open.
pub fn coding(field: &Field) -> Option<String> {
    let mut parts = Vec::new();
    if let FieldValues::Number(number) = &field.value {
        for (piece, unit) in number.pieces.iter().filter_map(|p| Some((p, number.unit?))) {
            let ScalePiece {
                min,
                max,
                offset,
                step,
            } = *piece;
            let (sign, size) = (
                if step < 0 { '−' } else { '+' },
                unit.exact(step.unsigned_abs()),
            );
            let first = unit.exact(piece.value(min));
            parts.push(match (number.pieces.len(), offset, step) {
                (_, _, 0) => format!("Codes {min} to {max}: {first}."),
                (1, 0, _) => format!("{} × code ({min} to {max}).", unit.exact(step)),
                (1, ..) => format!(
                    "{} {sign} {size} × code ({min} to {max}).",
                    unit.exact(offset)
                ),
                _ => format!("Codes {min} to {max}: {first} {sign} {size} for each further code."),
            });
        }
        parts.extend(match number.encoding {
            Encoding::Unsigned => None,
            Encoding::Signed => Some("Two's complement.".into()),
            Encoding::SignMagnitude => Some("Sign and magnitude.".into()),
            Encoding::Bcd => Some("BCD.".into()),
        });
    }
    if field.has_invalid_codes() {
        parts.push("Other codes are invalid.".into());
    }
    (!parts.is_empty()).then(|| parts.join(" "))
}

/// A variant's quantity or name, or both where the name adds something.
pub fn variant(field: &Field, variant: &Variant) -> String {
    let Some((unit, quantity)) = field.unit().zip(variant.quantity) else {
        return variant.name.clone();
    };
    let meaning = unit.format(quantity);
    // A variant given as a bare quantity is named after it: `Us2560` for 2.56 ms.
    let figures = |text: &str| {
        let digits: String = text.chars().filter(char::is_ascii_digit).collect();
        (!digits.is_empty()).then(|| digits.trim_matches('0').to_owned())
    };
    if figures(&variant.name) != figures(&meaning) {
        format!("{} ({meaning})", variant.name)
    } else {
        meaning
    }
}

/// A field's power-on code, with its meaning where that differs.
pub fn power_on(field: &Field) -> String {
    if field.unknown != 0 {
        return field.reset_pattern();
    }
    let (meaning, code) = (field.describe(field.reset), code(field, field.reset));
    if meaning == code {
        code
    } else {
        format!("{meaning} ({code})")
    }
}

/// The anchor of a register. Renderers differ in the ones that they give headings.
pub fn anchor(map: &Map, register: &Register) -> String {
    let first = map
        .registers
        .partition_point(|r| r.address < register.address);
    let before = map.registers[first..]
        .iter()
        .take_while(|r| r.name != register.name);
    match before.count() {
        0 => format!("register-{:02x}", register.address),
        count => format!("register-{:02x}_{count}", register.address),
    }
}

/// The names of the domains that reset a field.
pub fn reset_by(map: &Map, field: &Field) -> String {
    let names = field.reset_by.iter().map(|&d| map.domains[d].name.as_str());
    names.collect::<Vec<_>>().join(", ")
}

/// A field's description, with what else a reader must know.
pub fn notes(field: &Field) -> String {
    let volatile = match field.volatile {
        true => " The chip may change it by itself.",
        false => "",
    };
    let mode = match field.mode {
        Some(true) => " It is a mode: a driver never changes it to reach a register.",
        _ => "",
    };
    format!("{}{volatile}{mode}", field.description)
}

/// The kinds of access that a map uses, each with its meaning.
pub fn access_kinds(map: &Map) -> Vec<Fact> {
    let used = Access::ALL.into_iter();
    let used = used.filter(|&kind| map.fields().any(|(_, f)| f.access == kind));
    used.map(|a| (a.keyword(), access(a).into())).collect()
}

/// What a kind of access means.
pub fn access(access: Access) -> &'static str {
    match access {
        Access::ReadWrite => "Read and write.",
        Access::ReadOnly => "Read-only: a live hardware input.",
        Access::WriteOnly => "Write-only: reads 0.",
        Access::Latched => "Set by a condition; a read clears it once the condition has ended.",
        Access::ReadClear => "Set by an event; a read clears it.",
        Access::WriteOneClear => "Set by an event; writing 1 clears it.",
        Access::WriteZeroClear => "Set by an event; writing 0 clears it.",
        Access::Pulse => "Writing 1 fires it; reads 0.",
        Access::HardwareClear => "Read and write; the chip also clears it.",
        Access::Constant => "Always reads its power-on value.",
        Access::Reserved => "Reserved: write its power-on value.",
    }
}

/// How the chip is addressed.
pub fn bus(map: &Map) -> Vec<Fact> {
    let mut address = format!("{} (7-bit)", hex(map.address.into(), 8));
    if let Some(source) = map.address_field {
        let (low, name) = (source.lsb, field_name(map, source.field));
        address += &match map.field(source.field).width {
            1 => format!(" at power-on; bit {low} comes from {name}"),
            width => format!(
                " at power-on; bits {}:{low} come from {name}",
                low + width - 1
            ),
        };
    }
    let width = match map.pointer_bits {
        0 => "None: every transfer begins at address 0",
        8 => "8 bits",
        _ => "16 bits, high byte first",
    };
    let undefined = match map.undefined {
        Undefined::Nack => "The pointer is NACKed".into(),
        Undefined::Any => "Left open".into(),
        Undefined::Reads(value) => format!("Reads {}; writes are dropped", hex(value.into(), 8)),
    };
    let mut facts = vec![
        ("Address", address),
        ("Register pointer", width.into()),
        ("Bursts", burst(map, map.burst)),
    ];
    facts.extend(addressing::device(map));
    facts.push(("Undefined register", undefined));
    facts
}

/// What triggers a domain.
pub fn triggers(map: &Map, domain: &ResetDomain) -> String {
    let causes = [
        domain.field.map(|id| {
            format!(
                "writing {} to {}",
                map.field(id).describe_codes(&domain.key),
                field_name(map, id)
            )
        }),
        domain.watchdog.then(|| "watchdog expiry".into()),
        domain.hardware.then(|| "hardware".into()),
    ];
    let causes: Vec<String> = causes.into_iter().flatten().collect();
    let stops = match domain.stops_watchdog {
        true => " It also returns the watchdog to its power-on state.",
        false => "",
    };
    format!("Triggered by {}.{stops}", causes.join(" or "))
}

/// The fields that a domain resets, each with the index of its register.
pub fn members(map: &Map, domain: usize) -> impl Iterator<Item = (usize, &Field)> {
    let fields = map.fields().map(|(id, field)| (id.register, field));
    fields.filter(move |(_, field)| field.reset_by.contains(&domain))
}

/// How the watchdog works; nothing if there is none.
pub fn watchdog(map: &Map) -> Vec<Fact> {
    let Some(watchdog) = &map.watchdog else {
        return Vec::new();
    };
    let time = |millis: u32| match millis {
        0 => "off".into(),
        _ if millis % 1000 == 0 => format!("{} s", millis / 1000),
        _ => format!("{millis} ms"),
    };
    let period = match &watchdog.period {
        Period::Fixed(millis) => time(*millis),
        Period::Field { field, millis } => {
            let at_first = time(millis[map.field(*field).reset as usize]);
            format!("Set by {}; {at_first} at power-on", field_name(map, *field))
        }
    };
    let start = match watchdog.start {
        WatchdogStart::PowerOn => "At power-on, and again at each expiry",
        WatchdogStart::Write => "At the first write after power-on or expiry",
        WatchdogStart::Kick => "At the first kick after power-on or expiry",
    };
    let gates = watchdog.counts_while.iter().map(|&id| field_name(map, id));
    let counts = match gates.collect::<Vec<_>>().join(" or ") {
        gates if gates.is_empty() => "Always, once started".into(),
        gates => format!("While {gates} is not 0"),
    };
    let mut facts = vec![
        ("Period", period),
        ("Starts", start.into()),
        ("Counts", counts),
    ];
    facts.extend(
        watchdog
            .kick
            .map(|id| ("Kick", format!("Write 1 to {}", field_name(map, id)))),
    );
    facts.extend(match watchdog.feed {
        Feed::Kick => None,
        Feed::Write => Some(("Restarted by", "Any data byte that is written".into())),
        Feed::Access => Some(("Restarted by", "Any access".into())),
    });
    facts.extend(watchdog.status.map(|id| ("Shown by", field_name(map, id))));
    if watchdog.expired_at_power_on {
        facts.push(("At power-on", "It counts as expired".into()));
    }
    facts.extend(
        watchdog
            .fault
            .map(|id| ("Expiry sets", field_name(map, id))),
    );
    let domains = map.domains.iter().filter(|d| d.watchdog);
    let domains: Vec<_> = domains.map(|d| d.name.as_str()).collect();
    if !domains.is_empty() {
        facts.push(("Expiry resets", domains.join(", ")));
    }
    facts
}
