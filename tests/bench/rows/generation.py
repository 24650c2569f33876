"""Generating a driver, against device-driver."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from . import equal_maps
from .measure import Line, interleaved, seconds
from .tools import WORK, Broken, fresh, regtwin, run, say, wall_seconds

VERSION = "2.2.0"
SIZES = [13, 256, 2560]
ENUM_SIZES = [4000, 32000]


def ddc() -> Path:
    root = WORK / f"ddc-{VERSION}"
    if not (root / "bin/ddc").exists():
        say(f"Installing from crates.io into {root}: device-driver-cli {VERSION}")
        options = "--locked", "--no-default-features", "--root", root
        run("cargo", "install", *options, f"device-driver-cli@{VERSION}")
    return root / "bin/ddc"


def generate(folder: Path, last: str, *command: str | Path) -> list[float]:
    """Times a generator, whose output must mention the last field."""
    output = folder / "out.rs"
    output.unlink(missing_ok=True)
    took = wall_seconds(*command, "-o", output)
    if last not in output.read_text().lower().replace("_", ""):
        raise Broken(f"{command[0]} left out {last}")
    return took


def formatted_rust() -> Iterator[Line]:
    """Formatted Rust from maps of three sizes, against ddc"""
    folder, each = fresh("generate"), []
    for size in SIZES:
        yaml, ddsl = folder / f"{size}.yaml", folder / f"{size}.ddsl"
        yaml.write_text(equal_maps.yaml(size))
        ddsl.write_text(equal_maps.ddsl(size))
        timed = partial(generate, folder, f"ready{size - 1}")
        ours, peer = interleaved(
            3 if size == SIZES[-1] else 31,
            partial(timed, regtwin(), "gen", yaml, "--emit", "rust"),
            partial(timed, ddc(), "build", "-s", ddsl, "rust"),
        )
        work = f"Rust from {size:,} registers"
        yield Line(work, seconds(ours), seconds(peer), peer / ours, at_least=2)
        each.append(ours / size)
    # The smallest map mostly shows the start of the process. Growth by the square would give 10.
    work = f"... time per register, {SIZES[2]:,} against {SIZES[1]}"
    yield Line(
        work, seconds(each[2]), seconds(each[1]), each[2] / each[1], at_most=1.25
    )
    yield enum_growth(folder)


def enum_growth(folder: Path) -> Line:
    """The time for each value of one large enum, against that of a smaller one."""
    runs = []
    for values in ENUM_SIZES:
        path = folder / f"enum-{values}.yaml"
        path.write_text(equal_maps.one_enum(values))
        command = regtwin(), "gen", path, "--emit", "rust"
        runs.append(partial(generate, folder, f"value{values - 1}", *command))
    few, many = (
        took / values
        for took, values in zip(interleaved(3, *runs), ENUM_SIZES, strict=True)
    )
    work = f"... time per enum value, {ENUM_SIZES[1]:,} against {ENUM_SIZES[0]:,}"
    return Line(work, seconds(many), seconds(few), many / few, at_most=1.25)
