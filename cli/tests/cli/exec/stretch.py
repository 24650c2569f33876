"""Reads an SHT31, which holds SCL low for the 15 ms of each measurement."""

import fcntl
import os
import time

I2C_SLAVE = 0x0703

bus = os.open("/dev/i2c-" + os.environ["REGTWIN_BUS"], os.O_RDWR)
fcntl.ioctl(bus, I2C_SLAVE, 0x44)
began = time.monotonic()
for _ in range(20):
    os.write(bus, b"\x2c\x06")
    os.read(bus, 6)
# Only a lower bound, which a busy machine cannot break.
assert time.monotonic() - began > 19 * 0.015

# With no stretching, a read is NACKed unless the twin's time has moved on.
os.write(bus, b"\x24\x00")
time.sleep(0.02)
assert os.read(bus, 6)[:2] == b"\x66\x66"
