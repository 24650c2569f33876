"""Behaviour that is written in Python."""

import sys
from pathlib import Path

import pytest
from smbus2 import i2c_msg

ROOT = Path(__file__).parents[3]


@pytest.fixture
def sensor(regtwin_board):
    return regtwin_board.add_map(ROOT / "examples/thermometer.yaml")


def test_each_trigger_reaches_its_own_function(regtwin_board):
    chip, seen = regtwin_board.add_map("ina219"), []
    chip.add_pin("enable")
    hooks = {
        "power": chip.on_power_up,
        "W": chip.on_write_start,
        "R": chip.on_read_start,
        "P": chip.on_stop,
        "write": chip.on_write("CALIBRATION"),
        "pulse": chip.on_pulse("RST"),
        "reset": chip.on_reset("rst"),
        "read": chip.on_read("BD"),
        "drive": chip.on_drive("CNVR"),
        "input": chip.on_input("enable"),
    }
    for name, hook in hooks.items():
        hook(lambda _, name=name: seen.append(name))
    chip.on_write("FS")(lambda hardware: seen.append(hardware.written()))

    def taken():
        taken, seen[:] = seen[:], []
        return taken

    bus = regtwin_board.smbus()
    assert taken() == ["power"]
    bus.write_i2c_block_data(0x40, 0x05, [0x10, 0x00])
    assert taken() == ["W", "write", 0x800, "P"]
    bus.write_i2c_block_data(0x40, 0x00, [0x39, 0x9F])
    assert taken() == ["W", "P"]
    bus.write_i2c_block_data(0x40, 0x00, [0x80, 0x00])
    assert sorted(taken()) == ["P", "W", "pulse", "reset"]
    bus.read_word_data(0x40, 0x02)
    assert taken() == ["W", "R", "read", "P"]
    chip.drive("OVF", 1)
    chip.drive("CNVR", True)
    chip.set("enable", False)
    chip.power_cycle()
    assert taken() == ["drive", "input", "power"]


def test_a_timer_fills_a_fifo(regtwin_board):
    chip = regtwin_board.add_map(ROOT / "tests/addressing/fifos.yaml")
    chip.on_power_up(lambda hardware: hardware.repeat_timer("sample", "10ms"))
    chip.on_timer("sample")(
        lambda hardware: hardware.push("SAMPLES", round(hardware.now() * 1e3))
    )
    regtwin_board.wait(0.045)
    bus = regtwin_board.smbus()
    assert (chip.peek("LEVEL"), chip.peek("LOST")) == (3, 1)
    assert bus.read_i2c_block_data(0x2A, 1, 6) == [0, 20, 0, 30, 0, 40]

    taken = []
    chip.on_write("LOOP")(lambda hw: taken.extend([hw.pop("LOOP"), hw.pop("LOOP")]))
    bus.write_byte_data(0x2A, 2, 0x5A)
    assert taken == [0x5A, None]


def test_a_command_computes(regtwin_board):
    chip = regtwin_board.add_map(ROOT / "tests/addressing/commands.yaml")

    @chip.on_write("MEASURE")
    def measure(hardware):
        hardware["RESULT"] = 0xBEEF_BEEF

    bus, reply = regtwin_board.smbus(), i2c_msg.read(0x2A, 3)
    bus.write_byte_data(0x2A, 0x24, 0x00)
    regtwin_board.wait(0.015)
    bus.i2c_rdwr(reply)
    assert bytes(reply) == b"\xbe\xef\x92"


def test_a_counter_jumps_over_a_century(regtwin_board, sensor):
    reports = []
    sensor.on_power_up(lambda hardware: hardware.start_counter("second", 1))
    sensor.on_timer("second")(lambda hardware: reports.append(hardware.periods()))
    regtwin_board.wait(36500 * 86400)
    assert reports == [36500 * 86400]


def test_a_chip_can_stretch_the_clock_or_refuse(regtwin_board, sensor):
    sensor.on_read_start(lambda hardware: hardware.stretch_clock("5ms"))
    regtwin_board.smbus().read_byte_data(0x48, 0x02)
    assert regtwin_board.now() == 0.005
    sensor.on_write_start(lambda hardware: hardware.refuse())
    assert not regtwin_board.i2c().probe(0x48)


def test_an_exception_ends_the_wait_and_stays_as_a_finding(regtwin_board, sensor):
    sensor.on_power_up(lambda hardware: hardware.repeat_timer("tick", 1e-9))
    sensor.on_timer("tick")(lambda hardware: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        regtwin_board.wait("1d")
    (finding,) = regtwin_board.findings()
    assert "ZeroDivisionError" in finding.text
    regtwin_board.allow(finding.name)


def test_an_exception_comes_back_from_a_subprocess(regtwin_board, sensor):
    sensor.on_read("LIMIT")(lambda hardware: {}["seeded"])
    program = "import smbus2; smbus2.SMBus(700).read_byte_data(0x48, 2)"
    with pytest.raises(KeyError, match="seeded"):
        regtwin_board.exec([sys.executable, "-c", program], bus=700)
    regtwin_board.allow("behaviour-error")


def test_misuse_is_an_error_and_no_deadlock(regtwin_board, sensor):
    kept = []
    sensor.on_power_up(kept.append)
    with pytest.raises(RuntimeError, match="only while"):
        kept[0]["TEMP"] = 1
    with pytest.raises(RuntimeError, match="use the Hardware"):
        sensor.on_power_up(lambda _: sensor.peek("TEMP"))
    with pytest.raises(ValueError, match="TEMP"):
        sensor.on_power_up(lambda hardware: hardware.__setitem__("TEMP", 5000))
    with pytest.raises(ValueError, match="no FIFO"):
        sensor.on_power_up(lambda hardware: hardware.push("TEMP", 1))

    async def later(hardware): ...

    with pytest.raises(TypeError, match="plain function"):
        sensor.on_stop(later)
    with pytest.raises(ValueError, match="whole chip"):
        regtwin_board.add_chip("gd30ws8663").on_stop(print)
    regtwin_board.allow("behaviour-error")
