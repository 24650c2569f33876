"""The board, the bench, time, faults and findings. Values are the datasheets'."""

import errno
import re
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from pathlib import Path

import pytest
import regtwin

ROOT = Path(__file__).parents[3]


def test_the_package_is_the_installed_abi3_wheel():
    package = Path(regtwin.__file__).parent
    assert not package.is_relative_to(ROOT / "bindings")
    files = {file.name for file in package.iterdir()}
    assert {"_native.abi3.so", "_native.pyi", "py.typed"} <= files


def test_the_watchdog_undoes_a_charge():
    board = regtwin.Board()
    charger = board.add_chip("gd30ws8663")
    charger.set("vin", "5V")
    bus = board.smbus()
    bus.write_byte_data(0x07, 0x02, 0x18)
    bus.write_byte_data(0x07, 0x01, 0xA4)
    board.wait(timedelta(seconds=159))
    assert charger.probe("ibat") == pytest.approx(0.2, rel=0.01)
    assert (charger.probe("state"), charger.describe("ICC")) == ("cc", "200 mA")
    assert charger.pin("int") and charger.pin_falls("int") > 0
    assert board.findings() == []

    board.wait(11)
    assert (board.now(), charger.peek("ICC")) == (170, 0x0F)
    assert charger.probe("ibat") == pytest.approx(0, abs=1e-4)
    first, second = board.findings()
    assert (first.kind, second.name) == ("settings-undone", "settings-undone:0x02")
    assert "ICC = 200 mA" in str(second) and "ICC" in board.log()
    board.allow(first.name)
    assert [finding.name for finding in board.findings()] == [second.name]


def test_a_charger_takes_numbers(regtwin_board):
    charger = regtwin_board.add_chip("ws4508s")
    for name, number in {"VIN": 5, "vbat": 3.8, "rprog": 5000, "ambient": 30}.items():
        charger.set(name, number)
    regtwin_board.wait(1)
    assert charger.probe("vbat") == pytest.approx(3.8)
    assert charger.probe("ibat") == pytest.approx(0.2, rel=0.02)
    charger.set("load", 0.05)
    assert charger.probe("isys") == pytest.approx(0.05)


@pytest.mark.parametrize(
    ("chip", "name", "value", "message"),
    [
        ("sht31", "humidity", 150, "from 0% to 100%"),
        ("ds3231", "temperature", -400.0, "-273.15"),
        ("ina219", "vbus", float("nan"), "cannot be NaN"),
        ("gd30ws8663", "vin", float("inf"), "vin"),
        ("gd30ws8663", "vin", True, "a voltage"),
        ("gd30ws8663", "ntc", 25, "a share"),
    ],
)
def test_an_impossible_input_is_refused(regtwin_board, chip, name, value, message):
    with pytest.raises(ValueError, match=message):
        regtwin_board.add_chip(chip).set(name, value)


def test_chips_share_the_bus_at_their_addresses(regtwin_board):
    board = regtwin_board
    first, second = board.add_map("ina219"), board.add_map("ina219", address=0x41)
    first.drive("SD", -32000)
    second.drive("BD", "12V")
    bus = board.smbus()
    assert bus.read_i2c_block_data(0x40, 0x01, 2) == [0x83, 0x00]
    assert bus.read_i2c_block_data(0x41, 0x02, 2) == [0x5D, 0xC0]
    assert (first.peek("SD"), second.peek_register(0x02)) == (-32000, 0x5DC0)
    assert board.i2c().scan() == [chip.address for chip in board.chips] == [0x40, 0x41]
    assert board.findings() == []

    with pytest.raises(OSError):
        bus.read_byte(0x50)
    board.add_map("ds1307", 0x41)
    assert {f.name for f in board.findings()} == {
        "no-device:0x50",
        "address-conflict:0x41",
    }
    board.allow("no-device")
    board.allow("address-conflict")


def test_time():
    board, outside = regtwin.Board(), [500]
    board.add_map("ina219")
    board.wait("1h 30min")
    board.wait(0.001)
    assert board.now_ns() == 5400_001_000_000
    board.follow(lambda: outside[0])
    outside[0] += 7
    board.follow(None)
    outside[0] += 7
    board.set_bus_frequency(100_000)
    board.smbus().write_quick(0x40)
    assert board.now_ns() == 5400_001_090_007


@pytest.mark.parametrize(
    ("fault", "byte", "number"),
    [
        ("nack", 0, errno.ENXIO),
        ("nack", 1, errno.EIO),
        ("arbitration-loss", 1, errno.EAGAIN),
        ("bus-error", 3, errno.EIO),
        ("device-gone", 0, errno.ENXIO),
    ],
)
def test_a_fault_strikes_once(regtwin_board, fault, byte, number):
    regtwin_board.add_chip("gd30ws8663")
    bus = regtwin_board.smbus()
    regtwin_board.inject(fault, transaction=1, byte=byte)
    assert bus.read_byte_data(0x07, 0x00) == 0x9F
    with pytest.raises(OSError) as caught:
        bus.read_byte_data(0x07, 0x00)
    assert (caught.value.errno, regtwin_board.faults_struck()) == (number, 1)
    regtwin_board.reconnect()
    assert bus.read_byte_data(0x07, 0x00) == 0x9F


