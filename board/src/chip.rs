//! The kinds of chip that a board can hold.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use regtwin_map::Map;
use regtwin_model::{Clock, Device, Model};
use regtwin_power::{Chip, PowerBench};

/// Any chip on a board. It follows the board's clock, and catches up with it in every method.
/// A method that a kind of chip lacks gives the reason as text.
pub trait BoardChip {
    /// Its name, for messages.
    fn name(&self) -> &str;

    /// Its register map, unless it has no bus.
    fn map(&self) -> Option<&Arc<Map>>;

    /// Calls `act` with its I2C slave, if it has a map.
    fn visit_slave(&self, act: &mut dyn FnMut(&mut dyn Device));

    /// Calls `look` with its registers, if it has a map.
    fn visit_model(&self, look: &mut dyn FnMut(&Model));

    /// Removes and restores its power.
    fn power_cycle(&self);

    /// Its registers, for a test that drives their hardware inputs.
    fn hardware(&self) -> Result<MutexGuard<'_, Model>, String> {
        Err("a whole chip works its registers' hardware side itself; \
             set the bench, or run with --map"
            .into())
    }

    /// The supply, battery and load around it.
    fn bench(&self) -> Result<&PowerBench, String> {
        Err("a map has no bench; use a whole chip, or drive the fields' inputs".into())
    }
}

/// The registers of a map, with no behaviour behind them.
pub struct BareMap {
    map: Arc<Map>,
    model: Mutex<Model>,
    clock: Clock,
}

impl BareMap {
    /// Powers it on at the time that `clock` shows.
    pub fn new(map: impl Into<Arc<Map>>, clock: &Clock) -> Self {
        let map = map.into();
        Self {
            model: Mutex::new(Model::starting_at(map.clone(), clock.now_ns())),
            clock: clock.clone(),
            map,
        }
    }

    fn model(&self) -> MutexGuard<'_, Model> {
        let mut model = self.model.lock().unwrap_or_else(PoisonError::into_inner);
        model.advance_to(self.clock.now_ns());
        model
    }
}

impl BoardChip for BareMap {
    fn name(&self) -> &str {
        &self.map.name
    }

    fn map(&self) -> Option<&Arc<Map>> {
        Some(&self.map)
    }

    fn visit_slave(&self, act: &mut dyn FnMut(&mut dyn Device)) {
        act(&mut *self.model());
    }

    fn visit_model(&self, look: &mut dyn FnMut(&Model)) {
        look(&self.model());
    }

    fn power_cycle(&self) {
        self.model().power_cycle();
    }

    fn hardware(&self) -> Result<MutexGuard<'_, Model>, String> {
        Ok(self.model())
    }
}

/// A charger's twin on its bench.
pub struct Charger {
    twin: Box<dyn Chip>,
    map: Option<Arc<Map>>,
}

impl Charger {
    /// `map` describes the twin's registers, if it has any.
    pub fn new(twin: impl Chip + 'static, map: Option<Arc<Map>>) -> Self {
        let twin = Box::new(twin);
        Self { twin, map }
    }
}

impl BoardChip for Charger {
    fn name(&self) -> &str {
        self.twin.bench().name()
    }

    fn map(&self) -> Option<&Arc<Map>> {
        self.map.as_ref()
    }

    fn visit_slave(&self, act: &mut dyn FnMut(&mut dyn Device)) {
        if let Some(slave) = self.twin.device() {
            act(&mut *slave.borrow_mut());
        }
    }

    fn visit_model(&self, look: &mut dyn FnMut(&Model)) {
        self.twin.visit_model(look);
    }

    fn power_cycle(&self) {
        self.twin.bench().power_cycle();
    }

    fn bench(&self) -> Result<&PowerBench, String> {
        Ok(self.twin.bench())
    }
}
