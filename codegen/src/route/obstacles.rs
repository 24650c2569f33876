//! The calls that fail in every mode of the chip, and why.

use regtwin_map::tables::Direction;
use regtwin_map::{Derived, Map};

use super::bits::{CLEAR, CONSUMED, READ, SET, SPLIT_READ, SPLIT_WRITE, STORE};
use super::bursts;
use super::plan::{AccessPlan, Feeder};
use super::routes::RouteKind;

/// Why a register can never be read, or never be written, by a call of its own.
#[derive(Clone, Copy, Debug)]
pub struct Obstacle {
    /// The reason. It holds no text from the map, so any output can quote it.
    pub why: &'static str,
    /// The other register of which the reason speaks.
    pub culprit: Option<usize>,
}

impl Obstacle {
    /// What a compiler says of a call that has this obstacle.
    pub fn note(self) -> String {
        format!("this always fails: {}", self.why)
    }
}

impl AccessPlan {
    /// What stops every [`READ`] or every [`STORE`] of register `index`, apart from one in a run.
    pub fn obstacle(&self, map: &Map, index: usize, operation: u8) -> Option<Obstacle> {
        let (register, access) = (&map.registers[index], &self.registers[index]);
        let because = |why| Some(Obstacle { why, culprit: None });
        let (direction, split) = match operation {
            READ => (Direction::Read, SPLIT_READ),
            _ if !access.routes.is_empty() && access.can(SET | CLEAR) => return None,
            _ => (Direction::Write, SPLIT_WRITE),
        };
        if !access.can(operation) {
            return because(
                if !register.views().any(|view| view.direction.meets(direction)) {
                    "the register has no address for this direction"
                } else if operation == READ && bursts::loses_entries(map, index) {
                    "the chip reads ahead, so each read would also take the FIFO's next entry and lose it"
                } else {
                    "the driver cannot reach the register without a side effect, or cannot know its bank"
                },
            );
        }
        let routes = access
            .routes
            .iter()
            .filter(|route| route.operations & operation != 0);
        let mut addresses = routes
            .filter_map(|route| match route.kind {
                RouteKind::At(address) | RouteKind::After(address) => Some(address),
                _ => None,
            })
            .chain(access.routes.is_empty().then_some(register.address));
        if map.pointer_bits == 0 && addresses.clone().all(|address| address != 0) {
            return self.obstacle_before(map, index, operation);
        }
        let steps = map.addresses_each(register) as u16 - 1;
        if register.is_array()
            || access.traits & split != 0
            || addresses.any(|first| self.may_pass(map, first, first + steps, operation))
        {
            return None;
        }
        because(
            "the pointer does not pass all bytes of the register, and they cannot go one by one",
        )
    }

    /// Without a pointer: what stops a transaction on its way from address 0 to a register.
    fn obstacle_before(&self, map: &Map, index: usize, operation: u8) -> Option<Obstacle> {
        let because = |why, culprit| Some(Obstacle { why, culprit });
        let order = &self.order[usize::from(operation != READ)];
        let Some(position) = order.iter().position(|&(other, _)| other == index) else {
            return because(
                "the chip has no pointer, and no transfer gets as far as the register",
                None,
            );
        };
        let mut addresses = 0;
        for &(other, element) in &order[..=position] {
            let (register, access) = (&map.registers[other], &self.registers[other]);
            if access.traits & CONSUMED != 0 && (other != index || operation != READ) {
                let why = "the chip has no pointer, and reading the registers on the way would lose flags or entries";
                return because(why, Some(other));
            }
            if operation != READ && other != index && access.write_back.is_empty() {
                let why = "the chip has no pointer, and a register on the way cannot be written back unchanged";
                return because(why, Some(other));
            }
            if register.stride != 0 || element == 0 {
                addresses += map.addresses_each(register);
            }
        }
        let last = (addresses - 1) as u16;
        match [READ, operation]
            .iter()
            .all(|&each| self.may_pass(map, 0, last, each))
        {
            true => None,
            false => because(
                "the chip has no pointer, and no burst gets as far as the register",
                None,
            ),
        }
    }

    /// Whether the pointer goes from `first` to `last` in some mode.
    fn may_pass(&self, map: &Map, first: u16, last: u16, operation: u8) -> bool {
        map.pointer_flag_choices().any(|flags| {
            (first..last).all(|at| {
                bursts::increments(map, &self.rules, (at, flags, operation)).any(|does| does)
            })
        })
    }

    /// What stops every call of `kick_watchdog`.
    pub fn kick_obstacle(&self, map: &Map) -> Option<Obstacle> {
        match (map.watchdog.as_ref()?.kick, self.feeder) {
            (Some(kick), _) => self.obstacle(map, kick.register, STORE),
            (None, Some(Feeder::WriteBack(index))) => self.obstacle(map, index, STORE),
            (None, Some(Feeder::Read(index))) => self.obstacle(map, index, READ),
            (None, None) => None,
        }
    }

    /// What stops the getter ([`READ`]) or the setters ([`STORE`]) of a derived value.
    pub fn derived_obstacle(
        &self,
        map: &Map,
        derived: &Derived,
        operation: u8,
    ) -> Option<Obstacle> {
        let (direction, registers) = match operation {
            READ => (Direction::Read, derived.sources()),
            _ => (Direction::Write, derived.registers()),
        };
        let mut stopped = registers
            .into_iter()
            .filter_map(|index| Some((index, self.obstacle(map, index, operation)?)));
        let is_in_run = |index| {
            derived
                .run(map, direction)
                .is_some_and(|run| run.contains(&index))
        };
        stopped
            .find(|&(index, _)| !is_in_run(index) || !self.registers[index].can(operation))
            .map(|(_, obstacle)| obstacle)
    }

    /// Whether any call has an obstacle.
    pub fn has_obstacles(&self, map: &Map) -> bool {
        self.registers.iter().enumerate().any(|(index, access)| {
            (access.masks.is_readable && self.obstacle(map, index, READ).is_some())
                || (access.masks.is_writable() && self.obstacle(map, index, STORE).is_some())
        })
    }
}
