"""What test_cocotb.py runs in Icarus. cocotbext-i2c is the master."""

import cocotb
import pytest
import regtwin
from cocotb.triggers import Timer
from cocotbext.i2c import I2cMaster
from regtwin.cocotb import Mismatch, Scoreboard, Slave


async def master_of(dut):
    master = I2cMaster(sda=dut.sda, sda_o=dut.master_sda, scl=dut.scl, speed=800e3)
    await Timer(2, "us")
    return master


async def write(master, address, *data):
    await master.write(address, bytes(data))
    await master.send_stop()


async def read(master, address, register, count=1):
    await master.write(address, bytes([register]))
    data = await master.read(address, count)
    await master.send_stop()
    return bytes(data)


@cocotb.test()
async def slave_answers_and_follows_the_simulators_time(dut):
    board = regtwin.Board()
    charger = board.add_chip("gd30ws8663")
    Slave(board, dut.scl, dut.sda, dut.model_sda, hold_ns=300)
    board.add_map("ina219").drive("BD", "12V")
    charger.set("vin", "5V")
    master = await master_of(dut)

    assert await read(master, 0x40, 0x02, 2) == b"\x5d\xc0"
    await write(master, 0x07, 0x02, 0x18)
    await write(master, 0x07, 0x01, 0xA4)
    await Timer(159, "sec")
    assert charger.probe("ibat") == pytest.approx(0.2, rel=0.01)
    await Timer(2, "sec")
    assert await read(master, 0x07, 0x02) == b"\x0f"
    await write(master, 0x50, 0)
    assert {finding.kind for finding in board.findings()} == {
        "settings-undone",
        "no-device",
    }


@cocotb.test()
async def slave_passes_a_scoreboard_that_skips_unknown_bits(dut):
    text = """
        format: 1
        device: {name: ram, address: 0x20, burst: increment, undefined: nack}
        registers:
          FIRST: {address: 0, access: rw, reset: RESET}
          SECOND: {address: 1, access: rw, reset: 0x33}
    """
    design, model = regtwin.Board(), regtwin.Board()
    design.add_map_from_text(text.replace("RESET", "0xA5"))
    design.add_map("ina219")
    model.add_map_from_text(text.replace("RESET", "unknown"))
    Slave(design, dut.scl, dut.sda, dut.model_sda)
    scoreboard = Scoreboard(model, ignore=[0x40])
    scoreboard.watch(dut.scl, dut.sda)
    master = await master_of(dut)

    assert await read(master, 0x40, 0x00, 2) == b"\x39\x9f"
    assert await read(master, 0x20, 0x00, 2) == b"\xa5\x33"
    assert (scoreboard.compared, model.findings()) == (4, [])


@cocotb.test()
async def slave_transactions_can_come_from_any_monitor(dut):
    board = regtwin.Board()
    board.add_map("ina219")
    scoreboard = Scoreboard(board)
    scoreboard.start(0x40, read=True, ack=True)
    scoreboard.read(0x39)
    with pytest.raises(Mismatch, match="sent 0x9E, expected 0x9F"):
        scoreboard.read(0x9E)
    scoreboard.stop()
    with pytest.raises(Mismatch, match="0x41: the address got ACK, expected NACK"):
        scoreboard.start(0x41, read=False, ack=True)
    with pytest.raises(Mismatch, match="the byte 0x05 got ACK, expected NACK"):
        scoreboard.write(0x05, ack=True)


@cocotb.test()
async def rtl_matches_the_map(dut):
    board = regtwin.Board()
    chip = board.add_map("gd30ws8663")
    scoreboard = Scoreboard(board)
    scoreboard.watch(dut.scl, dut.sda)
    master = await master_of(dut)

    dut.pg_stat.value = 1
    chip.drive("PG_STAT", 1)
    await write(master, 0x07, 0x04, 0x5A)
    await write(master, 0x07, 0x0D)
    await write(master, 0x08)
    for register in range(13):
        await read(master, 0x07, register)
    assert scoreboard.compared == 3 + 2 + 1 + 13 * 4
