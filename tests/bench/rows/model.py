"""The models, which need no RTL."""

from collections.abc import Iterator
from functools import partial

from .measure import Line, figure, interleaved, rate, seconds
from .tools import numbers, run, workloads

# Each workload, and the rounds that make about four million transactions.
WORKLOADS = [
    ("bytes", "one-byte registers", 1 << 19),
    ("words", "16-bit registers", 1 << 20),
    ("bursts", "6-byte bursts", 1 << 22),
]
# In rounds. The fastest is the peer.
BATCHES = [4, 16, 64]


def accessors() -> Iterator[Line]:
    """Transactions on the model, against embedded-hal-mock"""
    for name, what, rounds in WORKLOADS:
        cost = partial(numbers, workloads(), "transaction", name)
        mocks = [partial(cost, rounds // 4, size) for size in BATCHES]
        ours, *peers = interleaved(21, partial(cost, rounds), *mocks)
        peer = min(peers)
        work = f"Transactions, {what}"
        yield Line(work, rate(1 / ours), rate(1 / peer), peer / ours, at_least=3)
    ours, peer = numbers(workloads().with_name("allocations"))
    work = "Allocations per transaction"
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
