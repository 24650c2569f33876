//! Write pages and busy times, as of an EEPROM.

use regtwin_map::tables::Direction;
use regtwin_map::{BurstMode, Map, Register};

/// The longest time for which a write makes the chip busy, in microseconds.
pub fn busy_micros(map: &Map) -> Option<u32> {
    let times = map.registers.iter().map(|r| r.port.busy_micros);
    times.max().filter(|&micros| micros > 0)
}

/// The number of addresses in the smallest write page.
pub fn page_size(map: &Map) -> Option<u32> {
    pages(map, 0, u16::MAX).min()
}

/// Whether a register is an array with write pages, at whose ends a driver splits a run.
pub fn is_paged(map: &Map, register: &Register) -> bool {
    let further = map.last_address(register) - register.address;
    let mut firsts = register.views().map(|view| view.address);
    register.is_array()
        && register.stride > 0
        && firsts.any(|first| pages(map, first, first + further).next().is_some())
}

/// The sizes of the write pages that may apply to some addresses from `first` to `last`.
fn pages(map: &Map, first: u16, last: u16) -> impl Iterator<Item = u32> {
    let rules = map.burst_rules.iter().filter(move |rule| {
        rule.direction != Direction::Read && rule.addresses.0 <= last && first <= rule.addresses.1
    });
    let bursts = rules.map(|rule| rule.burst).chain([map.burst]);
    bursts.filter_map(|burst| match burst {
        BurstMode::Increment { write_page, .. } => write_page,
        _ => None,
    })
}
