//! The list of checks, in the order in which they run.

use super::chip::StepResult;
use super::{Consent, Kit, bus_checks, power_on_checks, reset_checks, watchdog_checks};

/// Checks that one trial settles together.
pub struct Group {
    pub title: &'static str,
    pub needs: Consent,
    pub run: fn(&mut Kit<'_>) -> StepResult,
    /// The name of each check, and the assumption that it tries.
    pub checks: &'static [(&'static str, &'static str)],
}

#[rustfmt::skip]
pub const GROUPS: &[Group] = &[
    Group { title: "the pointer and read bursts", needs: Consent::Read, run: bus_checks::pointer, checks: &[
        ("pointer-stop", "the pointer is kept through a STOP"),
        ("pointer-read", "the pointer stays on a register that was read"),
        ("burst-read", "a second byte read is 0xFF"),
        ("undefined-kept", "a NACKed pointer leaves the old one in place"),
    ] },
    Group { title: "undefined pointers", needs: Consent::Read, run: bus_checks::undefined, checks: &[
        ("undefined-pointer", "every pointer above 0x0C is NACKed"),
    ] },
    Group { title: "write bursts, read-only bits and pulses", needs: Consent::Reset, run: bus_checks::writes, checks: &[
        ("pointer-write", "the pointer stays on a register that was written"),
        ("burst-write", "a second byte written is NACKed and lost"),
        ("read-only", "a write of read-only bits is ACKed and has no effect"),
        ("reg09-writable", "bits 7:6 of REG09H can be written"),
        ("kick-reads-0", "WD_RST reads 0 after it is written"),
        ("reset-reads-0", "REG_RST reads 0 after it is written"),
    ] },
    Group { title: "how ADDR moves the address", needs: Consent::Reset, run: bus_checks::address, checks: &[
        ("address-field", "ADDR is the bus address from the next START"),
        ("address-kept", "REG_RST leaves ADDR alone"),
    ] },
    Group { title: "what REG_RST resets", needs: Consent::CutSys, run: reset_checks::register_reset, checks: &[
        ("read-back", "the settings that the kit moves read back as written"),
        ("reset-fields", "of those, REG_RST resets the ones that the datasheet lists"),
        ("reset-wins", "REG_RST overrides the rest of its write"),
    ] },
    Group { title: "the watchdog's period, and what feeds it", needs: Consent::CutSys, run: watchdog_checks::feeding, checks: &[
        ("watchdog-period", "the watchdog's period at code 01 is 40 s, from 32 s to 50 s"),
        ("feed-read", "reads do not feed the watchdog"),
        ("feed-write", "writes without WD_RST do not feed it"),
        ("feed-kick", "WD_RST feeds it, and it expires a period later"),
        ("reset-fault", "REG_RST clears WATCHDOG_FAULT"),
    ] },
    Group { title: "what starts the watchdog, what it resets, and when its fault ends", needs: Consent::CutSys, run: watchdog_checks::expiry, checks: &[
        ("watchdog-start", "the watchdog runs after a write, with no kick"),
        ("watchdog-fields", "of the settings that the kit moves, an expiry resets the ones that the datasheet lists"),
        ("fault-end", "WATCHDOG_FAULT is latched, and its cause lasts until the next write"),
    ] },
    Group { title: "when the watchdog counts, and what stops it", needs: Consent::CutSys, run: watchdog_checks::counting, checks: &[
        ("period-change", "a new period is measured against the time already counted"),
        ("watchdog-counts", "at this run's PG_STAT, it counts if and only if PG_STAT or EN_WD_DISCHG is 1"),
        ("reset-stops", "REG_RST stops the watchdog"),
    ] },
    Group { title: "when COLD_RESET clears", needs: Consent::CutSys, run: reset_checks::cold_reset, checks: &[
        ("cold-reset", "COLD_RESET reads 1 until the chip clears it after TRST_DUR, 4 s"),
    ] },
    Group { title: "the state at power-on", needs: Consent::Read, run: power_on_checks::as_found, checks: &[
        ("pointer-start", "the pointer is 0 at power-on"),
        ("defaults", "every setting has the datasheet's value at power-on"),
        ("reserved-bits", "reserved bits read 0"),
        ("fault-start", "WATCHDOG_FAULT is 0 at power-on"),
    ] },
];
