//! The kinds of physical quantity: those built in, and those that a map brings.

/// The symbol of a unit that is not built in, such as `dps`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CustomSymbol([u8; 15]);

/// The characters of a symbol other than ASCII letters, and their words in a name.
pub(crate) const SIGNS: [(char, &str); 8] = [
    ('%', " percent "),
    ('°', " degrees "),
    ('/', " per "),
    ('·', " "),
    ('²', "2"),
    ('³', "3"),
    ('µ', "u"),
    ('Ω', " ohm "),
];

impl CustomSymbol {
    pub(crate) fn new(text: &str) -> Option<Self> {
        let is_known = |c: char| c.is_ascii_alphabetic() || SIGNS.iter().any(|s| s.0 == c);
        let starts = text.starts_with(|c: char| c.is_alphabetic() || "%°".contains(c));
        let mut bytes = [0; 15];
        bytes
            .get_mut(..text.len())?
            .copy_from_slice(text.as_bytes());
        (starts && text.chars().all(is_known)).then_some(Self(bytes))
    }

    /// Its text.
    pub fn as_str(&self) -> &str {
        let text = std::str::from_utf8(&self.0).unwrap_or_default();
        text.trim_end_matches('\0')
    }
}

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
    /// A unit that a map brings.
    Other(CustomSymbol),
}

impl Dimension {
    /// The symbol of its unit without a prefix.
    pub fn symbol(&self) -> &str {
        match self {
            Self::Voltage => "V",
            Self::Current => "A",
            Self::Power => "W",
            Self::Time => "s",
            Self::Temperature => "°C",
            Self::Resistance => "Ω",
            Self::Frequency => "Hz",
            Self::Ratio => "%",
            Self::Other(symbol) => symbol.as_str(),
        }
    }
}
