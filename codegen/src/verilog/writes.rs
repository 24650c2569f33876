//! What a write makes of a setting, through the register's own address or an alias.

use regtwin_map::FieldId;
use regtwin_map::tables::WriteKind;

use super::decoder::writes_as;
use super::signals::{VerilogSignals, bits_of, written};

/// What a write makes of a setting whose value is `old`, and would otherwise become `kept`.
pub(super) fn stored(signals: &VerilogSignals, id: FieldId, old: &str, kept: &str) -> String {
    let (register, field) = (&signals.map.registers[id.register], signals.map.field(id));
    let data = written(signals, register, field);
    let plain = match register.port.byte_writes {
        true => format!(
            "({kept} & ~{}) | {data}",
            bits_of("_lanes", signals, register, field)
        ),
        false => data.clone(),
    };
    let others = [
        (WriteKind::Set, format!("{kept} | {data}")),
        (WriteKind::Clear, format!("{kept} & ~{data}")),
        (
            WriteKind::Toggle,
            format!("({kept} & ~{data}) | (~{old} & {data})"),
        ),
    ];
    others.into_iter().fold(plain, |rest, (kind, value)| {
        match writes_as(register, kind) {
            Some(applies) => format!("{applies} ? {value}\n            : {rest}"),
            None => rest,
        }
    })
}
