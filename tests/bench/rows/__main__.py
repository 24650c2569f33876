"""Measures regtwin beside its peers, and prints a table."""

import argparse
import os
import sys
from collections.abc import Callable, Iterator

from . import (
    building,
    capture,
    cocotb_peer,
    generation,
    large_maps,
    lockstep,
    memory,
    model,
    size,
)
from .measure import Line, table
from .tools import Broken, say

ROWS: dict[str, Callable[[], Iterator[Line]]] = {
    "model": model.accessors,
    "lockstep": lockstep.against_bare_loop,
    "cocotb": cocotb_peer.against_cocotb,
    "generate": generation.formatted_rust,
    "build": building.firmware_builds,
    "large": large_maps.cold_verify,
    "size": size.field_updates,
    "capture": capture.decoding,
    "jumps": model.jumps,
    "verify": memory.warm_verify,
    "memory": memory.growth,
}


def main() -> int:
    rows = "".join(f"  {name:9} {row.__doc__}\n" for name, row in ROWS.items())
    parser = argparse.ArgumentParser(
        prog="tests/bench/run",
        description=__doc__,
        epilog=f"rows:\n{rows}\nExit status: 0 all met; 1 a target missed; 2 no result.",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("rows", nargs="*", metavar="ROW", help="default: all")
    chosen = parser.parse_args().rows or list(ROWS)
    if unknown := [name for name in chosen if name not in ROWS]:
        parser.error(f"there is no row `{unknown[0]}`; use one of: {', '.join(ROWS)}")
    if (load := os.getloadavg()[0]) > (os.cpu_count() or 1) / 2:
        say(f"warning: the load average is {load:.1f}, so the figures will be noisy")

    lines: list[Line] = []
    broken = False
    for name in chosen:
        say(f"Measuring {name}")
        try:
            for line in ROWS[name]():
                say("  " + " | ".join(cell for cell in line.cells() if cell))
                lines.append(line)
        except Broken as error:
            say(f"error: {name}: {error}")
            broken = True
    print(table(lines))
    return 2 if broken else int(any(line.met is False for line in lines))


sys.exit(main())
