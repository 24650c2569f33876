//! A whole chip or a bare register map.

use std::cell::{RefCell, RefMut};
use std::rc::Rc;
use std::sync::Arc;

use regtwin_map::Map;
use regtwin_model::{Clock, Device, Finding, Model};
use regtwin_power::{Bench, Chip};

/// A twin that was picked at run time. A method that its kind lacks gives the reason as text.
pub struct Twin {
    clock: Clock,
    map: Option<Arc<Map>>,
    device: Option<Rc<RefCell<dyn Device>>>,
    kind: Kind,
}

enum Kind {
    Chip(Box<dyn Chip>),
    Registers(Rc<RefCell<Model>>),
}

impl Twin {
    /// A whole chip on its bench.
    pub fn of_chip(chip: Box<dyn Chip>) -> Self {
        Self {
            clock: chip.bench().clock().clone(),
            map: chip.with_model(|model| model.map().clone()),
            device: chip.device(),
            kind: Kind::Chip(chip),
        }
    }

    /// The registers of a map, just after power-on.
    pub fn of_map(map: Map) -> Self {
        let map = Arc::new(map);
        let model = Rc::new(RefCell::new(Model::new(map.clone())));
        Self {
            clock: Clock::new(),
            map: Some(map),
            device: Some(model.clone()),
            kind: Kind::Registers(model),
        }
    }

    /// The clock that it follows.
    pub fn clock(&self) -> &Clock {
        &self.clock
    }

    /// Its register map.
    pub fn map(&self) -> Result<&Map, String> {
        self.map.as_deref().ok_or_else(|| self.no_bus())
    }

    /// Its I2C slave, caught up with the clock.
    pub fn device(&self) -> Result<&Rc<RefCell<dyn Device>>, String> {
        let device = self.device.as_ref().ok_or_else(|| self.no_bus())?;
        device.borrow_mut().advance_to(self.clock.now_ns());
        Ok(device)
    }

    fn no_bus(&self) -> String {
        let name = self.bench().map_or("chip", Bench::name);
        format!("the {name} has no I2C bus and no registers")
    }

    pub(crate) fn chip(&self) -> Option<&dyn Chip> {
        match &self.kind {
            Kind::Chip(chip) => Some(chip.as_ref()),
            Kind::Registers(_) => None,
        }
    }

    /// The bench of a whole chip.
    pub fn bench(&self) -> Result<&Bench, String> {
        let why = "a map has no bench; use a whole chip, or drive the fields' inputs";
        self.chip().map(Chip::bench).ok_or_else(|| why.into())
    }

    /// The hardware side of a bare map's registers, caught up with the clock.
    pub fn hardware(&self) -> Result<RefMut<'_, Model>, String> {
        let Kind::Registers(model) = &self.kind else {
            return Err("a whole chip works its registers' hardware side itself; \
                        set the bench, or use the map alone"
                .into());
        };
        let mut model = model.borrow_mut();
        model.advance_to(self.clock.now_ns());
        Ok(model)
    }

    /// What `look` makes of the registers, caught up with the clock.
    pub fn with_model<T>(&self, look: impl FnOnce(&Model) -> T) -> Result<T, String> {
        match self.chip() {
            Some(chip) => chip.with_model(look).ok_or_else(|| self.no_bus()),
            None => self.hardware().map(|model| look(&model)),
        }
    }

    /// Removes and restores power.
    pub fn power_cycle(&self) {
        match &self.kind {
            Kind::Chip(chip) => chip.bench().power_cycle(),
            Kind::Registers(model) => {
                let mut model = model.borrow_mut();
                model.advance_to(self.clock.now_ns());
                model.power_cycle();
            }
        }
    }

    /// What the host has done that it probably did not mean.
    pub fn findings(&self) -> Vec<Finding> {
        self.with_model(Model::findings).unwrap_or_default()
    }

    /// The latest traffic and events, one a line.
    pub fn log(&self) -> String {
        // A chip with registers copies its bench's events into their log.
        let traffic = self.with_model(|model| model.log().to_string());
        traffic.unwrap_or_else(|_| {
            let events = self.bench().map(Bench::events).unwrap_or_default();
            events.iter().map(|event| format!("{event}\n")).collect()
        })
    }
}
