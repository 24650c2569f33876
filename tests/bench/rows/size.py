"""Code size of typed field updates, against the same written with masks."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from .measure import Line
from .tools import BENCH, ROOT, Broken, fresh, need, run, workloads

ARM = "arm-none-eabi-"
# The bus, and the compiler's own routines, which any firmware has.
UNCOUNTED = ("bus_", "__aeabi_")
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
    run(f"{ARM}ld", "-r", "--gc-sections", *roots, everything, "-o", kept)
    # A call into another crate would be code that is not counted.
    # The slave also calls `core` where an index is out of bounds, which its tables rule out.
    called = run(f"{ARM}objdump", "-r", kept)
    outside = [line.split()[-1] for line in run(f"{ARM}nm", "-u", kept).splitlines()]
    missed = [n for n in outside if n in called and not n.startswith(UNCOUNTED)]
    if missed := [n for n in missed if side != "slave" or "core" not in n]:
        raise Broken(f"the {side} updates call {missed}")
    sections = (line.split() for line in run(f"{ARM}size", "-A", kept).splitlines())
    counted = (".text", ".rodata", ".data")
    return sum(
        int(words[1]) for words in sections if words and words[0].startswith(counted)
    )


def field_updates() -> Iterator[Line]:
    """Code size on thumbv6m of typed field updates, against masks"""
    need(f"{ARM}ld:binutils-arm-none-eabi")
    run(workloads(), "same-updates")
    everything = fresh("size") / "updates.o"
    build = "rustc --profile size -p regtwin-bench-size --features export --target-dir"
    # Cargo does not know of the object file, so an earlier build would keep it from being made.
    target = fresh("size-target")
    command = [*build.split(), str(target), "--", f"--emit=obj={everything}"]
    run(ROOT / "tests/scripts/cargo-for", "thumb", *command, cwd=BENCH)
    cases = [(f"Code to set {what}", [update]) for update, what in UPDATES.items()]
    for work, updates in [*cases, ("Code to set all five", list(UPDATES))]:
        ours, peer = (
            linked_bytes(everything, side, updates) for side in ("typed", "masked")
        )
        yield Line(work, f"{ours} B", f"{peer} B", ours / peer, at_most=1.1)
    slave = linked_bytes(everything, "slave", ["pins"])
    yield Line("The GD30WS8663's slave on two pins", f"{slave:,} B")
