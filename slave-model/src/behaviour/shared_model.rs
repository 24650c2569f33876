//! A [`LiveModel`] behind a lock, as the clock, pins and tests reach it.

use std::sync::Arc;

use super::LiveModel;
use crate::{EventSource, Guard, Pin, PinError, PinLevel, PinSource, Shared};

impl LiveModel {
    /// Lets the clock run the chip's behaviours in time order with those of other chips. Call it
    /// before the first behaviour is added.
    pub fn join_clock<T: AsMut<Self> + Send + 'static>(chip: &Arc<Shared<T>>) {
        let source = Arc::<Shared<T>>::downgrade(chip);
        chip.lock().as_mut().event_source = Some(source);
    }

    /// Locks a chip, and runs it up to the time on its clock.
    pub fn caught_up<T: AsMut<Self>>(chip: &Shared<T>) -> Guard<'_, T> {
        let mut guard = chip.lock();
        if guard.as_mut().clock.source().is_some() {
            // Following the runtime runs events, which may look at this chip.
            let clock = guard.as_mut().clock.clone();
            drop(guard);
            clock.now_ns();
            guard = chip.lock();
        }
        guard.as_mut().catch_up();
        guard
    }

    /// The test's end of a pin of a chip.
    pub fn pin_of<T: AsMut<Self> + Send + 'static>(
        chip: &Arc<Shared<T>>,
        name: &str,
    ) -> Result<Pin, String> {
        let mut guard = chip.lock();
        let live = guard.as_mut();
        let index = live.circuit.find_pin(name)?;
        Ok(Pin::new(chip.clone(), index, &live.clock))
    }
}

impl<T: AsMut<LiveModel> + Send> EventSource for Shared<T> {
    fn next_event(&self) -> Option<u64> {
        // A chip that moves the clock while it is locked runs its own events.
        self.lock_unless_held_here()?.as_mut().next_event()
    }

    fn run_due_events(&self) {
        let mut guard = self.lock();
        guard.as_mut().catch_up();
        guard.as_mut().run_timers();
    }
}

impl<T: AsMut<LiveModel> + Send> PinSource for Shared<T> {
    fn level(&self, pin: usize) -> PinLevel {
        with_model(self, |live| live.circuit.pins[pin].level(live.now_ns()))
    }

    fn next_change(&self, pin: usize) -> Option<u64> {
        with_model(self, |live| live.next_edge(pin))
    }

    fn drive(&self, pin: usize, high: bool) -> Result<(), PinError> {
        with_model(self, |live| {
            let name = live.circuit.pins[pin].name.clone();
            (live.drive_pin(&name, Some(high))).map_err(|_| PinError::NotAnInput)
        })
    }

    fn is_driven_high(&self, pin: usize) -> Result<bool, PinError> {
        Ok(with_model(self, |live| {
            let pin = &live.circuit.pins[pin];
            pin.test.unwrap_or(!pin.level(live.now_ns()).low)
        }))
    }
}

fn with_model<T: AsMut<LiveModel>, R>(
    chip: &Shared<T>,
    act: impl FnOnce(&mut LiveModel) -> R,
) -> R {
    act(LiveModel::caught_up(chip).as_mut())
}
