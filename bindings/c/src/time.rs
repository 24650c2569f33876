//! Time, power and scenarios.

use std::ffi::c_int;

use regtwin_board::{Board, TimedScenario};
use regtwin_scenario::Scenario;

use crate::boundary::{CStatus, CText, CallError, Handle, HandleKind, Out, Result};

/// Going past the end of the clock is refused: the caller has probably cast a negative time.
fn advance(board: &Board, count: u64, unit_ns: u64) -> Result {
    let span = count.checked_mul(unit_ns);
    let end = span.and_then(|ns| ns.checked_add(board.clock().now_ns()));
    let end = end.ok_or("that would take the clock past its 584 years")?;
    board.clock().advance_to(end);
    Ok(())
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_advance_ns(twin: Handle, nanoseconds: u64) -> c_int {
    twin.status(|instance| advance(&instance.board(), nanoseconds, 1))
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_advance_ms(twin: Handle, milliseconds: u64) -> c_int {
    twin.status(|instance| advance(&instance.board(), milliseconds, 1_000_000))
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_now_ns(twin: Handle, nanoseconds: Out<u64>) -> c_int {
    twin.status(|instance| nanoseconds.fill(|| Ok(instance.board().clock().now_ns())))
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_power_cycle(twin: Handle) -> c_int {
    twin.status(|instance| {
        match instance.chip() {
            Ok(chip) => chip.power_cycle(),
            Err(_) => instance
                .board()
                .chips()
                .iter()
                .for_each(|c| c.power_cycle()),
        }
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_run(twin: Handle, steps: CText) -> c_int {
    twin.status(|instance| {
        let scenario = Scenario::parse("steps", steps.bytes("scenario")?)?;
        if let HandleKind::Member(_) = instance.kind {
            return Err("steps run on the board, where `address` chooses the chip".into());
        }
        let board = instance.board();
        let mut script = TimedScenario::beside_host(&scenario, &board)?;
        script.run_all();
        script
            .verdict()
            .map_err(|why| CallError(CStatus::StepFailed, why))
    })
}
