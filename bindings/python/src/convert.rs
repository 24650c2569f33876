//! Python's values and errors, and ours.

use std::time::Duration;

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyFloat, PyInt, PyString};
use regtwin_map::{Field, FieldId, Map};
use regtwin_model::engine::RegisterCell;
use regtwin_model::{BusError, Model};

/// Whatever a board refuses is the fault of an argument.
pub fn refused(why: String) -> PyErr {
    PyValueError::new_err(why)
}

/// A time: seconds, a `timedelta`, or text such as `1h 30min`.
pub fn time(value: &Bound<'_, PyAny>) -> PyResult<Duration> {
    let span = if let Ok(text) = value.cast::<PyString>() {
        regtwin_scenario::parse_time(&text.to_cow()?).map_err(|why| refused(why.to_string()))?
    } else if let Ok(seconds) = value.extract::<f64>() {
        let span = Duration::try_from_secs_f64(seconds);
        span.map_err(|_| refused(format!("{seconds} seconds is no time that can pass")))?
    } else {
        value.extract()?
    };
    match u64::try_from(span.as_nanos()) {
        Ok(_) => Ok(span),
        Err(_) => Err(refused("the clock holds only 584 years".into())),
    }
}

pub fn address(address: i64) -> PyResult<u8> {
    match address {
        0..0x80 => Ok(address as u8),
        _ => Err(refused(BusError::InvalidAddress.to_string())),
    }
}

/// The value of a field or a register, as a test gives it.
pub enum Given {
    Number(i128),
    Text(String),
}

impl Given {
    pub fn new(value: &Bound<'_, PyAny>) -> PyResult<Self> {
        if value.is_instance_of::<PyFloat>() {
            let why = "give a whole number, or text with a unit such as \"4.2V\"";
            return Err(PyTypeError::new_err(why));
        }
        match value.cast::<PyString>() {
            Ok(text) => Ok(Self::Text(text.to_cow()?.into())),
            Err(_) => value.extract().map(Self::Number),
        }
    }

    /// What [`Field::parse_value`] takes for it.
    pub fn text(&self, field: &Field) -> String {
        let is_enum = matches!(field.value, regtwin_map::FieldValues::Enum { .. });
        match self {
            // A decimal could also be the name of a value.
            Self::Number(code @ 0..) if is_enum => format!("{code:#X}"),
            Self::Number(number) => number.to_string(),
            Self::Text(text) => text.clone(),
        }
    }
}

/// The value of a scenario's `set`.
pub fn setting(value: &Bound<'_, PyAny>) -> PyResult<String> {
    if let Ok(level) = value.cast::<PyBool>() {
        Ok(if level.is_true() { "high" } else { "low" }.into())
    } else if value.is_instance_of::<PyString>() {
        value.extract()
    } else if value.is_instance_of::<PyInt>() {
        Ok(value.extract::<i128>()?.to_string())
    } else {
        Ok(value.extract::<f64>()?.to_string())
    }
}

/// A field or a whole register. A name that both have means the field.
#[derive(Clone, Copy)]
pub struct FieldOrRegister {
    pub cell: RegisterCell,
    pub mask: u64,
    pub field: Option<FieldId>,
}

impl FieldOrRegister {
    pub fn find(map: &Map, name: &str) -> Result<Self, String> {
        match (map.find_field(name), map.find_register(name)) {
            (Ok(id), _) => Ok(Self {
                cell: id.into(),
                mask: map.field(id).mask(),
                field: Some(id),
            }),
            (_, Ok((register, element))) => {
                let unused = 64 - 8 * map.registers[register].bytes() as u32;
                Ok(Self {
                    cell: RegisterCell { register, element },
                    mask: u64::MAX.checked_shr(unused).unwrap_or(0),
                    field: None,
                })
            }
            (Err(why), _) => Err(why),
        }
    }

    /// The part's bits in a register's value, shifted down to bit 0.
    pub fn extract(self, register: u64) -> u64 {
        (register & self.mask).unbounded_shr(self.mask.trailing_zeros())
    }

    pub fn stored(self, model: &Model) -> u64 {
        self.extract(model.value(self.cell))
    }

    /// The part's bits as a Python number, which has the sign of a signed field.
    pub fn number(self, py: Python<'_>, map: &Map, bits: u64) -> PyResult<Py<PyAny>> {
        match self.field {
            Some(id) => map.field(id).number(bits).into_py_any(py),
            None => bits.into_py_any(py),
        }
    }

    /// A value, in its place in the register.
    pub fn encode(self, map: &Map, value: &Given) -> Result<u64, String> {
        match (self.field.map(|id| map.field(id)), value) {
            (Some(field), _) => {
                Ok(field.parse_value(&value.text(field))? << self.mask.trailing_zeros())
            }
            (None, &Given::Number(bits)) if (0..=self.mask.into()).contains(&bits) => {
                Ok(bits as u64)
            }
            (None, _) => {
                let (name, top) = (&map.registers[self.cell.register].name, self.mask);
                Err(format!("{name} takes a number from 0 to {top:#X}"))
            }
        }
    }
}
