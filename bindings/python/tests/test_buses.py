"""The stand-ins for smbus2 and busio, and /dev/i2c-N."""

import array
import errno
import inspect
import subprocess
import sys
from pathlib import Path

import pytest
import regtwin
import smbus2
import smbus_calls

ROOT = Path(__file__).parents[3]


def test_smbus_has_the_signatures_of_smbus2():
    def parameters(function):
        return [
            (p.name, p.default) for p in inspect.signature(function).parameters.values()
        ]

    for name, function in inspect.getmembers(smbus2.SMBus, inspect.isfunction):
        if not name.startswith("_"):
            assert parameters(getattr(regtwin.SMBus, name)) == parameters(function)


def test_smbus_gives_the_results_errors_and_traffic_of_smbus2():
    ours, theirs = regtwin.Board(), regtwin.Board()
    for board in (ours, theirs):
        board.add_map("ds1307")
        board.add_map(ROOT / "tests/addressing/pec.yaml")
    command = [sys.executable, smbus_calls.__file__, "700"]
    ran = theirs.exec(
        command, bus=700, speed=0, check=True, capture_output=True, text=True
    )
    outcomes = list(smbus_calls.outcomes(ours.smbus()))
    assert outcomes == ran.stdout.splitlines()
    assert ours.log() == theirs.log()
    assert {"read_block_data [4, 5, 6]", f"read_word_data {0xC807}"} <= set(outcomes)
    assert f"counted {[3, 4, 5, 6, 0xEE, 0xEE]}" in outcomes
    assert f"read_byte_data ('OSError', {errno.EBADMSG})" in outcomes


def test_busio(regtwin_board):
    regtwin_board.add_map("ds1307")
    with regtwin_board.i2c() as i2c:
        assert i2c.try_lock() and not i2c.try_lock()
        i2c.writeto(0x68, b"-\x10abcd-", start=1, end=-1)
        buffer = bytearray(b"\x10....")
        i2c.writeto_then_readfrom(0x68, buffer, buffer, out_end=1, in_start=1, in_end=3)
        assert buffer == b"\x10ab.."
        words = array.array("H", [0, 0])
        i2c.readfrom_into(0x68, words, start=1)
        assert words.tobytes() == b"\0\0cd"
        regtwin_board.inject("nack")
        with pytest.raises(OSError) as caught:
            i2c.writeto(0x68, b"\0")
        assert caught.value.errno == errno.ENXIO
        i2c.unlock()
        assert i2c.try_lock()
    with pytest.raises(ValueError, match="deinitialized"):
        i2c.scan()


def test_a_running_process_sees_what_the_test_does(regtwin_board):
    chip = regtwin_board.add_map("ina219")
    program = "import smbus2, sys\nbus = smbus2.SMBus(700)\n"
    program += (
        "for _ in sys.stdin: print(bus.read_i2c_block_data(0x40, 2, 2), flush=True)"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with (
        regtwin_board.i2c_dev(700) as env,
        subprocess.Popen([sys.executable, "-c", program], env=env, **pipes) as child,
    ):
        for volts, expected in (("4V", "[31, 64]\n"), ("12V", "[93, 192]\n")):
            chip.drive("BD", volts)
            print(file=child.stdin, flush=True)
            assert child.stdout.readline() == expected
    assert regtwin_board.now() == 0
    assert not Path(env["LD_PRELOAD"].split(":")[0]).exists()


def test_time_passes_while_a_program_runs(regtwin_board):
    regtwin_board.add_map("ina219")
    regtwin_board.exec(["sleep", "0.05"], bus=700, speed=1000)
    assert regtwin_board.now() >= 50
    with pytest.raises(FileNotFoundError):
        regtwin_board.exec(["./absent"], bus=700)
