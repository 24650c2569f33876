//! Random derived values for a map that is otherwise complete.

use fastrand::Rng;
use regtwin_map::Access;

use super::pick;

/// A `derived` section, or nothing.
pub fn section(rng: &mut Rng, yaml: &str) -> String {
    let map = crate::maps::parse(yaml);
    let usable = map.fields().filter(|&(id, field)| {
        let is_address = map.address_field.is_some_and(|a| a.field == id);
        matches!(field.access, Access::ReadWrite | Access::ReadOnly)
            && !(map.registers[id.register].is_array() || is_address)
    });
    let mut fields: Vec<_> = usable.collect();
    rng.shuffle(&mut fields);
    let [chooser, high, low, ..] = fields[..] else {
        return String::new();
    };
    let name = |(id, field): (regtwin_map::FieldId, &regtwin_map::Field)| {
        format!("{}.{}", map.registers[id.register].name, field.name)
    };
    let slices = [high, low].map(|part| {
        let lsb = rng.u8(..part.1.width);
        let msb = rng.u8(lsb..part.1.width.min(lsb + 16));
        format!("{:?}", format!("{} {msb}:{lsb}", name(part)))
    });
    let by = format!(
        ", by: {:?}, step: {{0x0: 1/131 dps, 0x1: -0.5 dps}}",
        name(chooser)
    );
    let meaning = pick(
        rng,
        &["", ", signed: true", ", encoding: bcd, step: 1 ms", &by],
    );
    format!(
        "derived:\n  JOINED: {{fields: [{}]{meaning}}}\n",
        slices.join(", ")
    )
}
