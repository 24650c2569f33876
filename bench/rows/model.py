"""The models, which need no RTL."""

from collections.abc import Iterator
from functools import partial

from .measure import Line, figure, interleaved, rate, seconds
from .tools import numbers, run, workloads

ROUNDS = 1 << 19
# In rounds of nine transactions. The fastest is the peer.
BATCHES = [1, 4, 16, 64]


def accessors() -> Iterator[Line]:
    """Accessors on the model, against embedded-hal-mock"""
    model = partial(numbers, workloads(), "model", 4 * ROUNDS)
    mocks = [partial(numbers, workloads(), "mock", ROUNDS, size) for size in BATCHES]
    ours, *peers = interleaved(7, model, *mocks)
    peer = max(peers)
    yield Line("Accessor transactions", rate(ours), rate(peer), ours / peer, at_least=3)
    ours, peer = numbers(workloads().with_name("allocations"))
    work = "Allocations per transaction"
    yield Line(work, figure(ours), figure(peer), ours / peer, at_most=0)


def jumps() -> Iterator[Line]:
    """Time jumps, against stepping the same twin each millisecond"""
    for index, name in enumerate(run(workloads(), "cases").splitlines()):
        jump, step = (
            partial(numbers, workloads(), how, index) for how in ("jump", "step")
        )
        before, peer, after = interleaved(1, jump, step, jump)
        ours = (before + after) / 2
        work = f"Jump: {name}"
        yield Line(work, seconds(ours), seconds(peer), peer / ours, at_least=1000)
