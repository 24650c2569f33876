"""Peak memory, and what a whole `regtwin verify` takes."""

from collections.abc import Iterator
from functools import partial

from .measure import Line, figure, interleaved, seconds
from .tools import Word, fresh, need, regtwin, run, wall_seconds, workloads


def usage(*command: Word) -> list[float]:
    """Wall seconds, and peak resident MiB. A child of Python would inherit Python's peak."""
    need("/usr/bin/time:time")
    report = fresh("memory") / "peak"
    took = wall_seconds("/usr/bin/time", "-f", "%M", "-o", report, *command)
    return [*took, int(report.read_text()) / 1024]


def flat(work: str, long: list[float], short: list[float]) -> Line:
    (_, ours), (_, peer) = long, short
    return Line(
        work, f"{figure(ours)} MiB", f"{figure(peer)} MiB", ours / peer, at_most=1.1
    )


def growth() -> Iterator[Line]:
    """Peak memory of long runs, against short ones"""
    need("verilator")
    # A small map keeps the run short.
    verify = regtwin(), "verify", "tca6408a", "--transactions"
    # Building the RTL would be the peak.
    run(*verify, 1)
    work = "Memory, 10 million transactions against 1 million"
    yield flat(work, usage(*verify, 10_000_000), usage(*verify, 1_000_000))
    days = partial(usage, workloads(), "days")
    yield flat("Memory, a simulated month against a day", days(30), days(1))


def warm_verify() -> Iterator[Line]:
    """Time and memory of `regtwin verify` once the RTL is built"""
    need("verilator")
    run(regtwin(), "verify")
    took, peak = interleaved(5, partial(usage, regtwin(), "verify"))
    yield Line("Warm `regtwin verify`", f"{figure(peak)} MiB, {seconds(took)}")
