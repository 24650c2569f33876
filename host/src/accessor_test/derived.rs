//! What the accessor test does with derived values. They are the fields of the register
//! after the last.

use std::format;
use std::string::String;
use std::vec::Vec;

use regtwin_map::tables::Direction;
use regtwin_map::{Access, Derived, Field, FieldId};

use super::tester::{AccessorTester, CheckResult};
use super::{Answer, DriverCall, DriverNumber, Extent, Refusal, values};

impl AccessorTester<'_> {
    /// Only the drivers know of derived values, so RTL would add nothing.
    pub fn derived(&mut self, index: usize) -> CheckResult {
        if self.wire.slaves().rtl.is_some() {
            return Ok(());
        }
        let (map, derived) = (self.map, &self.map.derived[index]);
        let parts = || {
            derived
                .slices
                .iter()
                .map(|slice| slice.field)
                .chain(derived.chosen_by)
        };
        let shares_fifo = |id: FieldId| {
            let mut others = parts().filter(|&other| other != id);
            map.registers[id.register].port.fifo.is_some()
                && (Some(id) == derived.chosen_by
                    || !map.has_input(id)
                    || others.any(|other| other.register == id.register))
        };
        if parts().any(|id| self.selectors.contains(&id) || shares_fifo(id)) {
            return self.give_up("its fields cannot be given codes one by one");
        }
        let id = FieldId {
            register: map.registers.len(),
            field: index,
            element: 0,
        };
        let choices = derived
            .chosen_by
            .map(|chooser| values::codes(map.field(chooser), true));
        for choice in choices.unwrap_or([0].into()) {
            self.derived_case(id, derived, choice)?;
        }
        let mut used = parts().chain(self.neighbours(derived));
        used.try_for_each(|id| self.release(id))
    }

    fn derived_case(&mut self, id: FieldId, derived: &Derived, choice: u64) -> CheckResult {
        let first = derived.slices[0].field;
        self.wire.slaves().model.power_cycle();
        self.new_driver(first)?;
        // Bits beside its own are set, so that a mask that is too wide shows.
        for neighbour in self.neighbours(derived) {
            self.give(neighbour, self.map.field(neighbour).max_code());
        }
        for register in derived.sources() {
            self.establish(&self.map.registers[register].port.when)?;
        }
        if let Some(chooser) = derived.chosen_by {
            self.give(chooser, choice);
        }
        let Some(field) = derived.case(choice) else {
            return self.derived_call(DriverCall::Get, id, 0, Err(Refusal::InvalidCode));
        };
        let all = self.extent == Extent::Whole;
        for code in values::codes(field, all) {
            let mut codes: Vec<(FieldId, u64)> = Vec::new();
            for slice in &derived.slices {
                let old = codes.iter().rfind(|(each, _)| *each == slice.field);
                let old = old.map_or(self.map.field(slice.field).max_code(), |&(_, old)| old);
                codes.push((slice.field, slice.put(old, code)));
            }
            for (at, &(part, code)) in codes.iter().enumerate() {
                if codes[at + 1..].iter().all(|&(later, _)| later != part) {
                    self.give(part, code);
                }
            }
            // A slice may be of the field that chooses.
            let now = derived.chosen_by.map_or(0, |chooser| self.code(chooser));
            let wanted = derived.case(now).ok_or(Refusal::InvalidCode);
            let before = self.wire.slaves().transactions;
            self.derived_call(
                DriverCall::Get,
                id,
                0,
                wanted.and_then(|f| values::meaning(f, code)),
            )?;
            self.is_one_burst(derived, before)?;
        }
        let is_free = |register: usize| {
            let port = &self.map.registers[register].port;
            port.lock.is_none() && port.fifo.is_none() && port.busy_micros == 0
        };
        let chooses = derived
            .slices
            .iter()
            .any(|s| Some(s.field) == derived.chosen_by);
        match field.access.is_setting() {
            false => Ok(()),
            true if !chooses && derived.registers().into_iter().all(is_free) => {
                self.derived_setters(id, derived, field)
            }
            true => self.give_up("its setters meet a lock, a FIFO, a busy time or its own scale"),
        }
    }

    fn derived_setters(&mut self, id: FieldId, derived: &Derived, field: &Field) -> CheckResult {
        let exact = values::valid(field, false)
            .into_iter()
            .map(|(code, value)| (DriverCall::Set, value, code));
        let rounded = values::between_steps(field).into_iter();
        for (call, value, code) in
            exact.chain(rounded.map(|(v, code)| (DriverCall::RoundDown, v, code)))
        {
            let firsts = derived.registers().into_iter().map(|register| FieldId {
                register,
                field: 0,
                element: 0,
            });
            let fields = firsts.flat_map(|first| self.siblings(first));
            let settings = fields.filter(|&each| self.map.field(each).access.is_setting());
            let wanted = settings.map(|each| {
                let own = derived.slices.iter().filter(|slice| slice.field == each);
                (
                    each,
                    own.fold(self.code(each), |old, slice| slice.put(old, code)),
                )
            });
            let wanted: Vec<_> = wanted.collect();
            self.derived_call(call, id, value, Ok(0))?;
            if let Some(&(each, wanted)) =
                wanted.iter().find(|&&(each, code)| self.code(each) != code)
            {
                let (label, found) = (self.map.field_label(each), self.code(each));
                let call = self.derived_name(call, id, value);
                return Err(format!(
                    "{call} left code {found} in {label}, but the map says {wanted}"
                ));
            }
        }
        let mut refused = values::refused(field).into_iter();
        refused.try_for_each(|(value, why)| self.derived_call(DriverCall::Set, id, value, Err(why)))
    }

    /// The fields of its registers that can take any code without the driver's knowledge.
    fn neighbours(&self, derived: &Derived) -> Vec<FieldId> {
        let (map, sources) = (self.map, derived.sources());
        let is_free = |&(id, field): &(FieldId, &Field)| {
            let is_plain = match field.access {
                Access::ReadOnly => map.has_input(id),
                access => access == Access::ReadWrite,
            };
            let is_address = map.address_field.is_some_and(|a| a.field == id);
            let is_special = is_address
                || self.selectors.contains(&id)
                || map.registers[id.register].port.fifo.is_some();
            sources.contains(&id.register) && is_plain && !is_special
        };
        map.fields().filter(is_free).map(|(id, _)| id).collect()
    }

    /// Puts a code into a field of the model.
    fn give(&mut self, id: FieldId, code: u64) {
        match self.map.has_input(id) && !self.map.field(id).access.is_setting() {
            true => self.wire.slaves().drive(id, code),
            false => self.wire.slaves().model.load(id, code),
        }
    }

    /// Checks the transactions of a getter, where no bank has to be chosen first.
    fn is_one_burst(&self, derived: &Derived, before: u64) -> CheckResult {
        let Some(run) = derived.run(self.map, Direction::Read) else {
            return Ok(());
        };
        let sources = derived.sources();
        let is_banked = sources
            .iter()
            .any(|&r| !self.map.registers[r].port.when.is_empty());
        let wanted = 1 + sources.iter().filter(|r| !run.contains(r)).count() as u64;
        match self.wire.slaves().transactions - before {
            found if found == wanted || is_banked => Ok(()),
            found => Err(format!(
                "get of {} took {found} transactions, not {wanted}",
                derived.field().name
            )),
        }
    }

    fn derived_call(
        &mut self,
        call: DriverCall,
        id: FieldId,
        number: DriverNumber,
        wanted: Answer,
    ) -> CheckResult {
        let found = self.driver.call(call, id, number);
        if found == wanted {
            return Ok(());
        }
        let mut ports = self.map.derived[id.field]
            .sources()
            .into_iter()
            .map(|r| &self.map.registers[r].port);
        if found == Err(Refusal::NoRoute)
            && ports.any(|p| !p.when.is_empty() || p.direction != Direction::Both)
        {
            return self.give_up("the driver has no safe way to reach it");
        }
        let field = self.map.derived[id.field].field();
        let [found, wanted] =
            [found, wanted].map(|answer| super::tester::show(field, call, answer));
        let call = self.derived_name(call, id, number);
        Err(format!("{call} gave {found}, but the map says {wanted}"))
    }

    fn derived_name(&self, call: DriverCall, id: FieldId, number: DriverNumber) -> String {
        let field = self.map.derived[id.field].field();
        match call {
            DriverCall::Get => format!("get of {}", field.name),
            _ => format!(
                "set of {} to {}",
                field.name,
                values::describe(field, number)
            ),
        }
    }
}
