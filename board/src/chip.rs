//! The kinds of chip that a board can hold.

use std::sync::Arc;

use regtwin_map::Map;
use regtwin_model::behaviour::LiveModel;
use regtwin_model::{Clock, Device, Guard, Model, Shared};
use regtwin_power::{Chip, PowerBench};

/// Any chip on a board. It follows the board's clock, and catches up with it in every method.
/// A method that a kind of chip lacks gives the reason as text.
pub trait BoardChip: Send + Sync {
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

    /// Its registers and their behaviours, unless it is a charger.
    fn live_model(&self) -> Option<&Arc<Shared<LiveModel>>> {
        None
    }

    /// The [`live_model`](Self::live_model), locked and caught up, for a test that drives hardware inputs or adds a behaviour.
    fn hardware(&self) -> Result<Guard<'_, LiveModel>, String> {
        self.live_model()
            .map(|model| LiveModel::caught_up(model))
            .ok_or_else(|| {
                "a whole chip works its registers' hardware side itself; \
             set the bench, or run with --map"
                    .into()
            })
    }

    /// The supply, battery and load around it.
    fn bench(&self) -> Result<&PowerBench, String> {
        Err("a map has no bench; use a whole chip, or drive the fields' inputs".into())
    }
}

/// The registers of a map, and the behaviours that have been added to them.
pub struct MapChip {
    map: Arc<Map>,
    model: Arc<Shared<LiveModel>>,
}

impl MapChip {
    /// Powers it on at the time that `clock` shows.
    pub fn new(map: impl Into<Arc<Map>>, clock: &Clock) -> Self {
        let map = map.into();
        let model = Model::starting_at(map.clone(), clock.now_ns());
        let model = Arc::new(Shared::new(LiveModel::new(model, clock)));
        LiveModel::join_clock(&model);
        Self { map, model }
    }
}

impl BoardChip for MapChip {
    fn name(&self) -> &str {
        &self.map.name
    }

    fn map(&self) -> Option<&Arc<Map>> {
        Some(&self.map)
    }

    fn visit_slave(&self, act: &mut dyn FnMut(&mut dyn Device)) {
        act(&mut *LiveModel::caught_up(&self.model));
    }

    fn visit_model(&self, look: &mut dyn FnMut(&Model)) {
        look(&LiveModel::caught_up(&self.model));
    }

    fn power_cycle(&self) {
        LiveModel::caught_up(&self.model).power_cycle();
    }

    fn live_model(&self) -> Option<&Arc<Shared<LiveModel>>> {
        Some(&self.model)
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
        self.twin.visit_slave(act);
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
