//! The crate `regtwin-cosim`.

use gd30ws8663::{Driver, fields};
use regtwin_cosim::{Bench, Bus, Design, Fate, Mutation, Player, Report, Rtl, load_map};

#[test]
fn a_bench_a_player_and_a_bus_run_rtl() -> Result<(), regtwin_cosim::Error> {
    let map = load_map("gd30ws8663")?;
    let rtl = Rtl::generated_with(&map, Design::new());
    let bench = Bench::new(&map).rtl(rtl.clone()).quick().seed(1).jobs(1);
    let bench = bench.transactions(10).skip("watchdog");
    let bench = bench.suite("driver", "sets the charge current", |bus| {
        Ok(Driver::new(bus).set(fields::ICC, fields::ICC.max())?)
    });
    let report: Report = bench.run()?;
    report.assert_passed();
    let _mutate: fn(&Bench) -> Result<Mutation, regtwin_cosim::Error> = Bench::mutate;
    let _survived = |fate: &Fate| matches!(fate, Fate::Survived);

    let players = [
        Player::model(&map),
        Player::pins(&map),
        Player::rtl(&map, rtl.clone()),
    ];
    for player in players {
        player.run("read REG02H == 0x0F")?.assert_passed();
    }

    let bus = Bus::new(&map, rtl)?;
    bus.drive("PG_STAT", 1_u32)?;
    assert_eq!(Driver::new(bus.clone()).get(fields::PG_STAT), Ok(true));
    assert_eq!((bus.output("ICC")?, bus.fault()), (15_u32, None));
    Ok(())
}
