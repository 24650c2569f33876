//! What the pins can show of each bit of a register.
//!
//! Two registers whose bits agree here behave alike under any stimulus. That is the only ground
//! on which a mutant of a field is called unobservable.

use std::collections::BTreeSet;

use regtwin_map::{Access, FieldId, Lowered, Map, Period, Register};

use crate::dut::DutAccess;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Bit {
    /// The bit follows an input that the RTL lacks, and is never compared.
    Unknown,
    /// The bit always reads this level, and a write does nothing.
    Fixed(bool),
    Live {
        /// Whether the bit is in each of the engine's masks.
        masks: [bool; 9],
        /// The bit's power-on value and the domains that can reset it, if it holds state.
        state: Option<(bool, Vec<usize>)>,
        /// The bit's field and its place there, if a port or the device refers to that field.
        identity: Option<(usize, u8)>,
    },
}

/// Whether anything can trigger a domain, with or without the watchdog.
pub fn is_triggered(dut: &DutAccess, domain: usize, by_watchdog: bool) -> bool {
    let facts = &dut.map.domains[domain];
    facts.field.is_some()
        || dut.can_reset(domain)
        || by_watchdog && facts.watchdog && dut.runs_watchdog
}

/// Whether the address, a domain or a running watchdog depends on a field.
fn has_role(dut: &DutAccess, id: FieldId) -> bool {
    let map = &dut.map;
    let watchdog = map.watchdog.iter().filter(|_| dut.runs_watchdog).any(|w| {
        let is_period = matches!(w.period, Period::Field { field, .. } if field == id);
        let is_gate = w.counts_while.contains(&id) && !dut.hidden_gates.contains(&id);
        is_period || is_gate || w.kick == Some(id) || w.fault == Some(id) || w.status == Some(id)
    });
    let ports = map.registers.iter().map(|register| &register.port);
    let locks = ports
        .clone()
        .filter_map(|port| Some(&port.lock.as_ref()?.open_when));
    let banks = map
        .registers
        .iter()
        .flat_map(|register| register.views().map(|view| view.when));
    let mut conditions = locks
        .chain(banks)
        .chain(map.burst_rules.iter().map(|rule| &rule.when));
    let is_tested = conditions.any(|condition| condition.iter().any(|test| test.0 == id));
    let is_of_fifo = ports
        .filter_map(|port| port.fifo)
        .any(|fifo| [fifo.count, fifo.overflow].contains(&Some(id)));
    let is_address = map.address_field.is_some_and(|address| address.field == id);
    watchdog
        || is_tested
        || is_of_fifo
        || is_address
        || map.domains.iter().any(|domain| domain.field == Some(id))
}

/// The highest code of a field, if it shows the count of a FIFO or the watchdog's status.
pub fn highest_shown(map: &Map, id: FieldId) -> Option<u32> {
    let fifos = map
        .registers
        .iter()
        .filter_map(|register| register.port.fifo);
    let depths = fifos
        .filter(|fifo| fifo.count == Some(id))
        .map(|fifo| fifo.depth);
    let is_status = map.watchdog.as_ref().is_some_and(|w| w.status == Some(id));
    depths.chain(is_status.then_some(1)).max()
}

/// The bits of `register`, which is the one at `index` in the map or a mutant of it.
pub fn bits(dut: &DutAccess, index: usize, register: &Register) -> Vec<Bit> {
    let mut bits = vec![Bit::Fixed(false); register.bits.into()];
    let masks = Lowered::masks(&dut.map, index, register);
    for (number, field) in register.fields.iter().enumerate() {
        let id = FieldId {
            register: index,
            field: number,
            element: 0,
        };
        let is_fault = dut.runs_watchdog
            && dut
                .map
                .watchdog
                .as_ref()
                .is_some_and(|w| w.fault == Some(id));
        let driven = dut.can_drive(id) || dut.is_tied(id) || is_fault;
        let named = driven || dut.can_observe(id) || has_role(dut, id);
        let highest = highest_shown(&dut.map, id).filter(|_| field.access == Access::ReadOnly);
        let is_entry = register.port.fifo.is_some();
        // A reset of any field empties a FIFO.
        let resetting = if is_entry {
            &register.fields[..]
        } else {
            std::slice::from_ref(field)
        };
        let mut domains = BTreeSet::from_iter(resetting.iter().flat_map(|f| &f.reset_by));
        // Expiry sets the fault after it has reset its domains.
        domains.retain(|&&domain| is_triggered(dut, domain, !is_fault));
        for place in 0..field.width {
            let has = |mask: u64| (mask >> (field.lsb + place)) & 1 == 1;
            let (reset, is_hidden) = (has(masks.reset & !masks.unknown), has(masks.hidden));
            let clears = masks.cleared_by_read | masks.cleared_by_one | masks.cleared_by_zero;
            let can_change = (has(masks.stored) && !is_hidden) || (has(clears) && reset);
            let is_level = highest.is_some() || (has(masks.live) && driven && !is_entry);
            let holds_state = !(has(masks.pulse) || is_level);
            let mut kinds = [
                masks.stored,
                masks.hidden,
                masks.pulse,
                masks.live,
                if driven { masks.latched } else { 0 },
                if driven { masks.cleared_by_hardware } else { 0 },
                masks.cleared_by_read,
                masks.cleared_by_one,
                masks.cleared_by_zero,
            ];
            // A read takes an entry away with its flags, so they act as `ro` bits. Only a flag that
            // is 1 in the empty FIFO is there to be cleared.
            if is_entry && driven && has(masks.live | clears) {
                let cleared_by_read = masks.cleared_by_read & masks.reset;
                kinds = [0, 0, 0, !0, 0, 0, cleared_by_read, 0, 0];
            }
            bits[usize::from(field.lsb + place)] = match named || can_change {
                _ if highest.is_some_and(|code| u64::from(code) >> place == 0) => Bit::Fixed(false),
                true => Bit::Live {
                    masks: kinds.map(has),
                    state: holds_state.then(|| (reset, domains.iter().copied().copied().collect())),
                    identity: named.then_some((number, place)),
                },
                false => Bit::Fixed(reset && !is_hidden),
            };
        }
    }
    for (place, bit) in bits.iter_mut().enumerate() {
        // A field that something else depends on may show without being read.
        let depended_on = matches!(
            bit,
            Bit::Live {
                identity: Some(_),
                ..
            }
        );
        if dut.unknown[index] >> place & 1 == 1 && !depended_on {
            *bit = Bit::Unknown;
        }
    }
    bits
}
