//! RTL with `tick` but no status inputs, so the bench cannot know whether PG_STAT is set.

use embedded_hal::delay::DelayNs;
use gd30ws8663::{Driver, fields};
use regtwin_cosim::{Design, MutantResult, Testbench};

use crate::seeded::faulty;
use crate::{assert_says, gd30ws8663};

/// `power` is no field. It makes PG_STAT 0, 1, or change every 65,536 ticks.
const SIX: &str = "
module six (input clk, rst_n, scl, sda_i, tick, output sda_oe, input [4:0] bug, input [1:0] power);
    reg [16:0] ticks;
    always @(posedge clk) ticks <= ticks + tick;
    gd30ws8663 core (
        .clk, .rst_n, .scl, .sda_i, .sda_oe, .tick, .bug, .pg_stat(power[1] ? ticks[16] : power[0]),
        .chg_stat(2'd0), .ppm_stat(1'b0), .therm_stat(1'b0), .ntc_state(2'd2),
        .vbus_fault(1'b0), .them_sd(1'b0), .bat_fault(1'b0), .stmr_fault(1'b0),
        .fet_dis_clear(1'b0), .cold_reset_clear(1'b0)
    );
endmodule";

fn six(bug: u64, power: u64) -> Design {
    let design = faulty(bug).source("six.sv", SIX).top("six");
    design.tie("power", power)
}

fn bench(bug: u64, power: u64) -> Testbench {
    Testbench::new(&gd30ws8663()).rtl(six(bug, power)).quick()
}

#[test]
fn its_watchdog_is_checked_whatever_pg_stat_is() {
    for power in 0..3 {
        let bench = bench(0, power).suite("waits", "with EN_WD_DISCHG at 0", |mut bus| {
            let mut driver = Driver::new(bus.clone());
            driver.set(fields::ICC, fields::ICC.max())?;
            bus.delay_ms(200_000);
            Ok(driver.get(fields::ICC).map(drop)?)
        });
        let report = bench.run().unwrap();
        report.assert_passed();
        assert_says(&report, "watchdog 6/6");
        let gaps = report.not_checked.iter();
        assert_eq!(
            gaps.filter(|gap| gap.contains("watchdog"))
                .collect::<Vec<_>>(),
            ["whether the watchdog counts without EN_WD_DISCHG: the RTL has no input for PG_STAT"]
        );
    }
}

#[test]
fn faults_in_its_watchdog_are_caught_and_shrunk_to_steps_that_hold_either_way() {
    let map = gd30ws8663();
    for bug in [2, 3, 18, 19] {
        let failure = bench(bug, 1).run().unwrap().failure.unwrap();
        for (bug, power) in [(0, 0), (0, 1), (bug, 0)] {
            let player = regtwin_cosim::Player::rtl(&map, six(bug, power));
            let played = player.run(&failure.scenario).unwrap();
            assert_eq!(played.passed, bug == 0, "{failure}");
        }
    }
}

#[test]
fn of_the_watchdogs_mutants_only_that_of_the_gate_without_a_port_is_excused() {
    let mutation = bench(0, 1).mutate().unwrap();
    assert!(mutation.passed, "{mutation}");
    let mutants = mutation.mutants.iter();
    let excused = mutants.filter(|mutant| {
        mutant.kind.starts_with("watchdog")
            && matches!(mutant.fate, MutantResult::Unobservable { .. })
    });
    assert_eq!(
        excused.map(|mutant| &mutant.change).collect::<Vec<_>>(),
        ["the watchdog ignores PG_STAT"]
    );
}
