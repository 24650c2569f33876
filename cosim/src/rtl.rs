//! The RTL to put on the testbench: a user's, the generated one, or a reference.

use regtwin_codegen::verilog;
use regtwin_map::Map;
use regtwin_verilator::{Design, Library};

use crate::Error;
use crate::bus::Limits;

/// The clock that the generated RTL has by default, and that the reference RTL is made for.
pub(crate) const USUAL_CLOCK_HZ: u64 = 8_000_000;

/// How many times faster than SCL the generated RTL's clock must be; see docs/reference/rtl.md.
const CLOCKS_PER_BIT: u64 = 20;

/// The files of each reference RTL, under the name of its bundled map and top module.
const REFERENCES: [(&str, &[(&str, &str)]); 1] = [(
    "gd30ws8663",
    &[
        ("gd30ws8663.v", include_str!("../rtl/gd30ws8663.v")),
        ("gd30ws8663_bus.v", include_str!("../rtl/gd30ws8663_bus.v")),
    ],
)];

/// Where an [`Rtl`] comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Origin {
    /// The user's own.
    Given,
    /// Generated from the map.
    Generated,
    /// Written from the datasheet, without the map.
    Reference,
}

/// An I2C slave in Verilog or SystemVerilog. Any [`Design`] converts into one.
#[derive(Clone, Debug)]
pub struct Rtl {
    pub(crate) design: Design,
    pub(crate) origin: Origin,
}

impl From<Design> for Rtl {
    fn from(design: Design) -> Self {
        let origin = Origin::Given;
        Self { design, origin }
    }
}

impl Rtl {
    /// What `regtwin gen --emit verilog` makes of a map.
    pub fn generated(map: &Map) -> Self {
        Self::generated_with(map, Design::new())
    }

    /// As [`generated`](Self::generated), with the settings of a design that has no sources, such
    /// as its clock rate.
    pub fn generated_with(map: &Map, settings: Design) -> Self {
        let top = verilog::module_name(map);
        // A field may have a name that would otherwise be taken for one of these pins.
        let absent = ["scl_oe", "scl_o", "sda_o"].into_iter();
        let settings = absent.fold(settings, |design, pin| design.port(pin, "none"));
        let design = settings.source(format!("{top}.v"), verilog::emit(map));
        Self {
            design: design.top(top),
            origin: Origin::Generated,
        }
    }

    /// The reference RTL of the chip that a map is named after, if regtwin has one.
    pub fn reference(map: &Map) -> Option<Self> {
        Self::reference_with(map, Design::new())
    }

    /// As [`reference`](Self::reference), with the settings of a design that has no sources.
    pub fn reference_with(map: &Map, settings: Design) -> Option<Self> {
        let (top, files) = REFERENCES
            .iter()
            .find(|r| map.name.eq_ignore_ascii_case(r.0))?;
        let add = |design: Design, file: &(&str, &str)| design.source(file.0, file.1);
        Some(Self {
            design: files.iter().fold(settings, add).top(*top),
            origin: Origin::Reference,
        })
    }

    /// The user's RTL if `design` has sources, and otherwise the reference or the generated one.
    ///
    /// # Errors
    /// If that RTL does not exist, or `design` names a top module but no sources.
    #[doc(hidden)]
    pub fn choose(map: &Map, design: Design, reference: bool) -> Result<Self, Error> {
        match design {
            design if design.has_sources() => Ok(design.into()),
            design if design.has_top() => Err(Error::new(
                "--top names a module of your RTL; give its files with --rtl",
            )),
            design if reference => Self::reference_with(map, design)
                .ok_or_else(|| Error::new(format!("there is no reference RTL for {}", map.name))),
            design => Ok(Self::generated_with(map, design)),
        }
    }

    /// Whether a map is a bundled one, unchanged, that has reference RTL.
    #[doc(hidden)]
    pub fn has_exact_reference(map: &Map) -> bool {
        let named = REFERENCES
            .iter()
            .find(|r| map.name.eq_ignore_ascii_case(r.0));
        named.and_then(|r| regtwin_map::bundled(r.0)).as_ref() == Some(map)
    }

    /// A copy of this RTL, set up for a speed mode if it is the generated one.
    pub(crate) fn for_mode(&self, mode: &Limits) -> Self {
        let is_plus = self.origin == Origin::Generated && *mode == Limits::FAST_PLUS;
        self.with(|design| {
            if is_plus {
                design.parameter("FAST_PLUS", 1)
            } else {
                design
            }
        })
    }

    /// A copy of this RTL with a change to its design.
    pub(crate) fn with(&self, change: impl FnOnce(Design) -> Design) -> Self {
        Self {
            design: change(self.design.clone()),
            origin: self.origin,
        }
    }

    /// Refuses a clock at which the generated RTL does not support a speed mode.
    pub(crate) fn check_clock(&self, clock_hz: u64, limits: &Limits) -> Result<(), Error> {
        let least = |limits: &Limits| limits.scl_hz * CLOCKS_PER_BIT;
        if self.origin != Origin::Generated || clock_hz >= least(limits) {
            return Ok(());
        }
        let advice = if *limits == Limits::FAST && clock_hz >= least(&Limits::STANDARD) {
            ", or give --standard-mode for 100 kHz"
        } else {
            ""
        };
        Err(Error::new(format!(
            "a clock of {} MHz is too slow for {} kHz: the generated RTL needs at least {} MHz; raise --clock{advice}",
            clock_hz as f64 / 1e6,
            limits.scl_hz / 1000,
            least(limits) / 1_000_000,
        )))
    }

    pub(crate) fn build(&self) -> Result<Library, Error> {
        let library = self.design.build()?;
        match (self.origin, library.clock_hz()) {
            (Origin::Given, _) | (_, USUAL_CLOCK_HZ) => Ok(library),
            (Origin::Generated, hz) => Ok(self.design.clone().parameter("CLK_HZ", hz).build()?),
            (Origin::Reference, _) => Err(Error::new("the reference RTL needs an 8 MHz clock")),
        }
    }
}
