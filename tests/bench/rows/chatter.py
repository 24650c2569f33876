"""Chargers that oscillate, against the first release, whose cost grew with each oscillation."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from .measure import Line, interleaved, seconds
from .tools import WORK, cpu_seconds, fresh, regtwin, run, say

FIRST_RELEASE = "d1433d2"

# What it shows, the chip, and the steps with `;` between them.
BENCHES = [
    (
        "a year on a 100 mA port, WS4508S",
        "ws4508s",
        "set battery 200mAh 50%;set load 20mA;set vin 5V 100mA;wait 8760h",
    ),
    (
        "ten minutes of a short on a weak supply, WS4538Q",
        "ws4538q",
        "set battery none;set vin 4.3V 100ohm;set load short;wait 10min",
    ),
    (
        "ten hours of hiccup on a bad source, GD30WS8663",
        "gd30ws8663",
        (
            "set vbat 3.7V;set vin 5V 20ohm;write REG05H 0x1A;write REG00H 0x0F;"
            "write REG07H 0x77;set load 2.9A;wait 10h"
        ),
    ),
]


def first_release() -> Path:
    program = WORK / f"release-{FIRST_RELEASE}/target/release/regtwin"
    if not program.exists():
        say(f"Building regtwin as of commit {FIRST_RELEASE}")
        folder = fresh(f"release-{FIRST_RELEASE}")
        run("git", "archive", "-o", folder / "source.tar", FIRST_RELEASE)
        run("tar", "-xf", "source.tar", cwd=folder)
        build = "cargo", "build", "--release", "--locked", "--bin", "regtwin"
        run(*build, cwd=folder, env={"CARGO_TARGET_DIR": "target"})
    return program


def against_first_release() -> Iterator[Line]:
    """Chargers that chatter or hiccup, against the first release"""
    scenario = fresh("chatter") / "bench.i2c"
    for what, chip, steps in BENCHES:
        scenario.write_text(steps.replace(";", "\n"))
        programs = regtwin(), first_release()
        runs = [
            partial(cpu_seconds, p, "run", scenario, "--chip", chip) for p in programs
        ]
        ours, peer = interleaved(1, *runs)
        work = f"Chatter: {what}"
        yield Line(work, seconds(ours), seconds(peer), peer / ours, at_least=20)
