"""Running programs, and building or installing them on first use."""

import os
import resource
import shutil
import subprocess
import sys
import time
from collections.abc import Mapping
from functools import cache
from pathlib import Path

BENCH = Path(__file__).resolve().parent.parent
ROOT = BENCH.parent.parent
TARGET = ROOT / os.environ.get("CARGO_TARGET_DIR", "target")
WORK = TARGET / "bench"

Word = str | int | Path


class Broken(Exception):
    """A program failed or a result was wrong, so there is no figure."""


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def environment() -> dict[str, str]:
    return {
        **os.environ,
        "CARGO_TARGET_DIR": str(TARGET),
        "REGTWIN_CACHE": str(WORK / "cache"),
    }


def run(*command: Word, env: Mapping[str, str] | None = None, cwd: Path = ROOT) -> str:
    """Gives a command's standard output."""
    words = [str(word) for word in command]
    everything = {**environment(), **(env or {})}
    try:
        done = subprocess.run(
            words, env=everything, cwd=cwd, capture_output=True, text=True, check=False
        )
    except OSError as error:
        raise Broken(f"cannot run {words[0]}: {error}") from error
    if done.returncode != 0:
        printed = done.stdout[-2000:] + done.stderr[-4000:]
        raise Broken(f"`{' '.join(words)}` exited {done.returncode}\n{printed}")
    return done.stdout


def numbers(*command: Word) -> list[float]:
    return [float(word) for word in run(*command).split()]


def wall_seconds(*command: Word) -> list[float]:
    """Starts it more directly than `run`, whose pipes would be a part of a few milliseconds."""
    words, env = [str(word) for word in command], environment()
    quiet = [(os.POSIX_SPAWN_OPEN, fd, os.devnull, os.O_WRONLY, 0) for fd in (1, 2)]
    start = time.perf_counter()
    _, status = os.waitpid(os.posix_spawn(words[0], words, env, file_actions=quiet), 0)
    took = time.perf_counter() - start
    if status != 0:
        raise Broken(f"`{' '.join(words)}` failed")
    return [took]


def cpu_seconds(
    *command: Word, env: Mapping[str, str] | None = None, cwd: Path = ROOT
) -> list[float]:
    """The CPU time of a command and of all that it starts."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    run(*command, env=env, cwd=cwd)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return [after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime]


def need(*commands: str) -> None:
    """Installs Debian packages. Each is named as COMMAND or COMMAND:PACKAGE."""
    if (
        subprocess.call([ROOT / "tests/scripts/need", *commands], stdout=sys.stderr)
        != 0
    ):
        raise Broken(f"it needs {', '.join(commands)}")


def fresh(name: str) -> Path:
    """An empty folder."""
    folder = WORK / name
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    return folder


@cache
def regtwin() -> Path:
    need("g++")
    say("Building regtwin")
    run("cargo", "build", "--release", "--bin", "regtwin")
    return TARGET / "release/regtwin"


@cache
def workloads() -> Path:
    need("g++")
    say("Building the workloads")
    run("cargo", "build", "--release", cwd=BENCH)
    return TARGET / "release/regtwin-bench"
