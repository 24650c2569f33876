"""Published drivers, unchanged. tests/requirements.txt has their versions."""

import time

import adafruit_ds3231
import adafruit_ina219
import bme280
import mcp23017
import pytest


def test_rpi_bme280_waits_for_its_measurement(regtwin_board, monkeypatch):
    chip = regtwin_board.add_map("bme280")
    chip.on_write("MODE")(lambda hardware: hardware.start_timer("measure", "9.3ms"))

    @chip.on_timer("measure")
    def measured(hardware):
        hardware["TEMPERATURE"], hardware["MODE"] = 0x81D90, "Sleep"

    monkeypatch.setattr(time, "sleep", regtwin_board.wait)
    sample = bme280.sample(regtwin_board.smbus(), 0x76)
    assert sample.uncompensated.temperature == 0x81D90
    # The datasheet's formula, with the map's calibration.
    assert sample.temperature == pytest.approx(24.26, abs=0.01)


def test_mcp23017_sets_an_output(regtwin_board):
    chip = regtwin_board.add_map("mcp23017", address=0x21)
    driver = mcp23017.MCP23017(0x21, regtwin_board.smbus())
    driver.pin_mode(mcp23017.GPB1, mcp23017.OUTPUT)
    driver.digital_write(mcp23017.GPB1, mcp23017.HIGH)
    assert (chip.peek_register(0x01), chip.peek_register(0x15)) == (0xFD, 0x02)


def test_adafruit_ina219_reads_the_voltages(regtwin_board):
    chip = regtwin_board.add_map("ina219", address=0x41)
    driver = adafruit_ina219.INA219(regtwin_board.i2c(), 0x41)
    chip.drive("BD", "12V")
    chip.drive("SD", "-20mV")
    assert (driver.bus_voltage, driver.shunt_voltage) == pytest.approx((12, -0.02))
    assert chip.peek("CALIBRATION") == 4096
    with pytest.raises(ValueError, match="No I2C device"):
        adafruit_ina219.INA219(regtwin_board.i2c(), 0x40)
    regtwin_board.allow("no-device:0x40")


def test_adafruit_ds3231_passes_a_leap_day(regtwin_board):
    regtwin_board.add_chip("ds3231")
    driver = adafruit_ds3231.DS3231(regtwin_board.i2c())
    driver.datetime = time.struct_time((2028, 2, 28, 23, 59, 30, 0, -1, -1))
    regtwin_board.wait("1d 45s")
    assert driver.datetime[:6] == (2028, 3, 1, 0, 0, 15)


def test_adafruit_ina219_gets_a_conversion(regtwin_board):
    chip = regtwin_board.add_chip("ina219")
    driver = adafruit_ina219.INA219(regtwin_board.i2c())
    chip.set("vbus", 12)
    chip.set("vshunt", "20mV")
    regtwin_board.wait("10ms")
    # The driver assumes a shunt of 0.1 ohm, and gives mA and W.
    assert (driver.current, driver.power) == pytest.approx((200, 2.4), rel=0.01)
