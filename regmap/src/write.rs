//! A map as canonical YAML.

use std::fmt::{self, Display, Formatter, Write};

use crate::quantity_text::holds_quantity;
use crate::{
    Burst, ByteOrder, Field, FieldId, Map, Period, Register, Undefined, Unit, Value, Watchdog,
    WatchdogStart, literal,
};

#[doc(hidden)]
impl Map {
    /// Compact YAML, in ASCII, that reads back as an equal map. Equal maps give equal text.
    pub fn to_yaml(&self) -> String {
        Yaml(self).to_string()
    }
}

impl WatchdogStart {
    /// The word for it in a map.
    pub fn keyword(self) -> &'static str {
        match self {
            Self::PowerOn => "power_on",
            Self::Write => "write",
            Self::Kick => "kick",
        }
    }
}

impl ByteOrder {
    /// The word for it in a map.
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Big => "big",
            Self::Little => "little",
        }
    }
}

impl Burst {
    /// The word for it in a map.
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Single => "single",
            Self::Hold => "hold",
            Self::Increment { .. } => "increment",
        }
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
            let field = domain.field.map(|id| format!("field: {}", self.link(id)));
            let flags = [
                ("watchdog", domain.watchdog),
                ("hardware", domain.hardware),
                ("stops_watchdog", domain.stops_watchdog),
            ];
            let flags = flags.iter().filter(|(_, set)| *set);
            let flags = flags.map(|(key, _)| format!("{key}: true"));
            let entries: Vec<_> = field.into_iter().chain(flags).collect();
            writeln!(f, " {}: {{{}}}", Text(&domain.name), entries.join(", "))?;
        }
        if let Some(watchdog) = &map.watchdog {
            self.watchdog(f, watchdog)?;
        }
        f.write_str("registers:\n")?;
        map.registers.iter().try_for_each(|r| self.register(f, r))
    }
}

