"""Lock-step co-simulation against a C++ loop that only clocks the RTL."""

import re
from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path

from .measure import Line, interleaved, rate
from .tools import BENCH, ROOT, WORK, fresh, need, numbers, regtwin, run, workloads

TRANSACTIONS = 10_000
CHIP = "gd30ws8663"


@cache
def rtl(origin: str) -> Path:
    """The reference or the generated RTL, as one file."""
    if origin == "reference":
        files = sorted((ROOT / "cosim/rtl").glob(f"{CHIP}*.v"))
        text = "".join(file.read_text() for file in files)
    else:
        text = run(regtwin(), "gen", CHIP, "--emit", "verilog")
    path = fresh(f"{origin}-rtl") / f"{CHIP}.v"
    path.write_text(text)
    return path


def record(source: Path) -> Path:
    """Runs the random suite on a copy of the RTL that writes down its inputs."""
    recorder = (BENCH / "peers/recorder.vh").read_text()
    top = re.compile(rf"^module {CHIP}\b.*?(?=^endmodule)", re.DOTALL | re.MULTILINE)
    copy, stimulus = source.with_name("recording.sv"), source.with_name("stimulus")
    copy.write_text(top.sub(lambda body: body[0] + recorder, source.read_text()))
    run(workloads(), "record", copy, stimulus, TRANSACTIONS)
    return stimulus


def tuning() -> list[str]:
    """The options with which regtwin makes g++'s code for a design faster."""
    source = (ROOT / "cosim/verilator/src/build/compile.rs").read_text()
    return source.partition("const GNU_TUNING")[2].split('"')[1].split()


def bare_loop(source: Path) -> Path:
    folder = source.with_name("bare")
    options = "--cc -O3 --x-assign fast --x-initial fast --noassert --prefix Vslave"
    run("verilator", *options.split(), "--top-module", CHIP, "--Mdir", folder, source)
    parts = [f'#include "{part.name}"\n' for part in sorted(folder.glob("Vslave*.cpp"))]
    if "Vslave___024root___eval(" in (folder / "Vslave.cpp").read_text():
        parts.append("#define HAS_ROOT_EVAL\n")
    (folder / "model.cpp").write_text("".join(parts))
    include = Path(run("verilator", "--getenv", "VERILATOR_ROOT").strip()) / "include"
    compiler = ["g++", "-std=gnu++17", "-O3", "-flto", "-w", "-pthread", f"-I{include}"]
    runtime = WORK / "runtime" / run("verilator", "--version").split()[1]
    runtime.mkdir(parents=True, exist_ok=True)
    objects = [runtime / "verilated.o", runtime / "verilated_threads.o"]
    for path in (path for path in objects if not path.exists()):
        run(*compiler, "-c", include / f"{path.stem}.cpp", "-o", path)
    program, main = folder / "bare_loop", BENCH / "peers/bare_loop.cpp"
    run(*compiler, *tuning(), f"-I{folder}", main, *objects, "-o", program)
    return program


def against_bare_loop() -> Iterator[Line]:
    """Lock-step on one core, against a bare C++ Verilator loop"""
    need("verilator", "g++")
    for origin in ("reference", "generated"):
        source = rtl(origin)
        plain, clocks, peer = interleaved(
            21,
            partial(numbers, workloads(), "random", source, "no-skip", TRANSACTIONS),
            partial(numbers, bare_loop(source), record(source)),
        )
        work = f"Lock-step clocks, {origin} RTL"
        speeds = rate(clocks / plain), rate(clocks / peer)
        yield Line(work, *speeds, peer / plain, at_least=0.9)
