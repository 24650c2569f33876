"""Code size of typed field updates, against the same written with masks."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from .measure import Line
from .tools import BENCH, Broken, fresh, need, run, workloads

UPDATES = {
    "voltage": "VBAT_REG, scaled",
    "discharge": "IDSG, scaled from code 1",
    "termination": "ITERM, scaled by a power of two",
    "timer": "CHG_TMR, an enum",
    "hiz": "EN_HIZ, a flag",
}


def linked_bytes(everything: Path, side: str, updates: Iterable[str]) -> int:
    """The code and constants that these updates pull in."""
    kept = everything.with_name("kept.o")
    roots = [f"--require-defined={side}_{update}" for update in updates]
    run("ld", "-r", "--gc-sections", *roots, everything, "-o", kept)
    # A call into another crate would be code that is not counted.
    called = run("objdump", "-r", kept)
    outside = [line.split()[-1] for line in run("nm", "-u", kept).splitlines()]
    if missed := [n for n in outside if n in called and not n.startswith("bus_")]:
        raise Broken(f"the {side} updates call {missed}")
    sections = (line.split() for line in run("size", "-A", kept).splitlines())
    counted = (".text", ".rodata", ".data")
    return sum(
        int(words[1]) for words in sections if words and words[0].startswith(counted)
    )


def field_updates() -> Iterator[Line]:
    """Code size of typed field updates, against masks"""
    need("ld:binutils")
    run(workloads(), "same-updates")
    everything = fresh("size") / "updates.o"
    # Cargo does not know of the object file, and would not make it again.
    run("cargo", "clean", "--profile", "size", "-p", "regtwin-bench-size", cwd=BENCH)
    build = "cargo rustc --profile size -p regtwin-bench-size --features export --"
    run(*build.split(), f"--emit=obj={everything}", cwd=BENCH)
    cases = [(f"Code to set {what}", [update]) for update, what in UPDATES.items()]
    for work, updates in [*cases, ("Code to set all five", list(UPDATES))]:
        ours, peer = (
            linked_bytes(everything, side, updates) for side in ("typed", "masked")
        )
        yield Line(work, f"{ours} B", f"{peer} B", ours / peer, at_most=1.1)
