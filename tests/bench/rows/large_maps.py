"""How a first `regtwin verify` grows with the map."""

from collections.abc import Iterator

from . import equal_maps
from .measure import Line, seconds
from .tools import cpu_seconds, fresh, need, regtwin


def cold_verify() -> Iterator[Line]:
    """Cold `verify --quick` of large maps, against a smaller one"""
    need("verilator", "g++")
    folder, took = fresh("large"), {}
    # The first run compiles Verilator's runtime, which all maps then share.
    for registers in (1, 100, 1000, 2560):
        path = folder / f"{registers}.yaml"
        path.write_text(equal_maps.yaml(registers))
        env = {"REGTWIN_CACHE": str(folder / "cache")}
        [took[registers]] = cpu_seconds(regtwin(), "verify", path, "--quick", env=env)
    # 1.25 allows for the noise around growth in a straight line.
    for large, small, limit in [(1000, 100, 6), (2560, 1000, 2.56 * 1.25)]:
        work = f"Cold `verify --quick`, {large:,} registers against {small:,}"
        ours, peer = took[large], took[small]
        yield Line(work, seconds(ours), seconds(peer), ours / peer, at_most=limit)
