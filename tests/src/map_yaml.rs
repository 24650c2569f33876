//! A map as canonical YAML.

use std::fmt::{self, Display, Formatter, Write};

use regtwin_map::tables::Feed;
use regtwin_map::text::Scalar;
use regtwin_map::{
    Derived, Dimension, Encoding, Field, FieldUnit, FieldValues, Fraction, Map, Number, Period,
    Register, ScalePiece, Undefined, WatchdogSpec, holds_quantity, literal,
};

/// Writes a map that a test has made or changed.
pub trait ToYaml {
    /// Compact YAML, in ASCII, that reads back as an equal map. Equal maps give equal text.
    fn to_yaml(&self) -> String;
}

impl ToYaml for Map {
    fn to_yaml(&self) -> String {
        Yaml(self).to_string()
    }
}

struct Yaml<'a>(&'a Map);

impl Display for Yaml<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let map = self.0;
        f.write_str("format: 1\n")?;
        self.device(f)?;
        if !map.domains.is_empty() {
            f.write_str("resets:\n")?;
        }
        for domain in &map.domains {
            let field = domain.field.map(|id| match map.field(id).width {
                1 => format!("field: {}", map.link(id)),
                _ => format!("field: {}, key: {}", map.link(id), domain.key.hex()),
            });
            let flags = [
                ("watchdog", domain.watchdog),
                ("hardware", domain.hardware),
                ("stops_watchdog", domain.stops_watchdog),
            ];
            let flags = flags.iter().filter(|(_, set)| *set);
            let flags = flags.map(|(key, _)| format!("{key}: true"));
            let entries: Vec<_> = field.into_iter().chain(flags).collect();
            writeln!(f, " {}: {{{}}}", Scalar(&domain.name), entries.join(", "))?;
        }
        if let Some(watchdog) = &map.watchdog {
            self.watchdog(f, watchdog)?;
        }
        f.write_str("registers:\n")?;
        map.registers.iter().try_for_each(|r| self.register(f, r))?;
        if !map.derived.is_empty() {
            f.write_str("derived:\n")?;
        }
        map.derived.iter().try_for_each(|d| self.derived(f, d))
    }
}

