"""A stand-in for CircuitPython's `busio.I2C`."""

import errno
import threading
from typing import TYPE_CHECKING

from . import _native
from ._smbus import os_error

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer, WriteableBuffer
    from typing_extensions import Self


def _window(buffer: "ReadableBuffer", start: int, end: int | None) -> memoryview:
    """`start` and `end` count the buffer's items, which may be wider than a byte."""
    return memoryview(buffer)[start:end].cast("B")


def _sent(
    buffer: "ReadableBuffer | str | list[int]", start: int, end: int | None
) -> bytes:
    if isinstance(buffer, str):
        return buffer.encode("latin-1")[start:end]
    if isinstance(buffer, (list, tuple)):
        return bytes(buffer[start:end])
    return bytes(_window(buffer, start, end))


class I2C:
    """A board's bus with the methods of `busio.I2C`; see `Board.i2c`.

    It fails with the OSError that Blinka gives on Linux; `SMBus` lists them. As with
    Blinka, a transfer works without the lock.
    """

    def __init__(self, board: _native.Board) -> None:
        self._adapter: _native.Adapter | None = _native.Adapter(board)
        self._lock = threading.Lock()

    def __enter__(self) -> "Self":
        return self

    def __exit__(self, *exception: object) -> None:
        self.deinit()

    def deinit(self) -> None:
        self._adapter = None

    def try_lock(self) -> bool:
        return self._lock.acquire(blocking=False)

    def unlock(self) -> None:
        if self._lock.locked():
            self._lock.release()

    def probe(self, address: int) -> bool:
        try:
            self.writeto(address, b"")
        except OSError:
            return False
        return True

    def scan(self) -> list[int]:
        """The addresses from 0x08 to 0x77 that are ACKed."""
        return [address for address in range(0x08, 0x78) if self.probe(address)]

    def writeto(
        self,
        address: int,
        buffer: "ReadableBuffer | str | list[int]",
        *,
        start: int = 0,
        end: int | None = None,
    ) -> None:
        self._transfer(address, (False, _sent(buffer, start, end)))

    def readfrom_into(
        self,
        address: int,
        buffer: "WriteableBuffer",
        *,
        start: int = 0,
        end: int | None = None,
    ) -> None:
        room = _window(buffer, start, end)
        room[:] = self._transfer(address, (True, bytes(room)))

    def writeto_then_readfrom(
        self,
        address: int,
        buffer_out: "ReadableBuffer | str | list[int]",
        buffer_in: "WriteableBuffer",
        *,
        out_start: int = 0,
        out_end: int | None = None,
        in_start: int = 0,
        in_end: int | None = None,
        stop: bool = False,
    ) -> None:
        if stop:
            self.writeto(address, buffer_out, start=out_start, end=out_end)
            self.readfrom_into(address, buffer_in, start=in_start, end=in_end)
            return
        sent = _sent(buffer_out, out_start, out_end)
        room = _window(buffer_in, in_start, in_end)
        room[:] = self._transfer(address, (False, sent), (True, bytes(room)))

    def _transfer(self, address: int, *messages: tuple[bool, bytes]) -> bytes:
        """Gives the bytes of the last message."""
        if self._adapter is None:
            raise ValueError("the bus has been deinitialized")
        if not 0 <= address <= 0x7F:
            raise os_error(errno.EINVAL)
        return self._adapter.transfer([(address, *message) for message in messages])[-1]
