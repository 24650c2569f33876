"""A board in a cocotb test: as the slave of an I2C master, or to check a slave.

Both classes make the board follow the simulator's time.
"""

from collections.abc import AsyncIterator, Collection

import cocotb
from cocotb.handle import LogicArrayObject, LogicObject
from cocotb.simtime import get_sim_time
from cocotb.triggers import First, ReadOnly, Timer

from . import Board, _native

__all__ = ["Mismatch", "Scoreboard", "Slave"]

Line = LogicObject | LogicArrayObject


def _sim_time_ns() -> int:
    return round(get_sim_time("ns"))


def _level(line: Line) -> bool | None:
    """A line that nothing drives is pulled up. None if its level is unknown."""
    return {"0": False, "L": False, "1": True, "H": True, "Z": True}.get(
        str(line.value)
    )


async def _changes(scl: Line, sda: Line) -> AsyncIterator[tuple[bool, bool | None]]:
    """The levels at the end of each time step, so that delta cycles make no START."""
    while True:
        await ReadOnly()
        yield _level(scl) is not False, _level(sda)
        await First(scl.value_change, sda.value_change)


class Slave:
    """Puts the chips of a board on the lines of an I2C master.

    `scl` and `sda` are the lines of the bus. It sets `sda_o` to 0 in order to pull SDA
    low and otherwise to 1, `hold_ns` after SCL falls or else one time step later.
    """

    def __init__(
        self, board: Board, scl: Line, sda: Line, sda_o: Line, *, hold_ns: float = 0
    ) -> None:
        board.follow(_sim_time_ns)
        self._wires = _native.Wires(board)
        self._sda_o, self._hold_ns = sda_o, hold_ns
        sda_o.value = 1
        self.task = cocotb.start_soon(self._run(scl, sda))

    async def _run(self, scl: Line, sda: Line) -> None:
        pulling = False
        async for clock, data in _changes(scl, sda):
            if self._wires.set(clock, data is not False) != pulling:
                pulling = not pulling
                cocotb.start_soon(self._drive(pulling))

    async def _drive(self, low: bool) -> None:
        if self._hold_ns:
            await Timer(self._hold_ns, "ns", round_mode="ceil")
        else:
            await Timer(1, "step")
        self._sda_o.value = int(not low)


class Mismatch(AssertionError):
    """The design and the model have given different answers."""


class Scoreboard:
    """Checks the answers of an I2C slave against the chips of a board.

    Call `watch`, or call `start`, `write`, `read` and `stop` from a monitor of your own.
    The first difference raises `Mismatch`. What the map leaves open is not compared, nor
    is traffic for the addresses in `ignore`.
    """

    def __init__(self, board: Board, *, ignore: Collection[int] = ()) -> None:
        board.follow(_sim_time_ns)
        self._board, self._wires, self._ignore = board, _native.Wires(board), ignore
        self._is_ignoring = False
        self._transfer = "before any START"
        self.compared = 0
        """How many ACKs and read bytes have been compared."""

    def watch(self, scl: Line, sda: Line) -> "cocotb.task.Task[None]":
        """Starts a task that checks all traffic on these lines, and drives nothing."""
        return cocotb.start_soon(self._watch(scl, sda))

    def start(self, address: int, read: bool, ack: bool) -> None:
        """A START or repeated START, its 7-bit address, and the design's answer."""
        self._check_ack("the address", self._start(address, read), ack)

    def write(self, byte: int, ack: bool) -> None:
        """A byte from the master, and the design's answer."""
        self._check_ack(f"the byte 0x{byte:02X}", self._write(byte), ack)

    def read(self, byte: int) -> None:
        """A byte from the design."""
        self._check_byte(self._read(), byte)

    def stop(self) -> None:
        """A STOP."""
        self._wires.stop()

    def _start(self, address: int, read: bool) -> bool | None:
        self._transfer = f"in a {'read from' if read else 'write to'} 0x{address:02X}"
        self._is_ignoring = address in self._ignore
        if self._is_ignoring:
            self.stop()
            return None
        return self._wires.start(address, read)

    def _write(self, byte: int) -> bool | None:
        return None if self._is_ignoring else self._wires.write(byte)

    def _read(self) -> tuple[int, int]:
        return (0xFF, 0xFF) if self._is_ignoring else self._wires.read()

    def _check_ack(self, what: str, expected: bool | None, ack: bool | None) -> None:
        if expected is None:
            return
        self.compared += 1
        if ack != expected:
            words = {True: "ACK", False: "NACK", None: "X"}
            self._fail(f"{what} got {words[ack]}, expected {words[expected]}")

    def _check_byte(
        self, expected: tuple[int, int], byte: int, x_bits: int = 0
    ) -> None:
        value, open_bits = expected
        self.compared += open_bits != 0xFF
        if x_bits & ~open_bits:
            self._fail(f"bits 0x{x_bits:02X} were X, expected 0x{value:02X}")
        if (byte ^ value) & ~open_bits:
            self._fail(f"the design sent 0x{byte:02X}, expected 0x{value:02X}")

    def _fail(self, what: str) -> None:
        lines = [f"at {_sim_time_ns()} ns, {self._transfer}: {what}"]
        for chip in self._board.chips:
            lines += [f"  {chip.name}: {line}" for line in chip.log().splitlines()[-4:]]
        raise Mismatch("\n".join(lines))

    async def _watch(self, scl: Line, sda: Line) -> None:
        transfer = None
        was_clock, was_data = True, _level(sda)
        # A bit counts when SCL falls, since a START or STOP may still come of it.
        bits: list[bool | None] = []
        async for clock, data in _changes(scl, sda):
            if clock and was_clock and {data, was_data} == {True, False}:
                transfer, bits = None if data else _Transfer(self), []
                if data:
                    self.stop()
            elif clock and not was_clock:
                bits = [data]
            elif was_clock and not clock and transfer and bits:
                transfer = transfer if transfer.take(bits.pop()) else None
            was_clock, was_data = clock, data


class _Transfer:
    """The bits after one START. The model takes each step when a slave would."""

    def __init__(self, scoreboard: Scoreboard) -> None:
        self._scoreboard = scoreboard
        self._count = self._byte = self._x_bits = 0
        self._is_read: bool | None = None
        self._answer: tuple[str, bool | None] | None = None
        self._loaded = (0xFF, 0xFF)

    def take(self, bit: bool | None) -> bool:
        """Gives whether more bytes can follow."""
        self._count += 1
        if self._count <= 8:
            self._byte = self._byte << 1 | (bit is not False)
            self._x_bits = self._x_bits << 1 | (bit is None)
            if self._count == 8:
                self._end_byte()
            return True
        self._count = self._byte = self._x_bits = 0
        if self._answer:
            self._scoreboard._check_ack(*self._answer, None if bit is None else not bit)
        if self._is_read and bit is False:
            self._loaded = self._scoreboard._read()
        return not self._is_read or bit is False

    def _end_byte(self) -> None:
        scoreboard, byte = self._scoreboard, self._byte
        if self._is_read:
            self._answer = None
            scoreboard._check_byte(self._loaded, byte, self._x_bits)
        elif self._x_bits:
            scoreboard._fail(f"bits 0x{self._x_bits:02X} from the master were X")
        elif self._is_read is None:
            self._is_read = bool(byte & 1)
            self._answer = "the address", scoreboard._start(byte >> 1, self._is_read)
        else:
            self._answer = f"the byte 0x{byte:02X}", scoreboard._write(byte)
