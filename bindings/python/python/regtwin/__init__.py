"""Twins of I2C chips, for testing drivers and RTL without the chip. Start with `Board`."""

from ._board import Board
from ._busio import I2C
from ._native import VERSION, Chip, Finding, Hardware
from ._smbus import SMBus

__version__ = VERSION
__all__ = ["I2C", "Board", "Chip", "Finding", "Hardware", "SMBus"]
