"""Taking figures, and showing them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Line:
    """One line of the table. Without a limit it only informs."""

    work: str
    ours: str
    peer: str = ""
    ratio: float | None = None
    at_least: float | None = None
    at_most: float | None = None

    @property
    def met(self) -> bool | None:
        if self.ratio is not None and self.at_least is not None:
            return self.ratio >= self.at_least
        if self.ratio is not None and self.at_most is not None:
            return self.ratio <= self.at_most
        return None

    def cells(self) -> list[str]:
        limits = [(">=", self.at_least), ("<=", self.at_most)]
        target = [f"{sign} {limit:,g}" for sign, limit in limits if limit is not None]
        ratio = "" if self.ratio is None else figure(self.ratio)
        result = {True: "met", False: "MISSED", None: ""}[self.met]
        return [self.work, self.ours, self.peer, ratio, "".join(target), result]


def interleaved(rounds: int, *runs: Callable[[], Sequence[float]]) -> list[float]:
    """Takes the runs in turn, and gives the least of each figure, which must be a cost.

    Other work on the machine only adds to a cost. Where it comes and goes, the medians of two
    sides can lie in different spells, and their ratio be off by half.
    """
    taken = [[value for run in runs for value in run()] for _ in range(rounds)]
    return [min(column) for column in zip(*taken, strict=True)]


def figure(value: float) -> str:
    """Three significant digits, and no exponent."""
    return f"{float(f'{value:.3g}'):,.10g}"


def seconds(value: float) -> str:
    if value < 1e-3:
        return f"{figure(value * 1e6)} us"
    return f"{figure(value * 1e3)} ms" if value < 1 else f"{figure(value)} s"


def rate(value: float) -> str:
    return f"{figure(value / 1e6)} M/s" if value >= 1e6 else f"{figure(value)}/s"


def table(lines: Sequence[Line]) -> str:
    """The lines as Markdown."""
    rows = [["Work", "Ours", "Peer", "Ratio", "Target", "Result"]]
    rows += [line.cells() for line in lines]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    padded = (map(str.ljust, row, widths) for row in rows)
    return "\n".join(f"| {' | '.join(row)} |" for row in padded)
