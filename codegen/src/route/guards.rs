//! The conditions that a driver tests but never makes true: modes of the chip, and write locks.

use regtwin_map::{Condition, Map};

use super::bits::{READ, STORE};
use super::selectors::{SelectorPattern, Selectors};
use super::views::{ViewRanges, operations, ranges};

/// The most characters in the text of a condition, which firmware has to store.
const MAX_TEXT: usize = 240;

/// A condition that a call on one register needs.
pub struct PlannedGuard {
    pub register: usize,
    /// The bits of the mode word that it is about.
    pub mask: u32,
    /// For a write lock: the patterns, of which one opens it. A mode has none, since the register's
    /// routes test it.
    pub open: Vec<SelectorPattern>,
    /// The condition in words.
    pub condition: String,
}

/// The guards of all registers, in the order of the map.
pub fn guards(views: &ViewRanges, selectors: &Selectors) -> Vec<PlannedGuard> {
    let map = views.map;
    let has_modes = (selectors.all.iter()).any(|s| map.field(s.field).mode == Some(true));
    let of_register = |index| {
        let mode = has_modes.then(|| mode(views, selectors, index));
        [mode.flatten(), lock(map, selectors, index)]
    };
    let all = (0..map.registers.len()).flat_map(of_register).flatten();
    all.take(u16::MAX.into()).collect()
}

/// The guard of a register's write lock, if the driver can test any field of that.
pub fn lock(map: &Map, selectors: &Selectors, register: usize) -> Option<PlannedGuard> {
    let condition = &map.registers[register].port.lock.as_ref()?.open_when;
    let (open, _) = selectors.when(condition);
    let mask = open.iter().fold(0, |all, pattern| all | pattern.0);
    (mask != 0).then(|| PlannedGuard {
        register,
        mask,
        open,
        condition: shortened(words(map, condition)),
    })
}

/// The guard of a register that a mode can put out of reach.
fn mode(views: &ViewRanges, selectors: &Selectors, register: usize) -> Option<PlannedGuard> {
    let (map, mut mask, mut choices) = (views.map, 0, Vec::new());
    for range in ranges(map, register) {
        let reads = operations(&range.view) & READ != 0;
        let shadows = views.shadows(&range, if reads { READ } else { STORE });
        let tests = shadows.iter().copied().chain([range.view.when]).flatten();
        let modes = tests.filter(|test| map.field(test.0).mode == Some(true));
        let known = modes.filter_map(|test| selectors.selector(test.0));
        mask = known.fold(mask, |all, selector| all | selector.mask);
        let own = (!range.view.when.is_empty()).then(|| words(map, range.view.when));
        let hidden = shadows
            .iter()
            .map(|when| format!("not ({})", words(map, when)));
        let terms = Vec::from_iter(own.into_iter().chain(hidden));
        choices.extend((!terms.is_empty()).then(|| terms.join(" and ")));
    }
    choices.dedup();
    (mask != 0).then(|| PlannedGuard {
        register,
        mask,
        open: Vec::new(),
        condition: shortened(choices.join(", or ")),
    })
}

/// A condition as plain text, such as `KEY is 90 and WP is 0`.
pub fn words(map: &Map, condition: &Condition) -> String {
    let tests = condition.iter().map(|&(id, ref codes)| {
        let codes = map.field(id).describe_codes(codes);
        format!("{} is {codes}", map.field_label(id))
    });
    tests.collect::<Vec<_>>().join(" and ")
}

fn shortened(text: String) -> String {
    match text.char_indices().nth(MAX_TEXT) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text,
    }
}
