"""Decoding a long capture, against sigrok-cli."""

import json
import random
import time
import zipfile
from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path

from .measure import Line, interleaved, seconds
from .tools import Broken, Word, fresh, need, regtwin, run

ADDRESS = 0x07
TRANSACTIONS = 10_000
SCL_KHZ = 400
# The size in which sigrok stores samples.
CHUNK = 4 << 20

# Each transaction's addresses and data bytes.
Traffic = list[list[int]]


def synthesise(path: Path, megahertz: int) -> Traffic:
    """Writes a sigrok session of register writes and reads, with a bit's time between them."""
    period = megahertz * 1000 // SCL_KHZ
    fifth = period // 5

    def hold(scl: int, sda: int, fifths: int) -> bytes:
        return bytes([scl | sda << 1]) * (fifths * fifth)

    def bit(level: int) -> bytes:
        return hold(0, level, 2) + hold(1, level, 2) + hold(0, level, 1)

    @cache
    def byte(value: int, nack: int = 0) -> bytes:
        return b"".join(bit(value >> n & 1) for n in reversed(range(8))) + bit(nack)

    start = hold(1, 1, 2) + hold(1, 0, 2) + hold(0, 0, 1)
    stop = hold(0, 0, 2) + hold(1, 0, 2) + hold(1, 1, 5)
    rng, samples, traffic = random.Random(1), bytearray(), []
    for _ in range(TRANSACTIONS):
        register, value = rng.randrange(13), rng.randrange(256)
        samples += start + byte(ADDRESS << 1) + byte(register)
        if rng.randrange(2):
            samples += byte(value) + stop
            traffic.append([ADDRESS, register, value])
        else:
            samples += (
                hold(0, 1, 2) + start + byte(ADDRESS << 1 | 1) + byte(value, 1) + stop
            )
            traffic.append([ADDRESS, register, ADDRESS, value])

    device = f"capturefile=logic-1\ntotal probes=2\nsamplerate={megahertz} MHz\n"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as session:
        session.writestr("version", "2")
        session.writestr(
            "metadata", f"[device 1]\n{device}probe1=SCL\nprobe2=SDA\nunitsize=1\n"
        )
        for index, at in enumerate(range(0, len(samples), CHUNK), 1):
            session.writestr(f"logic-1-{index}", samples[at : at + CHUNK])
    return traffic


def from_json(text: str) -> Traffic:
    return [
        [byte for t in transaction["transfers"] for byte in [t["address"], *t["data"]]]
        for transaction in json.loads(text)["transactions"]
    ]


def from_annotations(text: str) -> Traffic:
    return [
        [int(line[-2:], 16) for line in frame.splitlines() if line.count(": ") == 2]
        for frame in text.split("Stop")[:-1]
    ]


def decode(
    traffic: Traffic, parse: Callable[[str], Traffic], *command: Word
) -> list[float]:
    start = time.perf_counter()
    listing = run(*command)
    took = time.perf_counter() - start
    if parse(listing) != traffic:
        raise Broken(f"{command[0]} decoded other traffic than the capture holds")
    return [took]


def decoding() -> Iterator[Line]:
    """Decoding a long capture, against sigrok-cli"""
    need("sigrok-cli")
    session = fresh("capture") / "long.sr"
    shown = "i2c=address-read:address-write:data-read:data-write:stop"
    sigrok = "sigrok-cli", "-i", session, "-P", "i2c:scl=SCL:sda=SDA", "-A", shown
    for megahertz in (4, 24):
        timed = partial(decode, synthesise(session, megahertz))
        ours, peer = interleaved(
            3,
            partial(timed, from_json, regtwin(), "replay", session, "--json"),
            partial(timed, from_annotations, *sigrok),
        )
        work = f"Decoding a capture at {megahertz} MS/s"
        yield Line(work, seconds(ours), seconds(peer), peer / ours, at_least=20)
