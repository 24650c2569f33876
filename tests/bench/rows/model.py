"""The models, which need no RTL."""

from collections.abc import Iterator
from functools import partial

from .measure import Line, figure, interleaved, rate, seconds
from .tools import numbers, run, workloads

# Each workload, the rounds that make one to four million transactions, and the least ratio.
WORKLOADS = [
    ("bytes", "plain one-byte registers", 1 << 19, 3),
    ("words", "plain 16-bit registers", 1 << 20, 3),
    ("bursts", "plain 6-byte bursts", 1 << 22, 3),
    ("banked", "a banked map (MCP23017)", 1 << 19, 1),
    ("behaviour", "a chip with a behaviour (INA219)", 1 << 18, 1),
    ("charger", "the whole GD30WS8663", 1 << 17, 0.5),
]
# In rounds. The fastest is the peer.
BATCHES = [4, 16, 64]


def accessors() -> Iterator[Line]:
    """Transactions on twins, against embedded-hal-mock"""
    for name, what, rounds, target in WORKLOADS:
        cost = partial(numbers, workloads(), "transaction", name)
        mocks = [partial(cost, rounds // 4, size) for size in BATCHES]
        ours, *peers = interleaved(21, partial(cost, rounds), *mocks)
        peer = min(peers)
        work = f"Transactions, {what}"
        yield Line(work, rate(1 / ours), rate(1 / peer), peer / ours, at_least=target)
    ours, peer = numbers(workloads().with_name("allocations"))
    work = "Allocations per transaction, plain registers"
    yield Line(work, figure(ours), figure(peer), ours / peer, at_most=0)


def jumps() -> Iterator[Line]:
    """Time jumps, against stepping the same twin each millisecond"""
    cases = []
    for index in range(len(run(workloads(), "cases").splitlines())):
        jump, step = (
            partial(numbers, workloads(), how, index) for how in ("jump", "step")
        )
        before, peer, after = interleaved(1, jump, step, jump)
        cases.append(((before + after) / 2, peer))
    ours, peer = min(cases, key=lambda case: case[1] / case[0])
    work = f"A charger's long wait, worst of {len(cases)}"
    yield Line(work, seconds(ours), seconds(peer), peer / ours, at_least=1000)
