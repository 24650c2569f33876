//! The model of one device, as hardware and tests see it.

mod registers;
mod transfer;
mod watchdog;

use std::sync::Arc;

use regtwin_map::{Access, FieldId, Map};

use crate::finding::{Finding, Findings};
use crate::layout::{Layout, Place};
use crate::log::{Event, Log, Ring};
use transfer::Transfer;
use watchdog::Timer;

/// The registers, watchdog and byte-level I2C slave of one map. The bus side is its
/// [`Device`](crate::Device) implementation. Nothing that takes `&self` has a side effect.
#[derive(Clone, Debug)]
pub struct Model {
    layout: Arc<Layout>,
    state: State,
}

/// The state of the register at one address.
#[derive(Clone, Copy, Debug, Default)]
struct Cell {
    value: u32,
    /// The live conditions of latched bits.
    condition: u32,
    /// Pulse bits that have fired since they were last taken.
    fired: u32,
}

#[derive(Clone, Debug, Default)]
struct State {
    now: u64,
    cells: Vec<Cell>,
    pointer: u16,
    transfer: Transfer,
    timer: Timer,
    log: Ring,
    findings: Findings,
}

impl Model {
    /// A device just after power-on, at time zero.
    pub fn new(map: impl Into<Arc<Map>>) -> Self {
        Self::starting_at(map, 0)
    }

    /// A device that is powered on at time `ns`.
    pub fn starting_at(map: impl Into<Arc<Map>>, ns: u64) -> Self {
        let layout = Arc::new(Layout::new(map.into()));
        let mut state = State {
            now: ns,
            cells: vec![Cell::default(); layout.span()],
            ..State::default()
        };
        state.power_on(&layout, |_| 0);
        Self { layout, state }
    }

    /// The map that it models.
    pub fn map(&self) -> &Arc<Map> {
        &self.layout.map
    }

    /// The time that it has reached, in nanoseconds.
    pub fn now_ns(&self) -> u64 {
        self.state.now
    }

    /// Lets `ns` nanoseconds pass.
    pub fn advance(&mut self, ns: u64) {
        self.state
            .advance_to(&self.layout, self.state.now.saturating_add(ns));
    }

    /// The bus address in force.
    pub fn address(&self) -> u8 {
        self.state.address(&self.layout)
    }

    /// The register pointer.
    pub fn pointer(&self) -> u16 {
        self.state.pointer
    }

    /// Moves the register pointer, as if it had been there all along.
    pub fn set_pointer(&mut self, pointer: u16) {
        self.state.pointer = pointer;
    }

    /// The register at an address, as an index into the map's registers and an element.
    pub fn locate(&self, address: u16) -> Option<(usize, u32)> {
        self.layout.locate(address)
    }

    /// The field of the register at `address` whose lowest bit is `lsb`.
    pub fn field_at(&self, address: u16, lsb: u8) -> Option<FieldId> {
        let (register, element) = self.locate(address)?;
        let fields = &self.map().registers[register].fields;
        let field = fields.iter().position(|f| f.lsb == lsb)?;
        Some(FieldId {
            register,
            field,
            element,
        })
    }

    /// What a read of the register at `address` would return.
    pub fn peek(&self, address: u16) -> Option<u32> {
        Some(self.stored(address)? & self.layout.masks_at(address)?.readable)
    }

    /// The register at `address`, write-only fields included.
    #[inline]
    pub fn stored(&self, address: u16) -> Option<u32> {
        self.layout.masks_at(address)?;
        Some(self.state.cells[usize::from(address)].value)
    }

    /// The code of a field, even a write-only one.
    pub fn get(&self, id: FieldId) -> u32 {
        self.state.code(Place::of(self.map(), id))
    }

