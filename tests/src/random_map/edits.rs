//! Random edits of a map, of the kinds that its users make and may take for harmless.

use fastrand::Rng;
use regtwin_map::{Access, Field, FieldValues, Map, Register};

use super::pick;
use crate::map_yaml::ToYaml;

/// The map after one edit, or `None` if that edit made it invalid or changed nothing.
pub fn random_edit(old: &Map, rng: &mut Rng) -> Option<Map> {
    let mut map = old.clone();
    let (_, model) = rng.choice(old.fields().collect::<Vec<_>>())?;
    let at = rng.usize(..map.registers.len());
    let register = &mut map.registers[at];
    let fields = &mut register.fields;
    let (any, reserved) = (
        rng.usize(..fields.len()),
        fields.iter().position(is_reserved),
    );
    match rng.u8(..14) {
        0 => respell(&mut fields[any].name, rng),
        1 => respell(&mut register.name, rng),
        2 => change_values(&mut fields[any], rng),
        3 => fields[any].access = pick(rng, &Access::ALL),
        4 => fields[any].volatile ^= true,
        5 => register.count += u32::from(register.is_array()),
        // Removing it from the list would shift the indexes by which the watchdog refers to fields.
        6 => (fields[reserved?].name, fields[reserved?].reset) = ("REMOVED".into(), 0),
        7 | 8 => {
            let field = &mut fields[reserved?];
            (field.access, field.name) = (pick(rng, &Access::ALL), related_name(model, rng));
        }
        9 | 10 => add_field(register, model, rng)?,
        11 => {
            let mut domain = rng.choice(&old.domains)?.clone();
            (domain.name, domain.hardware) = (related_name(model, rng), true);
            map.domains.push(domain);
        }
        _ => {
            let mut added = register.clone();
            (added.name, added.count) = (related_name(model, rng), 1);
            added.address = rng.u16(..12);
            added.fields.clear();
            add_field(&mut added, model, rng)?;
            map.registers.push(added);
        }
    }
    let yaml = map.to_yaml();
    let kept = yaml
        .split_inclusive('\n')
        .filter(|line| !line.contains(" REMOVED: "));
    let yaml: String = kept.collect();
    let new = regtwin_map::parse("edited.yaml", yaml.as_bytes()).ok()?.map;
    (new != *old).then_some(new)
}

fn is_reserved(field: &Field) -> bool {
    field.access == Access::Reserved
}

fn respell(name: &mut String, rng: &mut Rng) {
    *name = match rng.u8(..5) {
        0 => name.to_uppercase(),
        1 => name.to_lowercase(),
        2 => name.replace('_', "-"),
        3 => name.replace(['-', '/', '<', '+'], pick(rng, &["", "_", ">", "+"])),
        _ => format!("{}{name}", pick(rng, &["/", "-", "+", "_"])),
    };
}

/// A name that is likely to meet one of those generated for `field`.
fn related_name(field: &Field, rng: &mut Rng) -> String {
    let name = &field.name;
    match rng.u8(..5) {
        0 => format!("{}_{name}", pick(rng, &["set", "clear", "get", "not"])),
        1 | 2 => format!(
            "{name}_{}",
            pick(rng, &["clear", "round_down", "max", "reset"])
        ),
        3 => name.split('_').next().unwrap_or_default().to_owned(),
        _ => format!("NEW{}", rng.u8(..)),
    }
}

fn change_values(field: &mut Field, rng: &mut Rng) {
    match &mut field.value {
        FieldValues::Flag => field.description += "More.",
        FieldValues::Number(number) => {
            let (lowest, highest) = number.encoding.range(field.width);
            let piece = &mut number.pieces[0];
            piece.min = pick(rng, &[piece.min, lowest]);
            piece.max = pick(rng, &[piece.max + 1, highest]);
        }
        FieldValues::Enum { variants, .. } => {
            let at = rng.usize(..variants.len());
            respell(&mut variants[at].name, rng);
        }
    }
}

/// Adds a field in bits that are free: a flag, or one with the values of `model`.
fn add_field(register: &mut Register, model: &Field, rng: &mut Rng) -> Option<()> {
    let mut field = model.clone();
    (field.name, field.access) = (related_name(model, rng), pick(rng, &Access::ALL));
    field.reset_by.clear();
    if rng.bool() {
        (field.width, field.value, field.reset) = (1, FieldValues::Flag, 0);
    }
    let used = register.mask(|_| true);
    let places = 0..=register.bits.checked_sub(field.width)?;
    let free = places.filter(|lsb| used & (field.max_code() << lsb) == 0);
    field.lsb = rng.choice(free.collect::<Vec<_>>())?;
    register.fields.push(field);
    Some(())
}
