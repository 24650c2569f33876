//! The names that a header gave to the accessors of each register and field.

/// A function on a register value, and the one that does the same through the driver.
pub struct Pair {
    pub on_value: String,
    pub on_driver: String,
}

impl Pair {
    pub fn some(on_value: &str, on_driver: &str) -> Option<Self> {
        Some(Self {
            on_value: on_value.into(),
            on_driver: on_driver.into(),
        })
    }
}

pub struct RegisterNames {
    /// Its part of a name.
    pub stem: String,
    pub layout: String,
    /// The function that makes it an item of a run. A command has none.
    pub item: Option<String>,
    /// The type of its value.
    pub ty: String,
    pub read: String,
    pub write: Option<String>,
    pub modify: Option<String>,
    /// In the order of the map. Reserved bits have none.
    pub fields: Vec<Option<FieldNames>>,
}

#[derive(Default)]
pub struct FieldNames {
    /// The type of its values.
    pub ty: String,
    /// The constants of an enum, in the order of the map.
    pub variants: Vec<String>,
    /// The function that gives a variant's quantity, and the type of that.
    pub to_quantity: Option<(String, String)>,
    pub get: Option<Pair>,
    /// Sets it, or fires a value.
    pub set: Option<Pair>,
    pub round_down: Option<Pair>,
    /// Fires a flag, or clears the field.
    pub act: Option<Pair>,
}