    /// The level of a field's hardware input: 0 unless it is read-only or latched.
    pub fn input(&self, id: FieldId) -> u32 {
        let place = Place::of(self.map(), id);
        match self.map().field(id).access {
            Access::ReadOnly => self.state.code(place),
            _ => (self.state.cells[place.address].condition & place.mask) >> place.lsb,
        }
    }

    /// Drives a field's hardware input: a level that stays, or one strobe, by its access kind.
    /// A field without an input ([`Map::has_input`]) is left alone.
    pub fn drive(&mut self, id: FieldId, code: u32) {
        if !self.map().has_input(id) {
            return;
        }
        let place = Place::of(self.map(), id);
        let access = self.map().field(id).access;
        let bits = code << place.lsb & place.mask;
        let cell = &mut self.state.cells[place.address];
        let before = (cell.value, cell.condition);
        match access {
            Access::ReadOnly => cell.value = cell.value & !place.mask | bits,
            Access::HardwareClear => cell.value &= !bits,
            Access::Latched => {
                cell.condition = cell.condition & !place.mask | bits;
                cell.value |= bits;
            }
            _ => cell.value |= bits,
        }
        if before != (cell.value, cell.condition) {
            let (address, code) = (place.address as u16, bits >> place.lsb);
            self.state.record(Event::Drive {
                address,
                lsb: place.lsb,
                code,
            });
            self.state.hold_count(&self.layout);
        }
    }

    /// Sets a field's code with no side effect, to adopt state that was seen on silicon.
    pub fn load(&mut self, id: FieldId, code: u32) {
        let place = Place::of(self.map(), id);
        let cell = &mut self.state.cells[place.address];
        cell.value = cell.value & !place.mask | code << place.lsb & place.mask;
        self.state.hold_count(&self.layout);
    }

    /// The bits of a pulse field that have fired since the last call.
    pub fn take_pulses(&mut self, id: FieldId) -> u32 {
        let place = Place::of(self.map(), id);
        let cell = &mut self.state.cells[place.address];
        let fired = cell.fired & place.mask;
        cell.fired &= !place.mask;
        fired >> place.lsb
    }

    /// Triggers a reset domain, given as an index into the map's domains.
    pub fn reset_domain(&mut self, domain: usize) {
        self.state.reset_domain(&self.layout, domain);
        self.state.hold_count(&self.layout);
    }

    /// Removes and restores power. Time, level inputs, the log and the findings carry on.
    pub fn power_cycle(&mut self) {
        self.state.record(Event::PowerCycle);
        self.state.power_on(&self.layout, |masks| masks.live);
    }

    /// Keeps the watchdog's count at zero, or lets it go on, as a chip's own modes may.
    pub fn hold_watchdog(&mut self, held: bool) {
        self.state.timer.held = held;
        self.state.hold_count(&self.layout);
    }

    /// When the watchdog will expire if nothing else happens.
    pub fn next_expiry(&self) -> Option<u64> {
        self.state
            .now
            .checked_add(self.state.until_expiry(&self.layout)?)
    }

    /// How often the watchdog has expired.
    pub fn expiries(&self) -> u64 {
        self.state.timer.expiries
    }

    /// The latest traffic and events.
    pub fn log(&self) -> Log {
        self.state.log.render(&self.layout)
    }

    /// What the host has done that it probably did not mean.
    pub fn findings(&self) -> Vec<Finding> {
        self.state.findings.render(&self.layout)
    }

    /// Forgets the findings so far.
    pub fn clear_findings(&mut self) {
        self.state.findings = Findings::default();
    }
}

impl State {
    #[inline]
    fn code(&self, place: Place) -> u32 {
        (self.cells[place.address].value & place.mask) >> place.lsb
    }

    #[inline]
    fn address(&self, layout: &Layout) -> u8 {
        let cell = self.cells.get(layout.address.register);
        layout.address.given(cell.map_or(0, |cell| cell.value))
    }

    #[inline]
    fn record(&mut self, event: Event) {
        self.log.push(self.now, event);
    }
}
