"""Generating and building a driver, against device-driver."""

import shutil
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from . import equal_maps
from .measure import Line, interleaved, seconds
from .tools import (
    ROOT,
    WORK,
    Broken,
    children_cpu_seconds,
    fresh,
    regtwin,
    run,
    say,
    wall_seconds,
)

VERSION = "2.2.0"
SIZES = [13, 256, 2560]

OUR_FIRMWARE = """\
#![no_std]
regtwin::device!("chip.yaml");

pub fn start<I: embedded_hal::i2c::I2c>(i2c: I) -> Result<(), regtwin::Error<I::Error>> {
    Driver::new(i2c).set(fields::ENABLE0, true)
}
"""

PEER_FIRMWARE = """\
#![no_std]
device_driver::compile!(manifest: "chip.ddsl");

pub fn start<I: device_driver::RegisterInterface<AddressType = u16>>(bus: I) -> Result<(), I::Error> {
    Chip::new(bus).reg_0().modify(|register| register.set_enable_0(true))
}
"""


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
            3 if size == SIZES[-1] else 15,
            partial(timed, regtwin(), "gen", yaml, "--emit", "rust"),
            partial(timed, ddc(), "build", "-s", ddsl, "rust"),
        )
        work = f"Rust from {size:,} registers"
        yield Line(work, seconds(ours), seconds(peer), peer / ours, at_least=5)
        each.append(ours / size)
    # The smallest map mostly shows the start of the process. Growth by the square would give 10.
    work = f"... time per register, {SIZES[2]:,} against {SIZES[1]}"
    yield Line(
        work, seconds(each[2]), seconds(each[1]), each[2] / each[1], at_most=1.25
    )


def firmware(name: str, needs: str, files: dict[str, str]) -> Callable[[], list[float]]:
    """Makes a crate. Gives what builds it from nothing, for its CPU seconds and its crates."""
    folder = fresh(name)
    package = f'[package]\nname = "{name}"\nedition = "2024"\n[lib]\npath = "lib.rs"\n'
    manifest = f'[workspace]\n{package}[dependencies]\nembedded-hal = "1"\n{needs}\n'
    for file, text in {"Cargo.toml": manifest, **files}.items():
        (folder / file).write_text(text)
    run("cargo", "fetch", cwd=folder)
    tree = run("cargo", "tree", "--prefix", "none", "--edges", "no-dev", cwd=folder)
    crates = {tuple(line.split()[:2]) for line in tree.splitlines()[1:]}

    def build() -> list[float]:
        env = {"CARGO_TARGET_DIR": "target", "RUSTC_WRAPPER": ""}
        start = children_cpu_seconds()
        run("cargo", "build", "--offline", cwd=folder, env=env)
        took = children_cpu_seconds() - start
        shutil.rmtree(folder / "target")
        return [took, len(crates)]

    return build


def cold_build() -> Iterator[Line]:
    """Cold build of a firmware crate, against device-driver's macro"""
    say(f"Fetching from crates.io: device-driver {VERSION}")
    ours, our_crates, peer, peer_crates = interleaved(
        2,
        firmware(
            "with-regtwin",
            f"regtwin = {{ path = '{ROOT / 'host'}' }}",
            {"lib.rs": OUR_FIRMWARE, "chip.yaml": equal_maps.yaml(SIZES[0])},
        ),
        firmware(
            "with-device-driver",
            f'device-driver = {{ version = "={VERSION}", features = ["macros"] }}',
            {"lib.rs": PEER_FIRMWARE, "chip.ddsl": equal_maps.ddsl(SIZES[0])},
        ),
    )
    yield Line(
        "Cold firmware build, CPU time",
        f"{seconds(ours)}, {our_crates:g} crates",
        f"{seconds(peer)}, {peer_crates:g} crates",
        ours / peer,
        at_most=0.5,
    )
