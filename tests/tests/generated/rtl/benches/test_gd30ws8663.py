"""cocotbext-i2c's master asks; section 6.6 of the GD30WS8663 datasheet gives the answers."""

import sys
from pathlib import Path

import cocotb
from cocotb.triggers import FallingEdge, Timer
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner
from cocotbext.i2c import I2cMaster

ADDRESS = 0x07
POWER_ON = bytes.fromhex("9F AC 0F 91 A3 7A C0 37 00 02 E0 01 00")
CLOCK_NS = 125


async def power_on(dut):
    dut.rst_n.value = 0
    dut.pg_stat.value = 0
    dut.chg_stat.value = 0
    # This master runs SCL at half its `speed`.
    master = I2cMaster(sda=dut.sda, sda_o=dut.master_sda, scl=dut.scl, speed=800e3)
    await Timer(1, "us")
    dut.rst_n.value = 1
    await Timer(1, "us")
    return master


async def acks(master, *sent):
    await master.send_start()
    answers = [not await master.send_byte(byte) for byte in sent]
    await master.send_stop()
    return answers


async def write(master, register, value):
    assert await acks(master, ADDRESS << 1, register, value) == [True] * 3


async def read(master, register, address=ADDRESS):
    await master.write(address, bytes([register]))
    data = await master.read(address, 1)
    await master.send_stop()
    return data[0]


async def hold(dut, signal, clocks):
    await FallingEdge(dut.clk)
    signal.value = 1
    await Timer(clocks * CLOCK_NS, "ns")
    signal.value = 0


@cocotb.test()
async def power_on_values(dut):
    master = await power_on(dut)
    assert bytes([await read(master, register) for register in range(13)]) == POWER_ON


@cocotb.test()
async def only_writable_bits_change(dut):
    master = await power_on(dut)
    all_ones = {0x00: 0xFF, 0x08: 0x60, 0x09: 0xC2, 0x0B: 0xF7, 0x0C: 0x0D}
    for register, expected in all_ones.items():
        await write(master, register, 0xFF)
        assert await read(master, register) == expected


@cocotb.test()
async def other_addresses_and_registers_are_nacked(dut):
    master = await power_on(dut)
    assert await acks(master, 0x06 << 1) == [False]
    assert await acks(master, ADDRESS << 1, 0x0C) == [True, True]
    assert await acks(master, ADDRESS << 1, 0x0D) == [True, False]


@cocotb.test()
async def reg_rst_restores_the_defaults(dut):
    master = await power_on(dut)
    await write(master, 0x04, 0x00)
    await write(master, 0x08, 0x40)
    await write(master, 0x02, 0x80)
    assert [await read(master, at) for at in (0x02, 0x04, 0x08)] == [0x0F, 0xA3, 0x40]


@cocotb.test()
async def status_is_live_and_a_fault_is_latched(dut):
    master = await power_on(dut)
    dut.chg_stat.value = 0b10
    dut.pg_stat.value = 1
    assert await read(master, 0x08) == 0x12
    await hold(dut, dut.them_sd, 1)
    assert [await read(master, 0x09), await read(master, 0x09)] == [0x12, 0x02]


@cocotb.test()
async def addr_moves_the_chip(dut):
    master = await power_on(dut)
    await write(master, 0x0A, 0xA0)
    assert await acks(master, ADDRESS << 1) == [False]
    assert await read(master, 0x0A, address=0x05) == 0xA0


@cocotb.test()
async def the_watchdog_expires_after_40_seconds(dut):
    master = await power_on(dut)
    dut.pg_stat.value = 1
    await write(master, 0x05, 0x3A)
    await write(master, 0x02, 0x60)
    await hold(dut, dut.tick, 39_999)
    assert [await read(master, 0x02), await read(master, 0x08)] == [0x20, 0x02]
    await hold(dut, dut.tick, 1)
    assert [await read(master, 0x02), await read(master, 0x08)] == [0x0F, 0x82]


if __name__ == "__main__":
    rtl, here = Path(sys.argv[1]), Path(__file__)
    runner = get_runner("icarus")
    sources = [here.with_name("board.v"), rtl]
    runner.build(sources=sources, hdl_toplevel="board", build_dir=rtl.parent)
    results = runner.test(test_module=here.stem, hdl_toplevel="board")
    tests, failures = get_results(results)
    sys.exit(0 if tests and not failures else 1)
