"""The work of `regtwin-bench pairs`, on cocotb.

Usage: cocotb_pairs.py build FOLDER RTL MEGAHERTZ
       cocotb_pairs.py run FOLDER SCRATCH PAIRS
A run leaves the times at which its traffic began and ended in SCRATCH/times.
"""

import logging
import os
import sys
import time
from pathlib import Path
from typing import Any

import cocotb
from cocotb.triggers import Timer
from cocotb_tools.runner import get_runner
from cocotbext.i2c import I2cMaster  # type: ignore[import-untyped]

ADDRESS = 0x07
PLAIN = [0x00, 0x01, 0x03, 0x04, 0x07]


@cocotb.test()
async def write_and_read_back(dut: Any) -> None:
    # This master runs SCL at half its `speed`.
    master = I2cMaster(sda=dut.sda, sda_o=dut.master_sda, scl=dut.scl, speed=800e3)
    master.log.setLevel(logging.WARNING)
    await Timer(1, "us")
    dut.rst_n.value = 1
    await Timer(5, "us")
    start = time.monotonic()
    for pair in range(int(os.environ["PAIRS"])):
        register, value = PLAIN[pair % len(PLAIN)], (pair * 37 + 11) % 256
        await master.write(ADDRESS, bytes([register, value]))
        await master.send_stop()
        await master.write(ADDRESS, bytes([register]))
        assert await master.read(ADDRESS, 1) == bytes([value])
        await master.send_stop()
    Path("times").write_text(f"{start} {time.monotonic()}")


def build(folder: str, rtl: str, megahertz: str) -> None:
    # The runner makes every signal public, which stops Verilator from optimising.
    options = "--no-public-flat-rw --timing -O3 --x-assign fast --x-initial fast"
    # The wheel's makefile leaves the compiler's options for coroutines and headers empty.
    os.environ["MAKEFLAGS"] = (
        "OPT_FAST=-O3 OPT_GLOBAL=-O3 CFG_CXXFLAGS_STD=-std=gnu++20 CFG_CXXFLAGS_PCH_I=-include"
    )
    get_runner("verilator").build(
        sources=[Path(__file__).with_name("board.v"), Path(rtl)],
        hdl_toplevel="board",
        build_dir=folder,
        defines={"MEGAHERTZ": megahertz},
        build_args=[*options.split(), "-Wno-fatal", "-Wno-lint"],
    )


def run(folder: str, scratch: str, pairs: str) -> None:
    get_runner("verilator").test(
        test_module=Path(__file__).stem,
        hdl_toplevel="board",
        hdl_toplevel_lang="verilog",
        build_dir=folder,
        test_dir=scratch,
        extra_env={"PAIRS": pairs},
    )


if __name__ == "__main__":
    (build if sys.argv[1] == "build" else run)(*sys.argv[2:])