def test_random_faults_follow_their_seed():
    def answers(seed):
        board = regtwin.Board()
        board.add_map("ina219")
        board.inject_randomly("nack", "bus-error", one_in=3, seed=seed)
        return [board.i2c().probe(0x40) for _ in range(40)]

    assert answers(1) == answers(1) != answers(2)


def test_scenario_steps(regtwin_board):
    regtwin_board.add_chip("gd30ws8663", corner="max")
    regtwin_board.run("set vin 5V\nwait 1s\nexpect PG_STAT == 1")
    with pytest.raises(AssertionError, match="PG_STAT"):
        regtwin_board.run("expect PG_STAT == 0")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda board, _: board.add_chip("gd30"), "gd30ws8663"),
        (lambda board, _: board.add_chip("gd30ws8663", corner="mid"), "typ"),
        (lambda board, _: board.add_map("ina219", address=0x80), "7 bits"),
        (lambda board, _: board.add_map("ina219", address=-1), "7 bits"),
        (lambda board, _: board.add_map("ina291"), "ina219"),
        (lambda board, _: board.add_map_from_text("format: 1\ndevice: ["), "map:"),
        (lambda board, _: board.wait(-1), "no time"),
        (lambda board, _: board.wait(float("nan")), "no time"),
        (lambda board, _: board.wait(timedelta(seconds=-1)), "negative"),
        (lambda board, _: board.wait(1e11), "584 years"),
        (lambda board, _: board.inject("flip-bit 8"), "flip-bit 7"),
        (lambda board, _: board.allow("nothing"), "no-device"),
        (lambda board, _: board.run("wait 1s\nwiat 1s"), "steps:2"),
        (lambda _, chip: chip.set("vin", "5V"), "no bench"),
        (lambda _, chip: chip.add_input("air", "C", -400), "-273.15"),
        (lambda _, chip: chip.drive("CNVR", 2), "CNVR"),
        (lambda _, chip: chip.drive("MODE", 1), "no hardware input"),
        (lambda _, chip: chip.peek("CNV"), "CNVR"),
        (lambda _, chip: chip.on_pulse("MODE"), "no pulse"),
        (lambda _, chip: chip.on_reset("RTS"), "RST"),
    ],
)
def test_a_wrong_argument_is_explained(regtwin_board, call, message):
    chip = regtwin_board.add_map("ina219")
    with pytest.raises(ValueError, match=message):
        call(regtwin_board, chip)
    assert regtwin_board.now() == 0


def test_the_transactions_of_threads_do_not_interleave(regtwin_board):
    chip = regtwin_board.add_map("gd30ws8663")
    chip.on_write_start(lambda hardware: sum(range(100)))

    def read(register):
        bus = regtwin_board.smbus()
        return {bus.read_byte_data(0x07, register) for _ in range(300)}

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(read, range(4))) == [{0x9F}, {0xAC}, {0x0F}, {0x91}]


def test_the_fixture_reports_what_is_not_allowed(pytester):
    pytester.makepyfile("""
        def test_careless(regtwin_board):
            regtwin_board.add_map("ina219")
            regtwin_board.add_map("ina219")

        def test_deliberate(regtwin_board):
            test_careless(regtwin_board)
            regtwin_board.allow("address-conflict:0x40")
    """)
    result = pytester.runpytest()
    result.assert_outcomes(passed=2, errors=1)
    result.stdout.fnmatch_lines(["*regtwin_board.allow('address-conflict:0x40')"])


def test_the_fixture_warns_of_a_fault_that_never_struck(pytester):
    pytester.makepyfile("""
        def test_one_of_two_strikes(regtwin_board):
            regtwin_board.add_map("ina219")
            regtwin_board.inject("flip-bit 0", byte=1)
            regtwin_board.inject("nack", transaction=5, byte=1)
            regtwin_board.smbus().read_byte(0x40)
    """)
    result = pytester.runpytest()
    result.assert_outcomes(passed=1, warnings=1)
    result.stdout.fnmatch_lines(["*never struck: NACK at byte 1 *transaction 5"])


def test_the_manuals_tests_pass(pytester, monkeypatch):
    blocks = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs/guides/python.md").read_text(), re.DOTALL
    )
    tests = [block for block in blocks if "\ndef test_" in f"\n{block}"]
    file = pytester.makepyfile("\n".join(tests))
    monkeypatch.chdir(ROOT)
    assert len(tests) >= 3
    pytester.runpytest(file).assert_outcomes(passed=len(tests))
