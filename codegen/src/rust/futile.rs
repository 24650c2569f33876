//! Attributes that make the use of a call that always fails a warning.
//!
//! A constant serves reads and writes alike, so it is marked only if neither can work.

use proc_macro2::TokenStream;
use quote::quote;
use regtwin_map::{Field, Map};

use super::names;
use crate::route::{AccessPlan, CLEAR, Obstacle, READ, SET, STORE};

pub fn mark(obstacle: Option<Obstacle>) -> Option<TokenStream> {
    let note = obstacle?.note();
    Some(quote!(#[deprecated(note = #note)]))
}

/// Lets the generated code itself use what is marked.
pub fn allow(map: &Map, plan: &AccessPlan) -> Option<TokenStream> {
    plan.has_obstacles(map)
        .then(|| quote!(#[allow(deprecated)]))
}

/// The mark of a register's constant, which runs use too.
pub fn register(map: &Map, plan: &AccessPlan, index: usize) -> Option<TokenStream> {
    let access = &plan.registers[index];
    let (reads, writes) = (access.masks.is_readable, access.masks.is_writable());
    let has_route = (reads && access.can(READ)) || (writes && access.can(STORE | SET | CLEAR));
    if_all_fail(map, plan, index, [reads, writes]).filter(|_| !has_route)
}

/// The mark of the constant of a field in register `index`.
pub fn field(map: &Map, plan: &AccessPlan, index: usize, field: &Field) -> Option<TokenStream> {
    use regtwin_map::Access::{Pulse, WriteOnly};
    let writes = !matches!(names::access(field.access)?, "ReadOnly" | "Constant");
    if_all_fail(
        map,
        plan,
        index,
        [!matches!(field.access, WriteOnly | Pulse), writes],
    )
}

fn if_all_fail(map: &Map, plan: &AccessPlan, index: usize, uses: [bool; 2]) -> Option<TokenStream> {
    let used = [READ, STORE]
        .into_iter()
        .zip(uses)
        .filter(|&(_, is_used)| is_used);
    let obstacles: Option<Vec<_>> = used
        .map(|(operation, _)| plan.obstacle(map, index, operation))
        .collect();
    mark(obstacles?.first().copied())
}
