"""A stand-in for `smbus2.SMBus`."""

import ctypes
import errno
import operator
import os
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from . import _native

if TYPE_CHECKING:
    from typing_extensions import Self

# From <linux/i2c.h> and <linux/i2c-dev.h>.
_QUICK, _BYTE, _BYTE_DATA, _WORD_DATA, _PROC_CALL, _BLOCK_DATA = range(6)
_BLOCK_PROC_CALL, _I2C_BLOCK_DATA = 7, 8
_WRITE, _READ = 0, 1
_BLOCK_MAX, _MOST_MESSAGES, _MOST_BYTES = 32, 42, 8192
_M_RD, _M_MANGLING = 0x0001, 0xF800
_FUNCTIONS = 0x0FFF_8009


def os_error(number: int) -> OSError:
    return OSError(number, os.strerror(number))


def _bytes(*values: int) -> bytes:
    """Like smbus2, it drops the bits that do not fit."""
    return bytes(operator.index(value) & 0xFF for value in values)


def _word(value: int) -> bytes:
    return (operator.index(value) & 0xFFFF).to_bytes(2, sys.byteorder)


def _block(data: Sequence[int]) -> bytes:
    if len(data) > _BLOCK_MAX:
        raise ValueError(f"a block has at most {_BLOCK_MAX} bytes, not {len(data)}")
    return _bytes(len(data), *data)


class SMBus:
    """A board's bus with the methods of `smbus2.SMBus`; see `Board.smbus`.

    It fails as Linux does, with an OSError whose errno is ENXIO for an address that is
    not ACKed, EIO for a byte that is not, EAGAIN for lost arbitration, and EBADMSG for
    a wrong PEC. No kernel driver holds an address, so `force` changes nothing.
    """

    def __init__(self, board: _native.Board, force: bool = False) -> None:
        self._adapter = _native.Adapter(board)
        self._is_open = True
        self.address: int | None = None
        self.force = force
        self.funcs = _FUNCTIONS
        self.pec = 0

    def __enter__(self) -> "Self":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def open(self, bus: int | str) -> None:
        if not isinstance(bus, (int, str)):
            raise TypeError(f"a bus is a number or a path, not {bus!r}")
        self._is_open = True

    def close(self) -> None:
        self._is_open, self.address, self.pec = False, None, 0

    def enable_pec(self, enable: bool = True) -> None:
        self._require_open()
        self.pec = int(enable)

    def write_quick(self, i2c_addr: int, force: bool | None = None) -> None:
        self._run(i2c_addr, _WRITE, _QUICK)

    def read_byte(self, i2c_addr: int, force: bool | None = None) -> int:
        return self._run(i2c_addr, _READ, _BYTE)[0]

    def write_byte(self, i2c_addr: int, value: int, force: bool | None = None) -> None:
        self._run(i2c_addr, _WRITE, _BYTE, value)

    def read_byte_data(
        self, i2c_addr: int, register: int, force: bool | None = None
    ) -> int:
        return self._run(i2c_addr, _READ, _BYTE_DATA, register)[0]

    def write_byte_data(
        self, i2c_addr: int, register: int, value: int, force: bool | None = None
    ) -> None:
        self._run(i2c_addr, _WRITE, _BYTE_DATA, register, _bytes(value))

    def read_word_data(
        self, i2c_addr: int, register: int, force: bool | None = None
    ) -> int:
        reply = self._run(i2c_addr, _READ, _WORD_DATA, register)
        return int.from_bytes(reply, sys.byteorder)

    def write_word_data(
        self, i2c_addr: int, register: int, value: int, force: bool | None = None
    ) -> None:
        self._run(i2c_addr, _WRITE, _WORD_DATA, register, _word(value))

    def process_call(
        self, i2c_addr: int, register: int, value: int, force: bool | None = None
    ) -> int:
        reply = self._run(i2c_addr, _WRITE, _PROC_CALL, register, _word(value))
        return int.from_bytes(reply, sys.byteorder)

    def read_block_data(
        self, i2c_addr: int, register: int, force: bool | None = None
    ) -> list[int]:
        return list(self._run(i2c_addr, _READ, _BLOCK_DATA, register)[1:])

    def write_block_data(
        self,
        i2c_addr: int,
        register: int,
        data: Sequence[int],
        force: bool | None = None,
    ) -> None:
        self._run(i2c_addr, _WRITE, _BLOCK_DATA, register, _block(data))

    def block_process_call(
        self,
        i2c_addr: int,
        register: int,
        data: Sequence[int],
        force: bool | None = None,
    ) -> list[int]:
        reply = self._run(i2c_addr, _WRITE, _BLOCK_PROC_CALL, register, _block(data))
        return list(reply[1:])

    def read_i2c_block_data(
        self, i2c_addr: int, register: int, length: int, force: bool | None = None
    ) -> list[int]:
        if length > _BLOCK_MAX:
            raise ValueError(f"a block has at most {_BLOCK_MAX} bytes, not {length}")
        reply = self._run(i2c_addr, _READ, _I2C_BLOCK_DATA, register, _bytes(length))
        return list(reply[1:])

    def write_i2c_block_data(
        self,
        i2c_addr: int,
        register: int,
        data: Sequence[int],
        force: bool | None = None,
    ) -> None:
        self._run(i2c_addr, _WRITE, _I2C_BLOCK_DATA, register, _block(data))

    def i2c_rdwr(self, *i2c_msgs: Any) -> None:
        """Carries `smbus2.i2c_msg`s as one transaction."""
        self._require_open()
        if not 0 < len(i2c_msgs) <= _MOST_MESSAGES:
            raise os_error(errno.EINVAL)
        for message in i2c_msgs:
            if message.len > _MOST_BYTES:
                raise os_error(errno.EINVAL)
            if message.flags & _M_MANGLING:
                raise os_error(errno.EOPNOTSUPP)
        sent = [(m.addr, m.flags, bytes(m)) for m in i2c_msgs]
        for message, reply in zip(i2c_msgs, self._adapter.transfer(sent), strict=True):
            if message.flags & _M_RD:
                ctypes.memmove(message.buf, reply, len(reply))

    def _require_open(self) -> None:
        if not self._is_open:
            # smbus2 hands None to ioctl, which raises this type.
            raise TypeError("the bus is closed")

    def _run(
        self,
        address: int,
        direction: int,
        size: int,
        command: int = 0,
        data: bytes = b"",
    ) -> bytes:
        self._require_open()
        if not 0 <= operator.index(address) <= 0x7F:
            raise os_error(errno.EINVAL)
        self.address = address
        request = _bytes(direction, command, 1) + data
        return self._adapter.smbus(address, bool(self.pec), size, request)
