//! The drivers' plan moves the pointer as the engine does.

use std::fmt::Write;

use fastrand::Rng;
use regtwin_codegen::route::{AccessPlan, PlannedStep, READ, STORE};
use regtwin_map::tables::{Direction, Step};
use regtwin_map::{Access, Map};
use regtwin_model::Model;
use regtwin_tests::maps::{addressing, parse};
use regtwin_tests::random_map::random_addressing_map;

/// A map in which FIFOs, arrays and plain registers hide each other, unless the reader refuses it.
fn layered_map(seed: u64) -> Option<Map> {
    let mut rng = Rng::with_seed(seed);
    let mut pick = |choices: &[&'static str]| choices[rng.usize(..choices.len())];
    let burst = pick(&[
        "increment",
        "increment, write_page: 4",
        "increment, addressing: byte",
        "hold",
        "pairs",
        "single",
    ]);
    let mut yaml = format!(
        "format: 1\ndevice: {{name: layers, address: 0x20, undefined: 0, burst: {burst}}}\nregisters:
  MODE: {{address: 0, fields: {{P: {{bits: 0, access: rw, reset: 0}}, Q: {{bits: 1, access: rw, reset: 0}}}}}}\n"
    );
    let fifo = ", fifo: {depth: 2, when_full: drop_newest}";
    for (layer, when) in ["", ", when: {P: 1}", ", when: {P: 1, Q: 1}"]
        .iter()
        .enumerate()
    {
        let keys = [
            pick(&["2", "3", "3"]),
            pick(&["", fifo, fifo, ", count: 2, stride: 2"]),
            pick(&["", "", ", bits: 16"]),
            pick(&[
                ", access: rw, reset: 0",
                ", access: rw, reset: 0",
                ", only: read, access: ro",
                ", only: write, access: wo, reset: 0",
            ]),
        ];
        writeln!(yaml, "  L{layer}: {{address: {}{when}}}", keys.concat()).unwrap();
    }
    Some(regtwin_map::parse("layers.yaml", yaml.as_bytes()).ok()?.map)
}

/// The first step on which the plan and the engine differ, in any mode.
fn difference(map: &Map, plan: &AccessPlan) -> Option<String> {
    let views = map.registers.iter().flat_map(|register| register.views());
    let conditions = Vec::from_iter(
        views
            .map(|view| view.when)
            .chain(map.burst_rules.iter().map(|rule| &rule.when)),
    );
    // Only a driver that cannot tell the mode may stop where the chip would go on.
    let may_stop = conditions.iter().any(|when| !plan.selectors.when(when).1);
    let selectors = &plan.selectors.all;
    let ends = map.registers.iter().flat_map(|register| {
        let length = map.last_address(register) - register.address;
        register
            .views()
            .flat_map(move |view| view.address..=view.address + length.min(16))
    });
    let addresses = Vec::from_iter(ends.chain([map.pointer_mask]));
    let mut model = Model::new(map.clone());
    for wanted in 0..=selectors
        .iter()
        .fold(0, |all, selector| all | selector.mask)
    {
        let mut modes = 0;
        for selector in selectors {
            let code = (wanted & selector.mask) >> selector.mask.trailing_zeros();
            match map.field(selector.field).access {
                Access::ReadOnly => model.drive(selector.field, code.into()),
                _ => model.load(selector.field, code.into()),
            }
            modes |= selector.placed(model.get(selector.field));
        }
        let choices = map
            .pointer_flag_choices()
            .flat_map(|flags| addresses.iter().map(move |&at| (at, flags)));
        for (at, flags) in choices {
            for (operation, direction) in [(READ, Direction::Read), (STORE, Direction::Write)] {
                let mut rules = plan
                    .rules
                    .iter()
                    .filter(|rule| rule.covers(at, flags, operation));
                let planned = rules
                    .find(|rule| modes & rule.when.0 == rule.when.1)
                    .unwrap()
                    .step;
                let real = model.step_from(at, flags, direction);
                let agree = planned.next_address(map, at)
                    == real.next_address(at, map.pointer_mask)
                    && (planned == PlannedStep::Pointer)
                        == (real == Step::Pointer && operation == STORE);
                if !(agree || (may_stop && planned == PlannedStep::End)) {
                    return Some(format!(
                        "{direction:?} at {at:#X} with flags {flags:#X} in modes {modes:#X}: {planned:?}, not {real:?}"
                    ));
                }
            }
        }
    }
    None
}

#[test]
fn the_plan_steps_as_the_engine_does_in_every_mode() {
    let layered = Vec::from_iter((0..1000).filter_map(layered_map));
    assert!(layered.len() > 200, "{}", layered.len());
    let random = (0..200).map(|seed| parse(&random_addressing_map(seed)));
    for (at, map) in layered
        .into_iter()
        .chain(random)
        .chain(addressing())
        .enumerate()
    {
        assert_eq!(difference(&map, &AccessPlan::new(&map)), None, "map {at}");
    }
}

#[test]
fn a_plan_that_forgets_a_bank_over_a_fifo_is_noticed() {
    let map = parse(include_str!("../../maps/over_fifo.yaml"));
    let mut plan = AccessPlan::new(&map);
    plan.rules.retain(|rule| rule.when.0 == 0);
    assert!(difference(&map, &plan).unwrap().contains("at 0x2"));
}
