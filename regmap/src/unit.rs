//! The integer units that quantities are held in.

/// A kind of physical quantity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Dimension {
    /// Volts.
    Voltage,
    /// Amperes.
    Current,
    /// Watts.
    Power,
    /// Seconds.
    Time,
    /// Degrees Celsius.
    Temperature,
    /// Ohms.
    Resistance,
    /// Hertz.
    Frequency,
    /// Per cent.
    Ratio,
}

impl Dimension {
    /// The symbol of its unit without a prefix.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Voltage => "V",
            Self::Current => "A",
            Self::Power => "W",
            Self::Time => "s",
            Self::Temperature => "°C",
            Self::Resistance => "Ω",
            Self::Frequency => "Hz",
            Self::Ratio => "%",
        }
    }
}

/// A unit. A field takes the coarsest one in which all its quantities are whole numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Unit {
    /// What it measures.
    pub dimension: Dimension,
    /// Its size as a power of ten: 0, -3, -6 or -9.
    pub exponent: i8,
    /// Its type in `regtwin::units`.
    pub name: &'static str,
}

const fn unit(dimension: Dimension, exponent: i8, name: &'static str) -> Unit {
    Unit {
        dimension,
        exponent,
        name,
    }
}

impl Unit {
    /// Every unit, the coarsest of each dimension first.
    pub const ALL: [Self; 21] = [
        unit(Dimension::Voltage, -3, "Millivolts"),
        unit(Dimension::Voltage, -6, "Microvolts"),
        unit(Dimension::Voltage, -9, "Nanovolts"),
        unit(Dimension::Current, -3, "Milliamps"),
        unit(Dimension::Current, -6, "Microamps"),
        unit(Dimension::Current, -9, "Nanoamps"),
        unit(Dimension::Power, -3, "Milliwatts"),
        unit(Dimension::Power, -6, "Microwatts"),
        unit(Dimension::Time, 0, "Seconds"),
        unit(Dimension::Time, -3, "Milliseconds"),
        unit(Dimension::Time, -6, "Microseconds"),
        unit(Dimension::Time, -9, "Nanoseconds"),
        unit(Dimension::Temperature, 0, "Celsius"),
        unit(Dimension::Temperature, -3, "Millicelsius"),
        unit(Dimension::Temperature, -6, "Microcelsius"),
        unit(Dimension::Resistance, 0, "Ohms"),
        unit(Dimension::Resistance, -3, "Milliohms"),
        unit(Dimension::Frequency, 0, "Hertz"),
        unit(Dimension::Frequency, -3, "Millihertz"),
        unit(Dimension::Ratio, 0, "Percent"),
        unit(Dimension::Ratio, -3, "Millipercent"),
    ];

    /// Its symbol, such as `mV`.
    pub fn symbol(self) -> String {
        format!("{}{}", prefix(self.exponent), self.dimension.symbol())
    }

    /// A quantity as a datasheet prints it, exactly: `4.2 V`, `128 mA`, `5 h`.
    pub fn format(self, quantity: i64) -> String {
        let size = quantity.unsigned_abs();
        if self.dimension == Dimension::Time && self.exponent == 0 && size > 0 && size % 3600 == 0 {
            return format!("{} h", quantity / 3600);
        }
        let takes_prefix = !matches!(self.dimension, Dimension::Temperature | Dimension::Ratio);
        let (mut exponent, mut digits) = (self.exponent, 0);
        while exponent < 0 && (!takes_prefix || size >= 1000 * 10u64.pow(digits)) {
            exponent += 3;
            digits += 3;
        }
        let (whole, part) = (size / 10u64.pow(digits), size % 10u64.pow(digits));
        let part = format!(".{part:0width$}", width = digits as usize);
        let part = part.trim_end_matches('0').trim_end_matches('.');
        let sign = if quantity < 0 { "-" } else { "" };
        format!(
            "{sign}{whole}{part} {}{}",
            prefix(exponent),
            self.dimension.symbol()
        )
    }
}

fn prefix(exponent: i8) -> &'static str {
    match exponent {
        -3 => "m",
        -6 => "µ",
        -9 => "n",
        _ => "",
    }
}
