//! Mutants of the keys of docs/reference/addressing.md.

use regtwin_map::tables::{Check, Direction, Feed, Rest, Snapshot, WriteKind};
use regtwin_map::{Access, BurstMode, CodeSet, Map, RegisterAddressing};

use super::pending::PendingMutants;
use crate::dut::DutAccess;

const KIND: &str = "addressing";

pub fn changes(dut: &DutAccess, changes: &mut PendingMutants) {
    device(&dut.map, changes);
    for index in 0..dut.map.registers.len() {
        port(dut, index, changes);
    }
}

fn device(map: &Map, changes: &mut PendingMutants) {
    let mut add = |applies: bool, text: &str, edit: fn(&mut Map)| {
        if applies {
            changes.add(KIND, text.into(), None, edit);
        }
    };
    let habits = map.habits;
    add(
        habits.after_write != Rest::Next,
        "a write leaves the pointer on the next address",
        |map| {
            map.habits.after_write = Rest::Next;
        },
    );
    add(
        habits.after_read != Rest::Next,
        "a read leaves the pointer on the next address",
        |map| {
            map.habits.after_read = Rest::Next;
        },
    );
    add(
        habits.stop_clears_pointer,
        "a STOP keeps the pointer",
        |map| map.habits.stop_clears_pointer = false,
    );
    add(
        habits.takes_on_rise,
        "a byte is taken as SCL falls",
        |map| map.habits.takes_on_rise = false,
    );
    let has_flags = map
        .fields()
        .any(|(id, f)| f.access.is_cleared_by_read() && map.has_input(id));
    add(
        habits.reads_ahead && has_flags,
        "a read fetches nothing ahead",
        |map| map.habits.reads_ahead = false,
    );
    add(
        map.check != Check::None,
        "there are no check bytes",
        |map| map.check = Check::None,
    );
    let watchdog = map.watchdog.as_ref();
    add(
        watchdog.is_some_and(|w| w.feed != Feed::Kick),
        "only a kick restarts the watchdog",
        |map| {
            map.watchdog
                .iter_mut()
                .for_each(|watchdog| watchdog.feed = Feed::Kick);
        },
    );
    let shows_expiry =
        watchdog.is_some_and(|w| w.expired_at_power_on && w.fault.or(w.status).is_some());
    add(
        shows_expiry,
        "the watchdog is not expired at power-on",
        |map| {
            map.watchdog
                .iter_mut()
                .for_each(|watchdog| watchdog.expired_at_power_on = false);
        },
    );
    for (index, rule) in map.burst_rules.iter().enumerate() {
        let other = if rule.burst == BurstMode::Hold {
            BurstMode::Single
        } else {
            BurstMode::Hold
        };
        let text = format!("burst rule {} says `{}`", index + 1, other.keyword());
        changes.add(KIND, text, None, move |map| {
            map.burst_rules[index].burst = other
        });
    }
    for (index, domain) in map
        .domains
        .iter()
        .enumerate()
        .filter(|(_, domain)| domain.key.last() > 1)
    {
        let key = other_code(&domain.key);
        let text = format!("{} has the key {:#X}", domain.name, key.first());
        changes.add(KIND, text, None, move |map| {
            map.domains[index].key = key.clone()
        });
    }
}

fn port(dut: &DutAccess, index: usize, changes: &mut PendingMutants) {
    let register = &dut.map.registers[index];
    let port = &register.port;
    let mut add =
        |applies: bool, text: &str, edit: Box<dyn Fn(&mut RegisterAddressing) + Send + Sync>| {
            if applies {
                let text = format!("{}: {text}", register.name);
                changes.add(KIND, text, None, move |map| {
                    edit(&mut map.registers[index].port)
                });
            }
        };
    let has_settings = register.mask(Access::is_setting) != 0;
    for (number, alias) in port.aliases.iter().enumerate() {
        let at = alias.address;
        add(
            true,
            &format!("not at {at:#04X}"),
            Box::new(move |port| _ = port.aliases.remove(number)),
        );
        let other = if alias.write == WriteKind::Store {
            WriteKind::Set
        } else {
            WriteKind::Store
        };
        add(
            has_settings && alias.direction != Direction::Read,
            &format!("a write to {at:#04X} acts in another way"),
            Box::new(move |port| port.aliases[number].write = other),
        );
    }
    add(
        !port.when.is_empty(),
        "in another bank",
        Box::new(|port| port.when[0].1 = other_code(&port.when[0].1)),
    );
    let mut fields = dut.map.fields().filter(|(id, _)| id.register == index);
    let changes_unasked =
        fields.any(|(id, field)| dut.can_drive(id) && field.access == Access::ReadOnly);
    add(
        port.snapshot != Snapshot::Register && changes_unasked,
        "sampled at its first byte",
        Box::new(|port| port.snapshot = Snapshot::Register),
    );
    add(
        has_settings
            && register.bits > 8
            && dut.map.check == Check::None
            && (port.byte_writes || dut.map.byte_addressed),
        if port.byte_writes {
            "stored with its last byte"
        } else {
            "stored byte by byte"
        },
        Box::new(|port| port.byte_writes ^= true),
    );
    add(
        port.lock.is_some(),
        "has no lock",
        Box::new(|port| port.lock = None),
    );
    add(
        port.busy_micros > 0 && dut.has_tick(),
        "busy for 1 ms longer",
        Box::new(|port| port.busy_micros += 1000),
    );
    let is_read_fifo =
        port.fifo.is_some() && register.mask(|access| access == Access::WriteOnly) == 0;
    add(
        is_read_fifo,
        "one entry deeper",
        Box::new(|port| port.fifo.iter_mut().for_each(|fifo| fifo.depth += 1)),
    );
    add(
        is_read_fifo,
        "loses the other entry when full",
        Box::new(|port| {
            port.fifo
                .iter_mut()
                .for_each(|fifo| fifo.overwrites ^= true)
        }),
    );
}

/// A neighbour in the place of one code, and only the first of several.
fn other_code(codes: &CodeSet) -> CodeSet {
    CodeSet::one(codes.only().map_or(codes.first(), |code| code ^ 1))
}