impl Yaml<'_> {
    fn device(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let map = self.0;
        writeln!(f, "device:\n name: {}", Scalar(&map.name))?;
        if !map.description.is_empty() {
            writeln!(f, " description: {}", Scalar(&map.description))?;
        }
        writeln!(f, " address: {:#04X}", map.address)?;
        if let Some(part) = map.address_field {
            let (field, lsb) = (self.0.link(part.field), part.lsb);
            let msb = lsb + map.field(part.field).width - 1;
            writeln!(f, " address_field: {{field: {field}, bits: {msb}:{lsb}}}")?;
        }
        match map.pointer_bits {
            0 => writeln!(f, " pointer: none")?,
            bits => writeln!(f, " pointer: {bits}")?,
        }
        for (key, value) in map.burst.keys().into_iter().chain(map.transfer_keys()) {
            writeln!(f, " {key}: {value}")?;
        }
        match map.undefined {
            Undefined::Nack => writeln!(f, " undefined: nack"),
            Undefined::Any => writeln!(f, " undefined: any"),
            Undefined::Reads(value) => writeln!(f, " undefined: {value:#04X}"),
        }
    }

    fn watchdog(&self, f: &mut Formatter<'_>, watchdog: &WatchdogSpec) -> fmt::Result {
        let period = match watchdog.period {
            Period::Fixed(millis) => format!("{millis}ms"),
            Period::Field { field, .. } => self.0.link(field),
        };
        writeln!(f, "watchdog:\n period: {period}")?;
        let links = [
            ("kick", watchdog.kick),
            ("fault", watchdog.fault),
            ("status", watchdog.status),
        ];
        for (key, id) in links.into_iter().filter_map(|(key, id)| Some((key, id?))) {
            writeln!(f, " {key}: {}", self.0.link(id))?;
        }
        match watchdog.feed {
            Feed::Kick => {}
            Feed::Write => writeln!(f, " fed_by: write")?,
            Feed::Access => writeln!(f, " fed_by: access")?,
        }
        if watchdog.expired_at_power_on {
            writeln!(f, " expired_at_power_on: true")?;
        }
        if !watchdog.counts_while.is_empty() {
            let links = watchdog.counts_while.iter().map(|&id| self.0.link(id));
            let links = links.collect::<Vec<_>>().join(", ");
            writeln!(f, " counts_while: [{links}]")?;
        }
        writeln!(f, " start: {}", watchdog.start.keyword())
    }

    fn register(&self, f: &mut Formatter<'_>, register: &Register) -> fmt::Result {
        writeln!(f, " {}:", Scalar(&register.name))?;
        writeln!(f, "  address: {:#04X}", register.address)?;
        if !register.description.is_empty() {
            writeln!(f, "  description: {}", Scalar(&register.description))?;
        }
        for (key, value) in self.0.port_keys(register) {
            writeln!(f, "  {key}: {value}")?;
        }
        if register.port.is_command {
            return Ok(());
        }
        if register.bits > 8 {
            writeln!(f, "  width: {}", register.bits)?;
            writeln!(f, "  byte_order: {}", register.byte_order.keyword())?;
        }
        if register.is_array() {
            writeln!(f, "  count: {}", register.count)?;
            writeln!(f, "  stride: {}", register.stride)?;
        }
        writeln!(f, "  reset: {:#04X}\n  fields:", register.reset())?;
        register.fields.iter().try_for_each(|x| self.field(f, x))
    }

    fn derived(&self, f: &mut Formatter<'_>, derived: &Derived) -> fmt::Result {
        let (map, field) = (self.0, derived.field());
        let slices = derived.slices.iter().map(|slice| {
            let (register, name) = (
                &map.registers[slice.field.register].name,
                &map.field(slice.field).name,
            );
            let (msb, lsb) = (slice.lsb + slice.width - 1, slice.lsb);
            Scalar(&format!("{register}.{name} {msb}:{lsb}")).to_string()
        });
        let slices = slices.collect::<Vec<_>>().join(", ");
        write!(f, " {}: {{fields: [{slices}]", Scalar(&field.name))?;
        // Otherwise it would take the encoding of its first field.
        if field.encoding() == Encoding::Unsigned {
            f.write_str(", signed: false")?;
        }
        if let Some(id) = derived.chosen_by {
            write!(f, ", by: {}", map.link(id))?;
            number(
                f,
                &Number::plain(field.encoding(), field.width),
                field.width,
            )?;
            for key in ["offset", "step"] {
                let entries = derived.cases.iter().filter_map(|case| {
                    let FieldValues::Number(number) = &case.field.value else {
                        return None;
                    };
                    let ScalePiece { offset, step, .. } = number.pieces[0];
                    let amount =
                        ScaledCount(if key == "step" { step } else { offset }, number.unit?);
                    let codes = case.codes.show(|code| format!("{code:#X}"), "..", "|");
                    Some(format!("{codes}: {amount}"))
                });
                write!(f, ", {key}: {{{}}}", entries.collect::<Vec<_>>().join(", "))?;
            }
        } else {
            value(f, field)?;
        }
        description(f, &field.description)?;
        f.write_str("}\n")
    }

    fn field(&self, f: &mut Formatter<'_>, field: &Field) -> fmt::Result {
        let (name, bits, access) = (
            Scalar(&field.name),
            field.position(),
            field.access.keyword(),
        );
        write!(f, "   {name}: {{bits: {bits}, access: {access}")?;
        for (at, &domain) in field.reset_by.iter().enumerate() {
            let before = if at == 0 { ", reset_by: [" } else { ", " };
            write!(f, "{before}{}", Scalar(&self.0.domains[domain].name))?;
        }
        if !field.reset_by.is_empty() {
            f.write_char(']')?;
        }
        if field.unknown != 0 {
            write!(f, ", reset: {}", field.reset_pattern())?;
        }
        for (key, is_set) in [
            ("volatile", field.volatile),
            ("keep", field.keep),
            ("masks", field.masks),
        ] {
            if is_set {
                write!(f, ", {key}: true")?;
            }
        }
        if let Some(mode) = field.mode {
            write!(f, ", mode: {mode}")?;
        }
        value(f, field)?;
        description(f, &field.description)?;
        f.write_str("}\n")
    }
}

