//! How a script gets to a register: banks, locks, pointer bits, blocks, check bytes and busy time.

use regtwin_map::tables::{Check, Direction, WriteKind};
use regtwin_map::{BurstMode, CodeSet, Condition, FieldId};
use regtwin_model::engine::{EngineOwner, RegisterCell};
use regtwin_scenario::shift_of;

use super::element::RegisterElement;
use super::script::StimulusScript;
use crate::bus::{Op, SidebandAction, TICK};

impl StimulusScript<'_> {
    /// Selects a register's bank, opens its lock for a write, and sets the pointer to it.
    pub fn begin(&mut self, target: RegisterElement, direction: Direction) {
        let lock = self.register(target).port.lock.as_ref();
        if let Some(lock) = lock.filter(|_| direction == Direction::Write && !self.skips_unlock) {
            self.establish(&lock.open_when);
        }
        let address = self.address_of(target, direction);
        let spans = self.map.addresses_each(self.register(target)) > 1;
        let mut rules = self.map.burst_rules.iter();
        let increments =
            rules.find(|rule| spans && matches!(rule.burst, BurstMode::Increment { .. }));
        if self.map.pointer_bits > 0 || direction == Direction::Write {
            self.set_pointer(address | increments.map_or(0, |rule| rule.pointer_flags));
        }
    }

    /// An address that reaches a register. If none does in the current state, selects its bank
    /// first.
    fn address_of(&mut self, target: RegisterElement, direction: Direction) -> u16 {
        let register = self.register(target);
        let offset = target.address - register.address;
        let views = register.views().filter(|view| {
            view.direction.meets(direction)
                && (direction == Direction::Read || view.write == WriteKind::Store)
        });
        let (Some(first), true) = (views.clone().next(), self.plan.needs_model) else {
            return views
                .clone()
                .next()
                .map_or(target.address, |view| view.address + offset);
        };
        let now = |script: &mut Self| {
            let model = script.model()?;
            let mut addresses = views.clone().map(|view| view.address + offset);
            let reached = |&address: &u16| model.state().locate(model.tables(), address, direction);
            addresses.find(|address| {
                reached(address).is_some_and(|cell| cell.register == target.register)
            })
        };
        if let Some(address) = now(self) {
            return address;
        }
        self.establish(first.when);
        // Another register, whose condition tests a further field, may still hide this one. Then
        // that field is given a code that fails the test.
        let model = self.model();
        let over = model.and_then(|model| {
            model
                .state()
                .locate(model.tables(), first.address + offset, direction)
        });
        if let Some(over) = over.filter(|cell| cell.register != target.register) {
            let tests = self.map.registers[over.register]
                .views()
                .flat_map(|view| view.when);
            let is_further =
                |(id, _): &&(FieldId, CodeSet)| first.when.iter().all(|(own, _)| own != id);
            if let Some(&(id, ref codes)) = tests.into_iter().find(is_further) {
                let other = codes.only().map(|code| code ^ 1);
                if let Some(other) = other.or(codes.first_outside(self.map.field(id).width)) {
                    self.establish(&vec![(id, CodeSet::one(other))]);
                }
            }
        }
        now(self).unwrap_or(first.address + offset)
    }

    /// Makes a condition hold, as far as the testbench can set its fields.
    pub fn establish(&mut self, condition: &Condition) {
        // The fields of a condition may be behind conditions of their own, even in a circle.
        if self.is_capturing || self.condition_depth == 3 {
            return;
        }
        self.condition_depth += 1;
        let skips_unlock = std::mem::take(&mut self.skips_unlock);
        for &(id, ref codes) in condition {
            let now = self
                .model()
                .map(|model| (model.get(id), model.value(RegisterCell::from(id))));
            if let Some((_, value)) = now {
                self.stored.insert(RegisterElement::of(self.map, id), value);
            }
            if now.is_none_or(|(now, _)| !codes.contains(now)) {
                self.set(id, codes.first());
            }
        }
        self.skips_unlock = skips_unlock;
        self.condition_depth -= 1;
    }

    /// The elements that a transfer passes on its way to `target`: the earlier ones of a block, and
    /// without a pointer every earlier register.
    pub fn preceding(&self, target: RegisterElement) -> Vec<RegisterElement> {
        let is_block = self.register(target).stride == 0;
        if self.map.pointer_bits > 0 {
            let elements = 0..if is_block { target.element } else { 0 };
            return elements
                .map(|element| RegisterElement { element, ..target })
                .collect();
        }
        let registers = self.map.registers.iter().enumerate();
        let all =
            registers.flat_map(|(index, r)| (0..r.count).map(move |element| (index, element)));
        let all = all.map(|(index, element)| RegisterElement::new(self.map, index, element));
        let mut earlier: Vec<_> = all
            .filter(|s| (s.address, s.element) < (target.address, target.element))
            .collect();
        earlier.sort_by_key(|target| (target.address, target.element));
        earlier.dedup_by_key(|target| (target.address, target.element));
        earlier
    }

    /// How many bytes the [`preceding`](Self::preceding) elements take on the bus.
    pub fn bytes_before(&self, target: RegisterElement) -> usize {
        let earlier = self.preceding(target).into_iter();
        earlier.map(|earlier| self.bytes_on_bus(earlier)).sum()
    }

    /// Whether a check byte follows a byte of a register.
    fn is_checked(&self, target: RegisterElement, index: usize) -> bool {
        let register = self.register(target);
        let is_last = index + 1 == register.bytes();
        match self.map.check {
            Check::None => false,
            Check::Pec => is_last && (register.stride != 0 || target.element + 1 == register.count),
            Check::Crc { every, .. } => is_last || (index + 1).is_multiple_of(every.into()),
        }
    }

    /// How many bytes a register takes on the bus, with its check bytes.
    pub fn bytes_on_bus(&self, target: RegisterElement) -> usize {
        let bytes = 0..self.register(target).bytes();
        bytes
            .map(|index| 1 + usize::from(self.is_checked(target, index)))
            .sum()
    }

    /// Sends a byte, and adds it to the running check byte.
    pub fn send_byte(&mut self, byte: u8) {
        self.push(Op::Send(byte));
        if self.map.check != Check::None {
            self.crc = self.map.check.add(self.crc, byte);
        }
    }

    /// Sends a register's value, with its check bytes.
    pub fn send(&mut self, target: RegisterElement, value: u64) {
        let register = self.register(target);
        if register.port.is_command {
            return self.extend(&[Op::Send(self.crc)][..usize::from(self.map.check == Check::Pec)]);
        }
        for index in 0..register.bytes() {
            self.send_byte((value >> shift_of(register, index)) as u8);
            if self.is_checked(target, index) {
                let crc = std::mem::replace(&mut self.crc, self.map.check.initial());
                self.push(Op::Send(crc));
            }
        }
    }

    /// The whole milliseconds for which the chip is still busy.
    pub fn busy_millis(&mut self) -> u64 {
        let left = self
            .model()
            .map(|model| model.state().busy_until().saturating_sub(model.now_ns()));
        left.unwrap_or(0).div_ceil(TICK)
    }

    /// Waits until the chip is no longer busy. RTL without `tick` can only be counting clocks.
    pub fn await_ready(&mut self) {
        let millis = self.busy_millis();
        if millis > 0 {
            self.push(Op::Act(SidebandAction::Ticks(millis)));
            if !self.plan.dut.has_tick() {
                self.push(Op::Idle(millis * TICK));
            }
        }
    }
}