impl Yaml<'_> {
    fn link(&self, id: FieldId) -> String {
        let (register, field) = (&self.0.registers[id.register], self.0.field(id));
        Text(&format!("{}.{}", register.name, field.name)).to_string()
    }

    fn device(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let map = self.0;
        writeln!(f, "device:\n name: {}", Text(&map.name))?;
        if !map.description.is_empty() {
            writeln!(f, " description: {}", Text(&map.description))?;
        }
        writeln!(f, " address: {:#04X}", map.address)?;
        if let Some(part) = map.address_field {
            let (field, lsb) = (self.link(part.field), part.lsb);
            let msb = lsb + map.field(part.field).width - 1;
            writeln!(f, " address_field: {{field: {field}, bits: {msb}:{lsb}}}")?;
        }
        writeln!(f, " pointer: {}", map.pointer_bits)?;
        writeln!(f, " burst: {}", map.burst.keyword())?;
        if let Burst::Increment {
            wrap_after,
            write_page,
            read_page,
        } = map.burst
        {
            writeln!(f, " wrap_after: {wrap_after:#04X}")?;
            for (key, page) in [("write_page", write_page), ("read_page", read_page)] {
                if let Some(size) = page {
                    writeln!(f, " {key}: {size}")?;
                }
            }
        }
        match map.undefined {
            Undefined::Nack => writeln!(f, " undefined: nack"),
            Undefined::Reads(value) => writeln!(f, " undefined: {value:#04X}"),
        }
    }

    fn watchdog(&self, f: &mut Formatter<'_>, watchdog: &Watchdog) -> fmt::Result {
        let period = match watchdog.period {
            Period::Fixed(millis) => format!("{millis}ms"),
            Period::Field { field, .. } => self.link(field),
        };
        writeln!(f, "watchdog:\n period: {period}")?;
        writeln!(f, " kick: {}", self.link(watchdog.kick))?;
        if let Some(fault) = watchdog.fault {
            writeln!(f, " fault: {}", self.link(fault))?;
        }
        if !watchdog.counts_while.is_empty() {
            let links = watchdog.counts_while.iter().map(|&id| self.link(id));
            let links = links.collect::<Vec<_>>().join(", ");
            writeln!(f, " counts_while: [{links}]")?;
        }
        writeln!(f, " start: {}", watchdog.start.keyword())
    }

    fn register(&self, f: &mut Formatter<'_>, register: &Register) -> fmt::Result {
        writeln!(f, " {}:", Text(&register.name))?;
        writeln!(f, "  address: {:#04X}", register.address)?;
        if !register.description.is_empty() {
            writeln!(f, "  description: {}", Text(&register.description))?;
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

    fn field(&self, f: &mut Formatter<'_>, field: &Field) -> fmt::Result {
        let (name, bits, access) = (Text(&field.name), field.position(), field.access.keyword());
        write!(f, "   {name}: {{bits: {bits}, access: {access}")?;
        for (at, &domain) in field.reset_by.iter().enumerate() {
            let before = if at == 0 { ", reset_by: [" } else { ", " };
            write!(f, "{before}{}", Text(&self.0.domains[domain].name))?;
        }
        if !field.reset_by.is_empty() {
            f.write_char(']')?;
        }
        if field.volatile {
            f.write_str(", volatile: true")?;
        }
        value(f, field)?;
        description(f, &field.description)?;
        f.write_str("}\n")
    }
}

fn value(f: &mut Formatter<'_>, field: &Field) -> fmt::Result {
    match field.value {
        Value::Flag => {}
        Value::Number {
            signed,
            min,
            max,
            scale,
        } => {
            if signed {
                f.write_str(", signed: true")?;
            }
            if let Some(scale) = scale {
                write!(f, ", offset: {}", Amount(scale.offset, scale.unit))?;
                write!(f, ", step: {}", Amount(scale.step, scale.unit))?;
            }
            if max - min != i64::from(field.max_code()) {
                write!(f, ", min: {min}, max: {max}")?;
            }
        }
        Value::Enum { ref variants, unit } => {
            for (at, variant) in variants.iter().enumerate() {
                let before = if at == 0 { ", values: {" } else { ", " };
                let (name, amount) = (Text(&variant.name), variant.quantity.zip(unit));
                write!(f, "{before}{}: ", variant.code)?;
                let is_bare = amount.is_none() && variant.description.is_empty();
                if is_bare && !literal::is_quantity(&variant.name) && !holds_quantity(&variant.name)
                {
                    name.fmt(f)?;
                    continue;
                }
                write!(f, "{{name: {name}")?;
                if let Some((count, unit)) = amount {
                    write!(f, ", value: {}", Amount(count, unit))?;
                }
                description(f, &variant.description)?;
                f.write_char('}')?;
            }
            f.write_char('}')?;
        }
    }
    Ok(())
}

fn description(f: &mut Formatter<'_>, text: &str) -> fmt::Result {
    if text.is_empty() {
        return Ok(());
    }
    write!(f, ", description: {}", Text(text))
}

struct Amount(i32, Unit);

impl Display for Amount {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.0)?;
        self.1.symbol().chars().try_for_each(|c| match c {
            'µ' => f.write_char('u'),
            'Ω' => f.write_str("ohm"),
            '°' => Ok(()),
            _ => f.write_char(c),
        })
    }
}

/// A scalar, in quotes unless it is one plain word.
struct Text<'a>(&'a str);

impl Display for Text<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut rest = self.0;
        if rest.bytes().all(|c| c.is_ascii_alphanumeric() || c == b'_') {
            return f.write_str(rest);
        }
        f.write_char('"')?;
        let needs_escape = |c: u8| !(b' '..=b'~').contains(&c) || c == b'"' || c == b'\\';
        while let Some(at) = rest.bytes().position(needs_escape) {
            f.write_str(&rest[..at])?;
            let mut chars = rest[at..].chars();
            match chars.next().unwrap_or_default() {
                c @ ('"' | '\\') => write!(f, "\\{c}")?,
                '\n' => f.write_str("\\n")?,
                c @ '\0'..='\u{FFFF}' => write!(f, "\\u{:04X}", u32::from(c))?,
                c => write!(f, "\\U{:08X}", u32::from(c))?,
            }
            rest = chars.as_str();
        }
        write!(f, "{rest}\"")
    }
}
