"""Building a firmware crate, against device-driver's macro."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from . import equal_maps
from .generation import VERSION
from .measure import Line, interleaved, seconds
from .tools import ROOT, cpu_seconds, fresh, run, say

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


@dataclass
class Firmware:
    """A crate around one description of the chip."""

    description: Path
    describe: Callable[[int], str]
    edits: int = 0

    def build(self, registers: int) -> list[float]:
        """Gives one register a new reset value, and gives the CPU seconds of the build."""
        self.edits += 1
        text = self.describe(registers).replace("reset: 0", f"reset: {self.edits}", 1)
        self.description.write_text(text)
        folder = self.description.parent
        # A macro that does not watch its file must still do its work.
        (folder / "lib.rs").touch()
        # `env` takes the place of a compiler cache. With an empty name, cargo would not keep what
        # it knows about rustc, and would start it five more times in each build.
        env = {"CARGO_TARGET_DIR": "target", "RUSTC_WRAPPER": "env"}
        return cpu_seconds("cargo", "build", "--offline", cwd=folder, env=env)

    def crates(self) -> int:
        options = "--prefix", "none", "--edges", "no-dev"
        tree = run("cargo", "tree", *options, cwd=self.description.parent)
        return len({tuple(line.split()[:2]) for line in tree.splitlines()[1:]})


def crate(name: str, needs: str, source: str) -> Path:
    folder = fresh(name)
    package = f'[package]\nname = "{name}"\nedition = "2024"\n[lib]\npath = "lib.rs"\n'
    manifest = f'[workspace]\n{package}[dependencies]\nembedded-hal = "1"\n{needs}\n'
    (folder / "Cargo.toml").write_text(manifest)
    (folder / "lib.rs").write_text(source)
    run("cargo", "fetch", cwd=folder)
    return folder


def firmware_builds() -> Iterator[Line]:
    """Cold build and rebuild of a firmware crate, against device-driver's macro"""
    say(f"Fetching from crates.io: device-driver {VERSION}")
    needs = f"regtwin = {{ path = '{ROOT / 'host'}' }}"
    folder = crate("with-regtwin", needs, OUR_FIRMWARE)
    ours = Firmware(folder / "chip.yaml", equal_maps.yaml)
    needs = f'device-driver = {{ version = "={VERSION}", features = ["macros"] }}'
    folder = crate("with-device-driver", needs, PEER_FIRMWARE)
    peer = Firmware(folder / "chip.ddsl", equal_maps.ddsl)

    [cold], [peer_cold] = ours.build(13), peer.build(13)
    yield Line(
        "Cold firmware build",
        f"{seconds(cold)}, {ours.crates()} crates",
        f"{seconds(peer_cold)}, {peer.crates()} crates",
        cold / peer_cold,
        at_most=0.33,
    )
    for registers in (13, 256):
        builds = [partial(side.build, registers) for side in (ours, peer)]
        interleaved(1, *builds)
        one, other = interleaved(21 if registers == 13 else 5, *builds)
        work = f"Rebuild after an edit, {registers} registers"
        yield Line(work, seconds(one), seconds(other), other / one, at_least=2)
