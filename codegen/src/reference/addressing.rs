//! How transfers reach the registers, in words.

use regtwin_map::tables::{Check, Direction, Habits, Rest, Snapshot, WriteKind};
use regtwin_map::{BurstRule, Condition, Map, Register};

use super::words::{Fact, burst, field_name, hex, pointer};

/// What the device does beyond its address, pointer and usual burst.
pub fn device(map: &Map) -> Vec<Fact> {
    let mut facts = Vec::from_iter(
        map.burst_rules
            .iter()
            .map(|rule| ("Burst exception", burst_rule(map, rule))),
    );
    let mut add =
        |holds: bool, heading, text: String| facts.extend(holds.then_some((heading, text)));
    add(
        map.byte_addressed,
        "Addressing",
        "Each byte of a register has its own address".into(),
    );
    let decoded = map.pointer_mask.count_ones();
    add(
        decoded < map.pointer_bits.into(),
        "Pointer bits",
        format!("The low {decoded} are the address"),
    );
    match map.check {
        Check::None => {}
        Check::Pec => add(
            true,
            "Check bytes",
            "SMBus PEC, after each register or command".into(),
        ),
        Check::Crc {
            polynomial,
            initial,
            every,
        } => {
            let [polynomial, initial] = [polynomial, initial].map(|byte| hex(byte.into(), 8));
            let text = format!(
                "A CRC-8 (polynomial {polynomial}, from {initial}) after every {every} bytes"
            );
            add(true, "Check bytes", text);
        }
    }
    let Habits {
        after_write,
        after_read,
        stop_clears_pointer,
        takes_on_rise,
        reads_ahead,
    } = map.habits;
    for (heading, rest) in [("After a write", after_write), ("After a read", after_read)] {
        let place = match rest {
            Rest::Next => continue,
            Rest::Last => "on the last address that it reached",
            Rest::First => "on its first address",
            Rest::Ahead => "beyond a byte that was fetched ahead",
        };
        add(true, heading, format!("The pointer rests {place}"));
    }
    add(
        stop_clears_pointer,
        "After a STOP",
        "The pointer returns to 0".into(),
    );
    add(
        takes_on_rise,
        "A byte is taken",
        "As SCL rises in its eighth bit".into(),
    );
    add(
        reads_ahead,
        "Reads",
        "Each byte is loaded, and its flags cleared, with the byte before it".into(),
    );
    facts
}

fn burst_rule(map: &Map, rule: &BurstRule) -> String {
    let (first, last) = rule.addresses;
    let mut text = match rule.direction {
        Direction::Both => "Transfers",
        Direction::Read => "Reads",
        Direction::Write => "Writes",
    }
    .to_owned();
    if (first, last) != (0, map.last_pointer()) {
        text += &format!(" at {}–{}", pointer(map, first), pointer(map, last));
    }
    if rule.pointer_flags != 0 {
        text += &format!(
            " with {} set in the pointer",
            pointer(map, rule.pointer_flags)
        );
    }
    format!(
        "{text}{}. {}",
        during(map, &rule.when),
        burst(map, rule.burst)
    )
}

/// ` while CTRL.BANK is 1`, or nothing.
fn during(map: &Map, condition: &Condition) -> String {
    let terms = condition.iter().map(|&(id, ref codes)| {
        format!(
            "{} is {}",
            field_name(map, id),
            map.field(id).describe_codes(codes)
        )
    });
    match terms.collect::<Vec<_>>().join(" and ") {
        terms if terms.is_empty() => terms,
        terms => format!(" while {terms}"),
    }
}

/// A sentence for each way in which a register is more than storage at its address.
pub fn register(map: &Map, register: &Register) -> Vec<String> {
    let port = &register.port;
    let mut all = Vec::new();
    for (at, view) in register.views().enumerate() {
        let verb = match (view.direction, view.write) {
            _ if port.is_command => "Sent",
            (Direction::Both, _) => "Reached",
            (Direction::Read, _) => "Read, but not written,",
            (Direction::Write, _) => "Written, but not read,",
        };
        let effect = match view.write {
            WriteKind::Store => "",
            WriteKind::Set => ", where writing 1 sets a bit",
            WriteKind::Clear => ", where writing 1 clears a bit",
            WriteKind::Toggle => ", where writing 1 toggles a bit",
        };
        if at > 0 || !view.when.is_empty() || !matches!(verb, "Sent" | "Reached") {
            all.push(format!(
                "{verb} at {}{}{effect}.",
                pointer(map, view.address),
                during(map, view.when)
            ));
        }
    }
    all.extend(match port.snapshot {
        Snapshot::Register => None,
        Snapshot::Transfer => Some("Sampled as a read begins.".into()),
        Snapshot::Held => {
            Some("Held from the first byte that is read until its last one is.".into())
        }
        Snapshot::None => Some("Sampled anew for each byte.".into()),
    });
    let is_written = register.mask(|access| access.is_setting()) != 0;
    if register.bits > 8 && is_written && (map.byte_addressed || port.byte_writes) {
        all.push(match port.byte_writes {
            true => "Each byte is stored as it comes.".into(),
            false => "Stored with its last byte.".into(),
        });
    }
    if let Some(lock) = &port.lock {
        let locked = register
            .fields
            .iter()
            .filter(|field| field.mask() & lock.mask != 0);
        let names: Vec<_> = locked.map(|field| field.name.as_str()).collect();
        let what = if names.len() == register.fields.len() {
            "It".into()
        } else {
            names.join(", ")
        };
        all.push(format!(
            "{what} can be written only{}.",
            during(map, &lock.open_when)
        ));
    }
    if let Some(fifo) = port.fifo {
        let dropped = if fifo.overwrites { "oldest" } else { "newest" };
        all.push(format!(
            "A FIFO of {} entries, which drops the {dropped} when full.",
            fifo.depth
        ));
        all.extend(
            fifo.count
                .map(|id| format!("{} counts them.", field_name(map, id))),
        );
        all.extend(
            fifo.overflow
                .map(|id| format!("{} shows an overflow.", field_name(map, id))),
        );
    }
    if port.busy_micros != 0 {
        let time = match port.busy_micros {
            micros if micros % 1000 == 0 => format!("{} ms", micros / 1000),
            micros => format!("{micros} µs"),
        };
        all.push(format!(
            "After a write, the chip NACKs its address for up to {time}."
        ));
    }
    all
}