fn value(f: &mut Formatter<'_>, field: &Field) -> fmt::Result {
    match field.value {
        FieldValues::Flag => {}
        FieldValues::Number(ref all) => number(f, all, field.width)?,
        FieldValues::Enum { ref variants, unit } => {
            for (at, variant) in variants.iter().enumerate() {
                let before = if at == 0 { ", values: {" } else { ", " };
                let (name, amount) = (Scalar(&variant.name), variant.quantity.zip(unit));
                write!(f, "{before}{}: ", variant.codes)?;
                let is_bare = amount.is_none() && variant.description.is_empty();
                if is_bare && !literal::is_quantity(&variant.name) && !holds_quantity(&variant.name)
                {
                    name.fmt(f)?;
                    continue;
                }
                write!(f, "{{name: {name}")?;
                if let Some((count, unit)) = amount {
                    write!(f, ", value: {}", ScaledCount(count, unit))?;
                }
                description(f, &variant.description)?;
                f.write_char('}')?;
            }
            f.write_char('}')?;
        }
    }
    Ok(())
}

fn number(f: &mut Formatter<'_>, number: &Number, width: u8) -> fmt::Result {
    match number.encoding {
        Encoding::Unsigned => {}
        Encoding::Signed => f.write_str(", signed: true")?,
        Encoding::Bcd => f.write_str(", encoding: bcd")?,
        Encoding::SignMagnitude => f.write_str(", encoding: sign_magnitude")?,
    }
    match (&number.pieces[..], number.unit) {
        (&[only], unit) if only.step != 0 => {
            let ScalePiece {
                min,
                max,
                offset,
                step,
            } = only;
            if let Some(unit) = unit {
                write!(f, ", offset: {}", ScaledCount(offset, unit))?;
                write!(f, ", step: {}", ScaledCount(step, unit))?;
            }
            if (min, max) != number.encoding.range(width) {
                write!(f, ", min: {min}, max: {max}")?;
            }
            Ok(())
        }
        (pieces, Some(unit)) => {
            let ranges = pieces.iter().map(|piece| {
                let ScalePiece { min, max, step, .. } = *piece;
                let from = ScaledCount(piece.value(min) as i64, unit);
                match step {
                    0 => format!("{min}..{max}: {from}"),
                    _ => format!(
                        "{min}..{max}: {{from: {from}, step: {}}}",
                        ScaledCount(step, unit)
                    ),
                }
            });
            write!(f, ", ranges: {{{}}}", ranges.collect::<Vec<_>>().join(", "))
        }
        (_, None) => Ok(()),
    }
}

fn description(f: &mut Formatter<'_>, text: &str) -> fmt::Result {
    if text.is_empty() {
        return Ok(());
    }
    write!(f, ", description: {}", Scalar(text))
}

struct ScaledCount(i64, FieldUnit);

impl Display for ScaledCount {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self(count, unit) = *self;
        let size = Fraction::new(count.into(), unit.per.unwrap_or(1).into());
        if let Dimension::Other(symbol) = unit.dimension {
            return Scalar(&format!("{size} {}", symbol.as_str())).fmt(f);
        }
        write!(f, "{size}")?;
        unit.symbol().chars().try_for_each(|c| match c {
            'µ' => f.write_char('u'),
            'Ω' => f.write_str("ohm"),
            '°' => Ok(()),
            _ => f.write_char(c),
        })
    }
}
