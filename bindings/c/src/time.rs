//! What moves a twin along: time, power and scenarios.

use std::ffi::c_int;

use regtwin_any_twin::{Script, Twin};
use regtwin_scenario::Scenario;

use crate::boundary::{Error, Handle, Out, Result, Status, Text};

/// Going past the end of the clock is refused: it is a negative time in disguise.
fn advance(twin: &Twin, count: u64, unit_ns: u64) -> Result {
    let span = count.checked_mul(unit_ns);
    let end = span.and_then(|ns| ns.checked_add(twin.clock().now_ns()));
    let end = end.ok_or("that would take the clock past its 584 years")?;
    twin.clock().advance_to(end);
    Ok(())
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_advance_ns(twin: Handle, nanoseconds: u64) -> c_int {
    twin.status(|instance| advance(&instance.twin, nanoseconds, 1))
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_advance_ms(twin: Handle, milliseconds: u64) -> c_int {
    twin.status(|instance| advance(&instance.twin, milliseconds, 1_000_000))
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_now_ns(twin: Handle, nanoseconds: Out<u64>) -> c_int {
    twin.status(|instance| nanoseconds.fill(|| Ok(instance.twin.clock().now_ns())))
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_power_cycle(twin: Handle) -> c_int {
    twin.status(|instance| {
        instance.twin.power_cycle();
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_run(twin: Handle, steps: Text) -> c_int {
    twin.status(|instance| {
        let scenario = Scenario::parse("steps", steps.bytes("scenario")?)?;
        let mut script = Script::new(&scenario, &instance.twin)?;
        script.play_all();
        match script.failures() {
            [] => Ok(()),
            failures => Err(Error(Status::StepFailed, failures.join("\n"))),
        }
    })
}
